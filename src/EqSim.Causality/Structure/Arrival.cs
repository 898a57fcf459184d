using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// How a run enters a configuration: which variables bring their values along, and which components are new.
/// </summary>
internal sealed class Arrival
{
    private readonly SymbolCatalog symbols;
    private readonly bool[] isCarried;
    private readonly HashSet<string> oldComponents = new(StringComparer.Ordinal);
    private readonly Dictionary<Symbol, Symbol> carriers = [];
    private readonly Dictionary<Symbol, Expr> derived = [];
    private readonly Dictionary<string, Symbol> leaving = new(StringComparer.Ordinal);
    private readonly Dictionary<int, Symbol> leavingRows = [];
    private readonly HashSet<string> units;

    public Arrival(FlatModel model, SymbolCatalog symbols, ISituation? situation)
    {
        this.symbols = symbols;
        Situation = situation;
        IsChange = situation is { IsStart: false };
        isCarried = IsChange
            ? [.. model.Variables.Select(variable => situation!.ValueOf(variable.Name) is not null)]
            : [];
        units = [.. model.Structure?.Units ?? []];
        oldComponents.UnionWith(
            model
                .Variables.Where((_, index) => IsChange && isCarried[index])
                .SelectMany(variable => Enclosing(variable.Name))
        );
        oldComponents.UnionWith(IsChange ? [""] : []);
    }

    /// <summary>Null if the model's structure is fixed.</summary>
    public ISituation? Situation { get; }

    /// <summary>False at the start of a run, when everything is new.</summary>
    public bool IsChange { get; }

    /// <summary>The equations of <see cref="Supply"/>.</summary>
    public List<Match> Supplied { get; } = [];

    public IEnumerable<(Symbol Variable, Symbol Carrier)> Carriers => carriers.Select(pair => (pair.Key, pair.Value));

    public IEnumerable<(string Unit, Symbol Flag)> Leaving => leaving.Select(pair => (pair.Key, pair.Value));

    /// <summary>Whether it belongs to the members of a roster, and not just to a loop over them.</summary>
    public static bool IsInMember(Origin origin) =>
        origin.Roster > 0 && Domain.DepthOf(origin.Component) >= origin.Domain.Depth;

    /// <summary>Whether it belongs to a member or to a dynamic component.</summary>
    public bool IsInDynamicPart(Origin origin) =>
        IsInMember(origin) || Enclosing(origin.Component + ".").Any(units.Contains);

    /// <summary>The column that makes terminal() true in a member of a roster, if any uses it.</summary>
    public Symbol? LeavingOf(int roster) => leavingRows.GetValueOrDefault(roster);

    /// <summary>
    /// Never for a column, which is initialised for each new row. The run hands on those of the old rows.
    /// </summary>
    public bool IsCarried(Symbol symbol) => symbol.Roster == 0 && (Existed(symbol) || derived.ContainsKey(symbol));

    /// <summary>
    /// Gives a variable that causalisation has made the value that follows from those which are carried.
    /// </summary>
    public void Carry(Symbol symbol, Expr before) => derived[symbol] = before;

    /// <summary>Gives a column its value in the rows that are handed over, since they bring none.</summary>
    public void Supply(Symbol column, Expr value, Origin origin) =>
        Supplied.Add(new Match(new Equation(column.Node, value, origin), column));

    /// <summary>Whether the configuration before had the variable.</summary>
    public bool Existed(Symbol symbol) => symbol.Root.Index < isCarried.Length && isCarried[symbol.Root.Index];

    public bool IsNew(Origin origin) =>
        origin.Roster > 0 ? IsInMember(origin) : !oldComponents.Contains(origin.Component ?? "");

    /// <summary>A parameter that holds what the variable was just before the change.</summary>
    public Expr Before(Symbol symbol)
    {
        if (derived.GetValueOrDefault(symbol) is { } value)
        {
            return value;
        }

        if (!carriers.TryGetValue(symbol, out Symbol? carrier))
        {
            carrier = symbols.Add(SymbolKind.Parameter, symbol.Type, $"before({symbol.Name})");
            carriers[symbol] = carrier;
        }

        return carrier.Node;
    }

    /// <summary>
    /// Makes initial() true in new components only, and terminal() also true in a dynamic one that is about to go.
    /// </summary>
    public Expr Localise(Expr expr, Origin origin, Symbol? target = null)
    {
        if (!expr.Has(Contents.HybridOperator))
        {
            return expr;
        }

        bool isNew = IsNew(origin) || (target is not null && !IsCarried(target));
        var done = new Dictionary<Expr, Expr>();
        Expr Visit(Expr node)
        {
            if (!node.Has(Contents.HybridOperator))
            {
                return node;
            }

            if (node.Op == Op.Initial)
            {
                return isNew ? node : node.Pool.Zero;
            }

            if (node.Op == Op.Terminal)
            {
                var enclosing = Enclosing(origin.Component + ".").Where(units.Contains);
                Expr ends = IsInMember(origin) ? node | RowFlag(origin.Domain) : node;
                return enclosing.Aggregate(ends, (any, unit) => any | Flag(unit));
            }

            if (!done.TryGetValue(node, out Expr? rebuilt))
            {
                rebuilt = node.Pool.Rebuild(node, Array.ConvertAll(node.Arguments, Visit));
                done[node] = rebuilt;
            }

            return rebuilt;
        }

        return Visit(expr);
    }

    // A generated name may end in the members that it is for, after a bar. Those do not enclose it.
    private static IEnumerable<string> Enclosing(string name)
    {
        int end = name.IndexOf('|') is var bar and >= 0 ? bar : name.Length;
        return Enumerable
            .Range(0, end)
            .Where(position => name[position] == '.')
            .Select(position => name.Substring(0, position));
    }

    private Expr RowFlag(Domain rows)
    {
        if (LeavingOf(rows.Roster) is not { } flag)
        {
            flag = symbols.Add(SymbolKind.Input, ScalarType.Boolean, domain: rows);
            leavingRows[rows.Roster] = flag;
        }

        return flag.Node;
    }

    private Expr Flag(string unit)
    {
        if (!leaving.TryGetValue(unit, out Symbol? flag))
        {
            flag = symbols.Add(SymbolKind.Input, ScalarType.Boolean, unit + ".$leaving");
            leaving[unit] = flag;
        }

        return flag.Node;
    }
}

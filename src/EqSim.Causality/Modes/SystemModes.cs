using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>A variable that is a state in some modes only.</summary>
/// <param name="Store">The state that it equals in those modes, and that rests in the others.</param>
/// <param name="IsState">A discrete variable that tells which it is.</param>
/// <param name="HasRate">Whether the present modes say what its derivative is.</param>
internal sealed record ModeStore(Symbol Variable, Symbol Store, Symbol IsState, Expr HasRate)
{
    /// <summary>A discrete variable that holds <see cref="HasRate"/>; null if that is always true.</summary>
    public Symbol? RateIsKnown { get; init; }

    /// <summary>False if it gives way in all modes.</summary>
    public bool MayBeState { get; init; }
}

/// <summary>A dynamic component whose condition is a mode, or those in one piece of an array.</summary>
/// <param name="Existed">Whether it exists, as of the last round.</param>
internal sealed record ModePart(int Number, string Name, Symbol Existed)
{
    /// <summary>Whether it exists in the present modes.</summary>
    public Expr Exists { get; set; } = Existed.Node;

    /// <summary>Whether it was there before the change at hand.</summary>
    public required Symbol WasThere { get; init; }

    public Expr IsNew => Exists & !WasThere.Node;
}

/// <summary>The modes of a system, and what <see cref="ModeAnalysis"/> leaves for the later passes.</summary>
internal sealed class SystemModes
{
    private readonly SymbolCatalog symbols;
    private readonly ExprProperty hasMode;
    private readonly Dictionary<string, List<ModePart>> partsByName = new(StringComparer.Ordinal);

    public SystemModes(FlatModel model, SymbolCatalog symbols)
    {
        this.symbols = symbols;
        Conditions = model.Structure is null ? [] : [.. symbols.All.Where(IsCondition)];
        hasMode = new ExprProperty(Contents.Variable, Is);
        foreach (
            Symbol symbol in symbols
                .All.Where(symbol =>
                    Any
                    && symbol.Name.EndsWith(FlatStructure.ExistsSuffix, StringComparison.Ordinal)
                    && symbol.Declaration is { Form: VariableForm.Stored }
                )
                .OrderBy(symbol => symbol.Domain.HasAxes)
                .ToList()
        )
        {
            string name = symbol.Name.Substring(0, symbol.Name.Length - FlatStructure.ExistsSuffix.Length);
            Parts.Add(new ModePart(Parts.Count, name, symbol) { WasThere = symbols.Companion(symbol, "before") });
            partsByName.TryAdd(name, []);
            partsByName[name].Add(Parts[^1]);
        }
    }

    /// <summary>The modes are their pre values.</summary>
    public List<Symbol> Conditions { get; }

    public bool Any => Conditions.Count > 0;

    /// <summary>Those with axes come last, so that the others keep their numbers when a plan is laid out.</summary>
    public List<ModePart> Parts { get; } = [];

    /// <summary>By variable.</summary>
    public Dictionary<Symbol, ModeStore> Stores { get; } = [];

    /// <summary>
    /// The constraints that hold in some modes only, at the level at which an impulse restores them. Each is the
    /// integral of an equation.
    /// </summary>
    public HashSet<Equation> Constraints { get; } = [];

    /// <summary>The variables of the constraints of branches at all levels.</summary>
    public HashSet<Symbol> Constrained { get; } = [];

    /// <summary>The derivatives that the written equations of branches hold, and those that stores follow.</summary>
    public HashSet<int> Rates { get; } = [];

    /// <summary>
    /// If one of these does not hold after initialisation, only a whole translation can tell what does.
    /// </summary>
    public List<Equation> ExpectedAtStart { get; } = [];

    /// <summary>If one of these does not hold in a new member, its initial conditions are wrong.</summary>
    public List<Equation> SurplusAtBirth { get; } = [];

    /// <summary>The same in any round of an event, for a dynamic component that has come in place.</summary>
    public List<Equation> SurplusAtEvents { get; } = [];

    /// <summary>The places of the conditions that a run may have to make switches of.</summary>
    public HashSet<SourceSpan> Doubtful { get; } = [];

    public static bool IsCondition(Symbol symbol) => symbol.Declaration is { IsMode: true, Form: VariableForm.Stored };

    /// <summary>The innermost that a variable belongs to, if any.</summary>
    public ModePart? PartOf(Symbol symbol) =>
        Parts.Count == 0
            ? null
            : NamesWithin
                .Innermost(symbol.Root.Name, partsByName)
                ?.Find(part => part.Existed.Domain.Encloses(symbol.Domain));

    public IEnumerable<SourceSpan> PlacesOf(ModePart part) => In(part.Exists).Select(PlaceOf);

    public bool Is(Expr node) => symbols.AsSymbol(node)?.PreOf is { } condition && IsCondition(condition);

    public bool AreIn(Expr expr) => Any && hasMode.HoldsIn(expr);

    public bool AreIn(Equation equation) => AreIn(equation.Left) || AreIn(equation.Right);

    /// <summary>Whether it merges the branches of a mode, and may be solved for any of its variables.</summary>
    public bool Decide(Equation equation) =>
        Any && equation.Target is null && (Outermost(equation.Left) ?? Outermost(equation.Right)) is not null;

    public List<Expr> In(params ReadOnlySpan<Expr> expressions) =>
        [.. symbols.Finder.All(expressions).Select(index => symbols[index].Node).Where(Is)];

    public SourceSpan PlaceOf(Expr mode) => symbols[mode].Root.Declaration!.Span;

    /// <summary>The first mode that chooses between parts of an expression.</summary>
    public Expr? Outermost(Expr expr) =>
        !AreIn(expr) || DomainFunction.Of(expr) is not null ? null
        : expr.Op == Op.If && Is(expr[0]) ? expr[0]
        : expr.Op is Op.Negate or Op.Add or Op.Subtract
            ? expr.Arguments.Select(Outermost).FirstOrDefault(mode => mode is not null)
        : null;

    /// <summary>What an expression comes to if a mode has a value.</summary>
    public Expr Given(Expr expr, Expr mode, bool holds)
    {
        Dictionary<Expr, Expr> done = [];
        return Visit(expr);

        Expr Visit(Expr node)
        {
            if (node.Op == Op.Variable || !AreIn(node))
            {
                return node == mode ? node.Pool.Constant(holds) : node;
            }

            if (!done.TryGetValue(node, out Expr? rebuilt))
            {
                rebuilt = node.Pool.Rebuild(node, Array.ConvertAll(node.Arguments, Visit));
                done[node] = rebuilt;
            }

            return rebuilt;
        }
    }
}

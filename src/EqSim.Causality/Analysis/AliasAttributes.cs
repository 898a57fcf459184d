using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>A value and its bounds, which are infinite where it has none.</summary>
internal readonly record struct BoundedValue(Expr Value, Expr Min, Expr Max);

/// <summary>
/// The bounds and the start values that a variable has through its aliases. Few are ever asked for, so they are not
/// merged.
/// </summary>
internal sealed class AliasAttributes(SymbolCatalog symbols)
{
    private readonly ILookup<Expr, Symbol> aliases = symbols
        .All.Where(symbol =>
            symbol is { Alias: not null, Declaration: not { Start: null, Min: null, Max: null } and not null }
        )
        .ToLookup(symbol => symbol.Alias!.Op == Op.Negate ? symbol.Alias[0] : symbol.Alias);

    private readonly Dictionary<Symbol, BoundedValue[]> ranges = [];

    /// <summary>Each different range that a Real variable must lie in.</summary>
    public BoundedValue[] RangesOf(Symbol symbol)
    {
        if (!ranges.TryGetValue(symbol, out BoundedValue[]? known))
        {
            IEnumerable<Symbol> bounded = DeclaredAs(symbol)
                .Where(member => member is { IsReal: true, Declaration: not { Min: null, Max: null } });
            known = [.. bounded.Select(member => RangeOf(symbol, member)).Distinct()];
            ranges[symbol] = known;
        }

        return known;
    }

    /// <summary>Marks the parameters that would make another start value win if they were set from outside.</summary>
    /// <param name="winners">The variables whose start values are used.</param>
    /// <param name="losers">Those whose start values could have served instead.</param>
    public void MarkOutranked(IReadOnlyCollection<Symbol> winners, IEnumerable<Symbol> losers)
    {
        HashSet<Symbol>? shared = null;
        foreach (Symbol parameter in winners.Concat(losers).SelectMany(DeclaredAs).SelectMany(ParametersBehind))
        {
            shared ??= [.. winners.SelectMany(winner => ParametersBehind(symbols[winner.StartOwner]))];
            parameter.Retranslation = shared.Contains(parameter) ? parameter.Retranslation : Retranslation.Always;
        }
    }

    /// <summary>Whether its start value, or that of an alias, is exactly a parameter.</summary>
    public bool StartsAtParameter(Symbol symbol) =>
        DeclaredAs(symbol).Any(member => member.Declaration!.Start?.Op == Op.Variable);

    private IEnumerable<Symbol> DeclaredAs(Symbol symbol) =>
        symbol.Declaration is null ? aliases[symbol.Node] : aliases[symbol.Node].Prepend(symbol);

    private IEnumerable<Symbol> ParametersBehind(Symbol variable)
    {
        var pending = new Stack<Expr?>([variable.Declaration?.Start]);
        while (pending.TryPop(out Expr? value))
        {
            if (value is not null && symbols.AsSymbol(value) is { Kind: SymbolKind.Parameter, IsFree: false } parameter)
            {
                yield return parameter;
                Array.ForEach(parameter.Bindings, pending.Push);
            }
        }
    }

    private BoundedValue RangeOf(Symbol kept, Symbol member)
    {
        Expr min = Bound(member.Declaration!.Min, double.NegativeInfinity);
        Expr max = Bound(member.Declaration.Max, double.PositiveInfinity);
        return member.Alias?.Op == Op.Negate
            ? new BoundedValue(kept.Node, -max, -min)
            : new BoundedValue(kept.Node, min, max);
    }

    private Expr Bound(Expr? bound, double none) =>
        bound is not null && symbols.IsInvariant(bound) ? bound : symbols.Pool.Constant(none);
}

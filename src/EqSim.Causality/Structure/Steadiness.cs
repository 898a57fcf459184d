using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Tells which variables keep their values while impulses act: positions, the storages that none reaches, and what
/// follows from those.
/// </summary>
internal sealed class Steadiness
{
    private readonly SymbolCatalog symbols;
    private readonly Dictionary<int, int[]> sourcesOf;
    private readonly HashSet<int> anchors;
    private readonly HashSet<int> unsteady;

    /// <param name="running">The continuous equations of the run.</param>
    /// <param name="derivatives">Those that the written equations hold.</param>
    /// <param name="struck">The variables that can be infinite at the instant.</param>
    public Steadiness(SymbolCatalog symbols, IEnumerable<Match> running, ISet<int> derivatives, HashSet<int> struck)
    {
        this.symbols = symbols;
        sourcesOf = running.ToDictionary(
            match => match.Unknown.Index,
            match => match.Equation.Variables(symbols.Finder)
        );
        List<Symbol> continuous = [.. symbols.All.Where(symbol => symbol.Kind == SymbolKind.Continuous)];
        anchors =
        [
            .. continuous
                .Where(symbol =>
                    symbol.Derivative is { } rate
                    && (
                        rate.Derivative is not null
                        || (derivatives.Contains(rate.Index) && !struck.Contains(rate.Index))
                    )
                )
                .Select(symbol => symbol.Index),
        ];
        IEnumerable<int> jumping = continuous
            .Where(symbol =>
                !anchors.Contains(symbol.Index)
                && (
                    !sourcesOf.ContainsKey(symbol.Index)
                    || struck.Contains(symbol.Index)
                    || struck.Contains(symbol.Derivative?.Index ?? -1)
                )
            )
            .Select(symbol => symbol.Index);
        ILookup<int, int> users = sourcesOf
            .Where(pair => !anchors.Contains(pair.Key))
            .SelectMany(pair => pair.Value.Select(source => (source, user: pair.Key)))
            .ToLookup(use => use.source, use => use.user);
        unsteady = [.. Adjacency.Reach(jumping, variable => users[variable])];
    }

    public bool IsSteady(Expr? factor) => factor is not null && !symbols.Finder.All(factor).Exists(unsteady.Contains);

    /// <summary>The variables that these steady factors follow from.</summary>
    public List<int> Behind(IEnumerable<Expr> factors) =>
        Adjacency
            .Reach([.. symbols.Finder.All([.. factors])], variable => sourcesOf.GetValueOrDefault(variable) ?? [])
            .FindAll(anchors.Contains);
}

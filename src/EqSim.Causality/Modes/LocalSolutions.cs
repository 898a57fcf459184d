using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>What an equation gives for an unknown.</summary>
/// <param name="Violation">
/// If the equation is the derivative of a constraint: the residual of that, scaled as the equation has been.
/// </param>
internal readonly record struct LocalSolution(Expr Value, Expr Violation);

/// <summary>
/// Solves the two equations of a pair for one unknown, if need be through the few equations next to them. A contact in
/// series with a resistor fixes its voltage or its current, and with Ohm's law put in it gives the current either way.
/// Otherwise each such contact would be an unknown of a loop.
/// </summary>
internal sealed class LocalSolutions(EquationSystem system, ModeSection root)
{
    private const int MostUnknownsTried = 4;
    private const int MostSubstitutions = 8;
    private const int MostNeighbours = 6;
    private const int MostVariables = 16;

    private readonly ExprPool pool = system.Pool;
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly Isolator isolator = new();
    private readonly PartialDerivatives gradient = new(system.Pool, system.Symbols.IsBound, DerivativeKind.Partial);
    private readonly HashSet<int> settled =
    [
        .. root.Equations.Select(equation => equation.Determined?.Index).OfType<int>(),
    ];

    // By the variables that they read, among which are the states that have given way.
    private readonly ILookup<int, SectionEquation> users = root
        .Equations.Where(equation =>
            equation.Edges.Length is > 0 and <= MostNeighbours
            && !equation.Running.DefinesView
            && equation.Written == equation.Running
        )
        .Select(equation => (Equation: equation, Reads: equation.Running.Variables(system.Symbols.Finder)))
        .Where(one => one.Reads.Length <= MostVariables)
        .SelectMany(one => one.Reads, (one, read) => (equation: one.Equation, read))
        .ToLookup(use => use.read, use => use.equation);

    private readonly List<Expr> divisors = [];

    /// <summary>For the first of some unknowns that suits both; null if none does.</summary>
    public (Symbol? Unknown, LocalSolution First, LocalSolution Second)? ForBoth(
        SectionEquation first,
        SectionEquation second,
        IEnumerable<Symbol> unknowns
    )
    {
        List<Symbol> tried = [.. unknowns.Where(unknown => !settled.Contains(unknown.Index)).Take(MostUnknownsTried)];
        foreach (bool substitutes in new[] { true, false })
        {
            foreach (Symbol unknown in tried.OrderBy(one => !(IsIn(first, one) && IsIn(second, one))))
            {
                divisors.Clear();
                Dictionary<int, LocalSolution> following = substitutes ? Following(unknown) : [];
                if (Solve(first, unknown, following) is { } then && Solve(second, unknown, following) is { } otherwise)
                {
                    system.RowDivisors.UnionWith(divisors.Where(IsGivenByCreate));
                    return (unknown, then, otherwise);
                }
            }
        }

        return null;
    }

    private static bool IsIn(SectionEquation equation, Symbol unknown) =>
        Array.IndexOf(equation.Edges, unknown.Index) >= 0;

    private bool IsGivenByCreate(Expr divisor) =>
        symbols.Domains.Of(divisor).Roster > 0 && double.IsNaN(system.Parameters.Of(divisor));

    // The unknowns that follow from one by single linear steps, in terms of that one.
    private Dictionary<int, LocalSolution> Following(Symbol start)
    {
        Dictionary<int, LocalSolution> following = [];
        List<int> reached = [start.Index];
        for (int i = 0; i < reached.Count && reached.Count <= MostSubstitutions; i++)
        {
            foreach (SectionEquation equation in users[reached[i]].Take(MostNeighbours))
            {
                bool IsOpen(int unknown) =>
                    !reached.Contains(unknown) && (!settled.Contains(unknown) || unknown == equation.Determined?.Index);
                if (
                    Array.FindAll(equation.Edges, IsOpen) is [var next]
                    && symbols[next].Domain == start.Domain
                    && Solve(equation, symbols[next], following) is { } solution
                )
                {
                    following[next] = solution;
                    reached.Add(next);
                }
            }
        }

        return following;
    }

    private LocalSolution? Solve(SectionEquation equation, Symbol unknown, Dictionary<int, LocalSolution> following)
    {
        Expr residual = equation.Written.Residual;
        Expr violation = equation.Violation;
        foreach (
            var (index, slope) in gradient.Of(residual, index =>
                following.GetValueOrDefault(index).Violation is { IsZero: false }
            )
        )
        {
            if (slope is null || !symbols.IsBound(slope))
            {
                return null;
            }

            violation -= slope * following[index].Violation;
        }

        residual = following.Count == 0 ? residual : Substitute(residual, following, []);
        if (
            gradient.Of(residual, index => index == unknown.Index).GetValueOrDefault(unknown.Index) is not { } divisor
            || !symbols.IsBound(divisor)
            || system.Parameters.Vanishes(divisor)
        )
        {
            return null;
        }

        if (isolator.Solve(residual, pool.Zero, unknown.Node) is not { } isolation)
        {
            return null;
        }

        divisors.Add(divisor);
        return new LocalSolution(isolation.Value, violation / divisor);
    }

    private static Expr Substitute(Expr node, Dictionary<int, LocalSolution> following, Dictionary<Expr, Expr> done)
    {
        if (node.Op == Op.Variable || !node.Has(Contents.Variable) || DomainFunction.Of(node) is not null)
        {
            return node.Op == Op.Variable && following.TryGetValue(node.Index, out LocalSolution known)
                ? known.Value
                : node;
        }

        if (!done.TryGetValue(node, out Expr? rebuilt))
        {
            rebuilt = node.Pool.Rebuild(
                node,
                Array.ConvertAll(node.Arguments, argument => Substitute(argument, following, done))
            );
            done[node] = rebuilt;
        }

        return rebuilt;
    }
}

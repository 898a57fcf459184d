using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// An equation is solved only for the unknowns of its own domain. So where initialisation leaves unknowns open, what
/// depends on them from another domain cannot determine them, as it would among scalars. This finds such variables.
/// </summary>
internal sealed class CrossingReads
{
    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly HashSet<int> open;
    private readonly Dictionary<int, Equation> equationOf = [];
    private readonly Dictionary<int, int[]> readsOf = [];
    private readonly HashSet<int> crossed;

    /// <param name="open">The unknowns that the matching could leave without an equation.</param>
    public CrossingReads(EquationSystem system, List<Equation> equations, Matching matching, HashSet<int> open)
    {
        this.system = system;
        this.open = open;
        symbols = system.Symbols;
        for (int index = 0; index < equations.Count; index++)
        {
            if (matching.VariableOf(index) is not Matching.None and var variable)
            {
                equationOf[variable] = equations[index];
                readsOf[variable] = [.. symbols.Finder.Smooth(equations[index].Left, equations[index].Right)];
            }
        }

        crossed = Crossed(_ => true);
    }

    /// <summary>Stops for a surplus condition that could have determined an open unknown.</summary>
    public void CheckSurplus(IEnumerable<Equation> surplus)
    {
        foreach (Equation equation in surplus)
        {
            int[] read = [.. symbols.Finder.Smooth(equation.Left, equation.Right).Where(IsUndetermined)];
            Stop(read, [equation.Origin.Domain], "an initial condition reaches it from other elements");
        }
    }

    /// <summary>Stops if the start value of any of these could stand in for that of an open unknown.</summary>
    /// <param name="linearOnly">Whether it does so only through linear equations.</param>
    public void CheckStarts(IEnumerable<Symbol> candidates, bool linearOnly) =>
        Stop(
            [.. Among(candidates, linearOnly).Select(symbol => symbol.Index)],
            [],
            "start values compete across its elements"
        );

    /// <summary>Those that depend on an open unknown from another domain.</summary>
    public IEnumerable<Symbol> Among(IEnumerable<Symbol> candidates, bool linearOnly)
    {
        List<Symbol> found = [.. candidates.Where(symbol => crossed.Contains(symbol.Index))];
        HashSet<int> reached = linearOnly && found.Count > 0 ? Crossed(IsLinear) : crossed;
        return found.Where(symbol => reached.Contains(symbol.Index));
    }

    private bool IsUndetermined(int variable) => open.Contains(variable) || crossed.Contains(variable);

    private bool IsLinear(Equation equation) => new LinearityTest(IsUndetermined).IsLinear(equation.Residual);

    private HashSet<int> Crossed(Predicate<Equation> passes)
    {
        ILookup<int, int> users = readsOf
            .SelectMany(pair => pair.Value, (pair, read) => (Read: read, User: pair.Key))
            .ToLookup(use => use.Read, use => use.User);
        bool Crosses(int read, int user) => symbols[user].IsView || symbols[read].Domain != symbols[user].Domain;
        IEnumerable<int> first = open.SelectMany(read => users[read].Where(user => Crosses(read, user)));
        bool Passes(int user) => passes(equationOf[user]);
        return [.. Adjacency.Reach(first.Where(Passes), variable => users[variable].Where(Passes))];
    }

    private void Stop(int[] variables, Domain[] domains, string reason)
    {
        if (variables.Length > 0)
        {
            List<int> between = Adjacency.Reach(variables, variable =>
                crossed.Contains(variable) ? readsOf[variable].Where(IsUndetermined) : []
            );
            system.Obstacles.Entangled(between.Select(index => symbols[index]), domains, reason);
        }
    }
}

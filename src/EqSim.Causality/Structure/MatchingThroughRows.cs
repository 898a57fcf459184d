namespace EqSim.Causality;

/// <summary>
/// An equation outside the rosters may determine a variable that it does not hold, through the rows that it sums or
/// picks: the balance of a node gives the rate of the potential that all the members' capacitors follow. That needs
/// members, so a roster that is used in this way is given a configuration of its own while it has few.
/// </summary>
internal static class MatchingThroughRows
{
    /// <summary>
    /// Extends a matching in which the rows have all their equations. Tells whether that completes it.
    /// </summary>
    public static bool Complete(EquationSystem system, List<Equation> equations, ref Matching matching)
    {
        Matching own = matching;
        SymbolCatalog symbols = system.Symbols;
        if (system.Rosters.Count == 0 || own.UnmatchedEquations().Any(row => equations[row].Origin.Roster > 0))
        {
            return false;
        }

        bool IsUnknown(int variable) => symbols[variable] is { Kind: SymbolKind.Continuous, IsState: false };
        List<int> UnknownsIn(int row) =>
            symbols.Finder.Smooth(equations[row].Left, equations[row].Right).FindAll(IsUnknown);
        List<int> Reached(int row) =>
            Adjacency.Reach(UnknownsIn(row), variable =>
                symbols[variable].Roster > 0 && own.EquationOf(variable) is var source and not Matching.None
                    ? UnknownsIn(source)
                    : []
            );
        var solvability = new Solvability(symbols);
        int[] Edges(int row) =>
            equations[row].Origin.Roster > 0 || !solvability.MayCrossRosters(equations[row], own.Edges[row])
                ? own.Edges[row]
                : [.. own.Edges[row].Union(Reached(row).Where(variable => symbols[variable].Domain.IsPoint))];
        var through = new Matching(symbols.Count, [.. Enumerable.Range(0, equations.Count).Select(Edges)]);
        foreach (int row in Enumerable.Range(0, equations.Count).Where(row => own.VariableOf(row) != Matching.None))
        {
            through.Assign(row, own.VariableOf(row));
        }

        if (!through.Complete())
        {
            return false;
        }

        IEnumerable<int> used = Enumerable
            .Range(0, equations.Count)
            .Where(row => Array.IndexOf(own.Edges[row], through.VariableOf(row)) < 0)
            .SelectMany(Reached)
            .Select(variable => symbols[variable].Roster);
        system.Obstacles.RequireMembers(used.Where(roster => roster > 0).Distinct());
        matching = through;
        return true;
    }
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// A roster's equations are solved once for all its rows. That is right only while each row determines its own columns.
/// </summary>
internal static class Separability
{
    public static void CheckStateSets(EquationSystem system)
    {
        foreach (StateSet set in system.StateSets.Where(set => set.Rosters.Length > 1 || ReadsOtherRows(set)))
        {
            system.Obstacles.Unroll(set.Rosters.Max(), "its members must choose their states together during the run");
        }

        Symbol[] inSets =
        [
            .. system.StateSets.SelectMany(set => set.Candidates).Where(candidate => candidate.Domain.HasAxes),
        ];
        if (inSets.Length > 0)
        {
            system.Obstacles.SpellOut(
                inSets.Select(candidate => candidate.Domain),
                "its states are chosen during the run"
            );
        }
    }

    private static bool ReadsOtherRows(StateSet set) => Array.Exists(set.Candidates, candidate => candidate.IsView);

    /// <summary>The first roster that these expressions sum or loop over, or 0.</summary>
    /// <param name="countsLinks">Whether a total over the rows that are linked to one counts.</param>
    public static int RosterSweptBy(IEnumerable<Expr> expressions, SymbolCatalog symbols, bool countsLinks = true)
    {
        HashSet<Expr> seen = [];
        bool Sweeps(DomainAccess access) =>
            access != DomainAccess.Pick && (countsLinks || access != DomainAccess.TotalBy);
        int Visit(Expr node) =>
            !node.Has(Contents.Call) || !seen.Add(node) ? 0
            : DomainFunction.Of(node)?.Access is { } access && Sweeps(access) ? symbols.Domains.Measured(node[0]).Roster
            : node.Arguments.Select(Visit).FirstOrDefault(roster => roster > 0);
        return expressions.Select(Visit).FirstOrDefault(roster => roster > 0);
    }
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// A roster's equations are solved once for all its rows. That is right only while each row determines its own columns,
/// and none is tied to the rest of the model by a constraint, which could make states jump when a member comes.
/// </summary>
internal static class Separability
{
    /// <summary>An equation that is to be differentiated must not tie a roster to the rest.</summary>
    public static void CheckConstraint(EquationSystem system, Equation constraint)
    {
        SymbolCatalog symbols = system.Symbols;
        int own = constraint.Origin.Roster;
        foreach (
            Symbol symbol in symbols.Domains.Any
                ? constraint.Variables(symbols.Finder).Select(index => symbols[index])
                : []
        )
        {
            int other = Math.Max(symbol.Roster, symbols.Domains.Measured(symbol.Node).Roster);
            if (other != own && (other > 0 || symbol.Kind == SymbolKind.Continuous))
            {
                system.Obstacles.Unroll(
                    Math.Max(own, other),
                    $"the constraint {symbols.Print(constraint)} ties it to the rest of the model"
                );
            }
        }
    }

    public static void CheckStateSets(EquationSystem system)
    {
        if (
            system.StateSets.SelectMany(set => set.Candidates).FirstOrDefault(candidate => candidate.Roster > 0) is
            { } column
        )
        {
            system.Obstacles.Unroll(column.Roster, "its members choose their states during the run");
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

    /// <summary>The first roster that these expressions sum or loop over, or 0.</summary>
    public static int RosterSweptBy(IEnumerable<Expr> expressions, SymbolCatalog symbols)
    {
        HashSet<Expr> seen = [];
        int Visit(Expr node) =>
            !node.Has(Contents.Call) || !seen.Add(node) ? 0
            : DomainFunction.Of(node) is { Access: not DomainAccess.Pick } ? symbols.Domains.Measured(node[0]).Roster
            : node.Arguments.Select(Visit).FirstOrDefault(roster => roster > 0);
        return expressions.Select(Visit).FirstOrDefault(roster => roster > 0);
    }
}

using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>
/// A loop's guide sees only its own domain. Where start values or bounds just beyond would steer it among scalars, the
/// sets must change, or the loop could find another root.
/// </summary>
internal static class GuidesAcrossSets
{
    /// <param name="seen">The variables around the loop that its guide sees.</param>
    /// <param name="beyond">The others around it, with the views between.</param>
    public static void Check(EquationSystem system, Block loop, List<Symbol> seen, List<Symbol> beyond)
    {
        bool IsBounded(Symbol symbol) => system.Attributes.RangesOf(symbol).Length > 0;
        bool Outranks(Symbol other) =>
            other.HasOwnStart && seen.TrueForAll(own => other.StartRank.Beats(own.StartRank));
        List<Symbol> guiding = beyond.FindAll(symbol => symbol.HasOwnStart || IsBounded(symbol));
        List<Symbol> decisive = guiding.FindAll(symbol =>
            Outranks(symbol) || (IsBounded(symbol) && !seen.Exists(IsBounded))
        );
        if (guiding.Count == 0)
        {
            return;
        }

        // One element of a set says as much to a scalar loop as all of them.
        if (loop.Domain.IsPoint)
        {
            system.Obstacles.CutOut(
                decisive
                    .Where(symbol => symbol.Domain.HasAxes)
                    .Select(symbol => new DomainPoint(symbol.Domain, symbol.Domain.Box.First))
            );
        }

        system.Obstacles.Align(beyond.Concat(seen).Where(symbol => symbol.Domain.HasAxes && loop.Domain.HasAxes));
        if (decisive.Count > 0)
        {
            system.Obstacles.Entangled(
                [.. decisive, .. beyond.Where(symbol => symbol.IsView)],
                [loop.Domain],
                "the start values of other elements guide its loops"
            );
        }
    }
}

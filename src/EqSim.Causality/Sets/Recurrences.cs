using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Finds the order of a cycle in which each point of one set needs only earlier points, as in
/// <c>y[i] = f(y[i - 1])</c>. It is then no loop, and can be run point by point.
/// </summary>
internal static class Recurrences
{
    /// <summary>For each axis, 1 or -1; null if the members are no recurrence.</summary>
    public static int[]? DirectionsOf(Match[] members, SymbolCatalog symbols)
    {
        Domain domain = members[0].Unknown.Domain;
        if (
            domain is not { HasAxes: true, Roster: 0 }
            || Array.Exists(members, member => member.Unknown.Domain != domain)
        )
        {
            return null;
        }

        HashSet<int> unknowns = [.. members.Select(member => member.Unknown.Index)];
        int[] directions = new int[domain.Box.Rank];
        foreach (
            Expr view in members
                .Select(member => member.Equation)
                .Where(equation => equation.DefinesView)
                .Select(equation => equation.Right)
        )
        {
            IReadOnlyList<GatherPart> parts = Gather.Of(view)!.Parts;
            for (int i = 0; i < parts.Count; i++)
            {
                if (
                    symbols.Finder.All(view[0][i]).Exists(unknowns.Contains)
                    && !TryReadEarlier(parts[i].Map, directions)
                )
                {
                    return null;
                }
            }
        }

        return Array.ConvertAll(directions, direction => direction == 0 ? 1 : direction);
    }

    // The first axis along which a read is shifted decides whether it is of an earlier point.
    private static bool TryReadEarlier(IndexMap map, int[] directions)
    {
        int axis = Enumerable.Range(0, map.Rank).FirstOrDefault(axis => map[axis] != Subscript.Along(axis));
        Subscript shift = map[axis];
        int direction = -Math.Sign(shift.Offset);
        bool isEarlier =
            direction != 0 && shift == Subscript.Along(axis, shift.Offset) && directions[axis] != -direction;
        directions[axis] = direction;
        return isEarlier;
    }
}

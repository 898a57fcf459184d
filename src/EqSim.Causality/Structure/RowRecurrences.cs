using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Finds the cycles of a roster's equations that are none, since each row reads only those on one side.
/// </summary>
internal static class RowRecurrences
{
    /// <summary>Null if the rows must be solved together.</summary>
    /// <param name="members">A strong component.</param>
    public static Recurrence? Of(EquationSystem system, Match[] members, Func<IReadOnlyList<Match>, List<Block>> sort)
    {
        Match[] views = Array.FindAll(members, member => member.Equation.ReadsOtherRows);
        if (views.Length == 0 || Array.Exists(members, member => member.Unknown.Domain != views[0].Unknown.Domain))
        {
            return null;
        }

        int[] sides = [.. views.Select(view => Math.Sign(RowViews.OffsetOf(view.Equation.Right, system) ?? 0))];
        IEnumerable<Expr> residuals = members.Select(member => member.Equation.Residual);
        if (
            Array.Exists(sides, side => side == 0 || side != sides[0])
            || Separability.RosterSweptBy(residuals, system.Symbols) > 0
        )
        {
            return null;
        }

        List<Block> steps = [.. views.Select(AssignmentOf), .. sort([.. members.Except(views)])];
        return steps.TrueForAll(step => step is Assignment)
            ? new Recurrence([.. steps.Cast<Assignment>()], [-sides[0]])
            : null;
    }

    public static Assignment AssignmentOf(Match view) => new(view.Unknown, view.Equation.Right, view.Equation.Origin);
}

using EqSim.Equations;
using EqSim.Numerics;

namespace EqSim.Runtime;

/// <summary>Tells whether the parameters that were set leave a plan's choice of states possible.</summary>
internal static class Regularity
{
    /// <summary>The source of the first matrix of storage that is singular with the settings in the slots.</summary>
    public static int? FirstSingular(RegularityPlan plan, double[] values, ScheduleRunner schedules)
    {
        schedules.Run(plan.Steps);
        foreach (var (slots, pattern, sources) in plan.Matrices)
        {
            double[] all = new double[slots.Length];
            values.Gather(slots, all);
            ILinearSolver solver = LinearSolvers.For(new SparsityPattern(pattern.ColumnStarts, pattern.Rows));
            for (int matrix = 0; matrix < sources.Length; matrix++)
            {
                Span<double> entries = all.AsSpan(matrix * pattern.Rows.Length, pattern.Rows.Length);
                if (SlotSpans.AreFinite(entries) && !solver.Factor(entries))
                {
                    return sources[matrix];
                }
            }
        }

        return null;
    }
}

using EqSim.Equations;
using EqSim.Numerics;

namespace EqSim.Runtime;

/// <summary>Tells whether the parameters that were set leave a plan's choice of states possible.</summary>
internal static class Regularity
{
    /// <summary>The first matrix of storage that is singular with the settings in the slots.</summary>
    public static MatrixPlan? FirstSingular(RegularityPlan plan, double[] values, ScheduleRunner schedules)
    {
        schedules.Run(plan.Steps);
        return Array.Find(plan.Matrices, matrix =>
        {
            double[] entries = new double[matrix.Entries.Length];
            values.Gather(matrix.Entries, entries);
            return SlotSpans.AreFinite(entries)
                && !LinearSolvers
                    .For(new SparsityPattern(matrix.Pattern.ColumnStarts, matrix.Pattern.Rows))
                    .Factor(entries);
        });
    }
}

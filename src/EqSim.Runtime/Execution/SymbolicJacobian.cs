using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Numerics;

namespace EqSim.Runtime;

/// <summary>
/// The state Jacobian from the plan's tangents, with one pass for each group of columns that share no row.
/// </summary>
internal sealed class SymbolicJacobian(
    JacobianPlan plan,
    SparsityPattern pattern,
    ValueStore store,
    ScheduleRunner schedules
)
{
    private readonly int[][] groups = ColumnColouring.Groups(pattern);

    public int Passes => groups.Length;

    /// <summary>
    /// At the point whose derivatives have just been evaluated. Gives false if an entry is undefined there.
    /// </summary>
    public bool TryEvaluate(Span<double> values)
    {
        if (!schedules.TryRun(Phase.Partials))
        {
            return false;
        }

        foreach (int[] columns in groups)
        {
            Seed(columns, 1);
            bool succeeded = schedules.TryRun(Phase.Tangent);
            Seed(columns, 0);
            if (!succeeded || !Read(columns, values))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Seed(int[] columns, double seed)
    {
        double[] slots = store.Values;
        int[] seeds = plan.Seeds;
        foreach (int column in columns)
        {
            slots[seeds[column]] = seed;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Read(int[] columns, Span<double> values)
    {
        double[] slots = store.Values;
        int[] tangents = plan.Tangents;
        int[] starts = pattern.ColumnStarts;
        int[] rows = pattern.Rows;
        bool areFinite = true;
        foreach (int column in columns)
        {
            for (int entry = starts[column], end = starts[column + 1]; entry < end; entry++)
            {
                double value = slots[tangents[rows[entry]]];
                values[entry] = value;
                areFinite &= double.IsFinite(value);
            }
        }

        return areFinite;
    }
}

using EqSim.Equations;
using EqSim.Numerics;

namespace EqSim.Runtime;

/// <summary>Runs the guide of one loop: its first guesses, and the ranges that its solution should keep.</summary>
/// <param name="spansRows">
/// Whether a range of a column is that of all its rows, for which the worst then stands.
/// </param>
internal sealed class LoopGuide(
    GuidePlan plan,
    ValueStore store,
    ScheduleRunner schedules,
    EvaluationMode mode,
    bool spansRows = false
)
{
    private readonly double[] values = store.Values;

    public int RangeCount => plan.Ranges.Length;

    public bool IsFirst => plan.IsFirst;

    /// <summary>The simplified equations of a homotopy need not keep the ranges.</summary>
    public bool HasRanges => RangeCount > 0 && values[Slots.Homotopy] == 1;

    /// <summary>
    /// Puts the guesses in their slots, and tells whether there are any. One that cannot be computed is left out.
    /// </summary>
    public bool Guess()
    {
        if (plan.Guesses.Length == 0 || mode.ContinuesHomotopy)
        {
            return false;
        }

        schedules.TryRun(plan.Guesses);
        return true;
    }

    /// <summary>The loop's body must have run.</summary>
    public bool Read(Span<Bounded> ranges)
    {
        if (plan.Limits.Length > 0 && !schedules.TryRun(plan.Limits))
        {
            return false;
        }

        for (int i = 0; i < ranges.Length; i++)
        {
            RangePlan range = plan.Ranges[i];
            ranges[i] = spansRows
                ? WorstOf(range)
                : new Bounded(values[range.Value], values[range.Min], values[range.Max]);
        }

        return true;
    }

    private Bounded WorstOf(RangePlan range)
    {
        var worst = new Bounded(0, double.NegativeInfinity, double.PositiveInfinity);
        double greatestExcess = double.NegativeInfinity;
        ReadOnlySpan<double> column = store.ValuesOf(range.Value);
        for (int row = 0; row < column.Length; row++)
        {
            var (min, max) = (store.At(range.Min, row), store.At(range.Max, row));
            double excess = double.MaxNative(min - column[row], column[row] - max);
            if (excess > greatestExcess)
            {
                worst = new Bounded(column[row], min, max);
                greatestExcess = excess;
            }
        }

        return worst;
    }
}

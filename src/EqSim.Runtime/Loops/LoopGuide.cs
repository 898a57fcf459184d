using EqSim.Equations;
using EqSim.Numerics;

namespace EqSim.Runtime;

/// <summary>Runs the guide of one loop: its first guesses, and the ranges that its solution should keep.</summary>
internal sealed class LoopGuide(GuidePlan plan, double[] values, ScheduleRunner schedules, EvaluationMode mode)
{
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
            ranges[i] = new Bounded(values[range.Value], values[range.Min], values[range.Max]);
        }

        return true;
    }
}

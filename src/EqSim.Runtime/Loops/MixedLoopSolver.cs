using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Finds discrete values that agree with the continuous solution which they lead to.</summary>
[Transient]
internal sealed class MixedLoopSolver(
    ModelPlan plan,
    MixedLoopPlan loop,
    double[] values,
    ScheduleRunner schedules,
    EvaluationMode mode,
    FailureReports reports,
    CancellationToken cancellation
)
{
    // A relation whose sides are this close may have either value: both modes describe the same point.
    private const double Undecided = 1e-10;

    // Where all relations are this close, the quantities are small, and closeness is first judged beside them.
    private const double SmallMargin = 1e-3;
    private const int MostCombinations = 20_000;
    private const int MostCombinationsForSmallMargins = 1024;
    private const int MostCombinationsForRanges = 256;

    private readonly double[] start = new double[loop.Values.Length];
    private readonly int[] guessSlots = [.. GuessSlots(plan, loop)];
    private readonly LoopGuide guide = new(loop.Guide, values, schedules, mode);
    private int combinationsLeft;
    private double largestMargin;
    private double allowedMargin;

    private double[] Guesses => field ??= new double[guessSlots.Length];

    public bool Solve()
    {
        guide.Guess();
        values.Gather(loop.Values, start);
        values.Gather(guessSlots, Guesses);
        using EvaluationMode.FlagScope search = mode.Search();

        // Each attempt begins at the start, so that rounding noise cannot give every round of an event another answer.
        largestMargin = 0;
        allowedMargin = Undecided;
        bool isSolved =
            Iterate(changesAll: true, undecided: -1)
            || (largestMargin < SmallMargin && Resolve(Undecided * largestMargin, MostCombinationsForSmallMargins))
            || Resolve(Undecided, MostCombinations)
            || GiveUp();
        if (isSolved && guide.HasRanges && !IsWithinRanges())
        {
            SearchWithinRanges();
        }

        return isSolved;
    }

    private bool Resolve(double undecided, int mostCombinations)
    {
        allowedMargin = undecided;
        return Iterate(changesAll: true, undecided)
            || Iterate(changesAll: false, undecided)
            || Search(mostCombinations, () => true);
    }

    private static IEnumerable<int> GuessSlots(ModelPlan plan, MixedLoopPlan loop) =>
        loop.Body.SelectMany(step =>
            step.Kind switch
            {
                StepKind.Loop when plan.Loops[step.Index].Kind == LoopKind.Nonlinear => plan.Loops[step.Index].Unknowns,
                StepKind.MixedLoop => GuessSlots(plan, plan.MixedLoops[step.Index]),
                _ => [],
            }
        );

    // The solution in a wrong mode can be far outside where the right one is defined, so a failure goes back to the
    // first guesses.
    private bool TryBody()
    {
        if (schedules.TryRun(loop.Body))
        {
            return true;
        }

        bool haveMoved = !guessSlots.Select(slot => values[slot]).SequenceEqual(Guesses);
        values.Scatter(guessSlots, Guesses);
        return haveMoved && schedules.TryRun(loop.Body);
    }

    // Changing only the first value at fault is Murty's least-index rule, which ends for every network of passive
    // switches.
    private bool Iterate(bool changesAll, double undecided)
    {
        values.Scatter(loop.Values, start);
        int rounds = changesAll ? start.Length + 10 : 30 * start.Length;
        for (int round = 0; round < rounds && TryBody(); round++)
        {
            reports.Last = null;
            int first = FirstAtFault(undecided);
            if (first < 0)
            {
                return true;
            }

            foreach (int margin in loop.Margins)
            {
                largestMargin = margin < 0 ? largestMargin : Math.Max(largestMargin, values[margin]);
            }

            for (int i = first; i < (changesAll ? start.Length : first + 1); i++)
            {
                values[loop.Values[i]] = values[loop.Proposals[i]];
            }
        }

        return false;
    }

    // Every combination, the nearest to the start first.
    private bool Search(int most, Func<bool> isWanted)
    {
        values.Scatter(loop.Values, start);
        combinationsLeft = loop.IsBoolean ? most : 0;
        return Enumerable.Range(1, start.Length).Any(flips => TryFlips(flips, 0, isWanted));
    }

    private void SearchWithinRanges()
    {
        double[] outside = [.. values];
        values.Gather(loop.Values, start);
        if (!Search(MostCombinationsForRanges, IsWithinRanges))
        {
            outside.CopyTo(values, 0);
        }
    }

    private bool IsWithinRanges()
    {
        var ranges = new Bounded[guide.RangeCount];
        double scale = guide.Read(ranges) ? ranges.Max(range => Math.Abs(range.Value)) : double.PositiveInfinity;
        return !Array.Exists(ranges, range => range.IsOutside(scale));
    }

    private bool TryFlips(int flips, int from, Func<bool> isWanted)
    {
        if (flips == 0)
        {
            combinationsLeft--;
            cancellation.ThrowIfCancellationRequested();
            return TryBody() && FirstAtFault(allowedMargin) < 0 && isWanted();
        }

        for (int i = from; i + flips <= start.Length && combinationsLeft > 0; i++)
        {
            values[loop.Values[i]] = 1 - start[i];
            if (TryFlips(flips - 1, i + 1, isWanted))
            {
                return true;
            }

            values[loop.Values[i]] = start[i];
        }

        return false;
    }

    private int FirstAtFault(double undecided)
    {
        for (int i = 0; i < start.Length; i++)
        {
            if (
                values[loop.Values[i]] != values[loop.Proposals[i]]
                && !(loop.Margins[i] >= 0 && values[loop.Margins[i]] <= undecided)
            )
            {
                return i;
            }
        }

        return -1;
    }

    private bool GiveUp()
    {
        values.Scatter(loop.Values, start);
        if (TryBody())
        {
            reports.Last = reports.NoConsistentMode(loop);
        }

        return false;
    }
}

using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Finds discrete values that agree with the continuous solution which they lead to.</summary>
[Transient]
internal sealed class MixedLoopSolver(
    ModelPlan plan,
    MixedLoopPlan loop,
    ValueStore store,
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

    private readonly double[] values = store.Values;
    private readonly LoopCells discrete = new(loop.Values, store, loop.SpansRows);
    private readonly LoopCells guessed = new([.. GuessSlots(plan, loop)], store, loop.SpansRows);
    private readonly LoopGuide guide = new(loop.Guide, store, schedules, mode);
    private readonly List<int> unsettled = [];
    private double[] start = [];
    private double[] guesses = [];
    private int combinationsLeft;
    private double largestMargin;
    private double allowedMargin;

    public bool Solve()
    {
        guide.Guess();
        discrete.Save(ref start);
        guessed.Save(ref guesses);
        bool mayWait = mode is { AllowsProvisional: true, IsSearching: false };
        using EvaluationMode.FlagScope search = mode.Search();

        // Each attempt begins at the start, so that rounding noise cannot give every round of an event another answer.
        largestMargin = 0;
        allowedMargin = Undecided;
        bool isSolved =
            Iterate(changesAll: true, undecided: -1)
            || (largestMargin < SmallMargin && Resolve(Undecided * largestMargin, MostCombinationsForSmallMargins))
            || Resolve(Undecided, MostCombinations)
            || (mayWait && TakeProposals())
            || GiveUp();
        if (isSolved && guide.HasRanges && !IsWithinRanges())
        {
            SearchWithinRanges();
        }

        return isSolved;
    }

    /// <summary>
    /// For a loop within a row: runs its body in all rows, and gives those whose values do not agree with it; null if
    /// that fails. A row may be given more than once.
    /// </summary>
    public List<int>? UnsettledRows()
    {
        using EvaluationMode.FlagScope search = mode.Search();
        using EvaluationMode.FlagScope trial = mode.Trial();
        if (loop.BodyInAllRows.Length == 0 || !schedules.TryRun(loop.BodyInAllRows))
        {
            return null;
        }

        unsettled.Clear();
        for (int i = 0; i < loop.Values.Length; i++)
        {
            ReadOnlySpan<long> present = MemoryMarshal.Cast<double, long>(store.ValuesOf(loop.Values[i]));
            ReadOnlySpan<long> proposed = MemoryMarshal.Cast<double, long>(store.ValuesOf(loop.Proposals[i]));
            int row = present.CommonPrefixLength(proposed);
            while (row < present.Length)
            {
                unsettled.Add(row++);
                row += present[row..].CommonPrefixLength(proposed[row..]);
            }
        }

        return unsettled;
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

        return guessed.Restore(guesses) && schedules.TryRun(loop.Body);
    }

    // Changing only the first value at fault is Murty's least-index rule, which ends for every network of passive
    // switches.
    private bool Iterate(bool changesAll, double undecided)
    {
        discrete.Restore(start);
        int rounds = changesAll ? discrete.Count + 10 : 30 * discrete.Count;
        for (int round = 0; round < rounds && TryBody(); round++)
        {
            reports.Last = null;
            int first = FirstAtFault(undecided);
            if (first < 0)
            {
                return true;
            }

            for (int i = 0; i < discrete.Count; i++)
            {
                largestMargin = HasMargin(i) ? Math.Max(largestMargin, discrete.In(loop.Margins, i)) : largestMargin;
            }

            for (int i = first; i < (changesAll ? discrete.Count : first + 1); i++)
            {
                discrete[i] = discrete.In(loop.Proposals, i);
            }
        }

        return false;
    }

    // Every combination, the nearest to the start first.
    private bool Search(int most, Func<bool> isWanted)
    {
        discrete.Restore(start);
        combinationsLeft = loop.IsBoolean ? most : 0;
        return Enumerable.Range(1, discrete.Count).Any(flips => TryFlips(flips, 0, isWanted));
    }

    private void SearchWithinRanges()
    {
        double[] outside = [.. values];
        discrete.Save(ref start);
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

        for (int i = from; i + flips <= discrete.Count && combinationsLeft > 0; i++)
        {
            discrete[i] = 1 - start[i];
            if (TryFlips(flips - 1, i + 1, isWanted))
            {
                return true;
            }

            discrete[i] = start[i];
        }

        return false;
    }

    private int FirstAtFault(double undecided)
    {
        for (int i = 0; i < discrete.Count; i++)
        {
            if (
                discrete[i] != discrete.In(loop.Proposals, i)
                && !(HasMargin(i) && discrete.In(loop.Margins, i) <= undecided)
            )
            {
                return i;
            }
        }

        return -1;
    }

    private bool HasMargin(int index) => loop.Margins[discrete.OwnerOf(index)] >= 0;

    // A latch such as slips = f > peak or pre(slips) and f > sliding agrees with its own effect only from the next
    // round.
    private bool TakeProposals()
    {
        discrete.Restore(start);
        if (!TryBody())
        {
            return false;
        }

        for (int i = 0; i < discrete.Count; i++)
        {
            discrete[i] = discrete.In(loop.Proposals, i);
        }

        mode.IsProvisional = true;
        return TryBody();
    }

    private bool GiveUp()
    {
        discrete.Restore(start);
        if (TryBody())
        {
            reports.Last = reports.NoConsistentMode(loop);
        }

        return false;
    }
}

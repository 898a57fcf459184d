using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Iterates from the last solution, or from the guesses of the loop's guide.</summary>
internal sealed class NonlinearLoopSolver : LoopSolver, IBoundedSystem
{
    private readonly EvaluationMode mode;
    private readonly FailureReports reports;
    private readonly TearingGuard? guard;
    private readonly ValueStore store;
    private readonly bool isInRows;
    private readonly NewtonSolver newton;

    [Transient]
    private readonly double[] unknowns;

    [Transient]
    private readonly double[] guess;

    [Transient]
    private readonly double[] entries;
    private readonly double[] nominals;
    private readonly LoopGuide guide;
    private RangeSearch? search;
    private bool wasWithinRanges = true;
    private long solvedAt = -1;

    /// <param name="guard">Null if the loop has not been torn.</param>
    public NonlinearLoopSolver(
        LoopPlan loop,
        ValueStore store,
        ScheduleRunner schedules,
        EvaluationMode mode,
        FailureReports reports,
        TearingGuard? guard,
        RowMatrix? rows = null
    )
        : base(loop, store.Values, schedules, rows)
    {
        this.mode = mode;
        this.reports = reports;
        this.guard = guard;
        this.store = store;
        isInRows = rows is null && store.RosterOf(loop.Unknowns[0]) > 0;
        newton = new NewtonSolver(Pattern);
        guide = new LoopGuide(loop.Guide, store, schedules, mode, spansRows: rows is not null);
        unknowns = new double[Pattern.Size];
        guess = new double[Pattern.Size];
        nominals = new double[Pattern.Size];
        entries = new double[rows is null ? 0 : Pattern.Count + 1];
        if (rows is null)
        {
            ReadNominals();
        }
    }

    protected override bool FindSolution()
    {
        if (Rows is not null && (mode.IsAtEvent || solvedAt != mode.EventEpoch))
        {
            ReadNominals();
        }

        if (Loop.Guide.Guesses.Length == 0)
        {
            return Iterate();
        }

        // If the guesses that other variables give lead nowhere, the unknowns' own start values may.
        double[] own = new double[guess.Length];
        Gather(Loop.Unknowns, own);
        if (guide.Guess() && Iterate())
        {
            return true;
        }

        Scatter(own);
        return Iterate();
    }

    public bool Ranges(Span<Bounded> ranges) => guide.Read(ranges);

    private void ReadNominals()
    {
        Gather(Loop.Nominals, nominals);
        foreach (ref double nominal in nominals.AsSpan())
        {
            nominal = StateVector.AsScale(nominal);
        }
    }

    // Each roster is represented by the member whose residuals are the largest.
    private Func<Diagnostic> UnsolvedInWorstRows(NonlinearOutcome outcome, Func<Diagnostic>? cause)
    {
        foreach (IGrouping<int, int> slots in Loop.Residuals.GroupBy(store.RosterOf).Where(slots => slots.Key > 0))
        {
            Roster roster = store.RosterAt(slots.Key);
            double Error(int row) =>
                slots.Sum(slot => Math.Abs(store.At(slot, row))) is var sum && double.IsNaN(sum)
                    ? double.MaxValue
                    : sum;
            if (roster.Count > 0)
            {
                roster.Show(Enumerable.Range(0, roster.Count).MaxBy(Error));
            }
        }

        double[] Shown(int[] slots) => Array.ConvertAll(slots, slot => Values[slot]);
        return reports.Unsolved(Loop, Shown(Loop.Unknowns), Shown(Loop.Residuals), outcome, cause);
    }

    // A root that has once left its ranges is followed, and not looked at again until it is back.
    private void KeepWithinRanges()
    {
        search ??= new RangeSearch(newton, unknowns.Length, guide.RangeCount);
        bool isWithin = search.IsWithin(this, guess, unknowns);
        if (!isWithin && (wasWithinRanges || (guide.IsFirst && !mode.IsSearching)))
        {
            isWithin = search.Improve(this, guess, unknowns, nominals, isWide: guide.IsFirst || HasJumped());
        }

        wasWithinRanges = isWithin || (guide.IsFirst && !mode.IsSearching && TryFromOwnStarts(search));
    }

    // The steps of a torn loop can turn a fair guess into an absurd one. Untorn, each variable has its own start value.
    private bool TryFromOwnStarts(RangeSearch ranges)
    {
        double[] outside = [.. unknowns];
        if (guard?.TrySolveNonlinear(guess) == true)
        {
            Gather(Loop.Unknowns, unknowns);
            bool isSolved = newton.Solve(this, unknowns, nominals) == NonlinearOutcome.Converged;
            if (isSolved && ranges.IsWithin(this, guess, unknowns))
            {
                return true;
            }
        }

        outside.CopyTo(unknowns, 0);
        Residuals(unknowns, new double[unknowns.Length]);
        return false;
    }

    // The rows of a roster share their solver, which takes each of them as an event.
    private bool HasJumped() =>
        mode is { IsAtEvent: true, IsInitializing: false, IsSearching: false }
        && !isInRows
        && RangeSearch.Distance(guess, unknowns, nominals) > NewtonSolver.SmallestJump;

    private bool Iterate()
    {
        if (Rows is not null)
        {
            Array.Clear(guess);
        }

        Gather(Loop.Unknowns, guess);
        guess.CopyTo(unknowns, 0);
        reports.Last = null;
        bool continues = !mode.IsAtEvent && solvedAt == mode.EventEpoch;
        bool wasUntorn = guard is { WasUntorn: true };
        NonlinearOutcome outcome = newton.Solve(
            this,
            unknowns,
            nominals,
            persistent: !mode.IsTrial && !wasUntorn,
            continues
        );
        solvedAt = outcome == NonlinearOutcome.Converged && !mode.IsAtEvent ? mode.EventEpoch : -1;
        if (outcome == NonlinearOutcome.Converged)
        {
            if (guide.HasRanges)
            {
                KeepWithinRanges();
            }

            return guard?.Accepts() != false || (newton.Polish(this, unknowns, nominals) && guard.Confirm());
        }

        Func<Diagnostic>? cause = outcome == NonlinearOutcome.Undefined ? reports.Last : null;
        if (TryUntornNearRoot())
        {
            return true;
        }

        if ((wasUntorn || !mode.IsTrial) && guard?.TrySolveNonlinear(guess) == true)
        {
            return true;
        }

        double[] residuals = new double[unknowns.Length];
        Evaluate(unknowns, residuals);
        reports.Last = Rows is null
            ? reports.Unsolved(Loop, [.. unknowns], residuals, outcome, cause)
            : UnsolvedInWorstRows(outcome, cause);
        Scatter(guess);
        return false;
    }

    // The rounding of a torn loop's steps hides in its residuals, and no shorter step in time removes it.
    private bool TryUntornNearRoot() =>
        guard is not null
        && newton.HasStalledNearRoot
        && Residuals(unknowns, new double[unknowns.Length])
        && guard.TryImprove();

    public bool Residuals(ReadOnlySpan<double> x, Span<double> residuals) =>
        Evaluate(x, residuals) && SlotSpans.AreFinite(residuals);

    public bool Jacobian(ReadOnlySpan<double> x, Span<double> values)
    {
        if ((Rows is null && Loop.Entries.Length == 0) || !Schedules.TryRun(Loop.Matrix))
        {
            return false;
        }

        if (Rows is null)
        {
            Values.Gather(Loop.Entries, values);
        }
        else
        {
            Rows.Assemble(entries);
            entries.AsSpan(0, values.Length).CopyTo(values);
        }

        return SlotSpans.AreFinite(values);
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref wasWithinRanges);
        archive.Value(ref solvedAt);
        archive.Values(nominals);
        newton.Transfer(archive);
        guard?.Transfer(archive);
    }
}

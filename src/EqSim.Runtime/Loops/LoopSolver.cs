using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Solves one algebraic loop, leaving all its variables in their slots.</summary>
internal abstract class LoopSolver(LoopPlan loop, double[] values, ScheduleRunner schedules) : IStateful
{
    // An Integer that is further from a whole number fails the plan's assertion.
    private const double ErrorOfInteger = 1e-6;
    private const double RelativeErrorOfInteger = 1e-13;

    protected ScheduleRunner Schedules { get; } = schedules;

    protected LoopPlan Loop { get; } = loop;

    protected double[] Values { get; } = values;

    protected SparsityPattern Pattern { get; } = new(loop.Pattern.ColumnStarts, loop.Pattern.Rows);

    /// <summary>On failure, <see cref="FailureReports.Last"/> says why.</summary>
    public bool Solve()
    {
        if (!FindSolution())
        {
            return false;
        }

        foreach (int slot in Loop.Integers)
        {
            double whole = Math.Round(Values[slot]) + 0.0;
            double allowed = ErrorOfInteger + (RelativeErrorOfInteger * Math.Abs(whole));
            Values[slot] = Math.Abs(Values[slot] - whole) <= allowed ? whole : Values[slot];
        }

        return true;
    }

    public abstract void Transfer(StateArchive archive);

    protected abstract bool FindSolution();

    protected bool Evaluate(ReadOnlySpan<double> unknowns, Span<double> residuals)
    {
        Values.Scatter(Loop.Unknowns, unknowns);
        if (!Schedules.TryRun(Loop.Body))
        {
            return false;
        }

        Values.Gather(Loop.Residuals, residuals);
        return true;
    }
}

internal sealed class NonlinearLoopSolver : LoopSolver, IBoundedSystem
{
    // Relative to the size of the unknowns. An event that moves a root by less has not replaced it with another.
    private const double SmallestJump = 1e-3;

    private readonly EvaluationMode mode;
    private readonly FailureReports reports;
    private readonly TearingGuard? guard;
    private readonly bool isInRows;
    private readonly NewtonSolver newton;

    [Transient]
    private readonly double[] unknowns;

    [Transient]
    private readonly double[] guess;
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
        TearingGuard? guard
    )
        : base(loop, store.Values, schedules)
    {
        this.mode = mode;
        this.reports = reports;
        this.guard = guard;
        isInRows = store.RosterOf(loop.Unknowns[0]) > 0;
        newton = new NewtonSolver(Pattern);
        guide = new LoopGuide(loop.Guide, Values, schedules, mode);
        unknowns = new double[loop.Unknowns.Length];
        guess = new double[loop.Unknowns.Length];
        nominals = Array.ConvertAll(loop.Nominals, slot => StateVector.AsScale(Values[slot]));
    }

    protected override bool FindSolution()
    {
        if (Loop.Guide.Guesses.Length == 0)
        {
            return Iterate();
        }

        // If the guesses that other variables give lead nowhere, the unknowns' own start values may.
        double[] own = new double[guess.Length];
        Values.Gather(Loop.Unknowns, own);
        if (guide.Guess() && Iterate())
        {
            return true;
        }

        Values.Scatter(Loop.Unknowns, own);
        return Iterate();
    }

    public bool Ranges(Span<Bounded> ranges) => guide.Read(ranges);

    // A root that has once left its ranges is followed, and not looked at again until it is back.
    private void KeepWithinRanges()
    {
        search ??= new RangeSearch(newton, unknowns.Length, guide.RangeCount);
        bool isWithin = search.IsWithin(this, guess, unknowns);
        if (!isWithin && (wasWithinRanges || (guide.IsFirst && !mode.IsSearching)))
        {
            isWithin = search.Improve(this, guess, unknowns, nominals, isWide: guide.IsFirst || HasJumped());
        }

        wasWithinRanges = isWithin;
    }

    // The rows of a roster share their solver, which takes each of them as an event.
    private bool HasJumped() =>
        mode is { IsAtEvent: true, IsInitializing: false, IsSearching: false }
        && !isInRows
        && RangeSearch.Distance(guess, unknowns, nominals) > SmallestJump;

    private bool Iterate()
    {
        Values.Gather(Loop.Unknowns, guess);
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

            return guard?.Confirm() != false;
        }

        Func<Diagnostic>? cause = outcome == NonlinearOutcome.Undefined ? reports.Last : null;
        if ((wasUntorn || !mode.IsTrial) && guard?.TrySolveNonlinear(guess) == true)
        {
            return true;
        }

        double[] residuals = new double[unknowns.Length];
        Evaluate(unknowns, residuals);
        reports.Last = reports.Unsolved(Loop, [.. unknowns], residuals, outcome, cause);
        Values.Scatter(Loop.Unknowns, guess);
        return false;
    }

    public bool Residuals(ReadOnlySpan<double> x, Span<double> residuals) =>
        Evaluate(x, residuals) && SlotSpans.AreFinite(residuals);

    public bool Jacobian(ReadOnlySpan<double> x, Span<double> values)
    {
        if (Loop.Entries.Length == 0 || !Schedules.TryRun(Loop.Matrix))
        {
            return false;
        }

        Values.Gather(Loop.Entries, values);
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

/// <summary>
/// The residuals at zero are the negated right side, so one factorisation and two passes solve the loop.
/// </summary>
/// <param name="guard">Null if the loop has not been torn.</param>
internal sealed class LinearLoopSolver(
    LoopPlan loop,
    ValueStore store,
    ScheduleRunner schedules,
    EvaluationMode mode,
    FailureReports reports,
    TearingGuard? guard
) : LoopSolver(loop, store.Values, schedules)
{
    private readonly double[] zeros = new double[loop.Unknowns.Length];

    [Transient]
    private readonly double[] solution = new double[loop.Unknowns.Length];
    private readonly double[] matrix = new double[loop.Entries.Length];
    private ILinearSolver? factors;
    private long factoredAt = -1;
    private long singularAt = -1;
    private bool hasMatrixChanged;
    private bool isRegular;
    private bool hasWarned;

    private ILinearSolver Factors => factors ??= LinearSolvers.For(Pattern);

    // What the equations leave open, such as the pressure between two shut valves, stays as near its start value as it
    // can.
    [field: Transient]
    private double[] NegatedStarts =>
        field ??=
            Loop.Kind == LoopKind.Tangent || store.StartValues is not { } starts
                ? []
                : Array.ConvertAll(Loop.Unknowns, slot => double.IsFinite(starts[slot]) ? -starts[slot] : 0);

    private SingularSolver Singular => field ??= new SingularSolver(Pattern);

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref factoredAt);
        archive.Value(ref singularAt);
        archive.Value(ref hasMatrixChanged);
        archive.Value(ref isRegular);
        archive.Value(ref hasWarned);
        archive.Values(matrix);
        factors = archive.Part(factors, () => Factors);
        guard?.Transfer(archive);
    }

    protected override bool FindSolution()
    {
        if (!Evaluate(zeros, solution) || !Factor())
        {
            return false;
        }

        bool isMatrixNew = hasMatrixChanged;
        hasMatrixChanged = false;
        if (isRegular)
        {
            Factors.Solve(solution);
        }
        else if (IsRegularUntorn(isMatrixNew))
        {
            return true;
        }
        else if (!SolveSingular())
        {
            return false;
        }

        for (int i = 0; i < solution.Length; i++)
        {
            Values[Loop.Unknowns[i]] = 0 - solution[i];
        }

        return Schedules.TryRun(Loop.Body) && guard?.Confirm() != false;
    }

    // Substitution can make columns alike that are not. A loop that is singular untorn too is taken to stay so until
    // the next event.
    private bool IsRegularUntorn(bool isMatrixNew)
    {
        bool isKnownSingular = singularAt >= 0 && (!isMatrixNew || (singularAt == mode.EventEpoch && !mode.IsAtEvent));
        if (guard is null || isKnownSingular)
        {
            return false;
        }

        singularAt = guard.TrySolveLinear() ? -1 : mode.EventEpoch;
        return singularAt < 0;
    }

    private bool Factor()
    {
        long epoch = Loop.Kind switch
        {
            LoopKind.LinearBetweenEvents when !mode.IsAtEvent => mode.EventEpoch,
            LoopKind.Tangent => mode.JacobianEpoch,
            _ => -1,
        };
        if (epoch < 0 || epoch != factoredAt)
        {
            if (!Schedules.TryRun(Loop.Matrix))
            {
                return false;
            }

            hasMatrixChanged = TakeMatrix();
            guard?.IsMatrixNew |= hasMatrixChanged;
            if (hasMatrixChanged || !isRegular)
            {
                isRegular = Factors.Factor(matrix);
            }

            factoredAt = epoch;
        }

        return true;
    }

    // Tells whether it has changed. Most events, and most values of what could vary, leave it as it is.
    private bool TakeMatrix()
    {
        bool hasChanged = false;
        for (int i = 0; i < matrix.Length; i++)
        {
            double entry = Values[Loop.Entries[i]];
            hasChanged |= entry != matrix[i];
            matrix[i] = entry;
        }

        return hasChanged;
    }

    // Ideal switches and locked brakes can leave a current or a torque open while all else is determined.
    private bool SolveSingular()
    {
        if (!SlotSpans.AreFinite(matrix) || !Singular.Solve(matrix, solution, NegatedStarts))
        {
            reports.Last = reports.Singular(Loop, Severity.Error);
            return false;
        }

        if (!hasWarned && !mode.IsSearching && Loop.Kind != LoopKind.Tangent)
        {
            hasWarned = true;
            reports.Warn(reports.Singular(Loop, Severity.Warning)());
        }

        return true;
    }
}

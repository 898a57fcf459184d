using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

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
    TearingGuard? guard,
    RowMatrix? rows = null
) : LoopSolver(loop, store.Values, schedules, rows)
{
    // A singular loop over rows that is larger is not worth a dense matrix.
    private const int LargestDenseSingular = 60;

    private readonly double[] zeros = new double[rows?.Pattern.Size ?? loop.Unknowns.Length];

    [Transient]
    private readonly double[] solution = new double[rows?.Pattern.Size ?? loop.Unknowns.Length];

    [Transient]
    private readonly double[] assembled = new double[
        rows is null ? 0 : Math.Max(rows.Pattern.Count + 1, rows.Pattern.Size)
    ];
    private readonly double[] matrix = new double[rows?.Pattern.Count ?? loop.Entries.Length];

    // The last regular solution between events, negated; empty unless the matrix changes all the time.
    private readonly double[] negatedLast = new double[
        loop.Kind == LoopKind.Linear && rows is null ? loop.Unknowns.Length : 0
    ];
    private bool hasLast;
    private ILinearSolver? factors;
    private long factoredAt = -1;
    private long singularAt = -1;
    private bool hasMatrixChanged;
    private bool isRegular;
    private bool hasWarned;

    /// <summary>False if a singular matrix is a failure, since the caller has another way.</summary>
    public bool SolvesSingular { get; init; } = true;

    private ILinearSolver Factors => factors ??= LinearSolvers.For(Pattern);

    // What the equations leave open, such as the pressure between two shut valves, stays as near its start value as it
    // can.
    [field: Transient]
    private double[] NegatedStarts =>
        field ??=
            Loop.Kind == LoopKind.Tangent || Rows is not null || store.StartValues is not { } starts
                ? []
                : Array.ConvertAll(Loop.Unknowns, slot => double.IsFinite(starts[slot]) ? -starts[slot] : 0);

    private SingularSolver Singular => field ??= new SingularSolver(Pattern);

    [field: Transient]
    private SparseSingularSolver SparseSingular => field ??= new SparseSingularSolver(Pattern);

    public override void Transfer(StateArchive archive)
    {
        archive.Value(ref factoredAt);
        archive.Value(ref singularAt);
        archive.Value(ref hasMatrixChanged);
        archive.Value(ref isRegular);
        archive.Value(ref hasWarned);
        archive.Value(ref hasLast);
        archive.Values(negatedLast);
        archive.Values(matrix);
        factors = archive.Part(factors, () => Factors);
        guard?.Transfer(archive);
    }

    /// <summary>Improves the solution of a loop over rows by a step of iterative refinement.</summary>
    public bool Refine()
    {
        if (!isRegular)
        {
            return true;
        }

        Span<double> correction = assembled.AsSpan(0, solution.Length);
        correction.Clear();
        Gather(Loop.Residuals, correction);
        Factors.Solve(correction);
        for (int i = 0; i < solution.Length; i++)
        {
            solution[i] -= correction[i];
        }

        Scatter(solution);
        return Schedules.TryRun(Loop.Body);
    }

    protected override bool FindSolution()
    {
        RecallLast();
        if (!Evaluate(zeros, solution) || !Factor())
        {
            return false;
        }

        bool isMatrixNew = hasMatrixChanged;
        hasMatrixChanged = false;
        if (isRegular)
        {
            Factors.Solve(solution);
            KeepAsLast();
        }
        else if (IsRegularUntorn(isMatrixNew))
        {
            return true;
        }
        else if (!SolveSingular())
        {
            return false;
        }

        foreach (ref double value in solution.AsSpan())
        {
            value = 0 - value;
        }

        Scatter(solution);
        return Schedules.TryRun(Loop.Body) && guard?.Confirm() != false;
    }

    // An unknown whose coefficient fades to zero, as a temperature's does with its flow, stays where it was.
    private void KeepAsLast()
    {
        if (negatedLast.Length > 0 && !mode.IsAtEvent)
        {
            solution.CopyTo(negatedLast, 0);
            hasLast = true;
        }
    }

    // The last point tried may have been a later one. The run has then put an earlier solution into the slots.
    private void RecallLast()
    {
        for (int i = 0; hasLast && !mode.IsAtEvent && i < negatedLast.Length; i++)
        {
            double last = Values[Loop.Unknowns[i]];
            negatedLast[i] = double.IsFinite(last) ? -last : negatedLast[i];
        }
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
        if (Rows is not null)
        {
            Rows.Assemble(assembled);
            Span<double> entries = assembled.AsSpan(0, matrix.Length);
            hasChanged = !MemoryMarshal.AsBytes(entries).SequenceEqual(MemoryMarshal.AsBytes(matrix.AsSpan()));
            entries.CopyTo(matrix);
            return hasChanged;
        }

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
        if (!SolvesSingular)
        {
            reports.Last = reports.Singular(Loop, Severity.Error, "have no solution, or many");
            return false;
        }

        bool isSolved =
            SlotSpans.AreFinite(matrix)
            && (
                Rows is not null && Pattern.Size > LargestDenseSingular
                    ? SparseSingular.Solve(matrix, solution)
                    : Singular.Solve(matrix, solution, hasLast ? negatedLast : NegatedStarts)
            );
        if (!isSolved)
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

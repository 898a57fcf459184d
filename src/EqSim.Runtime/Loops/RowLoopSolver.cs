using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Solves a loop whose unknowns include whole columns. It keeps the matrix fitted to the members, and has the linear or
/// nonlinear solver of the present pattern do the work.
/// </summary>
/// <param name="solverOf">Makes that solver.</param>
internal sealed class RowLoopSolver(
    LoopPlan loop,
    ValueStore store,
    ScheduleRunner schedules,
    EvaluationMode mode,
    SimulationStatistics statistics,
    Func<RowMatrix, LoopSolver> solverOf
) : LoopSolver(loop, store.Values, schedules)
{
    // A residual may be this share of its largest term, and this share of the largest in any row.
    private const double Tolerance = 1e-8;
    private const double Rounding = 1e-13;

    private readonly RowMatrix matrix = new(loop.RowMatrix!, store, statistics);
    private LoopSolver? solver;

    [Transient]
    private long fittedAt = -1;

    [Transient]
    private double[] sizes = [];

    /// <summary>After a solution, the rows in which a residual is large beside its terms. They may repeat.</summary>
    [field: Transient]
    public List<int> Suspects { get; } = [];

    public override void Transfer(StateArchive archive)
    {
        matrix.Transfer(archive);
        solver = archive.Part(solver, () => solverOf(matrix));
    }

    protected override bool FindSolution()
    {
        if (!TryFit())
        {
            return false;
        }

        Suspects.Clear();
        if (matrix.Pattern.Size == 0)
        {
            return Schedules.TryRun(Loop.Body);
        }

        solver ??= solverOf(matrix);
        if (!solver.Solve())
        {
            return false;
        }

        if (!HasSuspects() || solver is not LinearLoopSolver linear)
        {
            return true;
        }

        bool isRefined = linear.Refine();
        HasSuspects();
        return isRefined;
    }

    // Members and links change only at events.
    private bool TryFit()
    {
        if (mode.IsAtEvent || fittedAt != mode.EventEpoch)
        {
            if (!Schedules.TryRun(Loop.RowMatrix!.Links))
            {
                return false;
            }

            solver = matrix.Fit() ? null : solver;
            fittedAt = mode.IsAtEvent ? -1 : mode.EventEpoch;
        }

        return true;
    }

    private bool HasSuspects()
    {
        Suspects.Clear();
        for (int equation = 0; equation < Loop.Residuals.Length; equation++)
        {
            int[] starts = Loop.Tearing.TermStarts;
            if (starts[equation] < starts[equation + 1])
            {
                Judge(
                    store.ValuesOf(Loop.Residuals[equation]),
                    Loop.Tearing.Terms.AsSpan(starts[equation]..starts[equation + 1])
                );
            }
        }

        return Suspects.Count > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Judge(ReadOnlySpan<double> residuals, ReadOnlySpan<int> terms)
    {
        sizes = sizes.Length < residuals.Length ? new double[2 * residuals.Length] : sizes;
        Span<double> ofRows = sizes.AsSpan(0, residuals.Length);
        ofRows.Clear();
        double shared = 0;
        foreach (int term in terms)
        {
            if (store.RosterOf(term) == 0)
            {
                shared = Math.Max(shared, Math.Abs(Values[term]));
            }
            else
            {
                Raise(ofRows, store.ValuesOf(term));
            }
        }

        double floor = double.NaN;
        for (int row = 0; row < residuals.Length; row++)
        {
            double residual = Math.Abs(residuals[row]);
            if (!(residual <= Tolerance * double.MaxNative(shared, ofRows[row])))
            {
                floor = double.IsNaN(floor) ? Rounding * Largest(ofRows) : floor;
                if (!(residual <= floor))
                {
                    Suspects.Add(row);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Raise(Span<double> sizes, ReadOnlySpan<double> terms)
    {
        for (int row = 0; row < sizes.Length; row++)
        {
            sizes[row] = double.MaxNative(sizes[row], Math.Abs(terms[row]));
        }
    }

    private static double Largest(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = value > largest ? value : largest;
        }

        return largest;
    }
}

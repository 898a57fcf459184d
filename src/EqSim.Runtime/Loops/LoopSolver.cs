using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Solves one algebraic loop, leaving all its variables in their slots.</summary>
/// <param name="rows">
/// Set if it has unknowns in all the rows of a column. The solver serves for its present pattern.
/// </param>
internal abstract class LoopSolver(LoopPlan loop, double[] values, ScheduleRunner schedules, RowMatrix? rows = null)
    : IStateful
{
    // An Integer that is further from a whole number fails the plan's assertion.
    private const double ErrorOfInteger = 1e-6;
    private const double RelativeErrorOfInteger = 1e-13;

    protected ScheduleRunner Schedules { get; } = schedules;

    protected LoopPlan Loop { get; } = loop;

    protected double[] Values { get; } = values;

    protected RowMatrix? Rows { get; } = rows;

    protected SparsityPattern Pattern { get; } = rows?.Pattern ?? new(loop.Pattern.ColumnStarts, loop.Pattern.Rows);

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
        Scatter(unknowns);
        if (!Schedules.TryRun(Loop.Body))
        {
            return false;
        }

        // The equation of an unknown to spare is x = 0.
        if (Rows is not null)
        {
            unknowns.CopyTo(residuals);
        }

        Gather(Loop.Residuals, residuals);
        return true;
    }

    /// <param name="slots">One for each unknown of the plan.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Gather(int[] slots, Span<double> vector)
    {
        if (Rows is null)
        {
            Values.Gather(slots, vector);
        }
        else
        {
            Rows.Numbering.Gather(slots, vector);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void Scatter(ReadOnlySpan<double> unknowns)
    {
        if (Rows is null)
        {
            Values.Scatter(Loop.Unknowns, unknowns);
        }
        else
        {
            Rows.Numbering.Scatter(Loop.Unknowns, unknowns);
        }
    }
}

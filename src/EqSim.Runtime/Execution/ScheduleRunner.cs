using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Runs schedules on the values of a configuration: kernel after kernel, over the rows of rosters, and through loops.
/// </summary>
internal sealed class ScheduleRunner : IStateful
{
    private readonly ScheduleStep[][] phases;
    private readonly ValueStore store;
    private readonly double[] values;
    private readonly Rows[] rowsOfRosters;
    private readonly Roster[] rosters;
    private readonly KernelRunner kernels;
    private readonly LoopSolvers loops;
    private readonly EvaluationMode mode;
    private readonly FailureReports reports;

    public ScheduleRunner(
        ModelPlan plan,
        ValueStore store,
        KernelRunner kernels,
        EvaluationMode mode,
        FailureReports reports
    )
    {
        this.store = store;
        this.kernels = kernels;
        this.mode = mode;
        this.reports = reports;
        phases = plan.Schedules;
        values = store.Values;
        rowsOfRosters = store.Rows;
        rosters = store.Rosters;
        loops = new LoopSolvers(plan, store, this, kernels, mode, reports);
    }

    public ScheduleStep[] this[Phase phase] => phases[(int)phase];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(Phase phase) => Run(phases[(int)phase]);

    /// <exception cref="EqSimException">A function fails, or a loop cannot be solved.</exception>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(ScheduleStep[] schedule)
    {
        if (schedule.Length > 0 && !TryRun(schedule))
        {
            Fail();
        }
    }

    /// <summary>Runs one step, and if it is over a roster, for one row or for <see cref="Marks.AllRows"/>.</summary>
    public void Run(ScheduleStep step, int row)
    {
        if (!TryRun([step], row == Marks.AllRows ? default : new RowRange(step.Rows!.Roster, row, row + 1)))
        {
            Fail();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RunForNewRows(ScheduleStep[] schedule, Roster roster)
    {
        if (
            schedule.Length > 0
            && roster.FirstNew < roster.Count
            && !TryRun(schedule, new RowRange(roster.Number, roster.FirstNew, roster.Count))
        )
        {
            Fail();
        }
    }

    /// <summary>
    /// Runs the whole schedule for one new row after the other, so that each can read those before it.
    /// </summary>
    public void RunForEachNewRow(ScheduleStep[] schedule, Roster roster)
    {
        for (int row = roster.FirstNew; row < roster.Count; row++)
        {
            if (!TryRun(schedule, new RowRange(roster.Number, row, row + 1)))
            {
                Fail();
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRun(Phase phase) => TryRun(phases[(int)phase]);

    /// <summary>On failure, <see cref="FailureReports.Last"/> says why.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryRun(ScheduleStep[] schedule) => TryRun(schedule, default);

    /// <summary>The same with no warnings, for what is only tried out.</summary>
    public bool TryQuietly(Phase phase)
    {
        using var search = mode.Search();
        return TryRun(phase);
    }

    public void Transfer(StateArchive archive) => loops.Transfer(archive);

    private void Fail() => throw new EqSimException(reports.Last!());

    private bool TryRun(ReadOnlySpan<ScheduleStep> schedule, RowRange range)
    {
        try
        {
            return RunSteps(schedule, range);
        }
        catch (EqSimException error) when (error.Kind == FailureKind.RunFailed)
        {
            reports.Last = reports.FromFunction(error.Error);
            return false;
        }
    }

    private bool RunSteps(ReadOnlySpan<ScheduleStep> schedule, RowRange range)
    {
        foreach (ScheduleStep step in schedule)
        {
            if (step.Rows is { } rows)
            {
                var (from, to) =
                    rows.Roster == range.Roster ? (range.From, range.To) : (0, rowsOfRosters[rows.Roster].Count);
                if ((from < to || rows.IsFold) && !RunOverRows(step, rows, from, to))
                {
                    return false;
                }
            }
            else if (step.Kind == StepKind.Kernel)
            {
                kernels.Run(step);
            }
            else if (!loops.Solve(step))
            {
                return false;
            }
        }

        return true;
    }

    private bool RunOverRows(ScheduleStep step, RowsPlan plan, int from, int to)
    {
        if (step.Kind != StepKind.Kernel)
        {
            return loops.SolveInRows(step, rosters[plan.Roster - 1], from, to);
        }

        if (plan.IsFold && rosters[plan.Roster - 1].Nest is { } nest)
        {
            FoldByOwner(step, plan, nest);
        }
        else if (plan.IsFold)
        {
            Fold(step, plan, from, to);
        }
        else if (step.Directions is [var direction] && to - from > 1)
        {
            RunInOrder(step, plan.Roster, isUpwards: direction > 0);
        }
        else
        {
            kernels.Run(step, plan.Roster, from, to);
        }

        return true;
    }

    private void Fold(ScheduleStep step, RowsPlan plan, int from, int to)
    {
        foreach (CarryPlan carry in plan.Carried)
        {
            values[carry.Slot] = values[carry.First];
        }

        if (from < to && values[plan.Guard] != 0)
        {
            RunInOrder(step, plan.Roster, isUpwards: true);
        }
    }

    private void FoldByOwner(ScheduleStep step, RowsPlan plan, Nest nest)
    {
        for (int owner = nest.NextOwner(plan.Guard, 0); owner >= 0; owner = nest.NextOwner(plan.Guard, owner + 1))
        {
            foreach (CarryPlan carry in plan.Carried)
            {
                values[carry.Slot] = store.At(carry.First, owner);
            }

            foreach (int row in nest.RowsOf(owner))
            {
                kernels.Run(step, plan.Roster, row, row + 1);
            }

            foreach (CarryPlan carry in plan.Carried)
            {
                store.At(carry.Result, owner) = values[carry.Slot];
            }
        }
    }

    private void RunInOrder(ScheduleStep step, int roster, bool isUpwards)
    {
        Rows rows = rowsOfRosters[roster];
        if (rows.IsInOrder && isUpwards)
        {
            kernels.Run(step, roster, 0, rows.Count);
            return;
        }

        // A removal moves only one row, so long stretches stay in order.
        int length;
        for (int passed = 0; passed < rows.Count; passed += length)
        {
            int row = rows.RowAt(isUpwards ? passed : rows.Count - 1 - passed);
            length = 1;
            while (isUpwards && passed + length < rows.Count && rows.RowAt(passed + length) == row + length)
            {
                length++;
            }

            kernels.Run(step, roster, row, row + length);
        }
    }

    /// <summary>The rows that the steps over one roster are confined to.</summary>
    private readonly record struct RowRange(int Roster, int From, int To);
}

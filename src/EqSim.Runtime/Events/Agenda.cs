using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Keeps track of what an event has changed, so that a round evaluates only what depends on that. Whoever writes a slot
/// outside <see cref="Evaluate"/> must touch it.
/// </summary>
internal sealed class Agenda : IStateful
{
    private readonly ModelPlan plan;
    private readonly ValueStore store;
    private readonly ScheduleRunner schedules;
    private readonly SimulationStatistics statistics;
    private readonly EventTasks tasks;
    private readonly Marks dirty = new();
    private readonly int[] readerStarts;
    private readonly Reader[] readers;
    private readonly int[] writers;
    private readonly bool[] isGuard;
    private readonly int[] everyEvent;
    private readonly Reader[]?[] ofRows;

    [Transient]
    private readonly Dictionary<ScheduleStep[], int[]> results = [];

    [Transient]
    private double[] before = [];

    /// <summary>Everything starts out marked.</summary>
    /// <param name="changeGroups">
    /// For each of the plan's changes, the first of those that it is done together with.
    /// </param>
    public Agenda(
        ModelPlan plan,
        ValueStore store,
        ScheduleRunner schedules,
        SimulationStatistics statistics,
        int[] changeGroups
    )
    {
        this.plan = plan;
        this.store = store;
        this.schedules = schedules;
        this.statistics = statistics;
        tasks = new EventTasks(plan);
        writers = new int[store.Values.Length];
        isGuard = new bool[store.Values.Length];
        List<(int Slot, Reader Reader)> edges = [];
        List<Reader> all = [];
        List<int> always = [];
        for (int task = 0; task < tasks.Count; task++)
        {
            EventTasks.TaskStep part = tasks.Load(task);
            all.Add(new Reader(dirty, task, part.Roster));
            int[] acrossRows = part.Roster > 0 ? EventTasks.ReadAcrossRows(plan, part.Step) : [];
            foreach (int slot in part.Triggers.Where(operand => operand >= 0).Select(operand => part.Operands[operand]))
            {
                edges.Add((slot, acrossRows.Contains(slot) ? new Reader(dirty, task, Roster: 0) : all[^1]));
            }

            always.AddRange(part.Triggers.Contains(ScheduleStep.EveryEvent) ? [task] : []);
            Array.ForEach(part.Results, operand => writers[part.Operands[operand]] = task);
            if (part.Step.Rows is { IsFold: true } fold)
            {
                isGuard[fold.Guard] = true;
            }
        }

        void Watch(Marks marks, int item, int slot, int roster)
        {
            all.Add(new Reader(marks, item, roster));
            edges.Add((slot, all[^1]));
            isGuard[slot] |= marks == Actions || marks == Changes;
        }

        foreach (var (index, action) in plan.EventActions.Index())
        {
            Watch(Actions, index, action.Fires, action.Roster);
        }

        foreach (var (index, change) in (plan.Structure?.Changes ?? []).Index())
        {
            Watch(Changes, changeGroups[index], change.Fires, change.Roster);
        }

        foreach (var (index, deadline) in plan.Deadlines.Index())
        {
            Watch(Deadlines, index, deadline.Time, store.RosterOf(deadline.Relation));
        }

        foreach (var (index, pre) in plan.DiscretePres.Index())
        {
            Watch(Pres, index, pre.Slot, store.RosterOf(pre.Pre));
        }

        readerStarts = StartsBySlot(edges, writers.Length);
        readers = [.. edges.OrderBy(edge => edge.Slot).Select(edge => edge.Reader)];
        everyEvent = [.. always];
        ofRows = ByRoster(all, store.Rosters.Length);
        all.ForEach(reader => reader.Marks.Add(reader.Item, Marks.AllRows));
    }

    /// <summary>The event actions that may be due.</summary>
    public Marks Actions { get; } = new();

    /// <summary>The groups of changes that may be due.</summary>
    public Marks Changes { get; } = new();

    /// <summary>The positions in <see cref="ModelPlan.Deadlines"/> of those that may have moved.</summary>
    public Marks Deadlines { get; } = new();

    /// <summary>
    /// The positions in <see cref="ModelPlan.DiscretePres"/> of the variables that may differ from their pre values.
    /// </summary>
    public Marks Pres { get; } = new();

    /// <summary>Notes that a slot has changed, in one row or in all.</summary>
    public void Touch(int slot, int row = Marks.AllRows)
    {
        int roster = row == Marks.AllRows ? -1 : store.RosterOf(slot);
        foreach (ref readonly Reader reader in readers.AsSpan(readerStarts[slot]..readerStarts[slot + 1]))
        {
            reader.Marks.Add(reader.Item, reader.Roster == roster && roster > 0 ? row : Marks.AllRows);
        }
    }

    /// <summary>Has a slot computed again, though nothing that triggers it has changed.</summary>
    public void Recompute(int slot, int row) =>
        dirty.Add(writers[slot], store.RosterOf(slot) == 0 ? Marks.AllRows : row);

    public void RecomputeAll()
    {
        for (int task = 0; task < tasks.Count; task++)
        {
            dirty.Add(task, Marks.AllRows);
        }
    }

    /// <summary>Notes that a row holds another member.</summary>
    public void Refresh(Roster roster, int row)
    {
        foreach (Reader reader in ofRows[roster.Number] ?? [])
        {
            reader.Marks.Add(reader.Item, row);
        }
    }

    public void TouchResultsOf(ScheduleStep[] steps)
    {
        if (!results.TryGetValue(steps, out int[]? slots))
        {
            slots = EventTasks.ResultsOf(plan, steps);
            results[steps] = slots;
        }

        foreach (int slot in slots)
        {
            Touch(slot);
        }
    }

    /// <summary>Notes all that has moved since the last event.</summary>
    public void BeginEvent()
    {
        Touch(Slots.Time);
        foreach (int slot in plan.Varying!)
        {
            Touch(slot);
        }

        foreach (int task in everyEvent)
        {
            dirty.Add(task, Marks.AllRows);
        }
    }

    /// <param name="skipsUnread">Whether to drop the tasks that the event itself does not need.</param>
    public void Evaluate(bool skipsUnread)
    {
        while (dirty.TryTake(out int task, out int row))
        {
            EventTasks.TaskStep part = tasks.Load(task);
            bool exists = row == Marks.AllRows || row < store.RosterAt(part.Roster).Count;
            if (exists && !(skipsUnread && part.Step.IsUnread))
            {
                Run(part, row);
            }
        }
    }

    public void Transfer(StateArchive archive)
    {
        dirty.Transfer(archive);
        Actions.Transfer(archive);
        Changes.Transfer(archive);
        Deadlines.Transfer(archive);
        Pres.Transfer(archive);
    }

    private static int[] StartsBySlot(List<(int Slot, Reader Reader)> edges, int slots)
    {
        int[] starts = new int[slots + 1];
        foreach (var (slot, _) in edges)
        {
            starts[slot + 1]++;
        }

        for (int slot = 0; slot < slots; slot++)
        {
            starts[slot + 1] += starts[slot];
        }

        return starts;
    }

    private static Reader[]?[] ByRoster(List<Reader> readers, int rosters)
    {
        var byRoster = new Reader[]?[rosters + 1];
        foreach (var group in readers.Where(reader => reader.Roster > 0).GroupBy(reader => reader.Roster))
        {
            byRoster[group.Key] = [.. group];
        }

        return byRoster;
    }

    // A column that is computed whole is not compared: that would cost as much as computing it.
    private void Run(EventTasks.TaskStep part, int row)
    {
        before = before.Length < part.Results.Length ? new double[2 * part.Results.Length] : before;
        for (int i = 0; i < part.Results.Length; i++)
        {
            int slot = part.Operands[part.Results[i]];
            before[i] = row != Marks.AllRows || store.RosterOf(slot) == 0 ? store.At(slot, row) : double.NaN;
        }

        schedules.Run(part.Runnable, row);
        statistics.EventTasks++;
        for (int i = 0; i < part.Results.Length; i++)
        {
            int slot = part.Operands[part.Results[i]];
            if (double.IsNaN(before[i]) || store.At(slot, row) != before[i] || (isGuard[slot] && before[i] != 0))
            {
                Touch(slot, row);
            }
        }
    }

    /// <param name="Roster">That for single rows of which it can be marked, or 0.</param>
    private readonly record struct Reader(Marks Marks, int Item, int Roster);
}

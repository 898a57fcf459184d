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
            edges.AddRange(
                part.Triggers.Where(operand => operand >= 0).Select(operand => (part.Operands[operand], all[^1]))
            );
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

        readerStarts = new int[writers.Length + 1];
        readers = [.. edges.OrderBy(edge => edge.Slot).Select(edge => edge.Reader)];
        everyEvent = [.. always];
        edges.ForEach(edge => readerStarts[edge.Slot + 1]++);
        for (int slot = 0; slot < writers.Length; slot++)
        {
            readerStarts[slot + 1] += readerStarts[slot];
        }

        ofRows = new Reader[store.Rosters.Length + 1][];
        all.Where(reader => reader.Roster > 0)
            .GroupBy(reader => reader.Roster)
            .ToList()
            .ForEach(group => ofRows[group.Key] = [.. group]);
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
        foreach (
            int slot in results.TryGetValue(steps, out int[]? known)
                ? known
                : results[steps] = EventTasks.ResultsOf(plan, steps)
        )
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

    public void Evaluate()
    {
        while (dirty.TryTake(out int task, out int row))
        {
            EventTasks.TaskStep part = tasks.Load(task);
            if (row == Marks.AllRows || row < store.RosterAt(part.Roster).Count)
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

namespace EqSim.Runtime;

/// <summary>A time at which a component is to act.</summary>
internal sealed class Alarm(DiscreteComponent owner, double time, Action? resume)
{
    public DiscreteComponent Owner { get; } = owner;

    public double Time { get; } = time;

    public Action? Resume { get; } = resume;

    public bool IsQueued { get; set; }

    public bool IsCancelled { get; set; }
}

/// <summary>
/// The alarms of a run, by time and then in the order in which they were set. Cancelled ones stay until they come up or
/// are the most.
/// </summary>
internal sealed class Alarms
{
    private const int FewestWorthSweeping = 1024;

    private readonly PriorityQueue<Alarm, (double Time, long Sequence)> queue = new();
    private long sequence;
    private int cancelled;

    public double NextTime
    {
        get
        {
            while (queue.TryPeek(out Alarm? first, out _))
            {
                if (!first.IsCancelled && first.Owner.Scheduler is not null)
                {
                    return first.Time;
                }

                cancelled -= Take().IsCancelled ? 1 : 0;
            }

            return double.PositiveInfinity;
        }
    }

    public void Add(Alarm alarm)
    {
        alarm.IsQueued = double.IsFinite(alarm.Time);
        if (alarm.IsQueued)
        {
            queue.Enqueue(alarm, (alarm.Time, sequence++));
        }
    }

    /// <summary>That which <see cref="NextTime"/> has just told of.</summary>
    public Alarm Take()
    {
        Alarm alarm = queue.Dequeue();
        alarm.IsQueued = false;
        return alarm;
    }

    public void Cancel(Alarm? alarm)
    {
        cancelled += alarm is { IsQueued: true, IsCancelled: false } ? 1 : 0;
        alarm?.IsCancelled = true;
        if (cancelled > FewestWorthSweeping && 2 * cancelled > queue.Count)
        {
            var living = queue.UnorderedItems.Where(item => !item.Element.IsCancelled).ToList();
            queue.Clear();
            queue.EnqueueRange(living);
            cancelled = 0;
        }
    }
}

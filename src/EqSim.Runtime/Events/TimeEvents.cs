using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// The events whose times are known beforehand: samples, relations on time, delayed messages, and jumps that leave a
/// delay.
/// </summary>
/// <param name="schedules">Given, the ticks that can have no effect are passed over.</param>
internal sealed class TimeEvents(
    ModelPlan plan,
    ValueStore store,
    DelayLines delays,
    FailureReports reports,
    PostOffice? post,
    double stopTime,
    ScheduleRunner? schedules = null
) : IStateful
{
    private readonly double[] values = store.Values;
    private readonly SamplePlan[] samples = plan.Samples;
    private readonly int[] deadlines = [.. plan.Deadlines.Select(deadline => deadline.Time)];
    private readonly double[] ticks = new double[plan.Samples.Length];
    private readonly PriorityQueue<int, double> nextTicks = new();
    private readonly List<int> active = [];

    // Samples whose gates were shut after the last event. They are not among the next ticks.
    private readonly List<int> dormant = [];
    private readonly bool hasGates = schedules is not null && Array.Exists(plan.Samples, sample => sample.Gate >= 0);
    private Calendar? calendar;

    public double Next { get; private set; }

    public bool IsSampleDue => nextTicks.TryPeek(out _, out double time) && time <= Until;

    private double Until => store.Time + Slack(store.Time);

    /// <summary>Times closer than this are one instant: 3 × 0.1 and 0.3 differ by rounding alone.</summary>
    public static double Slack(double time) => 1e-15 * Math.Abs(time);

    /// <summary>Finds the first tick of each sample, once the parameters are known.</summary>
    /// <param name="hasSampledNow">
    /// Whether the configuration before has taken this instant's samples, which only new components then still have to.
    /// </param>
    public void Start(bool hasSampledNow)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            ticks[i] = FirstTick(samples[i]);
            ticks[i] += hasSampledNow && !plan.Structure!.NewSamples[i] && TimeOfTick(i) <= Until ? 1 : 0;
            nextTicks.Enqueue(i, TimeOfTick(i));
        }
    }

    /// <param name="latest">The time of an event that comes from outside the model.</param>
    /// <param name="includesNow">
    /// Whether a relation that changes just after the present time still counts as to come.
    /// </param>
    public void Schedule(bool includesNow = false, double latest = double.PositiveInfinity)
    {
        double next = double.MinNative(
            delays.Any ? delays.NextJump() : double.PositiveInfinity,
            post?.NextTime ?? double.PositiveInfinity
        );
        next = double.MinNative(next, latest);
        if (hasGates)
        {
            SetDormantAside();
        }

        next = nextTicks.TryPeek(out _, out double tick) ? Math.Min(next, tick) : next;
        Next = store.Agenda is { } agenda
            ? (calendar ??= new Calendar(plan.Deadlines, store, agenda, stopTime)).Next(next, includesNow)
            : NextDeadline(next, includesNow);
    }

    /// <summary>Makes true the samples that are due, and tells whether there are any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Activate()
    {
        if (samples.Length > 0)
        {
            ActivateSamples();
        }

        calendar?.Activate();
        if (delays.Any)
        {
            delays.ReleaseJumps(Until);
        }

        return active.Count > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Deactivate()
    {
        if (active.Count > 0)
        {
            DeactivateSamples();
        }
    }

    /// <summary>After the agenda.</summary>
    public void Transfer(StateArchive archive)
    {
        Next = archive.Value(Next);
        archive.Values(ticks);
        archive.Items(active);
        archive.Items(dormant);
        archive.Items(nextTicks, sample => archive.Value(sample));
        calendar = archive.Part(calendar, () => new Calendar(plan.Deadlines, store, store.Agenda!, stopTime));
    }

    private void SetDormantAside()
    {
        WakeDormant();
        schedules!.Run(Phase.SampleGates);
        while (
            nextTicks.TryPeek(out int sample, out _) && samples[sample].Gate is >= 0 and int gate && values[gate] == 0
        )
        {
            dormant.Add(nextTicks.Dequeue());
        }
    }

    private void WakeDormant()
    {
        foreach (int sample in dormant)
        {
            // The quotient may be rounded either way.
            ticks[sample] = Math.Max(ticks[sample], FirstTick(samples[sample]) - 2);
            while (TimeOfTick(sample) + Slack(store.Time) < store.Time)
            {
                ticks[sample]++;
            }

            nextTicks.Enqueue(sample, TimeOfTick(sample));
        }

        dormant.Clear();
    }

    private void ActivateSamples()
    {
        if (dormant.Count > 0)
        {
            WakeDormant();
        }

        while (IsSampleDue)
        {
            active.Add(nextTicks.Dequeue());
        }

        foreach (int sample in active)
        {
            store.Set(samples[sample].Active, 1);
            ticks[sample]++;
            nextTicks.Enqueue(sample, TimeOfTick(sample));
        }
    }

    private void DeactivateSamples()
    {
        foreach (int sample in active)
        {
            store.Set(samples[sample].Active, 0);
        }

        active.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double NextDeadline(double next, bool includesNow)
    {
        double now = includesNow ? Math.BitDecrement(store.Time) : store.Time;
        double runnerUp = double.PositiveInfinity;
        foreach (int slot in deadlines)
        {
            foreach (double deadline in store.ValuesOf(slot))
            {
                // Which of them have passed cannot be foreseen, so there is no branch on it.
                double coming = Vector128
                    .ConditionalSelect(
                        Vector128.GreaterThan(
                            Vector128.CreateScalarUnsafe(deadline),
                            Vector128.CreateScalarUnsafe(now)
                        ),
                        Vector128.CreateScalarUnsafe(deadline),
                        Vector128.Create(double.PositiveInfinity)
                    )
                    .ToScalar();
                runnerUp = double.MinNative(runnerUp, double.MaxNative(next, coming));
                next = double.MinNative(next, coming);
            }
        }

        // A relation on time must not miss what it coincides with by coming a rounding error later.
        for (int i = 0; runnerUp <= next + Slack(next) && double.IsFinite(next) && i < deadlines.Length; i++)
        {
            foreach (double deadline in store.ValuesOf(deadlines[i]))
            {
                next = deadline > next && deadline <= next + Slack(next) ? deadline : next;
            }
        }

        return next;
    }

    private double TimeOfTick(int sample) =>
        values[samples[sample].Start] + (ticks[sample] * values[samples[sample].Interval]);

    private double FirstTick(SamplePlan sample)
    {
        double interval = values[sample.Interval];
        double start = values[sample.Start];
        double now = store.Time;
        string? flaw =
            !(interval > Slack(now)) ? $"the sample interval must be positive, and is {Text.Of(interval)}"
            : double.IsInfinity(interval) ? $"the sample interval must be finite, and is {Text.Of(interval)}"
            : !(start > double.NegativeInfinity) ? $"a sample cannot start at {Text.Of(start)}"
            : null;
        return flaw is null
            ? Math.Max(0, Math.Ceiling((now - Slack(now) - start) / interval))
            : throw new EqSimException(reports.At(RuntimeCodes.BadTiming, sample.Source, flaw));
    }
}

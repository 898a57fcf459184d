using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>The events whose times are known beforehand: samples, relations on time, delayed messages, and jumps that leave a delay.</summary>
internal sealed class TimeEvents
{
    private readonly Machine machine;
    private readonly double[] values;
    private readonly SamplePlan[] samples;
    private readonly int[] deadlines;
    private readonly double[] ticks;
    private readonly PriorityQueue<int, double> nextTicks = new();
    private readonly List<int> active = [];
    private readonly PostOffice? post;
    private readonly double stopTime;
    private Calendar? calendar;

    /// <param name="hasSampledNow">Whether the configuration before has taken this instant's samples, which only new components then still have to.</param>
    public TimeEvents(Machine machine, PostOffice? post, double stopTime, bool hasSampledNow)
    {
        (this.machine, this.post, this.stopTime, values, samples) = (machine, post, stopTime, machine.Values, machine.Plan.Samples);
        deadlines = [.. machine.Plan.Deadlines.Chunk(2).Select(pair => pair[0])];
        ticks = Array.ConvertAll(samples, FirstTick);
        for (int i = 0; i < samples.Length; i++)
        {
            ticks[i] += hasSampledNow && !machine.Plan.Structure!.NewSamples[i] && TimeOfTick(i) <= Until ? 1 : 0;
            nextTicks.Enqueue(i, TimeOfTick(i));
        }
    }

    public double Next { get; private set; }

    public bool IsSampleDue => nextTicks.TryPeek(out _, out double time) && time <= Until;

    private double Until => machine.Time + Slack(machine.Time);

    /// <summary>Times closer than this are one instant: 3 × 0.1 and 0.3 differ by rounding alone.</summary>
    public static double Slack(double time) => 1e-15 * Math.Abs(time);

    /// <param name="includesNow">Whether a relation that changes just after the present time still counts as to come.</param>
    public void Schedule(bool includesNow = false)
    {
        double next = double.MinNative(machine.Delays.Any ? machine.Delays.NextJump() : double.PositiveInfinity, post?.NextTime ?? double.PositiveInfinity);
        next = machine.Components is { } components ? Math.Min(next, components.NextTime) : next;
        next = nextTicks.TryPeek(out _, out double tick) ? Math.Min(next, tick) : next;
        Next = machine.Agenda is { } agenda ? (calendar ??= new Calendar(machine, agenda, stopTime)).Next(next, includesNow) : NextDeadline(next, includesNow);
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
        if (machine.Delays.Any)
        {
            machine.Delays.ReleaseJumps(Until);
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

    private void ActivateSamples()
    {
        while (IsSampleDue)
        {
            active.Add(nextTicks.Dequeue());
        }

        foreach (int sample in active)
        {
            machine.Set(samples[sample].Active, 1);
            ticks[sample]++;
            nextTicks.Enqueue(sample, TimeOfTick(sample));
        }
    }

    private void DeactivateSamples()
    {
        foreach (int sample in active)
        {
            machine.Set(samples[sample].Active, 0);
        }

        active.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double NextDeadline(double next, bool includesNow)
    {
        double now = includesNow ? Math.BitDecrement(machine.Time) : machine.Time, runnerUp = double.PositiveInfinity;
        foreach (int slot in deadlines)
        {
            foreach (double deadline in machine.Tables.ValuesOf(slot))
            {
                // Which of them have passed cannot be foreseen, so there is no branch on it.
                double coming = Vector128.ConditionalSelect(
                    Vector128.GreaterThan(Vector128.CreateScalarUnsafe(deadline), Vector128.CreateScalarUnsafe(now)),
                    Vector128.CreateScalarUnsafe(deadline), Vector128.Create(double.PositiveInfinity)).ToScalar();
                (next, runnerUp) = (double.MinNative(next, coming), double.MinNative(runnerUp, double.MaxNative(next, coming)));
            }
        }

        // A relation on time must not miss what it coincides with by coming a rounding error later.
        for (int i = 0; runnerUp <= next + Slack(next) && double.IsFinite(next) && i < deadlines.Length; i++)
        {
            foreach (double deadline in machine.Tables.ValuesOf(deadlines[i]))
            {
                next = deadline > next && deadline <= next + Slack(next) ? deadline : next;
            }
        }

        return next;
    }

    private double TimeOfTick(int sample) => values[samples[sample].Start] + (ticks[sample] * values[samples[sample].Interval]);

    private double FirstTick(SamplePlan sample)
    {
        double interval = values[sample.Interval], start = values[sample.Start], now = machine.Time;
        string? flaw = !(interval > Slack(now)) ? $"the sample interval must be positive, and is {Text.Of(interval)}"
            : double.IsInfinity(interval) ? $"the sample interval must be finite, and is {Text.Of(interval)}"
            : !(start > double.NegativeInfinity) ? $"a sample cannot start at {Text.Of(start)}"
            : null;
        return flaw is null
            ? Math.Max(0, Math.Ceiling((now - Slack(now) - start) / interval))
            : throw new EqSimException(machine.Reports.At(RuntimeCodes.BadTiming, sample.Source, flaw));
    }
}

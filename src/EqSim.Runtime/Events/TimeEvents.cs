using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>The events whose times are known beforehand: samples, relations on time, and jumps that leave a delay.</summary>
internal sealed class TimeEvents
{
    private readonly Machine machine;
    private readonly double[] values;
    private readonly SamplePlan[] samples;
    private readonly double[] ticks;

    /// <param name="hasSampledNow">Whether the configuration before has taken this instant's samples, which only new components then still have to.</param>
    public TimeEvents(Machine machine, bool hasSampledNow)
    {
        (this.machine, values, samples) = (machine, machine.Values, machine.Plan.Samples);
        ticks = Array.ConvertAll(samples, FirstTick);
        for (int i = 0; hasSampledNow && i < samples.Length; i++)
        {
            ticks[i] += !machine.Plan.Structure!.NewSamples[i] && TimeOfTick(i) <= machine.Time + Slack(machine.Time) ? 1 : 0;
        }
    }

    public double Next { get; private set; }

    public bool IsSampleDue => Enumerable.Range(0, samples.Length).Any(sample => TimeOfTick(sample) <= machine.Time + Slack(machine.Time));

    /// <summary>Times closer than this are one instant: 3 × 0.1 and 0.3 differ by rounding alone.</summary>
    public static double Slack(double time) => 1e-15 * Math.Abs(time);

    /// <param name="includesNow">Whether a relation that changes just after the present time still counts as to come.</param>
    public void Schedule(bool includesNow = false)
    {
        double now = machine.Time, next = machine.Delays.NextJump();
        for (int i = 0; i < samples.Length; i++)
        {
            next = Math.Min(next, TimeOfTick(i));
        }

        foreach (int deadline in machine.Plan.Deadlines)
        {
            next = values[deadline] > now || (includesNow && values[deadline] == now) ? Math.Min(next, values[deadline]) : next;
        }

        // A relation on time must not miss a sample that it coincides with by coming a rounding error later.
        foreach (int deadline in machine.Plan.Deadlines)
        {
            next = values[deadline] > next && values[deadline] <= next + Slack(next) ? values[deadline] : next;
        }

        Next = next;
    }

    /// <summary>Makes true the samples that are due, and tells whether there are any.</summary>
    public bool Activate()
    {
        double until = machine.Time + Slack(machine.Time);
        bool any = false;
        for (int i = 0; i < samples.Length; i++)
        {
            if (TimeOfTick(i) <= until)
            {
                (values[samples[i].Active], any) = (1, true);
                ticks[i]++;
            }
        }

        machine.Delays.ReleaseJumps(until);
        return any;
    }

    public void Deactivate()
    {
        foreach (SamplePlan sample in samples)
        {
            values[sample.Active] = 0;
        }
    }

    private double TimeOfTick(int sample) => values[samples[sample].Start] + (ticks[sample] * values[samples[sample].Interval]);

    private double FirstTick(SamplePlan sample)
    {
        double interval = values[sample.Interval], now = machine.Time;
        return interval > Slack(now)
            ? Math.Max(0, Math.Ceiling((now - Slack(now) - values[sample.Start]) / interval))
            : throw new EqSimException(machine.Reports.At(RuntimeCodes.BadTiming, sample.Source, $"the sample interval must be positive, and is {Text.Of(interval)}"));
    }
}

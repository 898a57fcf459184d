using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Stops a run whose events come so close together that it would never reach its end.</summary>
internal sealed class Headway(Machine machine, RunSettings settings)
{
    /// <summary>Call <see cref="Require"/> once in so many events.</summary>
    public const int Events = 1 << 20;

    // Of the run, or of a second if that is less, since a model that ends its own run may have any stop time.
    private const double LeastShare = 1e-6;

    private double since = double.NegativeInfinity;

    public void Require()
    {
        if (machine.Time - since < LeastShare * Math.Min(settings.Length, 1))
        {
            throw new EqSimException(machine.Reports.At(RuntimeCodes.NoHeadway, LikelySource(),
                $"the last million events have moved the time by only {Text.Of(machine.Time - since)}", "check the intervals of samples, clocks, timers and sends"));
        }

        since = machine.Time;
    }

    private int LikelySource() => machine.Plan.Samples.OrderBy(sample => machine.Values[sample.Interval]).Select(sample => sample.Source)
        .Concat(machine.Plan.Deadlines.Select(slot => machine.Reports.SourceOf(slot, Phase.Event)))
        .Concat(Enumerable.Range(0, machine.Plan.Sources.Length)).FirstOrDefault(source => source >= 0 && machine.Plan.Sources[source].Location is not null, -1);
}

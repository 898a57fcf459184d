using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Stops a run whose events come so close together that it would never reach its end.</summary>
internal sealed class Headway(ModelPlan plan, ValueStore store, FailureReports reports, RunSettings settings)
    : IStateful
{
    private const int EventsBetweenLooks = 1 << 20;

    // Of the run, or of a second if that is less, since a model that ends its own run may have any stop time.
    private const double LeastShare = 1e-6;

    private double since = double.NegativeInfinity;

    /// <summary>Is called at each event, with its number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Require(long events)
    {
        if ((events + 1) % EventsBetweenLooks == 0)
        {
            Look();
        }
    }

    public void Transfer(StateArchive archive) => archive.Value(ref since);

    private void Look()
    {
        if (store.Time - since < LeastShare * Math.Min(settings.Length, 1))
        {
            throw new EqSimException(
                reports.At(
                    RuntimeCodes.NoHeadway,
                    LikelySource(),
                    $"the last million events have moved the time by only {Text.Of(store.Time - since)}",
                    "check the intervals of samples, clocks, timers and sends"
                )
            );
        }

        since = store.Time;
    }

    private int LikelySource() =>
        plan
            .Samples.OrderBy(sample => store.Values[sample.Interval])
            .Select(sample => sample.Source)
            .Concat(
                plan.Deadlines.SelectMany(deadline => new[] { deadline.Time, deadline.Relation })
                    .Select(slot => reports.SourceOf(slot, Phase.Event))
            )
            .Concat(Enumerable.Range(0, plan.Sources.Count))
            .FirstOrDefault(source => source >= 0 && plan.Sources[source].Location is not null, -1);
}

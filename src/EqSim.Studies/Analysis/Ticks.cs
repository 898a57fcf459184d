using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Studies.Analysis;

/// <summary>
/// Lets the samples and periodic clocks of a frozen model tick, while its continuous states stand still.
/// </summary>
internal sealed class Ticks(FrozenModel model)
{
    private const int MostTicks = 20_000;
    private const double SamePeriod = 1e-9;

    // The interval of each clock.
    private readonly PlanVariable[] clocks =
    [
        .. model
            .Plan.Variables.Where(traits => traits.IsGenerated)
            .WhereName("", name =>
                name.EndsWith(ClockPartition.IntervalSuffix, StringComparison.Ordinal)
                && !name.StartsWith("pre(", StringComparison.Ordinal)
            )
            .All,
    ];

    /// <summary>The time in which everything ticks at least once; zero if nothing does.</summary>
    public double LongestPeriod => Periods.DefaultIfEmpty().Max();

    private IEnumerable<double> Periods =>
        model
            .Plan.Samples.Select(sample => sample.Interval)
            .Concat(clocks.Select(clock => clock.Slot))
            .Select(slot => model.Variables.BySlot[slot])
            .Where(IsPeriod);

    /// <summary>
    /// Says so if a sample or a clock begins more than its period from now. The ticks of the next period are then not
    /// those of later ones.
    /// </summary>
    public string? LateStart()
    {
        double now = model.Time;
        double[] late =
        [
            .. from sample in model.Plan.Samples
            let period = model.Variables.BySlot[sample.Interval]
            where model.Variables.BySlot[sample.Start] > After(now, period)
            select period,
            .. clocks.Where(IsLate).Select(clock => model.Variables.BySlot[clock.Slot]),
        ];
        return late is [var first, ..]
            ? $"the ticks with a period of {Text.Of(first)} have not begun at time {Text.Of(now)}"
            : null;
    }

    /// <summary>The time after which the pattern of ticks repeats.</summary>
    /// <exception cref="EqSimException">It takes too many ticks.</exception>
    public double CommonPeriod()
    {
        double[] periods = [.. Periods.Distinct()];
        for (double count = 1; count * periods.Max() <= MostTicks * periods.Min(); count++)
        {
            double common = count * periods.Max();
            bool Divides(double period) => Math.Abs((common / period) - Math.Round(common / period)) <= SamePeriod;
            if (Array.TrueForAll(periods, Divides))
            {
                return common;
            }
        }

        throw TooMany();
    }

    /// <summary>
    /// Goes through the time events of a span of time. It stops before each, at its time, and takes it when asked for
    /// the next.
    /// </summary>
    /// <exception cref="EqSimException">There are too many.</exception>
    public IEnumerable<double> Through(double span) =>
        model
            .TimeEventsUntil(After(model.Time, span))
            .Select((time, count) => count < MostTicks ? time : throw TooMany());

    /// <summary>Takes all the time events of a span of time.</summary>
    public void Pass(double span) => _ = Through(span).Count();

    /// <summary>
    /// The discrete Reals that ticks update. Of those that the compiler made, the ones that only keep the clocks' time
    /// are left out.
    /// </summary>
    public Quantity[] SampledStates(IReadOnlyList<Quantity> continuous)
    {
        Quantity[] reals =
            LongestPeriod == 0
                ? []
                : [.. model.Quantities.Discrete.Where(entry => entry.IsReal).Select(entry => entry.Memory)];
        if (reals.Length == 0)
        {
            return [];
        }

        Quantity[] seeded = [.. reals.Where(memory => !memory.IsGenerated), .. continuous];
        model.Load([], [], differentiates: false);
        model.Load(seeded, Array.ConvertAll(seeded, model.Read), differentiates: true);
        double[] before = Array.ConvertAll(reals, model.Read);
        Gradient?[] following = Array.ConvertAll(reals, model.GradientOf);
        Pass(2 * LongestPeriod);
        bool IsUpdated(Quantity memory, int i) =>
            !Gradient.AreEqual(model.GradientOf(memory), following[i])
            || (!memory.IsGenerated && model.Read(memory) != before[i]);
        Quantity[] sampled = [.. reals.Where(IsUpdated)];
        model.Load([], [], differentiates: false);
        return sampled;
    }

    // Far from time zero, the rounding of the time counts for more than that of the span.
    private static double After(double time, double span) =>
        time + (span * (1 + SamePeriod)) + (2 * TimeEvents.Slack(time));

    private static bool IsPeriod(double interval) => interval > 0 && double.IsFinite(interval);

    private bool IsLate(PlanVariable clock)
    {
        double period = model.Variables.BySlot[clock.Slot];
        if (
            !IsPeriod(period)
            || model.Plan.Variables.Find(
                clock.Name[..^ClockPartition.IntervalSuffix.Length] + ClockPartition.TickedSuffix
            )
                is not { } ticked
            || model.Variables.BySlot[ticked.Slot] != 0
        )
        {
            return false;
        }

        model.Load([], [], differentiates: false);
        Pass(period);
        bool isLate = model.Variables.BySlot[ticked.Slot] == 0;
        model.Load([], [], differentiates: false);
        return isLate;
    }

    private EqSimException TooMany() =>
        new(
            StudyCodes.TooLarge,
            $"the sample periods {FailureReports.Listed(Periods.Distinct().Order().Select(Text.Of))} take more than {Text.Of(MostTicks)} ticks to come round, which is not supported"
        );
}

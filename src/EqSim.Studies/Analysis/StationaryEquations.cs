using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Studies.Analysis;

/// <summary>
/// What holds at a stationary point: no state moves, each delay gives out what goes in, no tick changes a sampled
/// variable, and the targets are met. There is one residual for each unknown. The derivatives of the variables that are
/// no states follow them, as a check.
/// </summary>
internal sealed class StationaryEquations
{
    private readonly FrozenModel model;
    private readonly Ticks ticks;
    private readonly Quantity[] rates;
    private readonly (Quantity Output, Quantity Input)[] delays;
    private readonly Quantity[] sampled;
    private readonly (Quantity Variable, double Value)[] targets;
    private readonly Quantity[] derivatives;

    public StationaryEquations(FrozenModel model, Quantity[] trimmed, (Quantity Variable, double Value)[] targets)
    {
        this.model = model;
        this.targets = targets;
        ticks = new Ticks(model);
        delays = [.. model.Quantities.Delays];
        (Quantity State, Quantity Rate)[] states = model.Quantities.States();
        rates = Array.ConvertAll(states, pair => pair.Rate);
        Quantity[] continuous = [.. states.Select(pair => pair.State), .. delays.Select(delay => delay.Output)];
        sampled = ticks.SampledStates([.. continuous, .. trimmed]);
        Unknowns = [.. continuous, .. sampled, .. trimmed];
        derivatives =
        [
            .. model
                .Quantities.Derivatives.ExceptBy(rates.Select(rate => rate.Cell), derivative => derivative.Cell)
                .DistinctBy(derivative => derivative.Cell),
        ];
        model.Load([], [], differentiates: false);
        Start = Require(Array.ConvertAll(Unknowns, model.Read), model.Guesses, differentiates: true);
    }

    public Quantity[] Unknowns { get; }

    public Sample Start { get; }

    /// <summary>Set while the unknowns are measured by these instead of their nominal values.</summary>
    public double[]? LeastScales { get; set; }

    public int Size => Unknowns.Length;

    /// <summary>
    /// How many residuals, from the first, are rates at which their unknowns change. The rest are the targets.
    /// </summary>
    public int Moving => Size - targets.Length;

    /// <summary>
    /// Whether all unknowns are states, so that the residuals are the model's own differential equations.
    /// </summary>
    public bool IsFlow => rates.Length == Size;

    /// <summary>Null where the model is not defined.</summary>
    public Sample? Evaluate(double[] point, Sample near, bool differentiates = true)
    {
        try
        {
            using EvaluationMode.FlagScope trial = model.Trial();
            Sample sample = Require(point, near.Guesses, differentiates);
            return SlotSpans.AreFinite(point) && SlotSpans.AreFinite(sample.Values.AsSpan(0, Size)) ? sample : null;
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
        {
            return null;
        }
    }

    /// <summary>The same point, in the states that suit it best.</summary>
    public Sample Reselected(Sample sample)
    {
        if (model.Plan.StateSets.Length == 0)
        {
            return sample;
        }

        Enter(sample);
        model.ReselectStates();
        return Evaluate(Array.ConvertAll(Unknowns, model.Read), sample with { Guesses = model.Guesses }) ?? sample;
    }

    /// <summary>Leaves the model at a point.</summary>
    public void Enter(Sample sample)
    {
        model.Load(Unknowns, sample.Point, differentiates: false, sample.Guesses);
    }

    /// <summary>Says what a residual is at a point.</summary>
    public string Describe(int residual, Sample sample)
    {
        Enter(sample);
        string value = Text.Of(sample.Values[residual]);
        return residual < rates.Length
                ? $"{model.Quantities.States().First(pair => pair.Rate.Cell == rates[residual].Cell).Rate.Name} = {value}"
            : residual < rates.Length + delays.Length
                ? $"the input of {Unknowns[residual].Name} differs from its output by {value}"
            : residual < Moving ? $"{Unknowns[residual].Name} changes by {value} in {Text.Of(ticks.LongestPeriod)} s"
            : residual < Size
                ? $"{targets[residual - Moving].Variable.Name} misses its target of {Text.Of(targets[residual - Moving].Value)} by {value}"
            : $"{derivatives[residual - Size].Name} = {value}";
    }

    /// <summary>
    /// What single ticks change at a point whose residuals are zero: counters, cycles, reinits and the structure.
    /// </summary>
    public List<string> ChangesAtTicks(Sample sample, double tolerance)
    {
        Enter(sample);
        Quantity[] watched =
        [
            .. Unknowns,
            .. model
                .Quantities.Discrete.Where(entry => !entry.IsReal && !entry.Memory.IsGenerated)
                .Select(entry => entry.Memory),
        ];
        double[] before = Array.ConvertAll(watched, model.Read);
        bool HasMoved(int i) =>
            Math.Abs(model.Read(watched[i]) - before[i]) > (i < Size ? tolerance * sample.Scales[i] : 0);
        List<string> Changes() =>
            model.WouldChange
                ? ["a tick creates or removes a member, or sends a message"]
                :
                [
                    .. Enumerable
                        .Range(0, watched.Length)
                        .Where(HasMoved)
                        .Select(i =>
                            $"{watched[i].Name} goes from {Text.Of(before[i])} to {Text.Of(model.Read(watched[i]))} at time {Text.Of(model.Time)}"
                        ),
                ];
        return ticks.LongestPeriod == 0
            ? []
            : ticks.Through(2 * ticks.LongestPeriod).Select(_ => Changes()).FirstOrDefault(changes => changes.Count > 0)
                ?? Changes();
    }

    private Sample Require(double[] point, double[] guesses, bool differentiates)
    {
        model.Load(Unknowns, point, differentiates, guesses);
        (double, Gradient?) Of(Quantity quantity, double less = 0, int? column = null) =>
            (
                model.Read(quantity) - less,
                Gradient.Combine(
                    1,
                    model.GradientOf(quantity),
                    -1,
                    column is { } own && differentiates ? Gradient.Unit(own) : null
                )
            );
        (double Value, Gradient? Gradient)[] Changes(IEnumerable<Quantity> successors, int first) =>
            [.. successors.Select((next, i) => Of(next, point[first + i], first + i))];
        (double, Gradient?)[] before =
        [
            .. rates.Select(rate => Of(rate)),
            .. Changes(delays.Select(delay => delay.Input), rates.Length),
        ];
        (double, Gradient?)[] after =
        [
            .. targets.Select(target => Of(target.Variable, target.Value)),
            .. derivatives.Select(derivative => Of(derivative)),
        ];
        guesses = model.Guesses;
        ticks.Pass(sampled.Length == 0 ? 0 : ticks.LongestPeriod);
        (double Value, Gradient? Gradient)[] all = [.. before, .. Changes(sampled, before.Length), .. after];
        double[] scales = LeastScales?.Select((least, i) => Math.Max(least, Math.Abs(point[i]))).ToArray()
            ?? Sample.ScalesOf(Unknowns, point);
        return new Sample(
            point,
            scales,
            Array.ConvertAll(all, row => row.Value),
            Array.ConvertAll(all, row => row.Gradient),
            guesses
        );
    }
}

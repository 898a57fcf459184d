using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Studies.Linear;
using MathNet.Numerics.LinearAlgebra;

namespace EqSim.Studies.Analysis;

/// <summary>
/// Makes the state-space form of a frozen model, and refuses or warns where that would not tell the truth.
/// </summary>
internal sealed class Linearizer
{
    // The matrices are dense, and their eigenvalues take minutes at this size.
    private const int MostStates = 2000;
    private const double NearCorner = 1e-9;
    private const double Cancelled = 1e-12;

    private readonly FrozenModel model;
    private readonly Ticks ticks;
    private readonly LinearizationRefusals refusals;
    private readonly bool isSampled;
    private readonly Quantity[] states;
    private readonly Quantity[] rates;
    private readonly Quantity[] inputs;
    private readonly Quantity[] outputs;
    private readonly (Quantity Rate, int Input, int Order)[] inputRates;
    private readonly (Quantity Output, Quantity Input)[] delays;

    // The columns of the gradients, and what they are taken of.
    private readonly Quantity[] coordinates;
    private readonly Quantity[] results;

    public Linearizer(FrozenModel model, LinearizationOptions options)
    {
        this.model = model;
        ticks = new Ticks(model);
        isSampled = options.IsSampled;
        delays = [.. model.Quantities.Delays];
        (Quantity State, Quantity Rate)[] continuous = model.Quantities.States();
        rates = Array.ConvertAll(continuous, pair => pair.Rate);
        inputs = Choose(options.Inputs, PortDirection.Input);
        outputs = Choose(options.Outputs, PortDirection.Output);
        states = Array.ConvertAll(continuous, pair => pair.State);
        states = [.. states, .. isSampled ? ticks.SampledStates([.. states, .. inputs]) : []];
        inputRates = [.. inputs.SelectMany(RatesOf)];
        coordinates =
        [
            .. states,
            .. inputs,
            .. inputRates.Select(input => input.Rate),
            .. delays.Select(delay => delay.Output),
        ];
        results = [.. rates, .. outputs];
        refusals = new LinearizationRefusals(model, coordinates);
    }

    public LinearModel Linearize()
    {
        if (states.Length > MostStates)
        {
            throw new EqSimException(
                StudyCodes.TooLarge,
                $"the model has {Text.Of(states.Length)} states, and linearising more than {Text.Of(MostStates)} is not supported"
            );
        }

        model.Load([], [], differentiates: false);
        model.Keep();
        if (isSampled && ticks.LateStart() is { } late)
        {
            throw new EqSimException(
                StudyCodes.BadStudy,
                $"{late}, so there is no discrete-time model yet",
                hint: "look from a later time with --at"
            );
        }

        double time = model.Time;
        Sample point = Evaluate(Array.ConvertAll(coordinates, model.Read));
        refusals.RefuseDelays(point, delays, isSampled);
        refusals.RefuseParameterRates();
        refusals.RequireFinite(point.Gradients, results);
        refusals.RefuseHeldValues(inputs, results, ticks);
        WarnOfCorners(point);
        Matrix<double> flow = Rows(point.Gradients[..rates.Length], states.Length);
        Matrix<double> readout = Rows(point.Gradients[rates.Length..], outputs.Length);
        double? period = null;
        if (isSampled)
        {
            (flow, readout, period) = OverPeriod(point, flow, readout);
        }
        else if (
            ticks.LongestPeriod > 0
            && model.Quantities.Discrete.Any(held => held.IsReal && !held.Memory.IsGenerated)
        )
        {
            model.Warn(
                StudyCodes.HeldFixed,
                "the sampled variables were held, so loops that close through them are open in this linear model",
                "--sampled gives the discrete-time model that includes them"
            );
        }

        double[][] Part(Matrix<double> rows, int first, int count) =>
            [
                .. Enumerable
                    .Range(0, rows.RowCount)
                    .Select(i => Enumerable.Range(first, count).Select(j => rows[i, j] + 0.0).ToArray()),
            ];
        AbsorbInputRates(point, flow, readout);
        WarnOfDifferences();
        int n = states.Length;
        int m = inputs.Length;
        return new LinearModel(Part(flow, 0, n), Part(flow, n, m), Part(readout, 0, n), Part(readout, n, m), period)
        {
            Name = model.Plan.Name,
            Time = time,
            States = NamesOf(states),
            Inputs = NamesOf(inputs),
            Outputs = NamesOf(outputs),
            StateValues = point.Point[..n],
            InputValues = point.Point[n..(n + m)],
            OutputValues = point.Values[rates.Length..],
        };
    }

    private static string[] NamesOf(Quantity[] quantities) => Array.ConvertAll(quantities, quantity => quantity.Name);

    private Quantity[] Choose(IReadOnlyList<string> patterns, PortDirection direction)
    {
        string[] ports = model.Quantities.Ports(direction);
        IEnumerable<string> Matching(string pattern)
        {
            string[] names = !pattern.Contains('*')
                ? [pattern]
                :
                [
                    .. model
                        .Select([pattern])
                        .Variables.Where(variable =>
                            variable.Traits.Type == ScalarType.Real
                            && (direction == PortDirection.Output || ports.Contains(variable.Name))
                        )
                        .Select(variable => variable.Name),
                ];
            return names.Length > 0
                ? names
                : throw new EqSimException(
                    StudyCodes.BadStudy,
                    $"{pattern} matches no Real {(direction == PortDirection.Input ? "input" : "variable")}",
                    hint: direction == PortDirection.Input ? "a parameter must be named in full" : null
                );
        }

        Func<string, Quantity> find = direction == PortDirection.Input ? model.FindSettable : model.FindReal;
        return [.. (patterns.Count == 0 ? ports : patterns.SelectMany(Matching)).Select(find).Distinct()];
    }

    private IEnumerable<(Quantity Rate, int Input, int Order)> RatesOf(Quantity input, int index)
    {
        string name = $"der({input.Name})";
        for (int order = 1; model.Plan.Variables.Find(name) is { } rate; order++)
        {
            yield return (Quantity.Of(rate), index, order);
            name = $"der({name})";
        }
    }

    private Sample Evaluate(double[] point)
    {
        model.Load(coordinates, point, differentiates: true);
        return new Sample(
            point,
            Sample.ScalesOf(coordinates, point),
            Array.ConvertAll(results, model.Read),
            Array.ConvertAll(results, model.GradientOf),
            []
        );
    }

    // The columns are the states and the inputs.
    private Matrix<double> Rows(Gradient?[] gradients, int count) =>
        Matrix<double>.Build.Dense(count, states.Length + inputs.Length, (row, column) =>
            row < gradients.Length ? gradients[row]?[column] ?? 0 : 0
        );

    // Where the model is smooth, values and slopes differ from those at the point in proportion to the distance.
    private void WarnOfCorners(Sample point)
    {
        double[]? Differences(double distance)
        {
            try
            {
                Sample near = Evaluate([
                    .. point
                        .Nudged(distance)
                        .Select((value, i) => i < states.Length + inputs.Length ? value : point.Point[i]),
                ]);
                return
                [
                    .. results.Select(
                        (_, i) =>
                            Math.Abs(near.Values[i] - point.Values[i])
                            + (Gradient.Combine(1, near.Gradients[i], -1, point.Gradients[i])?.Reach(point.Scales) ?? 0)
                    ),
                ];
            }
            catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
            {
                return null;
            }
        }

        IEnumerable<string> Bent(double distance) =>
            (Differences(distance), Differences(100 * distance)) is ({ } close, { } far)
                ? NamesOf(results)
                    .Where(
                        (_, i) =>
                            close[i] > far[i] / 2
                            && close[i] > 1000 * NearCorner * (point.Reach(i) + Math.Abs(point.Values[i]))
                    )
                : [];
        if (Bent(NearCorner).Union(Bent(-NearCorner)).ToList() is { Count: > 0 } bent)
        {
            model.Warn(
                StudyCodes.NotSmooth,
                $"{FailureReports.Listed(bent)} {(bent.Count == 1 ? "has" : "have")} a corner or a jump at this point",
                "the linear model holds on one side of it at most"
            );
        }
    }

    private void WarnOfDifferences()
    {
        if (model.DifferencedFunctions is { Count: > 0 } names)
        {
            model.Warn(
                StudyCodes.Differenced,
                $"the derivatives of {(names.Contains("") ? "the model's functions" : FailureReports.Listed(names))} were taken by differences, to about eight digits",
                names.Contains("")
                    ? "only their compiled code is at hand; a ModelLoader without a cache has their definitions"
                    : "give the function a derivative annotation"
            );
        }
    }

    // With x' = A x + B u + E u', the states x - E u have the input matrix B + A E, and the outputs gain C E.
    private void AbsorbInputRates(Sample point, Matrix<double> flow, Matrix<double> readout)
    {
        foreach (var (index, (rate, input, order)) in inputRates.Index())
        {
            int column = states.Length + inputs.Length + index;
            double[] effects =
            [
                .. point.Gradients.Select(
                    (gradient, i) =>
                        Math.Abs(gradient?[column] ?? 0) > Cancelled * point.Reach(i) ? gradient![column] : 0
                ),
            ];
            if (Array.FindLastIndex(effects, effect => effect != 0) is not (>= 0 and int last))
            {
                continue;
            }

            if (order > 1 || last >= rates.Length || isSampled)
            {
                throw new EqSimException(
                    StudyCodes.ImproperModel,
                    $"{results[last].Name} depends on {rate.Name}, and a linear model with that term is not supported",
                    hint: $"make {rate.Name} the input and integrate it, or pass {inputs[input].Name} through a fast filter"
                );
            }

            foreach (Matrix<double> rows in (Matrix<double>[])[flow, readout])
            {
                for (int row = 0; row < rows.RowCount; row++)
                {
                    rows[row, states.Length + input] += Enumerable
                        .Range(0, states.Length)
                        .Sum(state => rows[row, state] * effects[state]);
                }
            }

            IEnumerable<string> shifted = states
                .Zip(effects)
                .Where(pair => pair.Second != 0)
                .Select(pair => $"{pair.First.Name} - {Text.Of(pair.Second)}*{inputs[input].Name}");
            model.Warn(
                StudyCodes.StatesShifted,
                $"{rate.Name} drives the model, so these take the place of states of the same names: {FailureReports.Listed(shifted)}",
                "the poles, the zeros and the response from inputs to outputs are not affected"
            );
        }
    }

    // From just before the last tick of one period to just before that of the next, with the inputs held. The outputs
    // are those just after the tick.
    private (Matrix<double> Step, Matrix<double> Readout, double Period) OverPeriod(
        Sample point,
        Matrix<double> flow,
        Matrix<double> readout
    )
    {
        // The search for corners has moved the inputs, and a period may be one of them.
        model.Load(coordinates, point.Point, differentiates: false);
        double period =
            ticks.LongestPeriod > 0
                ? ticks.CommonPeriod()
                : throw new EqSimException(
                    StudyCodes.BadStudy,
                    "the model has no samples or periodic clocks",
                    hint: "leave --sampled out"
                );
        int size = flow.ColumnCount;
        List<double> times = [];
        List<Matrix<double>> jumps = [];
        Quantity[] varied = coordinates[..size];
        void NoteJump()
        {
            Gradient?[] gradients = Array.ConvertAll(varied, model.GradientOf);
            refusals.RequireFinite(gradients, varied);
            jumps.Add(Rows(gradients, size));
        }

        foreach (double time in ticks.Through(period))
        {
            if (times.Count > 0)
            {
                NoteJump();
            }

            times.Add(time);
            model.Seed(varied);
        }

        NoteJump();
        Matrix<double> generator = Matrix<double>.Build.Dense(size, size, (row, column) =>
            row < flow.RowCount ? flow[row, column] : 0
        );
        Matrix<double> step = jumps[^1];
        Dictionary<double, Matrix<double>> exponentials = [];
        for (int tick = 0; tick < times.Count; tick++)
        {
            double gap = times[tick] - (tick == 0 ? times[^1] - period : times[tick - 1]);
            if (!exponentials.TryGetValue(gap, out Matrix<double>? exponential))
            {
                exponential = Spectrum.Exponential(generator * gap);
                exponentials[gap] = exponential;
            }

            step = exponential * step;
            step = tick + 1 < times.Count ? jumps[tick] * step : step;
        }

        return (step.SubMatrix(0, states.Length, 0, size), outputs.Length == 0 ? readout : readout * jumps[^1], period);
    }
}

using System.Numerics;
using EqSim.Studies.Linear;

namespace EqSim;

/// <summary>The response to a sine of one frequency.</summary>
/// <param name="Frequency">In rad/s.</param>
/// <param name="Phase">In degrees. It goes on from frequency to frequency without wrapping.</param>
public readonly record struct FrequencyPoint(double Frequency, double Decibels, double Phase)
{
    public Complex Value => Complex.FromPolarCoordinates(Math.Pow(10, Decibels / 20), double.DegreesToRadians(Phase));
}

/// <summary>
/// From one input of a linear model to one output: Gain · Π(s - zero) / Π(s - pole), or the same in z if it is sampled.
/// </summary>
public sealed class TransferFunction
{
    private const int PointsPerDecade = 40;

    // A root this near to the boundary of stability, for its size, is taken to lie on it.
    private const double OnBoundary = 1e-11;

    private readonly LinearModel model;
    private readonly SystemMatrix reduced;
    private readonly int input;
    private readonly int output;
    private readonly (Complex Root, int Power)[] factors;
    private readonly double phaseOffset;

    internal TransferFunction(LinearModel model, int input, int output)
    {
        this.model = model;
        this.input = input;
        this.output = output;
        reduced = new SystemMatrix(model, [output], [input]);
        Zeros = reduced.HasGain ? reduced.Zeros() : [];
        factors = [.. Zeros.Select(zero => (Snapped(zero), 1)), .. Poles.Select(pole => (Snapped(pole), -1))];

        // At low frequencies the phase is that of the integrators, and 180° less if the gain is negative.
        double integrators = factors.Where(factor => factor.Root == Origin).Sum(factor => factor.Power);
        phaseOffset =
            360
            * Math.Round(((90 * integrators) - 90 - At(1e-3 * Corners().DefaultIfEmpty(Typical).Min()).Phase) / 360);
    }

    public string Input => model.Inputs[input];

    public string Output => model.Outputs[output];

    /// <inheritdoc cref="LinearModel.SampleTime"/>
    public double? SampleTime => model.SampleTime;

    /// <summary>All those of the model, also the ones that zeros cancel.</summary>
    public IReadOnlyList<Complex> Poles => model.Poles;

    public IReadOnlyList<Complex> Zeros { get; }

    /// <summary>Zero if the input does not reach the output.</summary>
    public double Gain => reduced.HasGain ? reduced.SignOfGain * Math.Exp(reduced.LogOfGain) : 0;

    /// <summary>Of the loop that feeds the output back to the input with a minus sign.</summary>
    public Margins Margins =>
        field ??= reduced.HasGain
            ? MarginSearch.Of(this)
            : new Margins(double.PositiveInfinity, null, double.PositiveInfinity, null);

    /// <summary>The highest frequency that means anything.</summary>
    internal double Highest => Math.PI / SampleTime ?? double.PositiveInfinity;

    /// <summary>Stands in for the corners of a response that has none.</summary>
    internal double Typical => Math.Min(1, Highest);

    private Complex Origin => SampleTime is null ? Complex.Zero : Complex.One;

    /// <param name="frequency">In rad/s.</param>
    public FrequencyPoint At(double frequency)
    {
        double logarithm = reduced.HasGain ? reduced.LogOfGain : double.NegativeInfinity;
        double angle = reduced.SignOfGain < 0 ? Math.PI : 0;
        foreach (var (root, power) in factors)
        {
            var (distance, direction) = SampleTime is { } period
                ? FromCircle(root, frequency * period)
                : FromAxis(root, frequency);
            logarithm = logarithm + (power * Math.Log(distance));
            angle = angle + (power * direction);
        }

        return new FrequencyPoint(
            frequency,
            20 * logarithm / Math.Log(10),
            double.RadiansToDegrees(angle) + phaseOffset
        );
    }

    /// <summary>
    /// For Bode and Nyquist plots: over all poles, zeros and crossovers, and closer together at resonances.
    /// </summary>
    public IReadOnlyList<FrequencyPoint> FrequencyResponse()
    {
        double[] marks =
        [
            .. Corners()
                .Concat(
                    ((double?[])[Margins.GainCrossover, Margins.PhaseCrossover])
                        .OfType<double>()
                        .Where(frequency => frequency > 0 && double.IsFinite(frequency))
                )
                .DefaultIfEmpty(Typical),
        ];
        return
        [
            .. Frequencies(
                    Math.Pow(10, Math.Floor(Math.Log10(marks.Min()) - 1.5)),
                    Math.Pow(10, Math.Ceiling(Math.Log10(marks.Max()) + 1.5))
                )
                .Select(At),
        ];
    }

    /// <summary>The poles of the loop that is closed with u = -gain · y; none if that loop has no solution.</summary>
    public IReadOnlyList<Complex> ClosedLoopPoles(double gain)
    {
        double factor = gain / (1 + (gain * model.D[output][input]));
        return !double.IsFinite(factor)
            ? []
            : Spectrum.Eigenvalues([
                .. model.A.Select(
                    (row, i) =>
                        row.Select((entry, j) => entry - (factor * model.B[i][input] * model.C[output][j])).ToArray()
                ),
            ]);
    }

    /// <summary>The paths of the closed loop's poles as its gain grows from zero.</summary>
    /// <exception cref="Equations.EqSimException">The model has too many states.</exception>
    public RootLocus RootLocus() => new(this);

    /// <summary>The frequencies at which poles and zeros act.</summary>
    internal IEnumerable<double> Corners() =>
        Continuous().Select(root => Math.Min(root.Magnitude, Highest)).Where(frequency => frequency > 0);

    internal double[] Frequencies(double lowest, double highest)
    {
        highest = SampleTime is null ? highest : Highest;
        int count = (int)Math.Ceiling(PointsPerDecade * Math.Log10(highest / lowest));
        IEnumerable<double> even = Enumerable
            .Range(0, count)
            .Select(i => lowest * Math.Pow(highest / lowest, (double)i / count));

        // Around a lightly damped root, the response runs round a circle, which these points divide evenly. Further out
        // they double their distance.
        IEnumerable<double> offsets = Enumerable
            .Range(-12, 24)
            .Select(i => Math.Tan((i + 0.5) * Math.PI / 25))
            .Concat(
                Enumerable.Range(4, 26).SelectMany(power => (double[])[Math.ScaleB(1, power), -Math.ScaleB(1, power)])
            );
        IEnumerable<double> close = Continuous()
            .Where(root => Math.Abs(root.Real) < 0.3 * root.Imaginary)
            .SelectMany(root =>
                offsets
                    .Select(offset => offset * Math.Max(Math.Abs(root.Real), 1e-7 * root.Imaginary))
                    .Where(offset => Math.Abs(offset) < 0.5 * root.Imaginary)
                    .Select(offset => root.Imaginary + offset)
            );
        return
        [
            .. even.Concat(close)
                .Where(frequency => frequency >= lowest && frequency < highest)
                .Append(highest)
                .Distinct()
                .Order(),
        ];
    }

    // The angles are taken so that they do not jump as the frequency passes a root, unless that lies on the boundary.
    private static (double Distance, double Direction) FromAxis(Complex root, double frequency) =>
        (
            double.Hypot(root.Real, frequency - root.Imaginary),
            root.Real > 0
                ? Math.PI - Math.Atan2(frequency - root.Imaginary, root.Real)
                : Math.Atan2(frequency - root.Imaginary, 0 - root.Real)
        );

    private static (double Distance, double Direction) FromCircle(Complex root, double angle)
    {
        var point = Complex.FromPolarCoordinates(1, angle);
        return (
            (point - root).Magnitude,
            root.Magnitude > 1 + OnBoundary
                ? (-root).Phase + (1 - (point / root)).Phase
                : angle + (1 - (root / point)).Phase
        );
    }

    private Complex Snapped(Complex root)
    {
        if (SampleTime is null)
        {
            return Math.Abs(root.Real) <= OnBoundary * root.Magnitude ? new Complex(0, root.Imaginary) : root;
        }

        return (root - 1).Magnitude <= 1e-7 ? Complex.One : root;
    }

    private IEnumerable<Complex> Continuous() =>
        factors
            .Where(factor => SampleTime is null || factor.Root.Magnitude > OnBoundary)
            .Select(factor => SampleTime is { } period ? Complex.Log(factor.Root) / period : factor.Root);
}

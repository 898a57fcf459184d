using System.Numerics;

namespace EqSim.Runtime.Output;

/// <summary>The classical plots of a linear model.</summary>
public static class LinearCharts
{
    // That of a panel, so that circles stay round.
    private const double Aspect = 1.75;

    private const string Grey = "#888888";

    public static Chart Bode(string model, TransferFunction channel)
    {
        FrequencyPoint[] response = [.. channel.FrequencyResponse().Where(point => double.IsFinite(point.Decibels))];
        double[] positions = Array.ConvertAll(response, point => Math.Log10(point.Frequency));
        Curve Line(string name, Converter<FrequencyPoint, double> value) =>
            new(name, "", Curve.Colours[0], false, positions, Array.ConvertAll(response, value));
        IEnumerable<Curve> Margin(string name, double? frequency, Func<FrequencyPoint, (double From, double To)> span)
        {
            if (frequency is not (> 0 and < double.PositiveInfinity))
            {
                return [];
            }

            var (from, to) = span(channel.At(frequency.Value));
            double position = Math.Log10(frequency.Value);
            string note = $"at {Number(frequency.Value)} rad/s";
            return [new Curve(name, note, Curve.Colours[1], false, [position, position], [from, to])];
        }

        Margins margins = channel.Margins;
        Panel gain = new(
            "dB",
            [
                Line("gain", point => point.Decibels),
                .. Margin($"margin {Number(margins.GainInDecibels)} dB", margins.PhaseCrossover, point =>
                    (point.Decibels, 0)
                ),
            ]
        );
        Panel phase = new(
            "deg",
            [
                Line("phase", point => point.Phase),
                .. Margin($"margin {Number(margins.Phase)}°", margins.GainCrossover, point =>
                    (point.Phase, point.Phase - margins.Phase)
                ),
            ]
        );
        return new Chart(
            Title("Bode plot", model, channel),
            positions.FirstOrDefault(-1),
            positions.LastOrDefault(1),
            [gain, phase]
        )
        {
            Label = "frequency [rad/s]",
            IsLogarithmic = true,
        };
    }

    /// <summary>A curve that runs off to infinity is shown around the critical point.</summary>
    public static Chart Nyquist(string model, TransferFunction channel)
    {
        Complex[] response = [.. channel.FrequencyResponse().Select(point => point.Value).Where(Complex.IsFinite)];
        bool IsOnBoundary(Complex pole) =>
            channel.SampleTime is null
                ? Math.Abs(pole.Real) <= 1e-9 * pole.Magnitude
                : Math.Abs(pole.Magnitude - 1) < 1e-9;
        double radius = channel.Poles.Any(IsOnBoundary)
            ? 3 * Math.Max(1, 1 / channel.Margins.Gain)
            : double.PositiveInfinity;
        var plane = new Plane([-1, 0, .. response.Where(point => point.Magnitude <= radius)]);
        return plane.Chart(
            Title("Nyquist plot", model, channel),
            [
                plane.Path("ω > 0", Curve.Colours[0], [response]),
                plane.Path("ω < 0", Curve.Colours[0], [response.Select(Complex.Conjugate)]) with
                {
                    IsDashed = true,
                },
                plane.Marks("-1", Curve.Colours[1], CurveStyle.Crosses, [-1]),
            ]
        );
    }

    /// <exception cref="Equations.EqSimException">The model has too many states.</exception>
    public static Chart RootLocus(string model, TransferFunction channel)
    {
        RootLocus locus = channel.RootLocus();
        var plane = new Plane([
            .. Boundary(channel.SampleTime),
            .. channel.Poles,
            .. channel.Zeros,
            .. locus.Branches.SelectMany(branch => branch).Where(pole => pole.Magnitude <= locus.Radius),
        ]);
        return plane.Chart(
            Title("Root locus", model, channel),
            [
                plane.Path("closed loop", Curve.Colours[0], locus.Branches),
                .. Roots(plane, channel.Poles, channel.Zeros, channel.SampleTime),
            ]
        );
    }

    public static Chart PolesAndZeros(LinearModel model)
    {
        var plane = new Plane([.. Boundary(model.SampleTime), .. model.Poles, .. model.Zeros]);
        return plane.Chart(
            $"Poles and zeros of {model.Name}",
            Roots(plane, model.Poles, model.Zeros, model.SampleTime)
        );
    }

    private static string Number(double value) => FormattableString.Invariant($"{value:G4}");

    private static string Title(string kind, string model, TransferFunction channel) =>
        $"{kind} of {model}, from {channel.Input} to {channel.Output}";

    private static Complex[] Boundary(double? sampleTime) =>
        sampleTime is null
            ? [0]
            : [.. Enumerable.Range(0, 181).Select(step => Complex.FromPolarCoordinates(1, step * Math.PI / 90))];

    private static Curve[] Roots(
        Plane plane,
        IEnumerable<Complex> poles,
        IEnumerable<Complex> zeros,
        double? sampleTime
    ) =>
        [
            plane.Path(
                "edge of stability",
                Grey,
                [sampleTime is null ? [new(0, -plane.Height), new(0, plane.Height)] : Boundary(sampleTime)]
            ) with
            {
                IsDashed = true,
            },
            .. (
                (Curve[])
                    [
                        plane.Marks("poles", Curve.Colours[1], CurveStyle.Crosses, poles),
                        plane.Marks("zeros", Curve.Colours[2], CurveStyle.Rings, zeros),
                    ]
            ).Where(marks => marks.Values.Length > 0),
        ];

    /// <summary>
    /// A part of the complex plane that shows some points and their conjugates, at one scale in both directions.
    /// </summary>
    private sealed class Plane
    {
        private readonly double centre;

        public Plane(Complex[] shown)
        {
            double left = shown.Min(point => point.Real);
            double right = shown.Max(point => point.Real);
            double needed = Math.Max(shown.Max(point => Math.Abs(point.Imaginary)), (right - left) / 2 / Aspect);
            centre = (left + right) / 2;
            Height = needed > 0 ? 1.1 * needed : 1;
        }

        /// <summary>Above the real axis.</summary>
        public double Height { get; }

        public Chart Chart(string title, Curve[] curves) =>
            new(
                title,
                centre - (Aspect * Height),
                centre + (Aspect * Height),
                [new Panel("", curves) { Quantity = "imaginary part", Limits = (-Height, Height) }]
            )
            {
                Label = "real part",
            };

        public Curve Marks(string name, string colour, CurveStyle style, IEnumerable<Complex> points) =>
            CurveOf(name, colour, [.. points.Where(point => Reach(point) <= 1)]) with
            {
                Style = style,
            };

        public Curve Path(string name, string colour, IEnumerable<IEnumerable<Complex>> stretches) =>
            CurveOf(name, colour, [.. stretches.SelectMany(Clipped)]);

        private static Curve CurveOf(string name, string colour, Complex[] points) =>
            new(
                name,
                "",
                colour,
                false,
                Array.ConvertAll(points, point => point.Real),
                Array.ConvertAll(points, point => point.Imaginary)
            );

        // One on the frame, and less within.
        private double Reach(Complex point) =>
            Math.Max(Math.Abs(point.Real - centre) / Aspect, Math.Abs(point.Imaginary)) / Height;

        // A path ends on the frame where it leaves, and a gap follows.
        private IEnumerable<Complex> Clipped(IEnumerable<Complex> path)
        {
            Complex? last = null;
            foreach (Complex point in path)
            {
                bool isInside = Reach(point) <= 1;
                if (last is { } before && Reach(before) <= 1 != isInside)
                {
                    yield return isInside ? OnFrame(point, before) : OnFrame(before, point);
                }

                yield return isInside ? point : Complex.NaN;
                last = point;
            }

            yield return Complex.NaN;
        }

        private Complex OnFrame(Complex inside, Complex outside)
        {
            for (int halving = 0; halving < 60; halving++)
            {
                Complex middle = (inside + outside) / 2;
                if (Reach(middle) <= 1)
                {
                    inside = middle;
                }
                else
                {
                    outside = middle;
                }
            }

            return inside;
        }
    }
}

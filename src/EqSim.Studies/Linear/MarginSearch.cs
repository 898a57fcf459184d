namespace EqSim.Studies.Linear;

/// <summary>Finds where a frequency response crosses a gain of one and a phase of -180°.</summary>
internal static class MarginSearch
{
    // Beyond this factor from all poles and zeros, a response follows its asymptote.
    private const double Far = 1e4;

    // In degrees and decibels. What is nearer to a crossing without passing it only runs along it.
    private const double Noise = 1e-9;

    public static Margins Of(TransferFunction loop)
    {
        double[] corners = [.. loop.Corners().DefaultIfEmpty(loop.Typical)];
        double lowest = Beyond(loop, corners.Min() / Far, 0.1);
        double highest = loop.SampleTime is null ? Beyond(loop, corners.Max() * Far, 10) : loop.Highest;
        FrequencyPoint[] points = Array.ConvertAll(loop.Frequencies(lowest, highest), loop.At);
        FrequencyPoint?[] limits =
        [
            Limit(loop, lowest, 1e-8, 0),
            loop.SampleTime is null ? Limit(loop, highest, 1e8, double.PositiveInfinity) : points[^1],
        ];
        IEnumerable<FrequencyPoint> ends = limits
            .OfType<FrequencyPoint>()
            .Where(end => Math.Abs(Lag(end)) < 1 && double.IsFinite(end.Decibels));
        FrequencyPoint? gain = Crossings(loop, points, Lag)
            .Concat(ends)
            .Cast<FrequencyPoint?>()
            .MinBy(point => Math.Abs(point!.Value.Decibels));
        FrequencyPoint? phase = Crossings(loop, points, point => point.Decibels)
            .Cast<FrequencyPoint?>()
            .MinBy(point => Math.Abs(Lag(point!.Value)));
        return new Margins(
            Math.Pow(10, -(gain?.Decibels ?? double.NegativeInfinity) / 20),
            gain?.Frequency,
            phase is { } crossing ? Lag(crossing) : double.PositiveInfinity,
            phase?.Frequency
        );
    }

    private static double Lag(FrequencyPoint point)
    {
        double lag = -Math.IEEERemainder(-point.Phase - 180, 360);
        return lag <= -180 ? 180 : lag + 0.0;
    }

    // Further out along an asymptote, if the gain is still to pass one there.
    private static double Beyond(TransferFunction loop, double frequency, double outwards)
    {
        double here = loop.At(frequency).Decibels;
        double slope = loop.At(frequency * outwards).Decibels - here;
        return Math.Abs(slope) > 10 && here / slope < 0.5
            ? frequency * Math.Pow(outwards, Math.Min(100, 1.5 - (here / slope)))
            : frequency;
    }

    // The response at zero or at infinity, if it levels off there.
    private static FrequencyPoint? Limit(TransferFunction loop, double frequency, double outwards, double limit)
    {
        FrequencyPoint point = loop.At(frequency * outwards);
        bool levelsOff = Math.Abs(point.Decibels - loop.At(frequency).Decibels) < 1;
        return levelsOff ? point with { Frequency = limit } : null;
    }

    // A change of sign that bisection cannot close is a jump: of the phase at an undamped root, or of the lag at ±180°.
    private static IEnumerable<FrequencyPoint> Crossings(
        TransferFunction loop,
        FrequencyPoint[] points,
        Func<FrequencyPoint, double> measure
    )
    {
        FrequencyPoint[] clear = Array.FindAll(points, point => Math.Abs(measure(point)) > Noise);
        foreach (
            var (first, second) in clear
                .Zip(clear.Skip(1))
                .Where(pair => measure(pair.First) < 0 != measure(pair.Second) < 0)
        )
        {
            FrequencyPoint left = first;
            FrequencyPoint right = second;
            double middle = (left.Frequency + right.Frequency) / 2;
            while (middle > left.Frequency && middle < right.Frequency)
            {
                FrequencyPoint between = loop.At(middle);
                if (measure(between) < 0 == measure(first) < 0)
                {
                    left = between;
                }
                else
                {
                    right = between;
                }

                middle = (left.Frequency + right.Frequency) / 2;
            }

            if (Math.Abs(measure(left) - measure(right)) < 1e-3)
            {
                yield return Math.Abs(measure(left)) < Math.Abs(measure(right)) ? left : right;
            }
        }
    }
}

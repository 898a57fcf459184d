namespace EqSim.Runtime;

/// <summary>
/// A signal over a stretch of time: the quartic through five evenly spaced samples, as their forward differences.
/// </summary>
internal readonly record struct Piece(
    double Start,
    double End,
    double First,
    double Rise,
    double Second,
    double Third,
    double Fourth
)
{
    public const int Samples = 5;

    /// <summary>Where the count of <see cref="Symbolic.HistoryReading.Detail"/> stands at the end.</summary>
    public double Detail { get; init; }

    public int JumpsBefore { get; init; }

    /// <summary>How far the cubic through the same samples would be off, which is more than this piece is.</summary>
    public double Error => Math.Abs(Fourth) / 24;

    public double Last => First + (4 * Rise) + (6 * Second) + (4 * Third) + Fourth;

    public static Piece At(double time, double value) => new(time, time, value, 0, 0, 0, 0);

    public static Piece Through(double start, double end, ReadOnlySpan<double> values)
    {
        double d0 = values[1] - values[0];
        double d1 = values[2] - values[1];
        double d2 = values[3] - values[2];
        double d3 = values[4] - values[3];
        double s0 = d1 - d0;
        double s1 = d2 - d1;
        double s2 = d3 - d2;
        return new Piece(start, end, values[0], d0, s0, s1 - s0, s2 - s1 - (s1 - s0));
    }

    /// <summary>One piece for this and the next. Null if it is off by more than a share of their size.</summary>
    public Piece? JoinedTo(in Piece next, double tolerance)
    {
        Span<double> values = stackalloc double[Samples];
        double size = 0;
        for (int sample = 0; sample < Samples; sample++)
        {
            double time = Start + ((next.End - Start) * sample / (Samples - 1));
            values[sample] = time < End ? AtSample(SampleAt(time)) : next.AtSample(next.SampleAt(time));
            size = Math.Max(size, Math.Abs(values[sample]));
        }

        Piece joined = Through(Start, next.End, values) with { Detail = next.Detail, JumpsBefore = next.JumpsBefore };
        return joined.Follows(this, tolerance * size) && joined.Follows(next, tolerance * size) ? joined : null;
    }

    /// <param name="order">Of the derivative.</param>
    public double ValueAt(double time, int order)
    {
        if (End == Start)
        {
            return order == 0 ? First : 0;
        }

        double rate = (Samples - 1) / (End - Start);
        double s = (time - Start) * rate;
        double sum = 0;
        ReadOnlySpan<double> powers =
        [
            First,
            Rise - (Second / 2) + (Third / 3) - (Fourth / 4),
            ((Second - Third) / 2) + (11 * Fourth / 24),
            (Third / 6) - (Fourth / 4),
            Fourth / 24,
        ];
        for (int power = Samples - 1; power >= order; power--)
        {
            double factor = 1;
            for (int lowered = 0; lowered < order; lowered++)
            {
                factor *= (power - lowered) * rate;
            }

            sum = (sum * s) + (factor * powers[power]);
        }

        return sum;
    }

    private double SampleAt(double time) => (time - Start) * (Samples - 1) / (End - Start);

    private double AtSample(double s) =>
        First + (s * (Rise + ((s - 1) / 2 * (Second + ((s - 2) * (1.0 / 3) * (Third + ((s - 3) / 4 * Fourth)))))));

    // Two quartics that are close at five evenly spaced points are close between them.
    private bool Follows(in Piece part, double allowedError)
    {
        double first = SampleAt(part.Start);
        double spacing = (part.End - part.Start) / (End - Start);
        for (int sample = 0; sample < Samples; sample++)
        {
            if (!(Math.Abs(AtSample(first + (sample * spacing)) - part.AtSample(sample)) <= allowedError))
            {
                return false;
            }
        }

        return true;
    }
}

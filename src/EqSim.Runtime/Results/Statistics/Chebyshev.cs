namespace EqSim.Runtime;

/// <summary>
/// The polynomial through a curve's values at the extrema of a Chebyshev polynomial, on the interval from -1 to 1.
/// </summary>
internal static class Chebyshev
{
    public const int Points = Degree + 1;

    private const int Degree = 8;
    private const int Scanned = 32;
    private const int Refinements = 14;

    // What the value at each point adds to each coefficient.
    private static readonly double[][] Transform =
    [
        .. Enumerable
            .Range(0, Points)
            .Select(order =>
                Enumerable
                    .Range(0, Points)
                    .Select(point =>
                        2.0
                        / Degree
                        * HalfAtEnds(order)
                        * HalfAtEnds(point)
                        * double.CosPi((double)order * (Degree - point) / Degree)
                    )
                    .ToArray()
            ),
    ];

    // Those of Clenshaw and Curtis. The mean of the polynomial of an even order n is 1 / (1 - n²).
    private static readonly double[] Weights =
    [
        .. Enumerable
            .Range(0, Points)
            .Select(point =>
                Enumerable
                    .Range(0, Points)
                    .Where(int.IsEvenInteger)
                    .Sum(order => Transform[order][point] / (1 - (order * order)))
            ),
    ];

    /// <summary>Where a point lies, from 0 at the start to 1 at the end.</summary>
    public static double ShareOf(int point) => (1 - double.CosPi((double)point / Degree)) / 2;

    /// <summary>About how far the curve strays from the polynomial.</summary>
    public static double ErrorOf(ReadOnlySpan<double> values) =>
        Math.Abs(Combine(Transform[Degree], values)) + Math.Abs(Combine(Transform[Degree - 1], values));

    public static double MeanOf(ReadOnlySpan<double> values) => values[0] + Combine(Weights, values);

    public static double VarianceOf(ReadOnlySpan<double> values, double mean)
    {
        double sum = 0;
        for (int point = 0; point < Points; point++)
        {
            sum += Weights[point] * (values[point] - mean) * (values[point] - mean);
        }

        return sum;
    }

    /// <summary>
    /// The polynomial's greatest value, or with a sign of -1 its least, if that lies beyond a record; otherwise the
    /// record.
    /// </summary>
    public static double ExtremeOf(ReadOnlySpan<double> values, int sign, double record)
    {
        Span<double> series = stackalloc double[Points];
        double reach = 0;
        double steepestBend = 0;
        for (int order = 0; order < Points; order++)
        {
            series[order] = sign * Combine(Transform[order], values);
            reach += order == 0 ? series[order] : Math.Abs(series[order]);
            steepestBend += order < 2 ? 0 : order * order * Math.Abs(series[order]);
        }

        // A polynomial whose slope outweighs all its bends has its extremes at its ends.
        double toBeat = sign * (record - values[0]);
        if (reach <= toBeat || Math.Abs(series[1]) >= steepestBend)
        {
            return record;
        }

        // One that is no more than the polynomial's own error is none, as where a square comes down to zero at a point.
        double peak = PeakOf(series);
        return peak > toBeat + ErrorOf(values) ? values[0] + (sign * peak) : record;
    }

    private static double HalfAtEnds(int index) => index is 0 or Degree ? 0.5 : 1;

    // Of the differences from the first value, so that a small movement does not drown in a large mean.
    private static double Combine(double[] factors, ReadOnlySpan<double> values)
    {
        double sum = 0;
        for (int point = 1; point < Points; point++)
        {
            sum += factors[point] * (values[point] - values[0]);
        }

        return sum;
    }

    private static double PeakOf(ReadOnlySpan<double> series)
    {
        double place = -1;
        double peak = At(series, place);
        double spacing = 2.0 / Scanned;
        for (int round = 0; round <= Refinements; round++, spacing /= 4)
        {
            int steps = round == 0 ? Scanned : 3;
            double centre = place;
            for (int step = round == 0 ? 1 : -steps; step <= steps; step++)
            {
                double trial = Math.Clamp(centre + (step * spacing), -1, 1);
                double value = At(series, trial);
                if (value > peak)
                {
                    peak = value;
                    place = trial;
                }
            }
        }

        return peak;
    }

    // Clenshaw's recurrence.
    private static double At(ReadOnlySpan<double> series, double place)
    {
        double next = 0;
        double afterNext = 0;
        for (int order = Degree; order > 0; order--)
        {
            double term = series[order] + (2 * place * next) - afterNext;
            afterNext = next;
            next = term;
        }

        return series[0] + (place * next) - afterNext;
    }
}

namespace EqSim.Runtime;

/// <summary>
/// The extremes and the moments of one variable so far. Times at which it does not exist, and so is NaN, do not count.
/// </summary>
internal sealed class Tally
{
    private double least = double.NaN;
    private double greatest = double.NaN;
    private double duration;
    private double mean;

    // The integral of the squared deviation from the mean.
    private double scatter;

    public double Range => greatest - least;

    public double this[Statistic statistic]
    {
        get
        {
            // A variable that exists only for an instant has that value throughout.
            double middle = duration > 0 ? mean : least;
            double deviation = duration > 0 ? Math.Sqrt(scatter / duration) : 0 * least;
            double value = statistic switch
            {
                Statistic.Min => least,
                Statistic.Max => greatest,
                Statistic.Mean => middle,
                Statistic.Std => deviation,
                _ => double.Hypot(middle, deviation),
            };
            return double.IsFinite(value) ? value : double.NaN;
        }
    }

    /// <summary>A value that it has taken.</summary>
    public void Note(double value)
    {
        least = double.MinNumber(least, value);
        greatest = double.MaxNumber(greatest, value);
    }

    /// <summary>Looks for extremes between the points of a piece that they resolve.</summary>
    public void NotePeaks(ReadOnlySpan<double> values)
    {
        least = Chebyshev.ExtremeOf(values, -1, least);
        greatest = Chebyshev.ExtremeOf(values, 1, greatest);
    }

    /// <summary>Joins the moments of a further stretch to those so far (Chan, Golub and LeVeque, 1979).</summary>
    public void Add(double width, double itsMean, double itsVariance)
    {
        if (width > 0 && !double.IsNaN(itsMean))
        {
            double share = width / (duration + width);
            double shift = itsMean - mean;
            scatter += (width * itsVariance) + (duration > 0 ? duration * share * shift * shift : 0);
            mean += share * shift;
            duration += width;
        }
    }
}

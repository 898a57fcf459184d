namespace EqSim;

/// <summary>
/// How one variable spreads over the runs of a sweep, at evenly spaced times. Its values have single precision.
/// </summary>
public sealed class SweepBand
{
    internal const int Points = 201;

    private readonly float[][] sorted;

    internal SweepBand(string name, RunSettings settings, float[][] traces)
    {
        Name = name;
        Times = [.. Enumerable.Range(0, Points).Select(point => TimeOf(point, settings))];
        sorted =
        [
            .. Times.Select((_, point) => traces.Select(trace => trace[point]).Where(float.IsFinite).Order().ToArray()),
        ];
    }

    public string Name { get; }

    public IReadOnlyList<double> Times { get; }

    /// <summary>
    /// At each time, the value below which this share of the runs lie: 0 gives the least, and 1 the greatest. NaN where
    /// no run has one.
    /// </summary>
    public double[] Quantile(double share)
    {
        double Among(float[] values)
        {
            double rank = Math.Clamp(share, 0, 1) * (values.Length - 1);
            return double.Lerp(values[(int)rank], values[(int)Math.Ceiling(rank)], rank % 1);
        }

        return Array.ConvertAll(sorted, values => values.Length == 0 ? double.NaN : Among(values));
    }

    internal static double TimeOf(int point, RunSettings settings) =>
        point == Points - 1 ? settings.StopTime : settings.StartTime + (settings.Length * point / (Points - 1));
}

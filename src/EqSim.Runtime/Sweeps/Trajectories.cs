namespace EqSim.Runtime.Sweeps;

/// <summary>Reduces one column of a result. It is linear between rows, and NaN where its variable does not exist.</summary>
internal static class Trajectories
{
    public static IEnumerable<double> Statistics(IReadOnlyList<double> times, IReadOnlyList<double> values, IReadOnlyList<Statistic> wanted)
    {
        // Summing the differences from one of the values keeps a small deviation from drowning in a large mean.
        (double origin, double least, double greatest, double span, double sum, double squares) = (double.NaN, double.NaN, double.NaN, 0, 0, 0);
        for (int row = 0; wanted.Count > 0 && row < values.Count; row++)
        {
            (origin, least, greatest) = (double.IsNaN(origin) ? values[row] : origin, double.MinNumber(least, values[row]), double.MaxNumber(greatest, values[row]));
            (double before, double now) = (row == 0 ? double.NaN : values[row - 1] - origin, values[row] - origin);
            if (!double.IsNaN(before + now))
            {
                double step = times[row] - times[row - 1];
                (span, sum, squares) = (span + step, sum + (step * (before + now) / 2), squares + (step * ((before * before) + (before * now) + (now * now)) / 3));
            }
        }

        (double offset, double variance) = span > 0 ? (sum / span, Math.Max(0, (squares - (sum * sum / span)) / span)) : (0, 0 * origin);
        return wanted.Select(statistic => statistic switch
        {
            Statistic.Min => least,
            Statistic.Max => greatest,
            Statistic.Mean => origin + offset,
            Statistic.Std => Math.Sqrt(variance),
            _ => double.Hypot(origin + offset, Math.Sqrt(variance)),
        }).Select(value => double.IsFinite(value) ? value : double.NaN);
    }

    /// <summary>At the times of a <see cref="SweepBand"/>.</summary>
    public static float[] Resample(IReadOnlyList<double> times, IReadOnlyList<double> values, RunSettings settings)
    {
        float[] samples = new float[SweepBand.Points];
        for (int point = 0, row = 0; point < samples.Length; point++)
        {
            double time = SweepBand.TimeOf(point, settings);
            while (row + 1 < times.Count && times[row + 1] <= time)
            {
                row++;
            }

            samples[point] = (float)(times[row] == time ? values[row] : row + 1 == times.Count ? double.NaN
                : double.Lerp(values[row], values[row + 1], (time - times[row]) / (times[row + 1] - times[row])));
        }

        return samples;
    }
}

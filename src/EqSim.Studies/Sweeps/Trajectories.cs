namespace EqSim.Studies.Sweeps;

/// <summary>
/// Reduces one column of a result. It is linear between rows, and NaN where its variable does not exist.
/// </summary>
internal static class Trajectories
{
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

            samples[point] = (float)(
                times[row] == time ? values[row]
                : row + 1 == times.Count ? double.NaN
                : double.Lerp(values[row], values[row + 1], (time - times[row]) / (times[row + 1] - times[row]))
            );
        }

        return samples;
    }
}

namespace EqSim.Testing;

/// <summary>The point where a signal is furthest from its reference.</summary>
/// <param name="Excess">
/// The distance from the reference's band, over what is allowed. Up to 1, the signal agrees.
/// </param>
public readonly record struct Deviation(double Excess, double Time, double Value, double Expected);

/// <summary>
/// When a result agrees with a reference. The three percentages are those of OpenModelica's library testing.
/// </summary>
public static class ReferenceRule
{
    /// <summary>Of the run's length, to either side.</summary>
    public const double TimeWindow = 0.001;

    private const double OfValue = 0.003;
    private const double OfRange = 0.003;
    private const double Absolute = 1e-6;

    /// <summary>
    /// Each value must lie between the least and the greatest that the reference, joined by straight lines, takes near
    /// its time.
    /// </summary>
    public static Deviation Worst(
        IReadOnlyList<double> times,
        IReadOnlyList<double> values,
        IReadOnlyList<double> referenceTimes,
        IReadOnlyList<double> reference
    )
    {
        double window = TimeWindow * (referenceTimes[^1] - referenceTimes[0]);
        double floor = Math.Max(OfRange * (reference.Max() - reference.Min()), Absolute);
        double Before(int next, double time) =>
            next == 0 ? reference[0]
            : next == reference.Count ? reference[^1]
            : double.Lerp(
                reference[next - 1],
                reference[next],
                (time - referenceTimes[next - 1]) / (referenceTimes[next] - referenceTimes[next - 1])
            );
        Deviation worst = default;
        for (int row = 0, first = 0, end = 0; row < times.Count; row++)
        {
            double from = times[row] - window;
            double to = times[row] + window;
            while (first < reference.Count && referenceTimes[first] < from)
            {
                first++;
            }

            while (end < reference.Count && referenceTimes[end] <= to)
            {
                end++;
            }

            double left = Before(first, from);
            double right = Before(end, to);
            double least = Math.Min(left, right);
            double greatest = Math.Max(left, right);
            for (int i = first; i < end; i++)
            {
                least = Math.Min(least, reference[i]);
                greatest = Math.Max(greatest, reference[i]);
            }

            double nearest = Math.Clamp(values[row], least, greatest);
            double excess = double.IsFinite(values[row])
                ? Math.Abs(values[row] - nearest) / Math.Max(OfValue * Math.Abs(nearest), floor)
                : double.PositiveInfinity;
            worst = excess > worst.Excess ? new Deviation(excess, times[row], values[row], nearest) : worst;
        }

        return worst;
    }
}

namespace EqSim.Runtime.Output;

/// <summary>
/// Keeps a bounded number of a curve's points without changing how it looks: of each narrow stretch of time, the first,
/// the last, the least and the greatest (M4 aggregation, by Jugel and others).
/// </summary>
/// <param name="thins">False to keep every point after all.</param>
internal sealed class Decimator(bool thins)
{
    private const int Stretches = 1500;
    private const int MostPoints = 8 * Stretches;

    private List<(double Time, double Value)> points = [];

    public void Add(double time, double value)
    {
        // One NaN marks a gap, at the time of the point before it.
        if (thins && double.IsNaN(value) && (points.Count == 0 || double.IsNaN(points[^1].Value)))
        {
            return;
        }

        points.Add((thins && double.IsNaN(value) ? points[^1].Time : time, value));
        if (thins && points.Count == MostPoints)
        {
            Thin();
        }
    }

    public (double[] Times, double[] Values) ToArrays()
    {
        if (thins && points.Count > 4 * Stretches)
        {
            Thin();
        }

        return ([.. points.Select(point => point.Time)], [.. points.Select(point => point.Value)]);
    }

    private void Thin()
    {
        double start = points[0].Time;
        double width = Math.Max((points[^1].Time - start) / Stretches, double.Epsilon);
        int StretchOf(int index) => (int)((points[index].Time - start) / width);
        List<(double, double)> kept = new(MostPoints);
        for (int first = 0, end; first < points.Count; first = end)
        {
            bool skipsFirst =
                double.IsNaN(points[first].Value)
                && first + 1 < points.Count
                && StretchOf(first + 1) == StretchOf(first);
            int least = skipsFirst ? first + 1 : first;
            int greatest = least;
            for (end = first + 1; end < points.Count && StretchOf(end) == StretchOf(first); end++)
            {
                least = points[end].Value < points[least].Value ? end : least;
                greatest = points[end].Value > points[greatest].Value ? end : greatest;
            }

            int previous = -1;
            ReadOnlySpan<int> chosen = [first, Math.Min(least, greatest), Math.Max(least, greatest), end - 1];
            foreach (int index in chosen)
            {
                if (index != previous)
                {
                    kept.Add(points[index]);
                    previous = index;
                }
            }
        }

        points = kept;
    }
}

namespace EqSim.Runtime;

/// <summary>Samples of one signal. Two at the same time are the sides of an event, and no interpolation spans them.</summary>
internal sealed class DelayLine
{
    private const double SmallestJump = 1e-9;

    // Neighbours much closer than the interval would amplify the noise in a cubic.
    private const double ClosestNeighbour = 1e-3;

    private readonly List<double> times = [];
    private readonly List<double> samples = [];
    private readonly Queue<double> jumps = new();
    private double lastJump = double.NegativeInfinity;

    /// <summary>Until it is released, the line shows what came before this jump, however the time is rounded.</summary>
    public double NextJump => jumps.Count > 0 ? jumps.Peek() : double.PositiveInfinity;

    public bool IsEmpty => times.Count == 0;

    public void ReleaseJump() => lastJump = jumps.Dequeue();

    public void Add(double time, double value, double memory, bool announcesJumps)
    {
        if (announcesJumps && times.Count > 0 && times[^1] == time && Math.Abs(value - samples[^1]) > SmallestJump * Math.Abs(value))
        {
            jumps.Enqueue(time);
        }

        // Half at a time, so that forgetting costs a constant for each sample.
        if (times.Count > 64 && times[(times.Count / 2) + 2] < time - memory)
        {
            samples.RemoveRange(0, times.Count / 2);
            times.RemoveRange(0, times.Count / 2);
        }

        times.Add(time);
        samples.Add(value);
    }

    public double At(double time)
    {
        bool isHeldBack = time >= NextJump;
        time = Math.Max(lastJump, Math.Min(time, NextJump));
        int after = FirstAfter(time, orAt: isHeldBack);
        if (after == 0 || isHeldBack)
        {
            return samples[after];
        }

        int last = Math.Min(after, times.Count - 1), first = last - 1;
        if (first < 0 || times[first] == times[last])
        {
            return samples[last];
        }

        double closest = ClosestNeighbour * (times[last] - times[first]);
        for (int round = 0; round < 2 && after < times.Count; round++)
        {
            first -= last - first < 3 && first > 0 && times[first] - times[first - 1] > closest ? 1 : 0;
            last += last - first < 3 && last + 1 < times.Count && times[last + 1] - times[last] > closest ? 1 : 0;
        }

        return Lagrange(time, first, last);
    }

    // In differences from the first sample, so that a constant comes out exactly.
    private double Lagrange(double time, int first, int last)
    {
        double sum = samples[first];
        for (int i = first + 1; i <= last; i++)
        {
            double term = samples[i] - samples[first];
            for (int j = first; j <= last; j++)
            {
                term *= j == i ? 1 : (time - times[j]) / (times[i] - times[j]);
            }

            sum += term;
        }

        return sum;
    }

    private int FirstAfter(double time, bool orAt)
    {
        int low = 0, high = times.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = times[middle] > time || (orAt && times[middle] == time) ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}

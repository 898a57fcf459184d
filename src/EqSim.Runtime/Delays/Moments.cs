using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Times in rising order, numbered from the start of the run although the oldest are forgotten.</summary>
internal sealed class Moments : IStateful
{
    private readonly List<double> times = [];
    private int forgotten;

    public int Count => forgotten + times.Count;

    /// <summary>Infinite for one that has been forgotten or is yet to come.</summary>
    public double this[int number] =>
        number < forgotten ? double.NegativeInfinity
        : number < Count ? times[number - forgotten]
        : double.PositiveInfinity;

    public void Add(double time) => times.Add(time);

    public int CountUpTo(double time)
    {
        int found = times.BinarySearch(time);
        return found >= 0 ? forgotten + found + 1 : forgotten + ~found;
    }

    public void ForgetUpTo(double time)
    {
        int count = CountUpTo(time) - forgotten;
        times.RemoveRange(0, count);
        forgotten += count;
    }

    public void RemoveFrom(double time)
    {
        int kept = CountUpTo(Math.BitDecrement(time)) - forgotten;
        times.RemoveRange(kept, times.Count - kept);
    }

    /// <summary>How many have been reached, plus a fraction of the way to the next.</summary>
    /// <param name="span">Stands for the distance to one that is not known.</param>
    public double ProgressAt(double time, double span)
    {
        int passed = CountUpTo(time);
        double since = time - this[passed - 1];
        double until = this[passed] - time;
        double fraction =
            double.IsFinite(since + until) ? since / (since + until)
            : double.IsFinite(since) ? 0.5 * since / (since + span + double.Epsilon)
            : double.IsFinite(until) ? 1 - (0.5 * until / (until + span))
            : 0.5;
        return Math.Min(passed + fraction, Math.BitDecrement(passed + 1.0));
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref forgotten);
        archive.Items(times);
    }
}

using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Tells when something has happened so often in so short a time that it will not stop.</summary>
/// <param name="size">How many make a crowd, if they come within a millionth of the run.</param>
internal sealed class Crowding(int size, RunSettings settings) : IStateful
{
    private const double ShortestShare = 1e-6;

    private long count;
    private double start = double.NegativeInfinity;

    /// <summary>Counts one more, and tells whether it completes a crowd.</summary>
    public bool Add(double time)
    {
        if (++count % size != 0)
        {
            return false;
        }

        double span = time - start;
        start = time;
        return span < ShortestShare * settings.Length;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref count);
        archive.Value(ref start);
    }
}

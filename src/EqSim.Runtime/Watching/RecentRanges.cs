using System.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>The least and the greatest value that each signal has had in the last few walks.</summary>
internal sealed class RecentRanges : IStateful
{
    private const int WalksOfHalf = 4;

    // The older half is dropped whenever the newer one is full.
    private Half older = new();
    private Half newer = new();
    private int walks;

    public void BeginWalk()
    {
        if (++walks % WalksOfHalf == 0)
        {
            (older, newer) = (newer, older);
            newer.Clear();
        }
    }

    public void Forget()
    {
        older.Clear();
        newer.Clear();
    }

    public void Add(Look look) => newer.Add(look.Values);

    /// <summary>How far a value is from the farthest of the recent ones.</summary>
    public double Spread(int signal, double value) =>
        Math.Max(older.Spread(signal, value), newer.Spread(signal, value));

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref walks);
        older.Transfer(archive);
        newer.Transfer(archive);
    }

    private sealed class Half : IStateful
    {
        private double[] least = [];
        private double[] greatest = [];

        public void Clear(int from = 0)
        {
            least.AsSpan(from).Fill(double.PositiveInfinity);
            greatest.AsSpan(from).Fill(double.NegativeInfinity);
        }

        public void Add(double[] values)
        {
            int known = least.Length;
            if (known < values.Length)
            {
                Array.Resize(ref least, values.Length);
                Array.Resize(ref greatest, values.Length);
                Clear(known);
            }

            for (int i = 0; i < values.Length; i += Vector<double>.Count)
            {
                Vector<double> value = new(values, i);
                Vector<double> low = new(least, i);
                Vector<double> high = new(greatest, i);
                Vector<long> isKnown = Vector.AsVectorInt64(Vector.IsFinite(value));
                Vector.ConditionalSelect(Vector.LessThan(value, low) & isKnown, value, low).CopyTo(least, i);
                Vector.ConditionalSelect(Vector.GreaterThan(value, high) & isKnown, value, high).CopyTo(greatest, i);
            }
        }

        public double Spread(int signal, double value) =>
            signal < least.Length ? Math.Max(value - least[signal], greatest[signal] - value) : 0;

        public void Transfer(StateArchive archive)
        {
            least = archive.Array(least);
            greatest = archive.Array(greatest);
        }
    }
}

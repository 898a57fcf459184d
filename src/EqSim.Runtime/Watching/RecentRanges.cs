using System.Numerics;
using System.Runtime.CompilerServices;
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

    /// <param name="values">Whole vectors long.</param>
    public void Add(ReadOnlySpan<double> values) => newer.Add(values);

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

        // Of the signals after these nothing is known.
        private int known;

        public void Clear() => known = 0;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<double> values)
        {
            if (least.Length < values.Length)
            {
                Array.Resize(ref least, 2 * values.Length);
                Array.Resize(ref greatest, least.Length);
            }

            Vector<double> infinity = new(double.PositiveInfinity);
            for (int i = 0; i < values.Length; i += Vector<double>.Count)
            {
                Vector<double> value = new(values[i..]);
                Vector<double> low = i < known ? new(least, i) : infinity;
                Vector<double> high = i < known ? new(greatest, i) : -infinity;
                Vector<long> isFinite = Vector.AsVectorInt64(Vector.IsFinite(value));
                Vector.ConditionalSelect(Vector.LessThan(value, low) & isFinite, value, low).CopyTo(least, i);
                Vector.ConditionalSelect(Vector.GreaterThan(value, high) & isFinite, value, high).CopyTo(greatest, i);
            }

            known = Math.Max(known, values.Length);
        }

        public double Spread(int signal, double value) =>
            signal < known ? Math.Max(value - least[signal], greatest[signal] - value) : 0;

        public void Transfer(StateArchive archive)
        {
            archive.Value(ref known);
            least = archive.Array(least);
            greatest = archive.Array(greatest);
        }
    }
}

using System.Runtime.CompilerServices;

namespace EqSim.Execution.Values;

/// <summary>
/// The arrays that one thread's calls of functions have made, by their sizes. They are lent like the frames of a stack:
/// the end of a call takes back all that were lent since it began.
/// </summary>
internal sealed class TensorPool
{
    // Beyond this, the collector's memory is as likely to be in the processor's cache, and it can free what a long loop
    // leaves behind.
    private const int MostBytesForCall = 1 << 20;
    private const int MostBytesLent = 4 * MostBytesForCall;
    private const int MostBytesKept = 8 * MostBytesForCall;
    private const int BytesOfHeaders = 64;
    private const int BucketCount = 256;

    [ThreadStatic]
    private static TensorPool? ofThread;

    private readonly Shelf?[] buckets = new Shelf?[BucketCount];

    private readonly List<Shelf> shelves = [];

    // The shelf of each array that is out. By number, since storing a reference would cost more than all else here.
    private int[] loans = new int[BucketCount];
    private int loanCount;
    private long bytesLent;
    private long bytesKept;

    public enum PoolUse
    {
        Idle,
        Lending,

        /// <summary>A call holds its arrays, but other code runs.</summary>
        Paused,
    }

    public static TensorPool OfThread
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ofThread ?? Create();
    }

    public PoolUse State { get; set; }

    /// <summary>The <see cref="Mark"/> at which the innermost call began.</summary>
    public long CallStart { get; set; }

    /// <summary>Tells the present set of loans, for <see cref="TakeBack"/>.</summary>
    public long Mark => bytesLent;

    /// <summary>
    /// An array that holds anything, and lasts until the present call ends; null outside a call, or if it has had its
    /// share.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Tensor? TryLend(ReadOnlySpan<int> sizes, int count) =>
        ofThread is { State: PoolUse.Lending } pool ? pool.Lend(sizes, count) : null;

    /// <summary>All that was lent after the mark.</summary>
    public void TakeBack(long mark)
    {
        while (bytesLent > mark)
        {
            Shelf shelf = shelves[loans[--loanCount]];
            shelf.LentCount--;
            bytesLent -= shelf.Bytes;
        }

        // Sizes that are no longer asked for must not pile up.
        if (bytesKept > MostBytesKept && loanCount == 0)
        {
            Array.Clear(buckets, 0, BucketCount);
            shelves.Clear();
            bytesKept = 0;
        }
    }

    private static TensorPool Create() => ofThread = new TensorPool();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreEqual(ReadOnlySpan<int> sizes, int[] others) =>
        sizes.Length == others.Length && (sizes.Length == 1 ? sizes[0] == others[0] : sizes.SequenceEqual(others));

    private Tensor? Lend(ReadOnlySpan<int> sizes, int count)
    {
        long bytes = BytesOfHeaders + ((long)count * sizeof(double));
        if (bytesLent + bytes > Math.Min(CallStart + MostBytesForCall, MostBytesLent))
        {
            return null;
        }

        int hash = 0;
        foreach (int size in sizes)
        {
            hash = (hash * 37) + size;
        }

        int bucket = hash & (BucketCount - 1);
        Shelf? shelf = buckets[bucket];
        while (shelf is not null && !AreEqual(sizes, shelf.Sizes))
        {
            shelf = shelf.Next;
        }

        if (shelf is null || shelf.LentCount == shelf.Tensors.Count || loanCount == loans.Length)
        {
            if (bytesKept > MostBytesKept)
            {
                return null;
            }

            shelf ??= AddShelf(bucket, sizes, bytes);
            Stock(shelf, count);
        }

        loans[loanCount++] = shelf.Number;
        bytesLent += bytes;
        return shelf.Tensors[shelf.LentCount++];
    }

    private Shelf AddShelf(int bucket, ReadOnlySpan<int> sizes, long bytes)
    {
        var shelf = new Shelf(shelves.Count, sizes.ToArray(), bytes, buckets[bucket]);
        shelves.Add(shelf);
        buckets[bucket] = shelf;
        return shelf;
    }

    private void Stock(Shelf shelf, int count)
    {
        shelf.Tensors.Add(new Tensor(shelf.Sizes, new double[count]));
        bytesKept += shelf.Bytes;
        if (loanCount == loans.Length)
        {
            Array.Resize(ref loans, 2 * loanCount);
        }
    }

    private sealed class Shelf(int number, int[] sizes, long bytes, Shelf? next)
    {
        public int Number { get; } = number;

        public int[] Sizes { get; } = sizes;

        /// <summary>Of each of its arrays.</summary>
        public long Bytes { get; } = bytes;

        public Shelf? Next { get; } = next;

        public List<Tensor> Tensors { get; } = [];

        public int LentCount { get; set; }
    }
}

namespace EqSim.Execution.Values;

/// <summary>
/// The arrays that one thread's calls of functions have made, by their sizes. Within a call each is lent once, so none
/// needs to be given back; the next call has them all again.
/// </summary>
internal sealed class TensorPool
{
    // Beyond this, the collector's memory is as likely to be in the processor's cache, and it can free what a long loop
    // leaves behind.
    private const int MostBytesLent = 1 << 20;
    private const int MostBytesKept = 8 * MostBytesLent;
    private const int BytesOfHeaders = 64;
    private const int BucketCount = 256;

    [ThreadStatic]
    private static TensorPool? ofThread;

    private readonly Shelf?[] buckets = new Shelf?[BucketCount];
    private long call;
    private long bytesLent;
    private long bytesKept;

    public enum PoolUse
    {
        Idle,
        Lending,

        /// <summary>A call holds its arrays, but other code runs.</summary>
        Paused,
    }

    public static TensorPool OfThread => ofThread ??= new TensorPool();

    public PoolUse State { get; set; }

    /// <summary>
    /// An array of zeros that lasts until the present call ends; null outside a call, or if it has had its share.
    /// </summary>
    public static Tensor? TryLend(ReadOnlySpan<int> sizes, int count) =>
        ofThread is { State: PoolUse.Lending } pool ? pool.Lend(sizes, count) : null;

    public void BeginCall()
    {
        // Sizes that are no longer asked for must not pile up.
        if (bytesKept > MostBytesKept)
        {
            Array.Clear(buckets, 0, BucketCount);
            bytesKept = 0;
        }

        State = PoolUse.Lending;
        call = call + 1;
        bytesLent = 0;
    }

    private Tensor? Lend(ReadOnlySpan<int> sizes, int count)
    {
        long bytes = BytesOfHeaders + ((long)count * sizeof(double));
        if (bytesLent + bytes > MostBytesLent)
        {
            return null;
        }

        bytesLent += bytes;
        Shelf shelf = ShelfFor(sizes);
        int position = shelf.Call == call ? shelf.LentCount : 0;
        if (position < shelf.Tensors.Count)
        {
            shelf.Tensors[position].Data.AsSpan().Clear();
        }
        else
        {
            shelf.Tensors.Add(new Tensor(shelf.Sizes, new double[count]));
            bytesKept += bytes;
        }

        shelf.Call = call;
        shelf.LentCount = position + 1;
        return shelf.Tensors[position];
    }

    private Shelf ShelfFor(ReadOnlySpan<int> sizes)
    {
        int hash = 0;
        foreach (int size in sizes)
        {
            hash = (hash * 37) + size;
        }

        ref Shelf? first = ref buckets[hash & (BucketCount - 1)];
        for (Shelf? shelf = first; shelf is not null; shelf = shelf.Next)
        {
            if (sizes.SequenceEqual(shelf.Sizes))
            {
                return shelf;
            }
        }

        first = new Shelf(sizes.ToArray(), first);
        return first;
    }

    private sealed class Shelf(int[] sizes, Shelf? next)
    {
        public int[] Sizes { get; } = sizes;

        public Shelf? Next { get; } = next;

        public List<Tensor> Tensors { get; } = [];

        /// <summary>The last call that took from it, which <see cref="LentCount"/> speaks of.</summary>
        public long Call { get; set; }

        public int LentCount { get; set; }
    }
}

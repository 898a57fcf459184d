using System.Diagnostics.CodeAnalysis;

namespace EqSim.Symbolic;

/// <summary>
/// A map from the nodes of one pool, nearly as fast as an array and cleared in constant time. It is a hash table while
/// it holds a small part of the pool, so that a walk over one equation stays in the processor's cache, and is indexed
/// by id after that.
/// </summary>
public sealed class ExprMap<T>
{
    private const int PageBits = 6;
    private const int PageMask = (1 << PageBits) - 1;
    private const int SmallestArray = 32;
    private const int LargestArrayKept = 512;

    private Bucket[] buckets = [];
    private Page[] pages = [];
    private int generation = 1;
    private int bucketCount;
    private bool isPaged;

    public T this[Expr node]
    {
        get => TryGet(node, out T? value) ? value : throw new KeyNotFoundException();
        set => Place(node, out _) = value;
    }

    public bool Contains(Expr node) => TryGet(node, out _);

    public bool TryGet(Expr node, [MaybeNullWhen(false)] out T value)
    {
        int id = node.Id;
        if (isPaged)
        {
            int number = id >> PageBits;
            if (
                number < pages.Length
                && pages[number].Generation == generation
                && (pages[number].Present & (1UL << id)) != 0
            )
            {
                value = pages[number].Values[id & PageMask];
                return true;
            }
        }
        else if (bucketCount > 0)
        {
            ref Bucket entry = ref Probe(id);
            if (entry.Generation == generation)
            {
                value = entry.Value;
                return true;
            }
        }

        value = default;
        return false;
    }

    public T? GetOrDefault(Expr node) => TryGet(node, out T? value) ? value : default;

    /// <summary>Sets the value unless the node has one, and tells whether it did.</summary>
    public bool TryAdd(Expr node, T value)
    {
        ref T place = ref Place(node, out bool isNew);
        if (isNew)
        {
            place = value;
        }

        return isNew;
    }

    public void Clear()
    {
        generation = generation + 1;
        bucketCount = 0;
        isPaged = false;
        if (buckets.Length > LargestArrayKept)
        {
            buckets = [];
        }
    }

    private ref T Place(Expr node, out bool isNew)
    {
        if (!isPaged && 2 * bucketCount >= buckets.Length)
        {
            Grow(node.Pool.Count);
        }

        return ref isPaged ? ref InPage(node.Id, out isNew) : ref InArray(node.Id, out isNew);
    }

    private ref T InArray(int id, out bool isNew)
    {
        ref Bucket entry = ref Probe(id);
        isNew = entry.Generation != generation;
        if (isNew)
        {
            entry.Id = id;
            entry.Generation = generation;
            bucketCount++;
        }

        return ref entry.Value;
    }

    private ref T InPage(int id, out bool isNew)
    {
        int number = id >> PageBits;
        if (number >= pages.Length)
        {
            Array.Resize(ref pages, number + (number / 2) + 1);
        }

        ref Page page = ref pages[number];
        if (page.Generation != generation)
        {
            page.Generation = generation;
            page.Present = 0;
            page.Values ??= new T[PageMask + 1];
        }

        isNew = (page.Present & (1UL << id)) == 0;
        page.Present |= 1UL << id;
        return ref page.Values[id & PageMask];
    }

    private ref Bucket Probe(int id)
    {
        const uint GoldenRatio = 0x9E3779B9;
        Bucket[] entries = buckets;
        int position = (int)(((ulong)((uint)id * GoldenRatio) * (uint)entries.Length) >> 32);
        while (entries[position].Generation == generation && entries[position].Id != id)
        {
            position = (position + 1) & (entries.Length - 1);
        }

        return ref entries[position];
    }

    // The directory of pages is as long as the pool is large, so it must wait until the map has done as much work, or
    // it is there already.
    private void Grow(int poolSize)
    {
        Bucket[] old = buckets;
        isPaged = old.Length >= LargestArrayKept && (pages.Length > 0 || old.Length >= poolSize >> PageBits);
        if (!isPaged)
        {
            buckets = new Bucket[Math.Max(SmallestArray, 4 * old.Length)];
            bucketCount = 0;
        }

        foreach (Bucket entry in old)
        {
            if (entry.Generation == generation)
            {
                (isPaged ? ref InPage(entry.Id, out _) : ref InArray(entry.Id, out _)) = entry.Value;
            }
        }
    }

    private struct Bucket
    {
        public int Id;
        public int Generation;
        public T Value;
    }

    /// <summary>Nodes that were made together are met together. Each has one bit of <see cref="Present"/>.</summary>
    private struct Page
    {
        public T[] Values;
        public ulong Present;
        public int Generation;
    }
}

using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>A set of positions in a vector, kept as stretches of neighbours.</summary>
[Transient]
internal sealed class Stretches
{
    // A shorter stretch is copied before a call of the library would have begun.
    private const int ShortestBlock = 16;

    private readonly List<int> starts = [];
    private readonly List<int> ends = [];
    private int[]? bounds;

    public bool IsEmpty => starts.Count == 0;

    /// <summary>The start and the end of each, in order. No two touch.</summary>
    private int[] Bounds => bounds ??= Merged();

    public void Add(int start, int count)
    {
        if (count > 0)
        {
            starts.Add(start);
            ends.Add(start + count);
            bounds = null;
        }
    }

    public void Add(Stretches other)
    {
        starts.AddRange(other.starts);
        ends.AddRange(other.ends);
        bounds = null;
    }

    /// <summary>Those in a window, counted from its start.</summary>
    public Stretches Within(int first, int count)
    {
        var found = new Stretches();
        for (int i = 0; i < starts.Count; i++)
        {
            int start = Math.Max(starts[i], first);
            found.Add(start - first, Math.Min(ends[i], first + count) - start);
        }

        return found;
    }

    public Stretches Except(Stretches other)
    {
        var left = new Stretches();
        int[] own = Bounds;
        int[] removed = other.Bounds;
        for (int i = 0, next = 0; i < own.Length; i += 2)
        {
            int start = own[i];
            while (next < removed.Length && removed[next + 1] <= start)
            {
                next += 2;
            }

            for (int gap = next; gap < removed.Length && removed[gap] < own[i + 1]; gap += 2)
            {
                left.Add(start, removed[gap] - start);
                start = removed[gap + 1];
            }

            left.Add(start, own[i + 1] - start);
        }

        return left;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Copy(double* source, double* target)
    {
        int[] all = Bounds;
        for (int i = 0; i < all.Length; i += 2)
        {
            int start = all[i];
            int end = all[i + 1];
            if (end - start >= ShortestBlock)
            {
                new Span<double>(source + start, end - start).CopyTo(new Span<double>(target + start, end - start));
                continue;
            }

            for (int position = start; position < end; position++)
            {
                target[position] = source[position];
            }
        }
    }

    // With starts and ends each in order, there is a gap wherever a start lies beyond the end before it.
    private int[] Merged()
    {
        int[] sortedStarts = [.. starts];
        int[] sortedEnds = [.. ends];
        Array.Sort(sortedStarts);
        Array.Sort(sortedEnds);
        List<int> merged = [];
        for (int i = 0; i < sortedStarts.Length; i++)
        {
            if (i > 0 && sortedStarts[i] <= merged[^1])
            {
                merged[^1] = sortedEnds[i];
            }
            else
            {
                merged.Add(sortedStarts[i]);
                merged.Add(sortedEnds[i]);
            }
        }

        return [.. merged];
    }
}

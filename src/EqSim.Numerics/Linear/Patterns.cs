using System.Runtime.CompilerServices;

namespace EqSim.Numerics;

/// <summary>Set-up work on sparsity patterns.</summary>
internal static class Patterns
{
    [MethodImpl(Inline)]
    public static ReadOnlySpan<int> Column(this SparsityPattern pattern, int column) =>
        pattern.Rows.AsSpan(pattern.ColumnStarts[column]..pattern.ColumnStarts[column + 1]);

    /// <summary>Maps the row and column of each entry to a number.</summary>
    public static int[] Places(this SparsityPattern pattern, Func<int, int, int> place)
    {
        var places = new int[pattern.Count];
        for (int column = 0, entry = 0; column < pattern.Size; column++)
        {
            foreach (int row in pattern.Column(column))
            {
                places[entry++] = place(row, column);
            }
        }

        return places;
    }

    public static int[] Columns(this SparsityPattern pattern) => pattern.Places((_, column) => column);

    /// <summary>Makes a pattern of entries in any order, merging repeats, and tells where each went.</summary>
    public static SparsityPattern FromEntries(int size, int[] rows, int[] columns, out int[] places)
    {
        int[] sorted = SortByKey(SortByKey(Identity(rows.Length), rows, size), columns, size);
        int[] starts = new int[size + 1];
        int[] kept = new int[rows.Length];
        places = new int[rows.Length];
        int count = 0;
        int previous = -1;
        foreach (int entry in sorted)
        {
            if (previous < 0 || rows[entry] != rows[previous] || columns[entry] != columns[previous])
            {
                kept[count++] = rows[entry];
                starts[columns[entry] + 1]++;
            }

            places[entry] = count - 1;
            previous = entry;
        }

        Accumulate(starts);
        return new SparsityPattern(starts, kept[..count]);
    }

    /// <summary>Its rows ascend, whether or not those of the pattern do.</summary>
    public static SparsityPattern Transposed(this SparsityPattern pattern)
    {
        int[] starts = new int[pattern.Size + 1];
        int[] rows = new int[pattern.Count];
        foreach (int row in pattern.Rows)
        {
            starts[row]++;
        }

        // Each column is filled from its end, which leaves its start behind.
        Accumulate(starts);
        for (int column = pattern.Size - 1; column >= 0; column--)
        {
            foreach (int row in pattern.Column(column))
            {
                rows[--starts[row]] = column;
            }
        }

        return new SparsityPattern(starts, rows);
    }

    /// <summary>
    /// The undirected graph of the entries, as a symmetric pattern with a full diagonal. Their rows may come in any
    /// order.
    /// </summary>
    public static SparsityPattern Graph(this SparsityPattern pattern)
    {
        SparsityPattern mirrored = pattern.Transposed();
        int[] starts = new int[pattern.Size + 1];
        int[] marks = Filled(pattern.Size, -1);
        var rows = new List<int>(pattern.Count + pattern.Size);
        for (int column = 0; column < pattern.Size; column++)
        {
            Add([column], column);
            Add(pattern.Column(column), column);
            Add(mirrored.Column(column), column);
            starts[column + 1] = rows.Count;
        }

        // Transposing a symmetric pattern only sorts it.
        return new SparsityPattern(starts, [.. rows]).Transposed();

        void Add(ReadOnlySpan<int> neighbours, int column)
        {
            foreach (int row in neighbours)
            {
                if (marks[row] != column)
                {
                    marks[row] = column;
                    rows.Add(row);
                }
            }
        }
    }

    public static int[] Identity(int size) => Enumerable.Range(0, size).ToArray();

    public static int[] Filled(int size, int value)
    {
        var items = new int[size];
        Array.Fill(items, value);
        return items;
    }

    public static int[] Inverse(int[] permutation)
    {
        var inverse = new int[permutation.Length];
        for (int i = 0; i < inverse.Length; i++)
        {
            inverse[permutation[i]] = i;
        }

        return inverse;
    }

    /// <summary>A stable counting sort of items by keys[item], which are below the limit.</summary>
    public static int[] SortByKey(int[] items, int[] keys, int limit)
    {
        int[] next = new int[limit + 1];
        int[] sorted = new int[items.Length];
        foreach (int item in items)
        {
            next[keys[item] + 1]++;
        }

        Accumulate(next);
        foreach (int item in items)
        {
            sorted[next[keys[item]]++] = item;
        }

        return sorted;
    }

    public static void Accumulate(int[] counts)
    {
        for (int i = 1; i < counts.Length; i++)
        {
            counts[i] = checked(counts[i] + counts[i - 1]);
        }
    }
}

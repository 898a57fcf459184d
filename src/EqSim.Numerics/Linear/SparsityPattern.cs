namespace EqSim.Numerics;

/// <summary>
/// The entries of a square matrix that can differ from zero, by columns, with ascending rows in each.
/// </summary>
public sealed class SparsityPattern(int[] columnStarts, int[] rows)
{
    public int Size => ColumnStarts.Length - 1;

    public int Count => Rows.Length;

    /// <summary>Column j holds the entries from ColumnStarts[j] up to ColumnStarts[j + 1].</summary>
    public int[] ColumnStarts { get; } = columnStarts;

    public int[] Rows { get; } = rows;

    /// <summary>How many of the last rows and columns may be full, and so are best eliminated last.</summary>
    public int Border { get; init; }

    /// <summary>From entries in any order, which may repeat.</summary>
    public static SparsityPattern FromEntries(int size, int[] rows, int[] columns, int border)
    {
        SparsityPattern merged = Patterns.FromEntries(size, rows, columns, out _);
        return new SparsityPattern(merged.ColumnStarts, merged.Rows) { Border = border };
    }

    /// <summary>The number of an entry; negative if there is no such entry.</summary>
    public int PlaceOf(int row, int column) =>
        Array.BinarySearch(Rows, ColumnStarts[column], ColumnStarts[column + 1] - ColumnStarts[column], row);
}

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
}

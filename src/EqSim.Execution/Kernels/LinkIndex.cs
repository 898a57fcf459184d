using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Execution;

/// <summary>
/// The inverse of a link, which is a column of positions: for each position, the rows that hold it, in the members'
/// order. Making it costs in proportion to those rows, however great the positions are.
/// </summary>
[Transient]
internal sealed class LinkIndex
{
    // The column as it was when the index was made.
    private double[] links = [];
    private int linkCount;
    private int[] rows = [];
    private Stretch[] byPosition = [];

    public bool IsStale { get; set; } = true;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> RowsAt(int position) =>
        (uint)position < (uint)byPosition.Length
            ? rows.AsSpan(byPosition[position].Start, byPosition[position].Count)
            : [];

    /// <summary>Whether some rows of the column are still as the index has them.</summary>
    public bool Agrees(ReadOnlySpan<double> column, int from, int to) =>
        column.Length == linkCount && column[from..to].SequenceEqual(links.AsSpan(from, to - from));

    public void Rebuild(Rows roster, ReadOnlySpan<double> column)
    {
        Clear();
        if (links.Length < column.Length)
        {
            links = new double[2 * column.Length];
            rows = new int[links.Length];
        }

        column.CopyTo(links);
        linkCount = column.Length;
        CountRows();
        PlaceRows(roster);
        IsStale = false;
    }

    private static bool IsPosition(double link) => link is >= 1 and < int.MaxValue / 2;

    private void Clear()
    {
        foreach (double link in links.AsSpan(0, linkCount))
        {
            if (IsPosition(link))
            {
                byPosition[(int)link] = default;
            }
        }
    }

    // Leaves each count negated, as a sign that its stretch is yet to be placed.
    private void CountRows()
    {
        foreach (double link in links.AsSpan(0, linkCount))
        {
            if (!IsPosition(link))
            {
                continue;
            }

            if (link >= byPosition.Length)
            {
                Array.Resize(ref byPosition, 2 * (int)link);
            }

            byPosition[(int)link].Count--;
        }
    }

    private void PlaceRows(Rows roster)
    {
        int placed = 0;
        for (int member = 0; member < linkCount; member++)
        {
            int row = roster.RowAt(member);
            if (!IsPosition(links[row]))
            {
                continue;
            }

            ref Stretch stretch = ref byPosition[(int)links[row]];
            if (stretch.Count < 0)
            {
                stretch.Start = placed;
                placed -= stretch.Count;
                stretch.Count = 0;
            }

            rows[stretch.Start + stretch.Count++] = row;
        }
    }

    private record struct Stretch(int Start, int Count);
}

namespace EqSim.Causality;

/// <summary>
/// Finds linearly independent columns of a sparse matrix by Gaussian elimination, taking them in order of preference.
/// </summary>
internal sealed class ColumnSelection
{
    // An entry this small beside the terms that made it is what rounding leaves of a zero.
    private const double Cancelled = 1e-13;

    // A row whose pivot is within this factor of the best may be taken because it is shorter.
    private const double PivotThreshold = 0.1;

    private readonly Dictionary<int, (double Value, double Scale)>[] rows;
    private readonly Dictionary<int, SortedSet<int>> rowsOf = [];
    private readonly List<(int Column, int Row)> pivots = [];
    private readonly double[] rowNorms;

    public ColumnSelection(IReadOnlyList<IEnumerable<(int Column, double Value)>> matrix)
    {
        rows =
        [
            .. matrix.Select(row =>
                row.Where(entry => entry.Value != 0)
                    .ToDictionary(entry => entry.Column, entry => (entry.Value, Math.Abs(entry.Value)))
            ),
        ];
        rowNorms = Array.ConvertAll(rows, row => row.Count == 0 ? 1 : row.Values.Max(entry => entry.Scale));
        UnusedRows = [.. Enumerable.Range(0, rows.Length)];
        for (int row = 0; row < rows.Length; row++)
        {
            foreach (int column in rows[row].Keys)
            {
                RowsOf(column).Add(row);
            }
        }
    }

    /// <summary>In the end, the rows that depend on the others.</summary>
    public SortedSet<int> UnusedRows { get; }

    public IEnumerable<int> TakenColumns => pivots.Select(pivot => pivot.Column);

    /// <summary>Those that could still be taken.</summary>
    public IEnumerable<int> RemainingColumns => UnusedRows.SelectMany(row => rows[row].Keys).Distinct();

    /// <summary>
    /// Takes the column unless it depends on those taken, or its pivot is below <paramref name="least"/> of its row.
    /// </summary>
    public bool TryTake(int column, double least = 0) => Eliminate(column, least) is not null;

    /// <summary>
    /// Takes all that it can, and counts them. The shortest column always goes next, which keeps the matrix sparse
    /// (Markowitz, 1957).
    /// </summary>
    public int TakeAll()
    {
        Dictionary<int, int> lengths = rowsOf.ToDictionary(entry => entry.Key, entry => entry.Value.Count);
        var waiting = new SortedSet<(int Length, int Column)>(lengths.Select(entry => (entry.Value, entry.Key)));
        while (waiting.Count > 0)
        {
            int column = waiting.Min.Column;
            waiting.Remove(waiting.Min);
            foreach (int other in Eliminate(column, 0) is { } pivot ? rows[pivot].Keys : Enumerable.Empty<int>())
            {
                if (waiting.Remove((lengths[other], other)))
                {
                    lengths[other] = rowsOf[other].Count;
                    waiting.Add((lengths[other], other));
                }
            }
        }

        return rows.Length - UnusedRows.Count;
    }

    /// <summary>For a column that depends on those taken: how much of each of them, added to it, gives zero.</summary>
    public Dictionary<int, double> Cancelling(int dependent)
    {
        var amounts = new Dictionary<int, double> { [dependent] = 1 };
        foreach (var (column, row) in Enumerable.Reverse(pivots))
        {
            double[] terms = [.. rows[row].Select(entry => entry.Value.Value * amounts.GetValueOrDefault(entry.Key))];
            if (Math.Abs(terms.Sum()) > Cancelled * terms.Max(term => Math.Abs(term)))
            {
                amounts[column] = -terms.Sum() / rows[row][column].Value;
            }
        }

        amounts.Remove(dependent);
        return amounts;
    }

    // Gives the pivot's row.
    private int? Eliminate(int column, double least)
    {
        int[] candidates = [.. RowsOf(column)];
        double Quality(int row) => Math.Abs(rows[row][column].Value) / rowNorms[row];
        double best = candidates.Length == 0 ? 0 : candidates.Max(Quality);
        if (!(best > least))
        {
            return null;
        }

        int pivot = candidates
            .Where(row => Quality(row) >= PivotThreshold * best)
            .OrderBy(row => rows[row].Count)
            .First();
        UnusedRows.Remove(pivot);
        pivots.Add((column, pivot));
        foreach (int other in rows[pivot].Keys)
        {
            RowsOf(other).Remove(pivot);
        }

        foreach (int row in candidates.Where(row => row != pivot))
        {
            Subtract(row, pivot, rows[row][column].Value / rows[pivot][column].Value, column);
        }

        return pivot;
    }

    private void Subtract(int row, int pivot, double factor, int pivotColumn)
    {
        foreach (var (column, entry) in rows[pivot])
        {
            rows[row].TryGetValue(column, out var old);
            double value = old.Value - (factor * entry.Value);
            double scale = Math.Max(old.Scale, Math.Abs(factor * entry.Value));
            if (column == pivotColumn || Math.Abs(value) <= Cancelled * scale)
            {
                rows[row].Remove(column);
                RowsOf(column).Remove(row);
            }
            else
            {
                rows[row][column] = (value, scale);
                RowsOf(column).Add(row);
            }
        }
    }

    private SortedSet<int> RowsOf(int column)
    {
        if (!rowsOf.TryGetValue(column, out SortedSet<int>? set))
        {
            set = [];
            rowsOf[column] = set;
        }

        return set;
    }
}

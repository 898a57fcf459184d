using EqSim.Numerics;

namespace EqSim.Runtime;

/// <summary>
/// The partial derivatives of one value by the unknowns that it depends on, in their order. Null stands for a constant.
/// </summary>
internal sealed class Gradient(int[] columns, double[] values)
{
    public int[] Columns { get; } = columns;

    public double[] Values { get; } = values;

    public double this[int column] => Array.BinarySearch(Columns, column) is >= 0 and int entry ? Values[entry] : 0;

    public static Gradient Unit(int column) => new([column], [1]);

    public static bool AreEqual(Gradient? first, Gradient? second) =>
        first == second
        || (
            first is not null
            && second is not null
            && first.Columns.SequenceEqual(second.Columns)
            && first.Values.SequenceEqual(second.Values)
        );

    /// <summary>a·x + b·y.</summary>
    public static Gradient? Combine(double a, Gradient? x, double b = 0, Gradient? y = null)
    {
        if (x is null || y is null)
        {
            (double factor, Gradient? only) = x is null ? (b, y) : (a, x);
            return only is null || factor == 1
                ? only
                : new Gradient(only.Columns, Array.ConvertAll(only.Values, value => Times(factor, value)));
        }

        int[] union = new int[x.Columns.Length + y.Columns.Length];
        double[] sums = new double[union.Length];
        int count = 0;
        for (int i = 0, j = 0; i < x.Columns.Length || j < y.Columns.Length; count++)
        {
            int left = i < x.Columns.Length ? x.Columns[i] : int.MaxValue;
            int right = j < y.Columns.Length ? y.Columns[j] : int.MaxValue;
            union[count] = Math.Min(left, right);
            sums[count] = (left <= right ? Times(a, x.Values[i++]) : 0) + (right <= left ? Times(b, y.Values[j++]) : 0);
        }

        return count == union.Length ? new Gradient(union, sums) : new Gradient(union[..count], sums[..count]);
    }

    /// <summary>
    /// The square matrix of the rows' entries from a column on. Its diagonal is always among its entries.
    /// </summary>
    public static (SparsityPattern Pattern, double[] Values) Matrix(IReadOnlyList<Gradient?> rows, int firstColumn = 0)
    {
        List<(int Row, double Value)>[] byColumn = [.. rows.Select(_ => new List<(int, double)>())];
        for (int row = 0; row < rows.Count; row++)
        {
            byColumn[row].Add((row, rows[row]?[firstColumn + row] ?? 0));
            foreach (var (column, value) in rows[row]?.Entries() ?? [])
            {
                if (column >= firstColumn && column != firstColumn + row)
                {
                    byColumn[column - firstColumn].Add((row, value));
                }
            }
        }

        int[] starts = new int[rows.Count + 1];
        for (int column = 0; column < rows.Count; column++)
        {
            starts[column + 1] = starts[column] + byColumn[column].Count;
        }

        (int Row, double Value)[] entries = [.. byColumn.SelectMany(column => column)];
        return (
            new SparsityPattern(starts, Array.ConvertAll(entries, entry => entry.Row)),
            Array.ConvertAll(entries, entry => entry.Value)
        );
    }

    public IEnumerable<(int Column, double Value)> Entries() => Columns.Zip(Values);

    /// <summary>How much the value can change when each unknown changes by its scale.</summary>
    public double Reach(double[] scales) =>
        Entries().Sum(entry => double.IsFinite(entry.Value) ? Math.Abs(entry.Value) * scales[entry.Column] : 0);

    // NaN marks a corner, such as that of sqrt(v^2) at zero, which a factor of zero flattens. An infinite slope it does
    // not.
    private static double Times(double factor, double value) => factor == 0 && double.IsNaN(value) ? 0 : factor * value;
}

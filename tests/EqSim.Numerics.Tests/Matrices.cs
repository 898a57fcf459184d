namespace EqSim.Numerics.Tests;

internal static class Matrices
{
    public static SparsityPattern Pattern(int size, Func<int, int, bool> holds)
    {
        var starts = new int[size + 1];
        var rows = new List<int>();
        for (int column = 0; column < size; column++)
        {
            rows.AddRange(Enumerable.Range(0, size).Where(row => holds(row, column)));
            starts[column + 1] = rows.Count;
        }

        return new SparsityPattern(starts, [.. rows]);
    }

    public static SparsityPattern Full(int size) => Pattern(size, (_, _) => true);

    public static double[] Values(SparsityPattern pattern, Func<int, int, double> entry) =>
        [.. pattern.Rows.Zip(pattern.Columns(), entry)];

    public static double[] Multiply(SparsityPattern pattern, double[] values, double[] x)
    {
        var product = new double[pattern.Size];
        int[] columns = pattern.Columns();
        for (int entry = 0; entry < values.Length; entry++)
        {
            product[pattern.Rows[entry]] += values[entry] * x[columns[entry]];
        }

        return product;
    }
}

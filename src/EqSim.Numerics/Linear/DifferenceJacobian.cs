using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

internal interface IVectorFunction
{
    bool Evaluate(ReadOnlySpan<double> point, Span<double> result);
}

/// <summary>A Jacobian by one-sided differences, with one evaluation for each colour of columns.</summary>
[Transient]
internal sealed class DifferenceJacobian
{
    private readonly SparsityPattern pattern;
    private readonly int[][] groups;
    private readonly double[] shifted;
    private readonly double[] result;
    private readonly int[] longRows;

    /// <summary>For each long row, the sum of the increments that reach it; zero for the others.</summary>
    private readonly double[] lumpedIncrements;

    /// <param name="pattern">The entries to find.</param>
    /// <param name="longestRow">
    /// In a longer row, the entries of one colour all get their mean, which is exact for like members on a shared node.
    /// </param>
    public DifferenceJacobian(SparsityPattern pattern, int longestRow = int.MaxValue)
    {
        this.pattern = pattern;
        groups = ColumnColouring.Groups(pattern, longestRow, out longRows);
        lumpedIncrements = new double[Lumps ? pattern.Size : 0];
        shifted = new double[pattern.Size];
        result = new double[pattern.Size];
    }

    public int Colours => groups.Length;

    /// <summary>Whether any row is lumped. The increments must then share their sign.</summary>
    public bool Lumps => longRows.Length > 0;

    /// <summary>Moves each unknown by its increment, or the other way where the function is undefined.</summary>
    [MethodImpl(Hot)]
    public bool Evaluate<TFunction>(
        TFunction function,
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> centre,
        double[] increments,
        double[] values
    )
        where TFunction : struct, IVectorFunction
    {
        point.CopyTo(shifted);
        foreach (ReadOnlySpan<int> group in groups)
        {
            if (!EitherWay(function, group, point, centre, increments, values))
            {
                // Its members may sit at opposite edges of the domain.
                for (int i = 0; i < group.Length; i++)
                {
                    if (group.Length == 1 || !EitherWay(function, group.Slice(i, 1), point, centre, increments, values))
                    {
                        return false;
                    }
                }
            }
        }

        return true;
    }

    [MethodImpl(Hot)]
    private bool EitherWay<TFunction>(
        TFunction function,
        ReadOnlySpan<int> group,
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> centre,
        double[] increments,
        double[] values
    )
        where TFunction : struct, IVectorFunction
    {
        bool isDefined = false;
        for (int sign = 1; sign >= -1 && !isDefined; sign -= 2)
        {
            foreach (int column in group)
            {
                shifted[column] = point[column] + (sign * increments[column]);
            }

            isDefined = function.Evaluate(shifted, result);
            foreach (int column in group)
            {
                double inverse = 1 / (shifted[column] - point[column]);
                shifted[column] = point[column];
                int end = pattern.ColumnStarts[column + 1];
                for (int entry = pattern.ColumnStarts[column]; isDefined && entry < end; entry++)
                {
                    values[entry] = (result[pattern.Rows[entry]] - centre[pattern.Rows[entry]]) * inverse;
                    isDefined = double.IsFinite(values[entry]);
                }
            }
        }

        if (isDefined && Lumps)
        {
            Lump(group, increments, values);
        }

        return isDefined;
    }

    /// <summary>
    /// Each entry of a long row holds the change that the whole group made, divided by its own increment.
    /// </summary>
    private void Lump(ReadOnlySpan<int> group, double[] increments, double[] values)
    {
        foreach (int row in longRows)
        {
            lumpedIncrements[row] = double.Epsilon;
        }

        foreach (int column in group)
        {
            foreach (int row in pattern.Column(column))
            {
                lumpedIncrements[row] += lumpedIncrements[row] > 0 ? Math.Abs(increments[column]) : 0;
            }
        }

        foreach (int column in group)
        {
            for (int entry = pattern.ColumnStarts[column]; entry < pattern.ColumnStarts[column + 1]; entry++)
            {
                double sum = lumpedIncrements[pattern.Rows[entry]];
                values[entry] *= sum > 0 ? Math.Abs(increments[column]) / sum : 1;
            }
        }
    }
}

using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Gaussian elimination by columns with partial pivoting. The diagonal holds the pivots' reciprocals.
/// </summary>
internal sealed unsafe class DenseLu(SparsityPattern pattern, bool judgesRank) : Factorization
{
    private const double SuspectPivot = 1e-12;

    private readonly int size = pattern.Size;
    private readonly int[] places = pattern.Places((row, column) => (column * pattern.Size) + row);
    private readonly double[] matrix = new double[checked(pattern.Size * pattern.Size)];

    [Transient]
    private readonly double[] errorBounds = new double[judgesRank ? pattern.Size * pattern.Size : 0];
    private readonly int[] pivotRows = new int[pattern.Size];

    public override double FactorWork => (double)size * size * (2 + (size / 12.0));

    public override double SolveWork => size * (8 + (size / 4.0));

    [MethodImpl(Hot)]
    public override bool Factor(ReadOnlySpan<double> values)
    {
        if (size == 1 && places.Length == 1)
        {
            matrix[0] = 1 / values[0];
            return double.IsFinite(matrix[0]) && matrix[0] != 0;
        }

        return Eliminate(values, judgesRank ? SuspectPivot : 0, tracksErrors: false)
            || (judgesRank && Eliminate(values, 0, tracksErrors: true));
    }

    [MethodImpl(Hot)]
    public override void Solve(Span<double> rightSide)
    {
        nint n = size;
        fixed (
            double* a = matrix,
                x = rightSide[..size]
        )
        {
            for (nint k = 0; k < n - 1; k++)
            {
                int row = pivotRows[k];
                double value = x[row];
                x[row] = x[k];
                x[k] = value;
                Simd.Subtract(x + k + 1, value, a + (k * n) + k + 1, n - k - 1);
            }

            for (nint k = n - 1; k >= 0; k--)
            {
                double value = x[k] * a[(k * n) + k];
                x[k] = value;
                Simd.Subtract(x, value, a + (k * n), k);
            }
        }
    }

    public override void Transfer(StateArchive archive)
    {
        archive.Values(matrix);
        archive.Values(pivotRows);
    }

    [MethodImpl(Hot)]
    private bool Eliminate(ReadOnlySpan<double> values, double floor, bool tracksErrors)
    {
        nint n = size;
        matrix.AsSpan().Clear();
        if (tracksErrors)
        {
            errorBounds.AsSpan().Clear();
        }

        fixed (double* a = matrix)
        {
            for (int entry = 0; entry < places.Length; entry++)
            {
                a[places[entry]] = values[entry];
            }

            for (nint k = 0; k < n; k++)
            {
                double* column = a + (k * n);
                nint row = k;
                for (nint i = k + 1; i < n; i++)
                {
                    row = Math.Abs(column[i]) > Math.Abs(column[row]) ? i : row;
                }

                double pivot = column[row];
                double inverse = 1 / pivot;
                if (!(Math.Abs(pivot) > floor && double.IsFinite(pivot * inverse)))
                {
                    return false;
                }

                pivotRows[k] = (int)row;
                column[row] = column[k];
                column[k] = inverse;
                for (nint i = k + 1; i < n; i++)
                {
                    column[i] *= inverse;
                }

                for (double* other = column + n; other < a + (n * n); other += n)
                {
                    double value = other[row];
                    other[row] = other[k];
                    other[k] = value;
                    if (value != 0)
                    {
                        Simd.Subtract(other + k + 1, value, column + k + 1, n - k - 1);
                    }
                }

                if (tracksErrors)
                {
                    ZeroCancelledEntries((int)k, (int)row);
                }
            }
        }

        return true;
    }

    /// <summary>
    /// A tiny pivot may be a true product of small entries, or what cancellation left of zero. This tells them apart,
    /// by a running bound on the rounding error of each entry.
    /// </summary>
    private void ZeroCancelledEntries(int k, int pivotRow)
    {
        for (int start = k * size; start < matrix.Length; start += size)
        {
            (errorBounds[start + k], errorBounds[start + pivotRow]) = (
                errorBounds[start + pivotRow],
                errorBounds[start + k]
            );
        }

        double inverse = Math.Abs(matrix[(k * size) + k]);
        double pivotError = errorBounds[(k * size) + k] * inverse;
        for (int start = (k + 1) * size; start < matrix.Length; start += size)
        {
            double upper = Math.Abs(matrix[start + k]);
            for (int i = k + 1; i < size; i++)
            {
                double lower = Math.Abs(matrix[(k * size) + i]);
                double lowerError = (errorBounds[(k * size) + i] * inverse) + (lower * pivotError);
                ref double bound = ref errorBounds[start + i];
                bound =
                    Math.Max(bound, Math.Max(upper * lowerError, lower * errorBounds[start + k]))
                    + (4 * Epsilon * lower * upper);
                if (Math.Abs(matrix[start + i]) <= Math.Min(bound, SuspectPivot))
                {
                    matrix[start + i] = 0;
                }
            }
        }
    }
}

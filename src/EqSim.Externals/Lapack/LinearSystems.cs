namespace EqSim.Externals;

/// <summary>
/// LAPACK's routines for linear systems, with their arguments in its order. Callers read the packed factors and the
/// pivots, which MathNet.Numerics does not give in that form.
/// </summary>
public static class LinearSystems
{
    public static double Dgetrf(ExternalArguments call)
    {
        var a = MatrixView.Of(call, 2, call.Integer(0), call.Integer(1));
        return call.Set(5, Factor(a, call.Array(4, Math.Min(a.Rows, a.Columns)).Data));
    }

    public static double Dgesv(ExternalArguments call)
    {
        int n = call.Integer(0);
        return call.Set(
            7,
            Solve(MatrixView.Of(call, 2, n, n), MatrixView.Of(call, 5, n, call.Integer(1)), call.Array(4, n).Data)
        );
    }

    public static double Dgetrs(ExternalArguments call)
    {
        int n = call.Integer(1);
        Substitute(
            MatrixView.Of(call, 3, n, n),
            Pivots(call, 5, n),
            MatrixView.Of(call, 6, n, call.Integer(2)),
            Letter(call, 0) != 'N'
        );
        return call.Set(8, 0);
    }

    public static double Dgetri(ExternalArguments call)
    {
        var factors = MatrixView.Of(call, 1, call.Integer(0), call.Integer(0));
        int zero = FirstZeroPivot(factors);
        if (zero == 0)
        {
            factors.CopyFrom(
                Substitute(
                    factors,
                    Pivots(call, 3, factors.Rows),
                    MatrixView.Identity(factors.Rows),
                    isTransposed: false
                )
            );
        }

        return call.Set(6, zero);
    }

    /// <summary>Gives the exact reciprocal condition number, where LAPACK estimates it.</summary>
    public static double Dgecon(ExternalArguments call)
    {
        var factors = MatrixView.Of(call, 2, call.Integer(1), call.Integer(1));
        bool isSingular = FirstZeroPivot(factors) > 0 || call.Real(4) == 0;
        call.Set(
            5,
            factors.Rows == 0 ? 1
                : isSingular ? 0
                : 1
                    / (
                        call.Real(4)
                        * Norm(
                            Letter(call, 0),
                            Substitute(factors, [], MatrixView.Identity(factors.Rows), isTransposed: false)
                        )
                    )
        );
        return call.Set(8, 0);
    }

    /// <summary>Neither equilibrates nor refines, and gives NaN for the error bounds.</summary>
    public static double Dgesvx(ExternalArguments call)
    {
        SchurRoutines.Require(call, Letter(call, 0) == 'N', "dgesvx with given factors or with equilibration");
        int n = call.Integer(2);
        int columns = call.Integer(3);
        bool isTransposed = Letter(call, 1) != 'N';
        MatrixView a = MatrixView.Of(call, 4, n, n);
        MatrixView factors = MatrixView.Of(call, 6, n, n).CopyFrom(a);
        int zero = Factor(factors, call.Array(8, n).Data);
        char norm = isTransposed ? 'I' : '1';
        double condition =
            n == 0 ? 1
            : zero > 0 ? 0
            : 1
                / (
                    Norm(norm, a)
                    * Norm(norm, Substitute(factors, Pivots(call, 8, n), MatrixView.Identity(n), isTransposed: false))
                );
        if (zero == 0)
        {
            Substitute(
                factors,
                Pivots(call, 8, n),
                MatrixView.Of(call, 14, n, columns).CopyFrom(MatrixView.Of(call, 12, n, columns)),
                isTransposed
            );
        }

        Array.Fill(call.Array(17).Data, double.NaN);
        Array.Fill(call.Array(18).Data, double.NaN);
        call.Set(16, condition);
        return call.Set(
            21,
            zero > 0 ? zero
                : condition < SchurForm.Epsilon / 2 ? n + 1
                : 0
        );
    }

    public static double Dlange(ExternalArguments call) =>
        Norm(Letter(call, 0), MatrixView.Of(call, 3, call.Integer(1), call.Integer(2)));

    public static double Dgtsv(ExternalArguments call)
    {
        int n = call.Integer(0);
        double[] below = call.Array(2, n - 1).Data;
        double[] diagonal = call.Array(3, n).Data;
        double[] above = call.Array(4, n - 1).Data;
        var b = MatrixView.Of(call, 5, n, call.Integer(1));
        MatrixView band = MatrixView
            .Zeros(4, n)
            .Fill(
                (row, j) =>
                    row == 1 && j > 0 ? above[j - 1]
                    : row == 2 ? diagonal[j]
                    : row == 3 && j < n - 1 ? below[j]
                    : 0
            );
        return call.Set(7, SolveBanded(band, 1, 1, b, new double[n]));
    }

    public static double Dgbsv(ExternalArguments call)
    {
        int n = call.Integer(0);
        int lower = Math.Max(0, call.Integer(1));
        int upper = Math.Max(0, call.Integer(2));
        return call.Set(
            9,
            SolveBanded(
                MatrixView.Of(call, 4, (2 * lower) + upper + 1, n),
                lower,
                upper,
                MatrixView.Of(call, 7, n, call.Integer(3)),
                call.Array(6, n).Data
            )
        );
    }

    public static double Dpotrf(ExternalArguments call)
    {
        var a = MatrixView.Of(call, 2, call.Integer(1), call.Integer(1));
        MatrixView l = Letter(call, 0) == 'U' ? a.Transposed : a;
        for (int j = 0; j < l.Rows; j++)
        {
            for (int i = j; i < l.Rows; i++)
            {
                double sum = l[i, j];
                for (int k = 0; k < j; k++)
                {
                    sum -= l[i, k] * l[j, k];
                }

                if (i == j && !(sum > 0))
                {
                    return call.Set(4, j + 1);
                }

                l[i, j] = i == j ? Math.Sqrt(sum) : sum / l[j, j];
            }
        }

        return call.Set(4, 0);
    }

    public static double Dtrsm(ExternalArguments call)
    {
        var b = MatrixView.Of(call, 9, call.Integer(4), call.Integer(5));
        bool isOnRight = Letter(call, 0) == 'R';
        double scale = call.Real(6);
        b.Fill((i, j) => scale * b[i, j]);

        // X A = B is the transpose of A' X' = B'.
        MatrixView x = isOnRight ? b.Transposed : b;
        var a = MatrixView.Of(call, 7, x.Rows, x.Rows);
        bool transposes = isOnRight == (Letter(call, 2) == 'N');
        SolveTriangular(
            transposes ? a.Transposed : a,
            x,
            isUpper: transposes != (Letter(call, 1) == 'U'),
            hasUnitDiagonal: Letter(call, 3) == 'U'
        );
        return 0;
    }

    internal static char Letter(ExternalArguments call, int position) =>
        call.Text(position) is [var first, ..]
            ? char.ToUpperInvariant(first)
            : throw call.Misdeclared(position, "a letter");

    /// <summary>Overwrites both; gives the number of the first zero pivot, or 0.</summary>
    internal static int Solve(MatrixView a, MatrixView b, double[] pivots)
    {
        int zero = Factor(a, pivots);
        if (zero == 0)
        {
            Substitute(a, pivots.AsSpan(0, a.Rows), b, isTransposed: false);
        }

        return zero;
    }

    internal static int FirstZeroPivot(MatrixView factors) =>
        Enumerable.Range(1, Math.Min(factors.Rows, factors.Columns)).FirstOrDefault(k => factors[k - 1, k - 1] == 0);

    /// <param name="reach">How far from the diagonal the matrix has elements.</param>
    internal static void SolveTriangular(
        MatrixView a,
        MatrixView b,
        bool isUpper,
        bool hasUnitDiagonal,
        int reach = int.MaxValue / 2
    )
    {
        for (int step = 0; step < b.Rows; step++)
        {
            int i = isUpper ? b.Rows - 1 - step : step;
            for (int j = 0; j < b.Columns; j++)
            {
                for (int distance = 1; distance <= Math.Min(step, reach); distance++)
                {
                    int k = isUpper ? i + distance : i - distance;
                    b[i, j] -= a[i, k] * b[k, j];
                }

                b[i, j] /= hasUnitDiagonal ? 1 : a[i, i];
            }
        }
    }

    private static int Factor(MatrixView a, double[] pivots)
    {
        for (int k = 0; k < Math.Min(a.Rows, a.Columns); k++)
        {
            int pivot = PivotRow(a, k, a.Rows);
            pivots[k] = pivot + 1;
            a.SwapRows(k, pivot);
            Eliminate(a, k, a.Rows, a.Columns);
        }

        return FirstZeroPivot(a);
    }

    /// <summary>
    /// In band storage element (i, j) lies in row lower + upper + i - j, which is again a strided view.
    /// </summary>
    private static int SolveBanded(MatrixView band, int lower, int upper, MatrixView b, double[] pivots)
    {
        int n = band.Columns;
        band.Part(0, 0, lower, n).Fill((_, _) => 0);
        var a = new MatrixView(band.Data, n, n, band.RowStride, 1 - band.RowStride, (lower + upper) * band.RowStride);
        for (int k = 0; k < n; k++)
        {
            int rows = Math.Min(n, k + lower + 1);
            int columns = Math.Min(n, k + lower + upper + 1);
            int pivot = PivotRow(a, k, rows);
            pivots[k] = pivot + 1;
            a.Part(0, k, n, columns - k).SwapRows(k, pivot);
            b.SwapRows(k, pivot);
            if (a[k, k] == 0)
            {
                return k + 1;
            }

            Eliminate(a, k, rows, columns);
            b.Part(k + 1, 0, rows - k - 1, b.Columns).Fill((i, j) => b[k + 1 + i, j] - (a[k + 1 + i, k] * b[k, j]));
        }

        SolveTriangular(a, b, isUpper: true, hasUnitDiagonal: false, lower + upper);
        return 0;
    }

    private static int PivotRow(MatrixView a, int k, int rows)
    {
        int pivot = k;
        for (int i = k + 1; i < rows; i++)
        {
            pivot = Math.Abs(a[i, k]) > Math.Abs(a[pivot, k]) ? i : pivot;
        }

        return pivot;
    }

    private static void Eliminate(MatrixView a, int k, int rows, int columns)
    {
        for (int i = k + 1; i < rows && a[k, k] != 0; i++)
        {
            a[i, k] /= a[k, k];
            double factor = a[i, k];
            for (int j = k + 1; j < columns; j++)
            {
                a[i, j] -= factor * a[k, j];
            }
        }
    }

    private static MatrixView Substitute(
        MatrixView factors,
        ReadOnlySpan<double> pivots,
        MatrixView b,
        bool isTransposed
    )
    {
        for (int k = 0; k < pivots.Length && !isTransposed; k++)
        {
            b.SwapRows(k, (int)pivots[k] - 1);
        }

        MatrixView a = isTransposed ? factors.Transposed : factors;
        SolveTriangular(a, b, isUpper: false, hasUnitDiagonal: !isTransposed);
        SolveTriangular(a, b, isUpper: true, hasUnitDiagonal: isTransposed);
        for (int k = pivots.Length - 1; k >= 0 && isTransposed; k--)
        {
            b.SwapRows(k, (int)pivots[k] - 1);
        }

        return b;
    }

    private static double[] Pivots(ExternalArguments call, int position, int n)
    {
        double[] pivots = call.Array(position, n).Data.Take(n).ToArray();
        return pivots.All(row => row >= 1 && row <= n)
            ? pivots
            : throw call.Misdeclared(position, "the pivots of an LU factorisation");
    }

    internal static double Norm(char kind, MatrixView a) =>
        kind switch
        {
            'M' => a.Elements().Select(Math.Abs).DefaultIfEmpty().Max(),
            'I' => Enumerable
                .Range(0, a.Rows)
                .Select(i => a.Part(i, 0, 1, a.Columns).Elements().Sum(Math.Abs))
                .DefaultIfEmpty()
                .Max(),
            '1' or 'O' => Norm('I', a.Transposed),
            _ => a.Length(),
        };
}

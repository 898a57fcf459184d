using System.Numerics;
using EqSim.Equations;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EqSim.Studies.Linear;

/// <summary>Eigenvalues and the exponential of a square matrix.</summary>
internal static class Spectrum
{
    public const double Epsilon = 2.220446049250313e-16;

    // Deflating takes a singular value decomposition for each eigenvalue at zero.
    private const int LargestDeflated = 300;

    /// <summary>From right to left, and of a pair the upper first.</summary>
    /// <exception cref="EqSimException">The iteration does not converge.</exception>
    public static Complex[] Eigenvalues(double[][] rows)
    {
        double[][] balanced = [.. rows.Select(row => row.ToArray())];
        Balance(balanced, balanced.Length);
        try
        {
            Matrix<double> matrix = Matrix<double>.Build.Dense(rows.Length, rows.Length, (i, j) => balanced[i][j]);
            Complex[] values = Of(matrix);
            if (
                rows.Length is > 0 and <= LargestDeflated
                && values.Min(value => value.Magnitude) <= 1e-3 * matrix.InfinityNorm()
            )
            {
                Matrix<double> regular = Deflated(matrix);
                values = regular == matrix ? values : [.. Of(regular), .. new Complex[rows.Length - regular.RowCount]];
            }

            double noise = rows.Length == 0 ? 0 : 4 * Epsilon * matrix.InfinityNorm();
            return
            [
                .. values
                    .Select(value => new Complex(Math.Abs(value.Real) <= noise ? 0 : value.Real, value.Imaginary + 0.0))
                    .OrderByDescending(value => value.Real)
                    .ThenByDescending(value => Math.Abs(value.Imaginary))
                    .ThenByDescending(value => value.Imaginary),
            ];
        }
        catch (NonConvergenceException)
        {
            throw new EqSimException(
                StudyCodes.NoEigenvalues,
                "the eigenvalues of the linear model could not be computed"
            );
        }
    }

    /// <summary>
    /// Scales the first rows and their columns by powers of two until each row is about as large as its column (Parlett
    /// and Reinsch, 1969).
    /// </summary>
    public static void Balance(double[][] rows, int count)
    {
        for (bool changed = true; changed; )
        {
            changed = false;
            for (int i = 0; i < count; i++)
            {
                double across = rows[i].Where((_, j) => j != i).Sum(Math.Abs);
                double down = rows.Where((_, j) => j != i).Sum(row => Math.Abs(row[i]));

                // Beside a row or a column that is empty, the other can be made as small as the diagonal.
                double diagonal = Math.Abs(rows[i][i]);
                if (across == 0 && down > diagonal)
                {
                    across = diagonal * diagonal / down;
                }
                else if (down == 0 && across > diagonal)
                {
                    down = diagonal * diagonal / across;
                }

                double factor =
                    across > 0 && down > 0
                        ? Math.ScaleB(1, (int)Math.Round((Math.Log2(across) - Math.Log2(down)) / 2))
                        : 1;
                if ((down * factor) + (across / factor) < 0.9 * (down + across))
                {
                    changed = true;
                    Array.ForEach(rows, row => row[i] *= factor);
                    rows[i] = Array.ConvertAll(rows[i], entry => entry / factor);
                }
            }
        }
    }

    /// <summary>
    /// By scaling and squaring. The identity is kept apart, so that slow modes beside fast ones do not drown in it.
    /// </summary>
    public static Matrix<double> Exponential(Matrix<double> matrix)
    {
        const int Terms = 14;
        int squarings = (int)Math.Max(0, Math.Ceiling(Math.Log2(matrix.InfinityNorm())) + 2);
        Matrix<double> small = matrix * Math.ScaleB(1, -squarings);
        Matrix<double> term = small;
        Matrix<double> sum = small;
        for (int order = 2; order <= Terms; order++)
        {
            term = term * small / order;
            sum += term;
        }

        for (int i = 0; i < squarings; i++)
        {
            sum = (sum * sum) + (2 * sum);
        }

        return sum + Matrix<double>.Build.DenseIdentity(matrix.RowCount);
    }

    private static Complex[] Of(Matrix<double> matrix) => matrix.RowCount == 0 ? [] : [.. matrix.Evd().EigenValues];

    // Rounding would spread k integrators in a row over a circle of radius ε^(1/k), so the null space is split off
    // first, again and again.
    private static Matrix<double> Deflated(Matrix<double> matrix)
    {
        double noise = 4 * Epsilon * matrix.InfinityNorm();
        while (matrix.RowCount > 0)
        {
            var svd = matrix.Svd();
            int rank = svd.S.Count(value => value > noise);
            if (rank >= matrix.RowCount)
            {
                break;
            }

            Matrix<double>? basis = rank == 0 ? null : svd.VT.SubMatrix(0, rank, 0, matrix.ColumnCount);
            matrix = basis is null ? Matrix<double>.Build.Dense(0, 0) : basis * matrix * basis.Transpose();
        }

        return matrix;
    }
}

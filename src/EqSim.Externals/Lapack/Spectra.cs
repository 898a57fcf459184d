using EqSim.Execution;
using EqSim.Execution.Values;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using static EqSim.Externals.LinearSystems;

namespace EqSim.Externals;

/// <summary>
/// LAPACK's routines for eigenvalues and singular values, through MathNet.Numerics. The order of eigenvalues and the
/// signs of vectors may differ.
/// </summary>
public static class Spectra
{
    public static double Dgeev(ExternalArguments call)
    {
        int n = call.Integer(2);
        var a = MatrixView.Of(call, 3, n, n);
        if (Letter(call, 0) != 'N')
        {
            return call.Set(13, SchurRoutines.EigenSystem(call, a, 0, 5));
        }

        if (Eigen(call, a, 5) is not { } eigen)
        {
            return call.Set(13, Math.Sign(n));
        }

        if (Letter(call, 1) == 'V')
        {
            // A complex pair shares two columns, the real and the imaginary part of the first one's vector.
            MatrixView vectors = MatrixView.Of(call, 9, n, n).Fill((i, j) => eigen.EigenVectors[i, j]);
            for (int j = 0; j < n; j += eigen.EigenValues[j].Imaginary == 0 ? 1 : 2)
            {
                Normalise(vectors.Part(0, j, n, eigen.EigenValues[j].Imaginary == 0 ? 1 : 2));
            }
        }

        return call.Set(13, 0);
    }

    public static double Dgesvd(ExternalArguments call) =>
        call.Set(13, SingularValues(call, 2, Letter(call, 0), Letter(call, 1)));

    public static double Dgesdd(ExternalArguments call) =>
        call.Set(13, SingularValues(call, 1, Letter(call, 0), Letter(call, 0)));

    /// <summary>The shortest least-squares solution. The rank is judged by the singular values.</summary>
    public static double Dgelsy(ExternalArguments call)
    {
        var a = MatrixView.Of(call, 3, call.Integer(0), call.Integer(1));
        var b = MatrixView.Of(call, 5, Math.Max(a.Rows, a.Columns), call.Integer(2));
        Svd<double>? svd = Decompose(a, matrix => matrix.Svd());
        double least = svd is null ? 0 : svd.S[0] * Math.Max(call.Real(8), SchurForm.Epsilon);
        int rank = svd?.S.Count(value => value > least) ?? 0;
        MatrixView weights = MatrixView
            .Zeros(rank, b.Columns)
            .Fill((k, j) => Enumerable.Range(0, a.Rows).Sum(i => svd!.U[i, k] * b[i, j]) / svd!.S[k]);
        b.Part(0, 0, a.Columns, b.Columns)
            .Fill((i, j) => Enumerable.Range(0, rank).Sum(k => svd!.VT[k, i] * weights[k, j]));
        call.Set(9, rank);
        return call.Set(call.Count - 1, svd is null && a.Rows * a.Columns > 0 ? 1 : 0);
    }

    /// <param name="position">Of the real parts of the eigenvalues, which the imaginary parts follow.</param>
    private static Evd<double>? Eigen(ExternalArguments call, MatrixView a, int position)
    {
        Evd<double>? eigen = Decompose(a, matrix => matrix.Evd());
        if (eigen is not null)
        {
            MatrixView.Of(call, position, a.Rows, 1).Fill((i, _) => eigen.EigenValues[i].Real);
            MatrixView.Of(call, position + 1, a.Rows, 1).Fill((i, _) => eigen.EigenValues[i].Imaginary);
        }

        return eigen;
    }

    /// <param name="first">The position of the number of rows.</param>
    private static int SingularValues(ExternalArguments call, int first, char leftJob, char rightJob)
    {
        var a = MatrixView.Of(call, first + 2, call.Integer(first), call.Integer(first + 1));
        int count = Math.Min(a.Rows, a.Columns);
        if (leftJob == 'O' || rightJob == 'O')
        {
            throw Place.Error(
                call.Place,
                FunctionCodes.UnsupportedExternalOption,
                $"Singular vectors that overwrite the matrix are not supported."
            );
        }

        if (Decompose(a, matrix => matrix.Svd()) is not { } svd)
        {
            return Math.Sign(count);
        }

        MatrixView.Of(call, first + 4, count, 1).Fill((i, _) => svd.S[i]);
        MatrixView
            .Of(
                call,
                first + 5,
                leftJob == 'N' ? 0 : a.Rows,
                leftJob switch
                {
                    'A' => a.Rows,
                    'S' => count,
                    _ => 0,
                }
            )
            .Fill((i, j) => svd.U[i, j]);
        MatrixView
            .Of(
                call,
                first + 7,
                rightJob switch
                {
                    'A' => a.Columns,
                    'S' => count,
                    _ => 0,
                },
                rightJob == 'N' ? 0 : a.Columns
            )
            .Fill((i, j) => svd.VT[i, j]);
        return 0;
    }

    /// <summary>Null for an empty matrix, one that is not finite, or no convergence.</summary>
    private static T? Decompose<T>(MatrixView a, Func<Matrix<double>, T> decompose)
        where T : class
    {
        try
        {
            return a.Rows * a.Columns > 0 && a.Elements().All(element => double.IsFinite(element))
                ? decompose(Matrix<double>.Build.Dense(a.Rows, a.Columns, (i, j) => a[i, j]))
                : null;
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }

    /// <summary>To length 1, and a complex vector so that its greatest element is real.</summary>
    internal static void Normalise(MatrixView vector)
    {
        double length = vector.Length();
        int greatest = Enumerable
            .Range(0, vector.Rows)
            .OrderByDescending(i => vector.Part(i, 0, 1, vector.Columns).Length())
            .First();
        double angle = vector.Columns == 1 ? 0 : Math.Atan2(vector[greatest, 1], vector[greatest, 0]);
        MatrixView old = MatrixView
            .Zeros(vector.Rows, 2)
            .Fill((i, j) => j < vector.Columns ? vector[i, j] / length : 0);
        vector.Fill((i, j) => (Math.Cos(angle) * old[i, j]) + (Math.Sin(angle) * (j == 0 ? old[i, 1] : -old[i, 0])));
    }
}

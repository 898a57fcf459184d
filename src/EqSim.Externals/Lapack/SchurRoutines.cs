using System.Numerics;
using EqSim.Execution;
using EqSim.Execution.Values;
using static EqSim.Externals.LinearSystems;

namespace EqSim.Externals;

/// <summary>
/// LAPACK's routines that give or take a real Schur form. The form is not unique, and may differ from LAPACK's.
/// </summary>
public static class SchurRoutines
{
    public static double Dgees(ExternalArguments call)
    {
        int n = call.Integer(3);
        Require(call, Letter(call, 1) == 'N', "dgees with sorted eigenvalues");
        var form = new SchurForm(
            MatrixView.Of(call, 4, n, n),
            Letter(call, 0) == 'V' ? MatrixView.Of(call, 9, n, n).CopyFrom(MatrixView.Identity(n)) : default
        );
        return call.Set(14, Reduce(call, form, 7));
    }

    public static double Dhseqr(ExternalArguments call)
    {
        int n = call.Integer(2);
        var h = MatrixView.Of(call, 5, n, n);
        MatrixView z = Letter(call, 1) switch
        {
            'N' => default,
            'I' => MatrixView.Of(call, 9, n, n).CopyFrom(MatrixView.Identity(n)),
            _ => MatrixView.Of(call, 9, n, n),
        };
        return call.Set(13, Reduce(call, new SchurForm(h.Fill((i, j) => i > j + 1 ? 0 : h[i, j]), z), 7));
    }

    /// <summary>Does not balance, and gives NaN for the condition numbers.</summary>
    public static double Dgeevx(ExternalArguments call)
    {
        int n = call.Integer(4);
        var a = MatrixView.Of(call, 5, n, n);
        call.Set(13, 1);
        call.Set(14, n);
        call.Set(16, Norm('1', a));
        MatrixView.Of(call, 15, n, 1).Fill((_, _) => 1);
        Array.Fill(call.Array(17).Data, double.NaN);
        Array.Fill(call.Array(18).Data, double.NaN);
        return call.Set(22, EigenSystem(call, a, 1, 7));
    }

    public static double Dtrevc(ExternalArguments call)
    {
        int n = call.Integer(3);
        Require(call, Letter(call, 1) != 'S', "dtrevc for chosen eigenvalues");
        foreach (bool areLeft in (bool[])[true, false])
        {
            if (Letter(call, 0) != (areLeft ? 'R' : 'L'))
            {
                var vectors = MatrixView.Of(call, areLeft ? 6 : 8, n, n);
                var form = new SchurForm(MatrixView.Of(call, 4, n, n), Letter(call, 1) == 'B' ? vectors : default);
                ScaleToGreatest(vectors.CopyFrom(form.Eigenvectors(areLeft)), form);
            }
        }

        call.Set(11, n);
        return call.Set(13, 0);
    }

    /// <summary>Gives the exact separation in the 1-norm, where LAPACK estimates it.</summary>
    public static double Dtrsen(ExternalArguments call)
    {
        int n = call.Integer(3);
        var form = new SchurForm(
            MatrixView.Of(call, 4, n, n),
            Letter(call, 1) == 'V' ? MatrixView.Of(call, 6, n, n) : default
        );
        int m = form.Reorder(Array.ConvertAll(call.Array(2, n).Data, flag => flag != 0));
        MatrixView Solved(MatrixView right)
        {
            SchurForm.SolveSylvester(form.T.Part(0, 0, m, m), form.T.Part(m, m, n - m, n - m), -1, right);
            return right;
        }

        WriteEigenvalues(call, form.Eigenvalues(), 8);
        call.Set(10, m);
        if (Letter(call, 0) is 'E' or 'B')
        {
            call.Set(
                11,
                1
                    / new Complex(
                        1,
                        Solved(MatrixView.Zeros(m, n - m).CopyFrom(form.T.Part(0, m, m, n - m))).Length()
                    ).Magnitude
            );
        }

        if (Letter(call, 0) is 'V' or 'B')
        {
            call.Set(
                12,
                m == 0 || m == n
                    ? Norm('1', form.T)
                    : 1
                        / Enumerable
                            .Range(0, m * (n - m))
                            .Max(unit =>
                                Solved(MatrixView.Zeros(m, n - m).Fill((i, j) => (j * m) + i == unit ? 1 : 0))
                                    .Elements()
                                    .Sum(Math.Abs)
                            )
            );
        }

        return call.Set(17, 0);
    }

    public static double Dtrsyl(ExternalArguments call)
    {
        int m = call.Integer(3);
        int n = call.Integer(4);
        MatrixView a = MatrixView.Of(call, 5, m, m);
        MatrixView b = MatrixView.Of(call, 7, n, n);
        MatrixView c = MatrixView.Of(call, 9, m, n);

        // A transpose is upper triangular again when its rows and columns are counted from the end.
        if (Letter(call, 0) != 'N')
        {
            a = a.Transposed.Reversed;
            c = c.UpsideDown;
        }

        if (Letter(call, 1) != 'N')
        {
            b = b.Transposed.Reversed;
            c = c.Transposed.UpsideDown.Transposed;
        }

        call.Set(11, 1);
        return call.Set(12, SchurForm.SolveSylvester(a, b, call.Real(2), c) ? 0 : 1);
    }

    /// <param name="jobs">The position of the letter for left vectors, which that for right ones follows.</param>
    /// <param name="results">The position of the real parts, which the imaginary parts and the vectors follow.</param>
    internal static int EigenSystem(ExternalArguments call, MatrixView a, int jobs, int results)
    {
        var form = new SchurForm(a, MatrixView.Identity(a.Rows));
        int failure = Reduce(call, form, results);
        for (int side = 0; side < 2 && failure == 0; side++)
        {
            if (Letter(call, jobs + side) == 'V')
            {
                MatrixView vectors = MatrixView
                    .Of(call, results + 2 + (2 * side), a.Rows, a.Rows)
                    .CopyFrom(form.Eigenvectors(areLeft: side == 0));
                SchurForm
                    .BlocksOf(a)
                    .ForEach(block => Spectra.Normalise(vectors.Part(0, block.First, a.Rows, block.Size)));
            }
        }

        return failure;
    }

    /// <summary>So that the greatest element of each vector, by the sum of its two parts' magnitudes, is 1.</summary>
    internal static void ScaleToGreatest(MatrixView vectors, SchurForm form)
    {
        foreach (
            MatrixView vector in SchurForm
                .BlocksOf(form.T)
                .Select(block => vectors.Part(0, block.First, vectors.Rows, block.Size))
        )
        {
            double greatest = Norm('I', vector);
            vector.Fill((i, j) => vector[i, j] / greatest);
        }
    }

    internal static void WriteEigenvalues(ExternalArguments call, Complex[] values, int position)
    {
        MatrixView.Of(call, position, values.Length, 1).Fill((i, _) => values[i].Real);
        MatrixView.Of(call, position + 1, values.Length, 1).Fill((i, _) => values[i].Imaginary);
    }

    internal static void Require(ExternalArguments call, bool isSupported, string what)
    {
        if (!isSupported)
        {
            throw Place.Error(call.Place, FunctionCodes.UnsupportedExternalOption, $"{what} is not supported.");
        }
    }

    private static int Reduce(ExternalArguments call, SchurForm form, int position)
    {
        bool hasConverged = form.Reduce();
        WriteEigenvalues(call, hasConverged ? form.Eigenvalues() : [], position);
        return hasConverged ? 0 : form.Order;
    }
}

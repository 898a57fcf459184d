using System.Numerics;
using static EqSim.Externals.LinearSystems;

namespace EqSim.Externals;

/// <summary>
/// LAPACK's routines for A x = λ B x. With a shift s that is far from every λ, the eigenvalues of (A - s B)⁻¹ B are 1 /
/// (λ - s), which also covers a singular B. Only the ratio of alpha and beta agrees with LAPACK's.
/// </summary>
public static class Pencils
{
    // In units of |A| / |B|; irrational, so that no model's eigenvalues are likely to lie on all of them.
    private static readonly double[] Shifts = [0, Math.Sqrt(0.5), -Math.Sqrt(0.3), Math.Sqrt(7), -Math.Sqrt(11)];

    public static double Dggev(ExternalArguments call) =>
        call.Set(16, Solve(call, 0, MatrixView.Of(call, 3, call.Integer(2), call.Integer(2)), 5));

    /// <summary>Does not balance, and gives NaN for the condition numbers.</summary>
    public static double Dggevx(ExternalArguments call)
    {
        int n = call.Integer(4);
        call.Set(16, 1);
        call.Set(17, n);
        Array.Fill(call.Array(18).Data, 1);
        Array.Fill(call.Array(19).Data, 1);
        call.Set(20, Norm('1', MatrixView.Of(call, 5, n, n)));
        call.Set(21, Norm('1', MatrixView.Of(call, 7, n, n)));
        Array.Fill(call.Array(22).Data, double.NaN);
        Array.Fill(call.Array(23).Data, double.NaN);
        return call.Set(28, Solve(call, 1, MatrixView.Of(call, 5, n, n), 7));
    }

    public static double Dhgeqz(ExternalArguments call)
    {
        SchurRoutines.Require(
            call,
            Letter(call, 0) == 'E' && Letter(call, 1) == 'N' && Letter(call, 2) == 'N',
            "dhgeqz with a Schur form"
        );
        int n = call.Integer(3);
        MatrixView h = MatrixView.Of(call, 6, n, n);
        MatrixView t = MatrixView.Of(call, 8, n, n);
        t.Fill((i, j) => i > j ? 0 : t[i, j]);
        return call.Set(19, Solve(call, 1, h.Fill((i, j) => i > j + 1 ? 0 : h[i, j]), 8));
    }

    /// <param name="jobs">The position of the letter for left vectors, which that for right ones follows.</param>
    /// <param name="second">The position of B, which the results follow.</param>
    private static int Solve(ExternalArguments call, int jobs, MatrixView a, int second)
    {
        int n = a.Rows;
        var b = MatrixView.Of(call, second, n, n);
        double unit = a.Length() > 0 && b.Length() > 0 ? a.Length() / b.Length() : 1;
        var (shift, inverse) = Shifts
            .Select(factor =>
                (
                    Shift: factor * unit,
                    Inverse: Inverse(MatrixView.Zeros(n, n).Fill((i, j) => a[i, j] - (factor * unit * b[i, j])))
                )
            )
            .OrderBy(candidate => candidate.Inverse?.Length() ?? double.PositiveInfinity)
            .First();
        var form = new SchurForm(inverse?.Times(b) ?? default, MatrixView.Identity(n));
        if (
            inverse is not { } shifted
            || shifted.Length() * (a.Length() + (unit * b.Length())) * SchurForm.Epsilon > 1
            || !form.Reduce()
        )
        {
            return n + 1;
        }

        // Inverting turns the imaginary parts round, so the first of a pair takes the other's eigenvalue and vector.
        double least = n * SchurForm.Epsilon * form.T.Length();
        Complex[] inverted = Array.ConvertAll(form.Eigenvalues(), value =>
            value.Imaginary == 0 && value.Magnitude <= least ? 0 : Complex.Conjugate(value)
        );
        SchurRoutines.WriteEigenvalues(
            call,
            Array.ConvertAll(inverted, value =>
                value == 0 ? 1 : (shift * value.Magnitude) + (Complex.Conjugate(value) / value.Magnitude)
            ),
            second + 2
        );
        MatrixView.Of(call, second + 4, n, 1).Fill((i, _) => inverted[i].Magnitude);
        for (int side = 0; side < 2; side++)
        {
            if (Letter(call, jobs + side) == 'V')
            {
                MatrixView found =
                    side == 0
                        ? shifted.Transposed.Times(form.Eigenvectors(areLeft: true))
                        : form.Eigenvectors(areLeft: false);
                SchurRoutines.ScaleToGreatest(
                    MatrixView
                        .Of(call, second + 5 + (2 * side), n, n)
                        .Fill((i, j) => inverted[j].Imaginary > 0 ? -found[i, j] : found[i, j]),
                    form
                );
            }
        }

        return 0;
    }

    private static MatrixView? Inverse(MatrixView a)
    {
        MatrixView inverse = MatrixView.Identity(a.Rows);
        return LinearSystems.Solve(a, inverse, new double[a.Rows]) == 0 ? inverse : null;
    }
}

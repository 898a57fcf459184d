using EqSim.Execution;
using EqSim.Execution.Values;
using static EqSim.Externals.LinearSystems;

namespace EqSim.Externals;

/// <summary>
/// LAPACK's routines that rest on Householder reflections I - tau v v' (Golub and Van Loan, chapter 5). The first
/// element of each v is 1, and the rest is stored where the reflection made zeros.
/// </summary>
public static class Reflections
{
    public static double Dgeqrf(ExternalArguments call)
    {
        var a = MatrixView.Of(call, 2, call.Integer(0), call.Integer(1));
        Factor(a, call.Array(4, Math.Min(a.Rows, a.Columns)).Data, null);
        return call.Set(7, 0);
    }

    public static double Dgeqp3(ExternalArguments call)
    {
        var a = MatrixView.Of(call, 2, call.Integer(0), call.Integer(1));
        var order = MatrixView.Of(call, 4, a.Columns, 1);
        if (order.Elements().Any(flag => flag != 0))
        {
            throw Place.Error(
                call.Place,
                FunctionCodes.UnsupportedExternalOption,
                $"A QR factorisation with columns fixed in advance is not supported."
            );
        }

        Factor(a, call.Array(5, Math.Min(a.Rows, a.Columns)).Data, order.Fill((i, _) => i + 1));
        return call.Set(call.Count - 1, 0);
    }

    public static double Dorgqr(ExternalArguments call)
    {
        // With more columns than rows, only the leading square can be orthogonal.
        var a = MatrixView.Of(call, 3, call.Integer(0), call.Integer(1));
        MatrixView q = MatrixView.Zeros(a.Rows, a.Columns).Fill((i, j) => i == j ? 1 : 0);
        Multiply(a, Factors(call, 5, call.Integer(2), a), q, isTransposed: false);
        a.CopyFrom(q);
        return call.Set(8, a.Columns > a.Rows ? -2 : 0);
    }

    public static double Dormqr(ExternalArguments call)
    {
        var c = MatrixView.Of(call, 8, call.Integer(2), call.Integer(3));
        bool isOnRight = Letter(call, 0) == 'R';
        MatrixView target = isOnRight ? c.Transposed : c;
        var a = MatrixView.Of(call, 5, target.Rows, call.Integer(4));
        Multiply(a, Factors(call, 7, a.Columns, a), target, isOnRight == (Letter(call, 1) == 'N'));
        return call.Set(12, 0);
    }

    public static double Dgehrd(ExternalArguments call)
    {
        (MatrixView a, int low, int high, double[] tau) = HessenbergArguments(call);
        Array.Clear(tau, 0, tau.Length);
        for (int k = low; k < high - 1; k++)
        {
            MatrixView v = a.Part(k + 1, k, high - k - 1, 1);
            tau[k] = Reflect(v);
            Apply(v, tau[k], a.Part(0, k + 1, high, v.Rows).Transposed);
            Apply(v, tau[k], a.Part(k + 1, k + 1, v.Rows, a.Columns - k - 1));
        }

        return call.Set(8, 0);
    }

    public static double Dorghr(ExternalArguments call)
    {
        (MatrixView a, int low, int high, double[] tau) = HessenbergArguments(call);
        var q = MatrixView.Identity(a.Rows);
        int count = Math.Max(0, high - low - 1);
        Multiply(
            a.Part(low + 1, low, count, count),
            tau.AsSpan(Math.Min(low, tau.Length), count),
            q.Part(low + 1, 0, count, q.Columns),
            isTransposed: false
        );
        a.CopyFrom(q);
        return call.Set(8, 0);
    }

    public static double Dormhr(ExternalArguments call)
    {
        var c = MatrixView.Of(call, 9, call.Integer(2), call.Integer(3));
        bool isOnRight = Letter(call, 0) == 'R';
        MatrixView target = isOnRight ? c.Transposed : c;
        int low = Math.Max(0, call.Integer(4) - 1);
        int count = Math.Min(target.Rows, call.Integer(5)) - low - 1;
        if (count > 0)
        {
            Multiply(
                MatrixView.Of(call, 6, target.Rows, target.Rows).Part(low + 1, low, count, count),
                call.Array(8, low + count).Data.AsSpan(low, count),
                target.Part(low + 1, 0, count, target.Columns),
                isOnRight == (Letter(call, 1) == 'N')
            );
        }

        return call.Set(13, 0);
    }

    /// <summary>Least squares, or the shortest solution, for a matrix of full rank.</summary>
    public static double Dgels(ExternalArguments call)
    {
        var given = MatrixView.Of(call, 4, call.Integer(1), call.Integer(2));
        MatrixView a = Letter(call, 0) == 'N' ? given : given.Transposed;
        bool isTall = a.Rows >= a.Columns;
        MatrixView tall = isTall ? a : a.Transposed;
        var b = MatrixView.Of(call, 6, tall.Rows, call.Integer(3));
        double[] tau = new double[tall.Columns];
        Factor(tall, tau, null);
        int zero = FirstZeroPivot(tall);
        if (zero == 0 && isTall)
        {
            Multiply(tall, tau, b, isTransposed: true);
            SolveTriangular(tall, b.Part(0, 0, tall.Columns, b.Columns), isUpper: true, hasUnitDiagonal: false);
        }
        else if (zero == 0)
        {
            SolveTriangular(a, b.Part(0, 0, a.Rows, b.Columns), isUpper: false, hasUnitDiagonal: false);
            b.Part(a.Rows, 0, b.Rows - a.Rows, b.Columns).Fill((_, _) => 0);
            Multiply(tall, tau, b, isTransposed: false);
        }

        return call.Set(10, zero);
    }

    /// <summary>
    /// Least squares under equality constraints, by the augmented system for the residual, the solution and the
    /// multipliers.
    /// </summary>
    public static double Dgglse(ExternalArguments call)
    {
        int m = call.Integer(0);
        int n = call.Integer(1);
        int p = call.Integer(2);
        MatrixView a = MatrixView.Of(call, 3, m, n);
        MatrixView b = MatrixView.Of(call, 5, p, n);
        MatrixView system = MatrixView.Zeros(m + n + p, m + n + p).Fill((i, j) => i == j && i < m ? 1 : 0);
        foreach (MatrixView half in (MatrixView[])[system, system.Transposed])
        {
            half.Part(0, m, m, n).CopyFrom(a);
            half.Part(m + n, m, p, n).CopyFrom(b);
        }

        var right = MatrixView.Zeros(m + n + p, 1);
        right.Part(0, 0, m, 1).CopyFrom(MatrixView.Of(call, 7, m, 1));
        right.Part(m + n, 0, p, 1).CopyFrom(MatrixView.Of(call, 8, p, 1));
        int zero = Solve(system, right, new double[system.Rows]);
        MatrixView.Of(call, 9, n, 1).CopyFrom(right.Part(m, 0, n, 1));
        return call.Set(12, Math.Min(zero, 1));
    }

    private static (MatrixView Matrix, int Low, int High, double[] Tau) HessenbergArguments(ExternalArguments call)
    {
        int n = call.Integer(0);
        return (
            MatrixView.Of(call, 3, n, n),
            Math.Max(0, call.Integer(1) - 1),
            Math.Min(n, call.Integer(2)),
            call.Array(5, n - 1).Data
        );
    }

    private static double[] Factors(ExternalArguments call, int position, int count, MatrixView a) =>
        [.. call.Array(position, count).Data.Take(Math.Min(count, Math.Min(a.Rows, a.Columns)))];

    /// <param name="order">
    /// If given, the longest remaining column is taken first, and the exchanges are made here too.
    /// </param>
    private static void Factor(MatrixView a, double[] tau, MatrixView? order)
    {
        for (int k = 0; k < Math.Min(a.Rows, a.Columns); k++)
        {
            if (order is { } columns)
            {
                int longest = Enumerable
                    .Range(k, a.Columns - k)
                    .OrderByDescending(j => a.Part(k, j, a.Rows - k, 1).Length())
                    .First();
                a.Transposed.SwapRows(k, longest);
                columns.SwapRows(k, longest);
            }

            MatrixView v = a.Part(k, k, a.Rows - k, 1);
            tau[k] = Reflect(v);
            Apply(v, tau[k], a.Part(k, k + 1, v.Rows, a.Columns - k - 1));
        }
    }

    /// <summary>Replaces c by Q c or Q' c.</summary>
    private static void Multiply(MatrixView reflections, ReadOnlySpan<double> tau, MatrixView c, bool isTransposed)
    {
        for (int step = 0; step < tau.Length; step++)
        {
            int k = isTransposed ? step : tau.Length - 1 - step;
            Apply(reflections.Part(k, k, c.Rows - k, 1), tau[k], c.Part(k, 0, c.Rows - k, c.Columns));
        }
    }

    /// <summary>Turns a column into its image's first element followed by v, and gives tau.</summary>
    private static double Reflect(MatrixView x)
    {
        if (x.Part(1, 0, x.Rows - 1, 1).Length() == 0)
        {
            return 0;
        }

        double alpha = x[0, 0];
        double beta = alpha < 0 ? x.Length() : -x.Length();
        x.Fill((i, _) => i == 0 ? beta : x[i, 0] / (alpha - beta));
        return (beta - alpha) / beta;
    }

    private static void Apply(MatrixView v, double tau, MatrixView c)
    {
        for (int j = 0; j < c.Columns; j++)
        {
            double share = c[0, j];
            for (int i = 1; i < c.Rows; i++)
            {
                share += v[i, 0] * c[i, j];
            }

            for (int i = 0; i < c.Rows; i++)
            {
                c[i, j] -= tau * share * (i == 0 ? 1 : v[i, 0]);
            }
        }
    }
}

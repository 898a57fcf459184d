using System.Numerics;

namespace EqSim.Externals;

/// <summary>
/// A = Z T Z', with Z orthogonal and T upper triangular but for a 2 by 2 block for each complex pair (Golub and Van
/// Loan, sections 7.4 to 7.6). MathNet.Numerics does not give this form. Every step is a plane rotation.
/// </summary>
/// <param name="Z">Is multiplied by each rotation. Without rows it is left out.</param>
internal readonly record struct SchurForm(MatrixView T, MatrixView Z)
{
    public const double Epsilon = 2.220446049250313e-16;

    private const int SweepsForEachEigenvalue = 60;

    public int Order => T.Rows;

    /// <summary>The first row and the size of each diagonal block.</summary>
    public static List<(int First, int Size)> BlocksOf(MatrixView t)
    {
        List<(int First, int Size)> blocks = [];
        for (int k = 0; k < t.Rows; k += blocks[blocks.Count - 1].Size)
        {
            blocks.Add((k, k + 1 < t.Rows && t[k + 1, k] != 0 ? 2 : 1));
        }

        return blocks;
    }

    /// <summary>
    /// Overwrites c with the X of A X + sign X B = C, for A and B of this form (Bartels and Stewart, 1972). False if
    /// they come so near to sharing an eigenvalue that one had to be moved.
    /// </summary>
    public static bool SolveSylvester(MatrixView a, MatrixView b, double sign, MatrixView c)
    {
        bool isRegular = true;
        double least = Math.Max(Epsilon * Math.Max(a.Length(), b.Length()), 1e-290);
        List<(int First, int Size)> rows = BlocksOf(a);
        foreach (var (column, width) in BlocksOf(b))
        {
            foreach (var (row, height) in Enumerable.Reverse(rows))
            {
                MatrixView Right() =>
                    MatrixView.Zeros(height * width, 1).Fill((k, _) => Known(row + (k / width), column + (k % width)));

                double Known(int i, int j) =>
                    c[i, j]
                    - Enumerable.Range(row + height, a.Rows - row - height).Sum(k => a[i, k] * c[k, j])
                    - (sign * Enumerable.Range(0, column).Sum(k => c[i, k] * b[k, j]));

                MatrixView System(double shift) =>
                    MatrixView
                        .Zeros(height * width, height * width)
                        .Fill(
                            (k, l) =>
                                (k == l ? shift : 0)
                                + (k % width == l % width ? a[row + (k / width), row + (l / width)] : 0)
                                + (k / width == l / width ? sign * b[column + (l % width), column + (k % width)] : 0)
                        );

                MatrixView factors = System(0);
                MatrixView x = Right();
                if (
                    LinearSystems.Solve(factors, x, new double[x.Rows]) != 0
                    || Enumerable.Range(0, x.Rows).Any(k => Math.Abs(factors[k, k]) < least)
                )
                {
                    MatrixView perturbed = System(2 * least);
                    x = Right();
                    LinearSystems.Solve(perturbed, x, new double[x.Rows]);
                    isRegular = false;
                }

                c.Part(row, column, height, width).Fill((i, j) => x[(i * width) + j, 0]);
            }
        }

        return isRegular;
    }

    /// <summary>
    /// Brings any square matrix to this form; false if it is not finite, or the iteration does not converge.
    /// </summary>
    public bool Reduce()
    {
        for (int j = 0; j < Order - 2; j++)
        {
            for (int i = Order - 1; i > j + 1; i--)
            {
                Annihilate(i, j);
            }
        }

        double norm = T.Length();
        for (int high = Order - 1, sweeps = 0; high > 0 && double.IsFinite(norm); )
        {
            int low = high;
            while (
                low > 0
                && Math.Abs(T[low, low - 1])
                    > Epsilon
                        * (Math.Abs(T[low, low]) + Math.Abs(T[low - 1, low - 1]) is > 0 and var near ? near : norm)
            )
            {
                low--;
            }

            if (low > 0)
            {
                T[low, low - 1] = 0;
            }

            if (high - low < 2)
            {
                Standardise(low, high - low + 1);
                high = low - 1;
                sweeps = 0;
            }
            else if (++sweeps > SweepsForEachEigenvalue)
            {
                return false;
            }
            else
            {
                Sweep(low, high, isStuck: sweeps % 10 == 0);
            }
        }

        return double.IsFinite(norm);
    }

    /// <summary>Of a pair, the one with the positive imaginary part comes first.</summary>
    public Complex[] Eigenvalues()
    {
        MatrixView t = T;
        return
        [
            .. BlocksOf(t)
                .SelectMany(block =>
                {
                    int k = block.First;
                    double half = block.Size == 1 ? 0 : (t[k, k] - t[k + 1, k + 1]) / 2;
                    var first = new Complex(
                        t[k, k] - half,
                        block.Size == 1 ? 0 : Math.Sqrt(Math.Abs((half * half) + (t[k, k + 1] * t[k + 1, k])))
                    );
                    return new[] { first, Complex.Conjugate(first) }.Take(block.Size);
                }),
        ];
    }

    /// <summary>
    /// The eigenvectors of Z T Z', unscaled. A complex pair shares two columns: the real and the imaginary part of its
    /// first vector.
    /// </summary>
    public MatrixView Eigenvectors(bool areLeft)
    {
        MatrixView t = areLeft ? T.Transposed.Reversed : T;
        MatrixView z = Z;
        MatrixView own = MatrixView.Zeros(Order, Order);
        Complex[] values = Eigenvalues();
        foreach (var (first, size) in BlocksOf(T))
        {
            Complex[] x = areLeft
                ? [.. Enumerable.Reverse(Substitute(t, Order - first - size, size, Complex.Conjugate(values[first])))]
                : Substitute(t, first, size, values[first]);
            own.Part(0, first, Order, size).Fill((i, j) => j == 0 ? x[i].Real : x[i].Imaginary);
        }

        return z.Rows == 0 ? own : z.Times(own);
    }

    /// <summary>
    /// Moves the chosen eigenvalues to the top, in their order (Bai and Demmel, 1993), and counts them.
    /// </summary>
    public int Reorder(bool[] isChosen)
    {
        List<bool> chosen =
        [
            .. BlocksOf(T)
                .SelectMany(block =>
                    Enumerable.Repeat(isChosen[block.First] || isChosen[block.First + block.Size - 1], block.Size)
                ),
        ];
        while (
            Enumerable.Range(1, Math.Max(0, Order - 1)).FirstOrDefault(k => chosen[k] && !chosen[k - 1])
                is > 0
                    and int lower
        )
        {
            int above = lower > 1 && T[lower - 1, lower - 2] != 0 ? 2 : 1;
            int below = lower + 1 < Order && T[lower + 1, lower] != 0 ? 2 : 1;
            Exchange(lower - above, above, below);
            chosen.Reverse(lower - above, above + below);
        }

        return chosen.Count(flag => flag);
    }

    private static Complex[] Substitute(MatrixView t, int first, int size, Complex value)
    {
        var x = new Complex[t.Rows];
        (x[first], x[first + size - 1]) =
            size == 1 ? (Complex.One, Complex.One) : (t[first, first + 1], value - t[first, first]);
        double least = Math.Max(Epsilon * Math.Max(value.Magnitude, Epsilon * t.Length()), 1e-150);
        foreach (var (k, height) in Enumerable.Reverse(BlocksOf(t)).Where(block => block.First < first))
        {
            Complex Right(int i) =>
                -Enumerable
                    .Range(k + height, first + size - k - height)
                    .Aggregate(Complex.Zero, (sum, j) => sum + (t[i, j] * x[j]));

            // A repeated eigenvalue is moved by a rounding error.
            Complex pivot =
                height == 1
                    ? t[k, k] - value
                    : ((t[k, k] - value) * (t[k + 1, k + 1] - value)) - (t[k, k + 1] * t[k + 1, k]);
            pivot = pivot.Magnitude < least * (height == 1 ? 1 : value.Magnitude) ? least : pivot;
            (x[k], x[k + height - 1]) =
                height == 1
                    ? (Right(k) / pivot, Right(k) / pivot)
                    : (
                        (((t[k + 1, k + 1] - value) * Right(k)) - (t[k, k + 1] * Right(k + 1))) / pivot,
                        (((t[k, k] - value) * Right(k + 1)) - (t[k + 1, k] * Right(k))) / pivot
                    );
            double greatest = x.Max(element => element.Magnitude);
            x = Array.ConvertAll(x, element => element / greatest);
        }

        return x;
    }

    private static void Turn(MatrixView a, int row, double cosine, double sine)
    {
        for (int j = 0; j < a.Columns; j++)
        {
            double upper = a[row, j];
            double lower = a[row + 1, j];
            a[row, j] = (cosine * upper) + (sine * lower);
            a[row + 1, j] = (cosine * lower) - (sine * upper);
        }
    }

    /// <summary>The similarity that turns (x, y), in this row and the next, into (r, 0). Gives r.</summary>
    private double Rotate(int row, double x, double y, MatrixView? also = null, int rowThere = 0)
    {
        if (y == 0)
        {
            return x;
        }

        double length = new Complex(x, y).Magnitude * (x < 0 ? -1 : 1);
        Turn(T, row, x / length, y / length);
        Turn(T.Transposed, row, x / length, y / length);
        Turn(Z.Transposed, row, x / length, y / length);
        Turn(also ?? default, rowThere, x / length, y / length);
        return length;
    }

    private void Annihilate(int row, int column)
    {
        Rotate(row - 1, T[row - 1, column], T[row, column]);
        T[row, column] = 0;
    }

    /// <summary>Francis's double step, with the eigenvalues of the last block as shifts.</summary>
    private void Sweep(int low, int high, bool isStuck)
    {
        double size = Math.Abs(T[high, high - 1]) + Math.Abs(T[high - 1, high - 2]);
        double centre = T[high, high] + (0.7 * size);
        (double p, double q, double coupling) = isStuck
            ? (centre, centre, -0.4 * size * size)
            : (T[high - 1, high - 1], T[high, high], T[high - 1, high] * T[high, high - 1]);
        double x = ((((T[low, low] - p) * (T[low, low] - q)) - coupling) / T[low + 1, low]) + T[low, low + 1];
        double y = Rotate(low + 1, T[low, low] - p + (T[low + 1, low + 1] - q), T[low + 2, low + 1]);
        Rotate(low, x, y);
        for (int j = low; j < high - 1; j++)
        {
            for (int i = Math.Min(high, j + 3); i > j + 1; i--)
            {
                Annihilate(i, j);
            }
        }
    }

    /// <summary>
    /// Splits a 2 by 2 block whose eigenvalues are real, and gives any other equal diagonal elements.
    /// </summary>
    private void Standardise(int k, int size)
    {
        if (size == 1 || T[k + 1, k] == 0)
        {
            return;
        }

        double half = (T[k, k] - T[k + 1, k + 1]) / 2;
        if ((half * half) + (T[k, k + 1] * T[k + 1, k]) < 0 && half != 0)
        {
            double angle = Math.Atan(-2 * half / (T[k, k + 1] + T[k + 1, k])) / 2;
            Rotate(k, Math.Cos(angle), Math.Sin(angle));
            double mean = (T[k, k] + T[k + 1, k + 1]) / 2;
            T[k, k] = mean;
            T[k + 1, k + 1] = mean;
            half = 0;
        }

        if ((half * half) + (T[k, k + 1] * T[k + 1, k]) is >= 0 and var discriminant)
        {
            Rotate(k, half + (Math.Sqrt(discriminant) * (half < 0 ? -1 : 1)), T[k + 1, k]);
            T[k + 1, k] = 0;
        }
    }

    /// <summary>
    /// The lower block's invariant subspace is spanned by (-X, I), so rotating that onto the first axes lifts the
    /// block.
    /// </summary>
    private void Exchange(int first, int above, int below)
    {
        var basis = MatrixView.Zeros(above + below, below);
        MatrixView x = basis.Part(0, 0, above, below).CopyFrom(T.Part(first, first + above, above, below));
        SolveSylvester(T.Part(first, first, above, above), T.Part(first + above, first + above, below, below), -1, x);
        basis.Part(above, 0, below, below).Fill((i, j) => i == j ? -1 : 0);
        for (int j = 0; j < below; j++)
        {
            for (int i = above + below - 1; i > j; i--)
            {
                Rotate(first + i - 1, basis[i - 1, j], basis[i, j], basis, i - 1);
            }
        }

        T.Part(first + below, first, above, below).Fill((_, _) => 0);
        Standardise(first, below);
        Standardise(first + below, above);
    }
}

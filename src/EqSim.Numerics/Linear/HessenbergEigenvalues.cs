using System.Numerics;

namespace EqSim.Numerics;

/// <summary>
/// The eigenvalues of small upper Hessenberg matrices, by QR steps with Wilkinson's shift. It allocates nothing once
/// made.
/// </summary>
internal sealed class HessenbergEigenvalues(int capacity)
{
    private const int MostStepsForEach = 40;

    private readonly Complex[,] a = new Complex[capacity, capacity];
    private readonly (Complex Cosine, Complex Sine)[] rotations = new (Complex, Complex)[capacity];

    /// <summary>Of as many leading rows and columns as there are values. Gives false if they are not found.</summary>
    public bool TryFind(double[,] matrix, Span<Complex> values)
    {
        for (int row = 0; row < values.Length; row++)
        {
            for (int column = 0; column < values.Length; column++)
            {
                a[row, column] = matrix[row, column];
            }
        }

        for (int last = values.Length - 1, steps = 0; last >= 0; )
        {
            int first = last;
            while (
                first > 0
                && Size(a[first, first - 1]) > Epsilon * (Size(a[first, first]) + Size(a[first - 1, first - 1]))
            )
            {
                first--;
            }

            if (first == last)
            {
                values[last] = a[last, last];
                last--;
                steps = 0;
            }
            else if (++steps <= MostStepsForEach)
            {
                // A shift out of turn breaks the rare cycle.
                Step(first, last, Shift(last) + (steps % 10 == 0 ? Size(a[last, last - 1]) : 0));
            }
            else
            {
                return false;
            }
        }

        return true;
    }

    private static double Size(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);

    // The eigenvalue of the last two rows that is nearer to the corner.
    private Complex Shift(int last)
    {
        Complex half = (a[last - 1, last - 1] - a[last, last]) / 2;
        Complex product = a[last - 1, last] * a[last, last - 1];
        Complex root = Complex.Sqrt((half * half) + product);
        Complex larger = Size(half + root) > Size(half - root) ? half + root : half - root;
        return a[last, last] - (larger == Complex.Zero ? Complex.Zero : product / larger);
    }

    private void Step(int first, int last, Complex shift)
    {
        AddToDiagonal(first, last, -shift);
        for (int row = first; row < last; row++)
        {
            double length = double.Hypot(a[row, row].Magnitude, a[row + 1, row].Magnitude);
            Complex cosine = a[row, row] / length;
            Complex sine = a[row + 1, row] / length;
            rotations[row] = (cosine, sine);
            for (int column = row; column <= last; column++)
            {
                Complex upper = a[row, column];
                Complex lower = a[row + 1, column];
                a[row, column] = (Complex.Conjugate(cosine) * upper) + (Complex.Conjugate(sine) * lower);
                a[row + 1, column] = (cosine * lower) - (sine * upper);
            }
        }

        for (int column = first; column < last; column++)
        {
            var (cosine, sine) = rotations[column];
            for (int row = first; row <= column + 1; row++)
            {
                Complex left = a[row, column];
                Complex right = a[row, column + 1];
                a[row, column] = (left * cosine) + (right * sine);
                a[row, column + 1] = (right * Complex.Conjugate(cosine)) - (left * Complex.Conjugate(sine));
            }
        }

        AddToDiagonal(first, last, shift);
    }

    private void AddToDiagonal(int first, int last, Complex amount)
    {
        for (int i = first; i <= last; i++)
        {
            a[i, i] += amount;
        }
    }
}

namespace EqSim.Execution.Values;

/// <summary>The matrix and vector algebra of sections 10.3.5 and 10.6. Every result is a new array.</summary>
public static class Matrices
{
    public static double Dot(string place, Tensor left, Tensor right)
    {
        Tensor.RequireSameSizes(place, left.Sizes, right.Sizes);
        double sum = 0;
        for (int k = 0; k < left.Data.Length; k++)
        {
            sum += left.Data[k] * right.Data[k];
        }

        return sum;
    }

    /// <summary>At least one of the two is a matrix.</summary>
    public static Tensor Product(string place, Tensor left, Tensor right)
    {
        int inner = right.Sizes[0];
        if (left.Sizes[left.Rank - 1] != inner)
        {
            throw Place.Error(
                place,
                FunctionCodes.SizeMismatch,
                $"Arrays of sizes {Tensor.Describe(left.Sizes)} and {Tensor.Describe(right.Sizes)} cannot be multiplied."
            );
        }

        int rows = left.Rank == 2 ? left.Sizes[0] : 1;
        int columns = right.CountFrom(1);
        Tensor result =
            left.Rank == right.Rank
                ? Tensor.Zeros(place, rows, columns)
                : Tensor.Zeros(place, left.Rank == 1 ? columns : rows);
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                double sum = 0;
                for (int k = 0; k < inner; k++)
                {
                    sum += left.Data[(i * inner) + k] * right.Data[(k * columns) + j];
                }

                result.Data[(i * columns) + j] = sum;
            }
        }

        return result;
    }

    public static Tensor OuterProduct(string place, Tensor left, Tensor right)
    {
        double[] x = left.Data;
        double[] y = right.Data;
        var result = Tensor.Zeros(place, x.Length, y.Length);
        for (int i = 0; i < x.Length; i++)
        {
            for (int j = 0; j < y.Length; j++)
            {
                // A sum, so that a zero has the sign that it has in a product of matrices.
                result.Data[(i * y.Length) + j] += x[i] * y[j];
            }
        }

        return result;
    }

    /// <summary>Exchanges the first two dimensions.</summary>
    public static Tensor Transpose(Tensor array)
    {
        int rows = array.Sizes[0];
        int columns = array.Sizes[1];
        int length = array.CountFrom(2);
        var result = Tensor.Zeros("", [columns, rows], array.Sizes.AsSpan(2));
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                for (int k = 0; k < length; k++)
                {
                    result.Data[(((j * rows) + i) * length) + k] = array.Data[(((i * columns) + j) * length) + k];
                }
            }
        }

        return result;
    }

    public static Tensor Diagonal(string place, Tensor vector)
    {
        int n = vector.Data.Length;
        var result = Tensor.Zeros(place, n, n);
        for (int i = 0; i < n; i++)
        {
            result.Data[(i * n) + i] = vector.Data[i];
        }

        return result;
    }

    /// <summary>Mirrors the upper triangle.</summary>
    public static Tensor Symmetric(string place, Tensor matrix)
    {
        int n = OrderOf(place, matrix);
        Tensor result = matrix.Copy();
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < i; j++)
            {
                result.Data[(i * n) + j] = matrix.Data[(j * n) + i];
            }
        }

        return result;
    }

    /// <summary>The zeroth power of a matrix, after checking that it has this one.</summary>
    public static Tensor StartPower(string place, Tensor matrix, double exponent) =>
        exponent >= 0
            ? Diagonal(place, Arrays.Sequence(place, 1, 0, OrderOf(place, matrix)))
            : throw Place.Error(
                place,
                FunctionCodes.OutsideDomain,
                $"A matrix cannot be raised to the power {exponent}."
            );

    public static Tensor Cross(string place, Tensor left, Tensor right)
    {
        double[] x = Triple(place, left);
        double[] y = Triple(place, right);
        return Filled(
            left.ZerosLike(),
            [(x[1] * y[2]) - (x[2] * y[1]), (x[2] * y[0]) - (x[0] * y[2]), (x[0] * y[1]) - (x[1] * y[0])]
        );
    }

    public static Tensor Skew(string place, Tensor vector)
    {
        double[] x = Triple(place, vector);
        return Filled(Tensor.Zeros(place, 3, 3), [0, -x[2], x[1], x[2], 0, -x[0], -x[1], x[0], 0]);
    }

    private static Tensor Filled(Tensor array, ReadOnlySpan<double> elements)
    {
        elements.CopyTo(array.Data);
        return array;
    }

    private static double[] Triple(string place, Tensor vector) =>
        vector.Data.Length == 3
            ? vector.Data
            : throw Place.Error(
                place,
                FunctionCodes.SizeMismatch,
                $"This needs a vector of 3 elements, not {vector.Data.Length}."
            );

    private static int OrderOf(string place, Tensor matrix) =>
        matrix.Sizes[0] == matrix.Sizes[1]
            ? matrix.Sizes[0]
            : throw Place.Error(
                place,
                FunctionCodes.SizeMismatch,
                $"This needs a square matrix, not one of size {Tensor.Describe(matrix.Sizes)}."
            );
}

using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>Solves systems that may be singular but consistent, by dense elimination with full pivoting.</summary>
[Transient]
public sealed class SingularSolver(SparsityPattern pattern)
{
    /// <summary>A difference this small beside its terms is taken for zero.</summary>
    private const double Cancellation = 1e-14;

    /// <summary>How nearly a dependent equation must hold, beside its terms.</summary>
    private const double Consistency = 1e-9;

    private readonly int size = pattern.Size;
    private readonly int width = pattern.Size + 1;
    private readonly Equilibration scaling = new(pattern);
    private readonly int[] columns = pattern.Columns();
    private readonly int[] unknowns = new int[pattern.Size];

    /// <summary>By rows, with the right side as the last column.</summary>
    private readonly double[] matrix = new double[checked(pattern.Size * (pattern.Size + 1))];

    /// <summary>The sum of the magnitudes that went into each entry.</summary>
    private readonly double[] magnitudes = new double[pattern.Size * (pattern.Size + 1)];

    /// <summary>
    /// Replaces the right side by the solution nearest to a point, by default zero, or leaves it alone and gives false
    /// if there is none.
    /// </summary>
    public bool Solve(ReadOnlySpan<double> values, Span<double> rightSide, ReadOnlySpan<double> near = default)
    {
        if (!scaling.Scale(values))
        {
            return false;
        }

        Array.Clear(matrix);
        for (int entry = 0; entry < columns.Length; entry++)
        {
            matrix[(pattern.Rows[entry] * width) + columns[entry]] = scaling.Values[entry];
        }

        for (int row = 0; row < size; row++)
        {
            unknowns[row] = row;
            matrix[(row * width) + size] = rightSide[row] * scaling.RowFactors[row];
        }

        for (int place = 0; place < matrix.Length; place++)
        {
            magnitudes[place] = Math.Abs(matrix[place]);
        }

        int rank = 0;
        while (rank < size && BringPivotTo(rank))
        {
            EliminateBelow(rank++);
        }

        for (int row = 0; row < size; row++)
        {
            int place = (row * width) + size;
            if (
                !double.IsFinite(matrix[place])
                || (row >= rank && Math.Abs(matrix[place]) > Consistency * magnitudes[place])
            )
            {
                return false;
            }
        }

        Substitute(rank, size, rightSide[..size]);
        RemoveNullSpace(rank, rightSide[..size], near);
        return true;
    }

    // The solution for one column as the right side, with the free unknowns at zero.
    private void Substitute(int rank, int given, Span<double> solution)
    {
        solution.Clear();
        for (int row = rank - 1; row >= 0; row--)
        {
            Span<double> equation = matrix.AsSpan(row * width, width);
            for (int column = row + 1; column < rank; column++)
            {
                equation[given] -= equation[column] * matrix[(column * width) + given];
            }

            equation[given] /= equation[row];
            solution[unknowns[row]] = equation[given] * scaling.ColumnFactors[unknowns[row]];
        }
    }

    // Modified Gram-Schmidt on one direction for each free unknown.
    private void RemoveNullSpace(int rank, Span<double> solution, ReadOnlySpan<double> near)
    {
        List<double[]> basis = [];
        for (int free = rank; free < size; free++)
        {
            double[] direction = new double[size];
            Substitute(rank, free, direction);
            direction[unknowns[free]] = -scaling.ColumnFactors[unknowns[free]];
            basis.ForEach(earlier => RemoveComponent(direction, earlier));
            RemoveComponent(solution, direction, near);
            basis.Add(direction);
        }
    }

    private static void RemoveComponent(Span<double> vector, double[] direction, ReadOnlySpan<double> origin = default)
    {
        double along = 0;
        double square = 0;
        for (int i = 0; i < direction.Length; i++)
        {
            along += (vector[i] - (origin.IsEmpty ? 0 : origin[i])) * direction[i];
            square += direction[i] * direction[i];
        }

        for (int i = 0; i < direction.Length && double.IsFinite(along / square); i++)
        {
            vector[i] -= along / square * direction[i];
        }
    }

    private bool BringPivotTo(int k)
    {
        double peak = 0;
        int pivotRow = k;
        int pivotColumn = k;
        for (int row = k; row < size; row++)
        {
            for (int column = k; column < size; column++)
            {
                if (Math.Abs(matrix[(row * width) + column]) > peak)
                {
                    peak = Math.Abs(matrix[(row * width) + column]);
                    pivotRow = row;
                    pivotColumn = column;
                }
            }
        }

        for (int column = 0; column < width; column++)
        {
            Swap((k * width) + column, (pivotRow * width) + column);
        }

        for (int row = 0; row < size; row++)
        {
            Swap((row * width) + k, (row * width) + pivotColumn);
        }

        (unknowns[k], unknowns[pivotColumn]) = (unknowns[pivotColumn], unknowns[k]);
        return peak > 0;
    }

    private void EliminateBelow(int k)
    {
        for (int row = k + 1; row < size; row++)
        {
            double multiplier = matrix[(row * width) + k] / matrix[(k * width) + k];
            for (int column = k + 1; multiplier != 0 && column < width; column++)
            {
                int place = (row * width) + column;
                matrix[place] -= multiplier * matrix[(k * width) + column];
                magnitudes[place] += Math.Abs(multiplier * matrix[(k * width) + column]);
                if (Math.Abs(matrix[place]) < Cancellation * magnitudes[place])
                {
                    matrix[place] = 0;
                }
            }
        }
    }

    private void Swap(int first, int second)
    {
        (matrix[first], matrix[second]) = (matrix[second], matrix[first]);
        (magnitudes[first], magnitudes[second]) = (magnitudes[second], magnitudes[first]);
    }
}

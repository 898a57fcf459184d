using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Keeps as states those candidates that the constraints are least able to determine, by elimination with full
/// pivoting.
/// </summary>
internal sealed class StateSetSelector(double[] values, StateSetPlan set) : IStateful
{
    // The present choice stays until another pivot is this much larger, so that it does not flicker.
    private const double Reluctance = 1.5;

    private readonly int rows = set.Pattern.ColumnStarts.Length - 1 - set.States.Length;
    private readonly int columns = set.Pattern.ColumnStarts.Length - 1;

    [Transient]
    private readonly double[] matrix = new double[
        (set.Pattern.ColumnStarts.Length - 1) * (set.Pattern.ColumnStarts.Length - 1 - set.States.Length)
    ];

    [Transient]
    private readonly bool[] isRowUsed = new bool[set.Pattern.ColumnStarts.Length];

    [Transient]
    private readonly bool[] isColumnUsed = new bool[set.Pattern.ColumnStarts.Length];
    private readonly bool[] isState = [.. set.Candidates.Select((_, candidate) => candidate < set.States.Length)];
    private bool hasChosen;

    private int FirstCandidate => columns - set.Candidates.Length;

    /// <summary>
    /// Chooses again from the entries in their slots. If the choice changes, sets the new states and gives true.
    /// </summary>
    public bool Update()
    {
        bool changes = false;
        if (Eliminate())
        {
            for (int candidate = 0; candidate < isState.Length; candidate++)
            {
                changes |= isState[candidate] == isColumnUsed[FirstCandidate + candidate];
                isState[candidate] = !isColumnUsed[FirstCandidate + candidate];
            }
        }

        if (!changes && hasChosen)
        {
            return false;
        }

        Array.ForEach(set.Selection, slot => values[slot] = 0);
        for (int candidate = 0, state = 0; candidate < isState.Length; candidate++)
        {
            if (isState[candidate])
            {
                values[set.Selection[(state * isState.Length) + candidate]] = 1;
                values[set.States[state++]] = values[set.Candidates[candidate]];
            }
        }

        hasChosen = true;
        return true;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref hasChosen);
        archive.Values(isState);
    }

    private bool Eliminate()
    {
        Array.Clear(matrix);
        Array.Clear(isRowUsed);
        Array.Clear(isColumnUsed);
        for (int column = 0; column < columns; column++)
        {
            for (int entry = set.Pattern.ColumnStarts[column]; entry < set.Pattern.ColumnStarts[column + 1]; entry++)
            {
                matrix[(set.Pattern.Rows[entry] * columns) + column] = values[set.Entries[entry]];
            }
        }

        for (int step = 0; step < rows; step++)
        {
            if (!(step < FirstCandidate ? Pivot(step, step + 1) : Pivot(FirstCandidate, columns)))
            {
                return false;
            }
        }

        return true;
    }

    private bool Pivot(int fromColumn, int toColumn)
    {
        (double Size, int Row, int Column) best = (0, -1, -1);
        for (int column = fromColumn; column < toColumn; column++)
        {
            double weight =
                isColumnUsed[column] ? 0
                : column < FirstCandidate || isState[column - FirstCandidate] ? 1
                : Reluctance;
            for (int row = 0; row < rows; row++)
            {
                double size = isRowUsed[row] ? 0 : weight * Math.Abs(matrix[(row * columns) + column]);
                best = size > best.Size ? (size, row, column) : best;
            }
        }

        if (best.Row < 0)
        {
            return false;
        }

        isRowUsed[best.Row] = true;
        isColumnUsed[best.Column] = true;
        ReadOnlySpan<double> pivotRow = matrix.AsSpan(best.Row * columns, columns);
        for (int row = 0; row < rows; row++)
        {
            double factor = isRowUsed[row] ? 0 : matrix[(row * columns) + best.Column] / pivotRow[best.Column];
            for (int column = 0; factor != 0 && column < columns; column++)
            {
                matrix[(row * columns) + column] -= factor * pivotRow[column];
            }
        }

        return true;
    }
}

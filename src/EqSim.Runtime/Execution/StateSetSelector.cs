using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Keeps as states those candidates that the constraints are least able to determine, by elimination with full
/// pivoting. The choice is kept in the slots of the selection, so each row of a roster has its own.
/// </summary>
[Transient]
internal sealed class StateSetSelector(ValueStore store, StateSetPlan set)
{
    // The present choice stays until another pivot is this much larger, so that it does not flicker.
    private const double Reluctance = 1.5;

    private readonly int rows = set.Pattern.ColumnStarts.Length - 1 - set.States.Length;
    private readonly int columns = set.Pattern.ColumnStarts.Length - 1;

    private readonly double[] matrix = new double[
        (set.Pattern.ColumnStarts.Length - 1) * (set.Pattern.ColumnStarts.Length - 1 - set.States.Length)
    ];

    private readonly bool[] isRowUsed = new bool[set.Pattern.ColumnStarts.Length];

    private readonly bool[] isColumnUsed = new bool[set.Pattern.ColumnStarts.Length];
    private readonly bool[] isState = new bool[set.Candidates.Length];

    /// <summary>That whose rows each have the set, or 0.</summary>
    public int Roster => store.RosterOf(set.States[0]);

    private int FirstCandidate => columns - set.Candidates.Length;

    /// <summary>Chooses again in every row. Tells in how many the choice has changed.</summary>
    public int Update()
    {
        int changes = 0;
        for (int row = store.ValuesOf(set.States[0]).Length - 1; row >= 0; row--)
        {
            changes += Update(row) ? 1 : 0;
        }

        return changes;
    }

    /// <summary>Makes a row's choice, and gives its states the values of the candidates.</summary>
    public void Start(int member)
    {
        Update(member);
        WriteChoice(member);
    }

    /// <summary>
    /// Chooses again from the entries in their slots. If the choice changes, sets the new states and gives true.
    /// </summary>
    private bool Update(int member)
    {
        bool hasChosen = ReadChoice(member);
        bool changes = false;
        if (Eliminate(member))
        {
            for (int candidate = 0; candidate < isState.Length; candidate++)
            {
                changes |= isState[candidate] == isColumnUsed[FirstCandidate + candidate];
                isState[candidate] = !isColumnUsed[FirstCandidate + candidate];
            }
        }

        if (changes || !hasChosen)
        {
            WriteChoice(member);
        }

        return changes || !hasChosen;
    }

    // Before any choice, the first candidates count as the states.
    private bool ReadChoice(int member)
    {
        Array.Clear(isState);
        for (int weight = 0; weight < set.Selection.Length; weight++)
        {
            isState[weight % isState.Length] |= store.At(set.Selection[weight], member) != 0;
        }

        bool hasChosen = Array.IndexOf(isState, true) >= 0;
        isState.AsSpan(0, hasChosen ? 0 : set.States.Length).Fill(true);
        return hasChosen;
    }

    private void WriteChoice(int member)
    {
        foreach (int slot in set.Selection)
        {
            store.At(slot, member) = 0;
        }

        for (int candidate = 0, state = 0; candidate < isState.Length; candidate++)
        {
            if (isState[candidate])
            {
                store.At(set.Selection[(state * isState.Length) + candidate], member) = 1;
                store.At(set.States[state++], member) = store.At(set.Candidates[candidate], member);
            }
        }
    }

    private bool Eliminate(int member)
    {
        Array.Clear(matrix);
        Array.Clear(isRowUsed);
        Array.Clear(isColumnUsed);
        for (int column = 0; column < columns; column++)
        {
            for (int entry = set.Pattern.ColumnStarts[column]; entry < set.Pattern.ColumnStarts[column + 1]; entry++)
            {
                matrix[(set.Pattern.Rows[entry] * columns) + column] = store.At(set.Entries[entry], member);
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

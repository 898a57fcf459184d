using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>The states as an integrator has them: the model's own, then column after column of the store.</summary>
/// <remarks>
/// A long column is given room to spare, filled with states that rest at zero. Its size then rarely changes, and an
/// implicit method keeps its ordering.
/// </remarks>
internal sealed class StateVector(ModelPlan plan, ValueStore store, Crew? crew) : IStateful
{
    private const int LongestWithoutRoom = 32;

    private readonly int own = plan.StateCount;
    private readonly double[] values = store.Values;
    private readonly VectorLoops loops = new(crew);
    private readonly int[] columns = [.. store.Rosters.SelectMany(roster => roster.Plan.States)];
    private readonly int[] derivatives = [.. store.Rosters.SelectMany(roster => roster.Plan.Derivatives)];
    private readonly int[] nominals = [.. store.Rosters.SelectMany(roster => roster.Plan.Nominals)];
    private readonly int[] lengths = new int[store.Rosters.Sum(roster => roster.Plan.States.Length)];

    /// <summary>With the room to spare.</summary>
    public int Length { get; private set; } = plan.StateCount;

    public int Count
    {
        get
        {
            int count = own;
            foreach (int column in columns)
            {
                count += store.ValuesOf(column).Length;
            }

            return count;
        }
    }

    public static double AsScale(double nominal) => nominal != 0 && double.IsFinite(nominal) ? Math.Abs(nominal) : 1;

    /// <summary>Makes room for the members that there are now. Tells whether any state has moved for that.</summary>
    public bool Fit()
    {
        bool changed = false;
        for (int i = 0; i < columns.Length; i++)
        {
            int count = store.ValuesOf(columns[i]).Length;
            int old = lengths[i];
            lengths[i] =
                count <= LongestWithoutRoom ? count
                : count <= old && count >= old - (old / 8) - 8 ? old
                : count + (count / 16) + 4;
            Length += lengths[i] - old;
            changed |= lengths[i] != old;
        }

        return changed;
    }

    /// <summary>
    /// Lists the states of the rows that other members have taken since this was last done. Tells whether the nominal
    /// values that they had suit those too.
    /// </summary>
    public bool TakeReplaced(List<int> replaced, ReadOnlySpan<double> scales)
    {
        bool areSuitable = true;
        for (int i = 0, next = own; i < columns.Length; next += lengths[i++])
        {
            Roster roster = store.RosterAt(store.RosterOf(columns[i]));
            foreach (int row in roster.ReplacedRows)
            {
                if (row < roster.Count)
                {
                    replaced.Add(next + row);
                    areSuitable &=
                        next + row < scales.Length && scales[next + row] == AsScale(store.At(nominals[i], row));
                }
            }
        }

        foreach (Roster roster in store.Rosters)
        {
            roster.ReplacedRows.Clear();
        }

        return areSuitable;
    }

    public bool Contains(int slot) =>
        (slot >= Slots.FirstState && slot < Slots.FirstState + own) || Array.IndexOf(columns, slot) >= 0;

    /// <summary>Where the state in a slot is, for a column that of its first row; -1 if it is no state.</summary>
    public int IndexOf(int slot)
    {
        for (int i = 0, next = own; i < columns.Length; next += lengths[i++])
        {
            if (columns[i] == slot)
            {
                return next;
            }
        }

        return Contains(slot) ? slot - Slots.FirstState : -1;
    }

    public void Read(Span<double> state) => Gather(Slots.FirstState, columns, state);

    public void ReadDerivatives(Span<double> rates) => Gather(Slots.FirstState + own, derivatives, rates);

    /// <summary>Leaves the model's own as they are.</summary>
    public void ReadDerivativesOfRosters(Span<double> rates) => GatherColumns(derivatives, rates);

    public void Write(ReadOnlySpan<double> state)
    {
        loops.Copy(state[..own], values.AsSpan(Slots.FirstState));
        WriteRosters(state);
    }

    /// <summary>Whether the slots are known to hold these states.</summary>
    public bool AreAt(ReadOnlySpan<double> state) =>
        columns.Length == 0 && state.SequenceEqual(values.AsSpan(Slots.FirstState, own));

    /// <summary>Leaves the model's own as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void WriteRosters(ReadOnlySpan<double> state)
    {
        for (int i = 0, next = own; i < columns.Length; next += lengths[i++])
        {
            Span<double> column = store.ValuesOf(columns[i]);
            state.Slice(next, column.Length).CopyTo(column);
        }
    }

    public void ReadNominals(Span<double> scales)
    {
        for (int i = 0; i < own; i++)
        {
            scales[i] = AsScale(values[plan.Nominals[i]]);
        }

        for (int i = 0, next = own; i < columns.Length; i++)
        {
            Span<double> given = store.ValuesOf(nominals[i]);
            Span<double> part = scales.Slice(next, lengths[i]);
            part.Fill(given.IsEmpty ? 1 : AsScale(given[0]));
            for (int row = 1; row < given.Length; row++)
            {
                part[row] = AsScale(given[row]);
            }

            next += part.Length;
        }
    }

    /// <summary>
    /// The slots of a state and of its derivative. If it is a member's, they are given that member's values.
    /// </summary>
    public (int State, int Derivative) Show(int index)
    {
        for (int i = 0, row = index - own; row >= 0; row -= lengths[i++])
        {
            if (row < lengths[i])
            {
                Roster roster = store.RosterAt(store.RosterOf(columns[i]));
                roster.Show(Math.Min(row, roster.Count - 1));
                return (columns[i], derivatives[i]);
            }
        }

        return (Slots.FirstState + index, Slots.FirstState + own + index);
    }

    /// <summary>
    /// The plan's pattern, spelt out for every row. What members do to each other is left out, since it may fill the
    /// matrix. <see cref="RowJacobian"/> has that too.
    /// </summary>
    public SparsityPattern JacobianPattern()
    {
        var (starts, rows) = plan.Jacobian.Pattern;
        if (columns.Length == 0)
        {
            return new SparsityPattern(starts, rows);
        }

        int RosterOf(int state) => state < own ? 0 : store.RosterOf(columns[state - own]);
        int[] firsts = new int[own + columns.Length + 1];
        for (int state = 0; state + 1 < firsts.Length; state++)
        {
            firsts[state + 1] = firsts[state] + (state < own ? 1 : lengths[state - own]);
        }

        List<int> allStarts = [0];
        List<int> allRows = [];
        for (int state = 0; state + 1 < firsts.Length; state++)
        {
            for (int member = 0; member < firsts[state + 1] - firsts[state]; member++)
            {
                foreach (int row in rows.AsSpan(starts[state]..starts[state + 1]))
                {
                    if (state < own || row < own)
                    {
                        allRows.AddRange(Enumerable.Range(firsts[row], firsts[row + 1] - firsts[row]));
                    }
                    else if (RosterOf(row) == RosterOf(state))
                    {
                        allRows.Add(firsts[row] + member);
                    }
                }

                allStarts.Add(allRows.Count);
            }
        }

        return new SparsityPattern([.. allStarts], [.. allRows]);
    }

    public void Transfer(StateArchive archive)
    {
        Length = archive.Value(Length);
        archive.Values(lengths);
    }

    private void Gather(int first, int[] slots, Span<double> target)
    {
        loops.Copy(values.AsSpan(first, own), target);
        GatherColumns(slots, target);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void GatherColumns(int[] slots, Span<double> target)
    {
        for (int i = 0, next = own; i < slots.Length; next += lengths[i++])
        {
            Span<double> column = store.ValuesOf(slots[i]);
            column.CopyTo(target[next..]);
            target.Slice(next + column.Length, lengths[i] - column.Length).Clear();
        }
    }
}

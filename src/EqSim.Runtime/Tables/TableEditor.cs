using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Adds and removes rows in place, and then initialises the new ones. No other row is touched.</summary>
/// <param name="onBorn">Is told of a table whose rows from one on are ready, and have initial actions.</param>
/// <param name="onDegenerate">Is told of one whose equations do not suit a new row.</param>
internal sealed class TableEditor(ValueStore store, ScheduleRunner schedules, Action<Table, int> onBorn, Action<Table> onDegenerate)
{
    private readonly double[] values = store.Values;
    [Transient] private Table[] edited = new Table[4];
    private int editedCount;

    /// <summary>Gives the new row, whose inputs are still to be filled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(Table table, int site = 0)
    {
        if (!table.IsPlain)
        {
            Note(table);
            return table.Add(++table.Created, site);
        }

        int row = table.Add(++table.Created, site);
        Count(table, row);
        return row;
    }

    /// <summary>Must come before any <see cref="Add"/> to that table. Tells whether the member was there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Remove(Table table, long serial)
    {
        int position = table.Rows.PositionOf(serial);
        if (position >= 0)
        {
            Count(table, table.Rows.RemoveAt(position));
            if (table.Plan.Position >= 0)
            {
                Note(table);
                table.FirstNew = table.Count;
            }
        }

        return position >= 0;
    }

    /// <summary>Brings the sizes up to date, and makes the new rows ready.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Finish()
    {
        if (editedCount > 0)
        {
            Prepare(edited.AsSpan(0, editedCount));
            editedCount = 0;
        }
    }

    /// <summary>Writes a table's size, and its members' positions if they are read.</summary>
    public static void Measure(ValueStore store, Table table)
    {
        store.Values[table.Plan.Size] = table.Count;
        store.Agenda?.Touch(table.Plan.Size);
        if (table.Plan.Position >= 0)
        {
            Span<double> positions = store.ValuesOf(table.Plan.Position);
            for (int position = 0; position < positions.Length; position++)
            {
                positions[table.Rows.RowAt(position)] = position + 1;
            }

            store.Agenda?.Touch(table.Plan.Position);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(Table table, int changedRow)
    {
        values[table.Plan.Size] = table.Count;
        if (store.Agenda is { } agenda)
        {
            agenda.Touch(table.Plan.Size);
            agenda.Refresh(table, changedRow);
        }
    }

    private void Prepare(ReadOnlySpan<Table> tables)
    {
        foreach (Table table in tables)
        {
            Measure(store, table);
        }

        foreach (Table table in tables)
        {
            schedules.RunForNewRows(table.ParameterSteps, table);
            if (table.Plan.Birth.IsDegenerate >= 0)
            {
                Screen(table);
            }

            schedules.RunForNewRows(table.Plan.Birth.Initial, table);
        }

        foreach (Table table in tables)
        {
            if (table.FirstNew < table.Count)
            {
                Complete(table);
            }

            table.FirstNew = -1;
        }
    }

    private void Note(Table table)
    {
        if (table.FirstNew < 0)
        {
            if (editedCount == edited.Length)
            {
                Array.Resize(ref edited, 2 * editedCount);
            }

            (edited[editedCount++], table.FirstNew) = (table, table.Count);
        }
    }

    private void Screen(Table table)
    {
        schedules.RunForNewRows(table.Plan.Birth.Screening, table);
        if (store.ValuesOf(table.Plan.Birth.IsDegenerate)[table.FirstNew..].Contains(1))
        {
            (table.FirstUnborn, table.FirstNew) = (Math.Min(table.FirstUnborn, table.FirstNew), table.Count);
            onDegenerate(table);
        }
    }

    private void Complete(Table table)
    {
        BirthPlan birth = table.Plan.Birth;
        if (birth.Surroundings.Length > 0)
        {
            schedules.Run(birth.Surroundings);
            store.Agenda?.TouchResultsOf(birth.Surroundings);
            schedules.RunForNewRows(birth.Initial, table);
        }

        schedules.RunForNewRows(table.InvariantSteps, table);
        schedules.RunForNewRows(birth.ActionSteps, table);
        if (birth.Actions.Length + birth.Changes.Length > 0)
        {
            onBorn(table, table.FirstNew);
        }

        foreach (PrePlan pre in table.Pres)
        {
            store.ValuesOf(pre.Slot)[table.FirstNew..].CopyTo(store.ValuesOf(pre.Pre)[table.FirstNew..]);
        }

        for (int row = table.FirstNew; store.Agenda is not null && row < table.Count; row++)
        {
            store.Agenda.Refresh(table, row);
        }
    }
}

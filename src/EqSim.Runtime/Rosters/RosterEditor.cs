using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Adds and removes rows in place, and then initialises the new ones. No other row is touched.</summary>
/// <param name="onBorn">Is told of a roster whose rows from one on are ready, and have initial actions.</param>
/// <param name="onDegenerate">Is told of one whose equations do not suit a new row.</param>
internal sealed class RosterEditor(
    ValueStore store,
    ScheduleRunner schedules,
    ExternalObjects objects,
    DelayLines delays,
    Action<Roster, int> onBorn,
    Action<Roster> onDegenerate
)
{
    private readonly double[] values = store.Values;

    [Transient]
    private Roster[] edited = new Roster[4];
    private int editedCount;

    // Of rows that came with the configuration. Their external objects must not be made twice.
    [Transient]
    private bool haveParameters;

    private ReadOnlySpan<Roster> Edited => edited.AsSpan(0, editedCount);

    /// <summary>Gives the new row, whose inputs are still to be filled.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(Roster roster, int site = 0)
    {
        if (!roster.IsPlain)
        {
            Note(roster);
            return roster.Add(++roster.Created, site);
        }

        int row = roster.Add(++roster.Created, site);
        Count(roster, row);
        return row;
    }

    /// <summary>
    /// Gives a row for a member that has been initialised elsewhere. It must come before any <see cref="Add"/>.
    /// </summary>
    public int AddBorn(Roster roster)
    {
        Note(roster);
        roster.FirstNew = roster.Count + 1;
        return roster.Add(++roster.Created, site: 0);
    }

    /// <summary>Computes what follows from the inputs of a row that is not new.</summary>
    /// <param name="restore">Puts in its other values.</param>
    public void Recompute(Roster roster, int row, Action restore)
    {
        BirthPlan birth = roster.Plan.Birth;
        Array.ForEach([.. roster.ParameterSteps, .. birth.Screening], step => schedules.Run(step, row));
        restore();
        Array.ForEach(roster.InvariantSteps, step => schedules.Run(step, row));
        ChooseStates(store, schedules, roster, row..(row + 1));
        Array.ForEach(roster.Pres, pre => store.At(pre.Pre, row) = store.At(pre.Slot, row));
        store.Agenda?.Refresh(roster, row);
        if (birth.IsDegenerate >= 0 && store.At(birth.IsDegenerate, row) != 0)
        {
            onDegenerate(roster);
        }
    }

    /// <summary>Must come before any <see cref="Add"/> to that roster. Tells whether the member was there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Remove(Roster roster, long serial)
    {
        int position = roster.Rows.PositionOf(serial);
        if (position >= 0)
        {
            roster.Nest?.Leave(roster.Rows.RowAt(position));
            if (roster.Objects.Length > 0)
            {
                objects.DestroyIn(roster, roster.Rows.RowAt(position));
            }

            Count(roster, roster.RemoveAt(position));
            if (roster.Plan.Position >= 0 || store.Nests.Length > 0)
            {
                Note(roster);
                roster.FirstNew = roster.Count;
            }
        }

        return position >= 0;
    }

    /// <summary>Brings the sizes up to date, and makes the new rows ready.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Finish()
    {
        if (editedCount > 0 || store.Pairs.Length > 0)
        {
            Initialise();
            Admit();
        }
    }

    /// <summary>Takes up the rows that came unborn with the configuration.</summary>
    public void Adopt(Roster roster)
    {
        if (roster.FirstUnborn < roster.Count)
        {
            Note(roster);
            roster.FirstNew = roster.FirstUnborn;
            haveParameters = true;
        }

        roster.FirstUnborn = int.MaxValue;
    }

    /// <summary>The first half of <see cref="Finish"/>, which has no effect outside the values.</summary>
    /// <param name="mayGoOn">Is asked before the rest of the model is solved with the new rows.</param>
    /// <returns>False if it has said no.</returns>
    public bool Initialise(Func<bool>? mayGoOn = null)
    {
        foreach (Nest nest in store.Nests)
        {
            nest.FollowEdits();
        }

        foreach (PairList pairs in store.Pairs)
        {
            pairs.FollowEdits();
        }

        foreach (Roster roster in Edited)
        {
            Measure(store, roster);
        }

        FollowMembers();

        foreach (Roster roster in Edited)
        {
            schedules.RunForNewRows(haveParameters ? [] : roster.ParameterSteps, roster);
            if (roster.Plan.Birth.IsDegenerate >= 0)
            {
                Screen(roster);
            }

            RunInitial(store, schedules, delays, roster);
        }

        haveParameters = false;
        FollowMembers();
        foreach (Roster roster in Edited)
        {
            if (roster.FirstNew == roster.Count)
            {
                continue;
            }

            if (roster.Plan.Birth.Surroundings.Length > 0 && mayGoOn?.Invoke() == false)
            {
                return false;
            }

            FitIn(roster);
        }

        return true;
    }

    /// <summary>The second half: the new rows do their initial actions, and take part from now on.</summary>
    public void Admit()
    {
        foreach (Roster roster in Edited)
        {
            if (roster.FirstNew < roster.Count)
            {
                Complete(roster);
            }

            roster.FirstNew = -1;
        }

        editedCount = 0;
    }

    /// <summary>In place of the second half: leaves the new rows for the next configuration to initialise.</summary>
    public void Defer()
    {
        foreach (Roster roster in Edited)
        {
            roster.FirstUnborn = Math.Min(roster.FirstUnborn, roster.FirstNew);
            roster.FirstNew = -1;
        }

        editedCount = 0;
    }

    /// <summary>Gives the new rows their initial values.</summary>
    public static void RunInitial(ValueStore store, ScheduleRunner schedules, DelayLines delays, Roster roster)
    {
        BirthPlan birth = roster.Plan.Birth;
        if (birth.IsInOrder)
        {
            schedules.RunForEachNewRow(birth.Initial, roster);
        }
        else
        {
            schedules.RunForNewRows(birth.Initial, roster);
        }

        delays.Begin(roster);
        ChooseStates(store, schedules, roster, roster.FirstNew..);
    }

    /// <summary>Makes the first choice of states in some rows, from the values that the candidates have.</summary>
    public static void ChooseStates(ValueStore store, ScheduleRunner schedules, Roster roster, Range rows)
    {
        foreach (StateSetSelector set in store.StateSets)
        {
            var (first, count) = set.Roster == roster.Number ? rows.GetOffsetAndLength(roster.Count) : (0, 0);
            for (int row = first; row < first + count; row++)
            {
                foreach (ScheduleStep step in roster.Plan.Birth.StateMatrices)
                {
                    schedules.Run(step, row);
                }

                set.Start(row);
            }
        }
    }

    /// <summary>Writes a roster's size, and its members' positions if they are read.</summary>
    public static void Measure(ValueStore store, Roster roster)
    {
        store.Values[roster.Plan.Size] = roster.Count;
        store.Agenda?.Touch(roster.Plan.Size);
        if (roster.Plan.Position >= 0)
        {
            Span<double> positions = store.ValuesOf(roster.Plan.Position);
            for (int position = 0; position < positions.Length; position++)
            {
                positions[roster.Rows.RowAt(position)] = position + 1;
            }

            store.Agenda?.Touch(roster.Plan.Position);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(Roster roster, int changedRow)
    {
        values[roster.Plan.Size] = roster.Count;
        if (store.Agenda is { } agenda)
        {
            agenda.Touch(roster.Plan.Size);
            agenda.Refresh(roster, changedRow);
        }
    }

    private void FollowMembers()
    {
        if (schedules[Phase.FollowMembers] is [_, ..] steps)
        {
            schedules.Run(steps);
            store.Agenda?.TouchResultsOf(steps);
        }
    }

    private void Note(Roster roster)
    {
        if (roster.FirstNew < 0)
        {
            if (editedCount == edited.Length)
            {
                Array.Resize(ref edited, 2 * editedCount);
            }

            edited[editedCount++] = roster;
            roster.FirstNew = roster.Count;
        }
    }

    private void Screen(Roster roster)
    {
        schedules.RunForNewRows(roster.Plan.Birth.Screening, roster);
        if (store.ValuesOf(roster.Plan.Birth.IsDegenerate)[roster.FirstNew..].Contains(1))
        {
            roster.FirstUnborn = Math.Min(roster.FirstUnborn, roster.FirstNew);
            roster.FirstNew = roster.Count;
            onDegenerate(roster);
        }
    }

    private void FitIn(Roster roster)
    {
        BirthPlan birth = roster.Plan.Birth;
        if (birth.Surroundings.Length > 0)
        {
            schedules.Run(birth.Surroundings);
            store.Agenda?.TouchResultsOf(birth.Surroundings);
            RunInitial(store, schedules, delays, roster);
        }

        schedules.RunForNewRows(roster.InvariantSteps, roster);
    }

    private void Complete(Roster roster)
    {
        BirthPlan birth = roster.Plan.Birth;
        if (birth.SecondLook.Length > 0)
        {
            schedules.Run(Phase.Outputs);
            store.Agenda?.BeginEvent();
            schedules.RunForEachNewRow(birth.SecondLook, roster);
        }

        if (roster.Plan.CausesJumps && delays.Any)
        {
            schedules.Run(Phase.DelayInputs);
            delays.Begin(roster);
        }

        schedules.RunForNewRows(birth.ActionSteps, roster);
        if (birth.Actions.Length + birth.Changes.Length > 0)
        {
            onBorn(roster, roster.FirstNew);
        }

        foreach (PrePlan pre in roster.Pres)
        {
            store.ValuesOf(pre.Slot)[roster.FirstNew..].CopyTo(store.ValuesOf(pre.Pre)[roster.FirstNew..]);
        }

        for (int row = roster.FirstNew; store.Agenda is not null && row < roster.Count; row++)
        {
            store.Agenda.Refresh(roster, row);
        }
    }
}

using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Makes a <see cref="Rewiring"/> in place, at the end of a round.</summary>
internal sealed class Rewirer(
    ValueStore store,
    ScheduleRunner schedules,
    RosterEditor editor,
    RosterHandover handover,
    JumpsInPlace jumps,
    Restructurer restructurer
)
{
    /// <summary>Gives false if only a whole translation can complete it. The new rows are then left unborn.</summary>
    public bool TryApply(Rewiring rewiring)
    {
        List<PlacedRow> moved = rewiring.Placed.FindAll(placed => placed.From is not null);
        if (jumps.Any || moved.Count + rewiring.Retuned.Count > 0)
        {
            schedules.Run(Phase.Outputs);
        }

        var brought = moved.ConvertAll(placed => ValuesOf(placed.From!.Value));
        rewiring.Retuned.ForEach(placed => Refit(placed, RowAt(placed.Row), ValuesOf(placed.Row)));
        foreach (RowKey gone in rewiring.Removed.Concat(moved.Select(placed => placed.From!.Value)))
        {
            Remove(gone, rewiring.LinksInto![gone.Roster]);
        }

        foreach (var (placed, values) in moved.Zip(brought))
        {
            Refit(placed, Add(placed), values);
        }

        jumps.KeepValues(areStale: false);
        foreach (PlacedRow placed in rewiring.Placed.Skip(moved.Count))
        {
            Fill(placed, Add(placed));
        }

        rewiring.Links.ForEach(Link);
        store.Edits++;
        return TryAdmit();
    }

    private int PositionOf(RowKey key) => key.Roster == 0 ? 0 : store.Rows[key.Roster].PositionOf(key.Serial);

    private int RowAt(RowKey key) => key.Roster == 0 ? 0 : store.Rows[key.Roster].RowAt(PositionOf(key));

    private Dictionary<string, PortableValue> ValuesOf(RowKey key) =>
        handover.ValuesOf(store.RosterAt(key.Roster), RowAt(key));

    // The members after it move down, and so must the links to them.
    private void Remove(RowKey gone, IEnumerable<int> links)
    {
        Roster roster = store.RosterAt(gone.Roster);
        int position = PositionOf(gone) + 1;
        editor.Remove(roster, gone.Serial);
        roster.GivenNames.Remove(gone.Serial);
        foreach (int slot in position > roster.Count ? [] : links)
        {
            foreach (ref double link in store.ValuesOf(slot))
            {
                link -= link > position ? 1 : 0;
            }

            store.Rows[store.RosterOf(slot)].NoteWritten(0, int.MaxValue);
        }
    }

    private int Add(PlacedRow placed)
    {
        Roster roster = store.RosterAt(placed.Row.Roster);
        roster.GivenNames.Add(placed.Row.Serial, placed.Name);
        return placed.From is null ? editor.Add(roster) : editor.AddBorn(roster);
    }

    private void Fill(PlacedRow placed, int row)
    {
        foreach (var (value, input) in placed.Values.Zip(store.RosterAt(placed.Row.Roster).Plan.Inputs))
        {
            store.At(input, row) = value;
        }
    }

    private void Refit(PlacedRow placed, int row, Dictionary<string, PortableValue> values)
    {
        Roster roster = store.RosterAt(placed.Row.Roster);
        Fill(placed, row);
        handover.ApplySettings(roster, row, restructurer.Situation);
        editor.Recompute(roster, row, () => handover.Restore(roster, row, values));
    }

    private void Link(LinkEdit link) =>
        store.Set(link.Slot, link.Target is { } target ? PositionOf(target) + 1 : 0, RowAt(link.Row));

    // A matching does not show that equations depend on each other, as those of a circuit without a ground do.
    private bool TryAdmit()
    {
        if (
            TryInitialise()
            && !restructurer.IsDue
            && jumps.AreModesRegular
            && jumps.TryJump()
            && schedules.TryQuietly(Phase.Outputs)
        )
        {
            editor.Admit();
            return true;
        }

        jumps.Undo();
        editor.Defer();
        return false;
    }

    // The whole translation gives the error, if there is one.
    private bool TryInitialise()
    {
        try
        {
            editor.Initialise();
            return true;
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
        {
            return false;
        }
    }
}

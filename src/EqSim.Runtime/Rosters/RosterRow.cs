namespace EqSim.Runtime;

/// <summary>A row of a roster, until the next edit.</summary>
internal readonly record struct RosterRow(Roster Roster, int Row)
{
    /// <summary>Among the rows of its owner, if it has one.</summary>
    public long Serial => Roster.Nest?.SerialOf(Row) ?? Roster.Rows.SerialOf(Row);

    /// <summary>The member that has this message, this member or this pair; null if none does.</summary>
    public RosterRow? OwnerIn(ValueStore store)
    {
        if (Roster.Nest is { } nest)
        {
            return new RosterRow(nest.Owners, nest.OwnerOf(Row));
        }

        if (Roster.Plan.Pairs?.Pairing is not { Owners: > 0 } pairing)
        {
            return null;
        }

        Roster owners = store.RosterAt(pairing.Owners);
        return new RosterRow(owners, owners.Rows.RowAt((int)store.At(pairing.OwnerLink, Row) - 1));
    }

    /// <summary>Itself or an owner, whichever is in a roster.</summary>
    public int RowIn(Roster enclosing, ValueStore store) =>
        Roster == enclosing ? Row : OwnerIn(store)!.Value.RowIn(enclosing, store);
}

using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Keeps the columns that tie the rows of a roster to their owners: see <see cref="Nesting"/>.</summary>
internal sealed class Nest(Roster roster, ValueStore store) : IStateful
{
    private readonly Nesting plan = roster.Plan.Nesting!;

    // How many owners had gone when the links were last written.
    private long departures;
    private bool isEdited;

    public Roster Roster => roster;

    public Roster Owners { get; } = store.RosterAt(roster.Plan.Nesting!.Owners);

    /// <summary>What follows the subscript of an owner in the roster's name, as <c>.wheels</c> does.</summary>
    public string Suffix => roster.Plan.Name[(Owners.Plan.Name.Length + FlatRoster.AnyRow.Length)..];

    /// <summary>-1 if it has gone.</summary>
    public int OwnerOf(int row) => Owners.RowOf(OwnerSerialOf(row));

    public long OwnerSerialOf(int row) => (long)store.At(plan.OwnerSerial, row);

    /// <summary>The serial number that a row has among those of its owner.</summary>
    public long SerialOf(int row) =>
        roster.Plan.Serial < 0 ? roster.Rows.SerialOf(row) : (long)store.At(roster.Plan.Serial, row);

    /// <summary>The last serial number that an owner has given.</summary>
    public ref double CreatedBy(int owner) => ref store.At(plan.Created, owner);

    /// <summary>In their order. Edits must have been followed.</summary>
    public ReadOnlySpan<int> RowsOf(int owner) =>
        roster.Rows.LinkedTo(store.Places[plan.Link].Column, Owners.Rows.PositionOfRow(owner) + 1);

    /// <summary>The first row of the owners, from one on, in which a guard holds; -1 if there is none.</summary>
    public int NextOwner(int guard, int from)
    {
        ReadOnlySpan<double> guards = store.ValuesOf(guard);
        if (store.RosterOf(guard) == 0)
        {
            return guards[0] != 0 && from < Owners.Count ? from : -1;
        }

        int skipped = MemoryMarshal.Cast<double, long>(guards[from..]).IndexOfAnyExcept(0);
        return skipped < 0 ? -1 : from + skipped;
    }

    /// <summary>Makes a new row the last of an owner's.</summary>
    /// <param name="serial">Null for the owner's next.</param>
    public void Enter(int row, int owner, long? serial = null)
    {
        store.At(plan.Link, row) = Owners.Rows.PositionOfRow(owner) + 1;
        store.At(plan.OwnerSerial, row) = Owners.Rows.SerialOf(owner);
        if (roster.Plan.Serial >= 0)
        {
            store.At(roster.Plan.Serial, row) = serial ?? ++CreatedBy(owner);
        }

        Resize(owner, by: 1);
    }

    /// <summary>Call this before the row goes.</summary>
    public void Leave(int row)
    {
        if (OwnerOf(row) is >= 0 and int owner)
        {
            Resize(owner, by: -1);
        }
    }

    /// <summary>Takes all rows away.</summary>
    public void Clear()
    {
        for (int row = 0; row < roster.Count; row++)
        {
            Leave(row);
        }

        roster.Rows.Clear();
        isEdited = false;
    }

    /// <summary>Brings the links and the places up to date.</summary>
    public void FollowEdits()
    {
        if (departures != Owners.Created - Owners.Count)
        {
            departures = Owners.Created - Owners.Count;
            Relink();
        }

        if (isEdited && (plan.Place >= 0 || plan.Order >= 0))
        {
            List();
        }

        isEdited = false;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref departures);
        archive.Value(ref isEdited);
    }

    private void Resize(int owner, int by)
    {
        store.Set(plan.Size, store.At(plan.Size, owner) + by, owner);
        isEdited = true;
    }

    private void Relink()
    {
        Span<double> links = store.ValuesOf(plan.Link);
        for (int row = 0; row < links.Length; row++)
        {
            links[row] = Owners.Rows.PositionOf(OwnerSerialOf(row)) + 1;
        }

        roster.Rows.NoteWritten(0, links.Length);
        store.Agenda?.Touch(plan.Link);
        isEdited = true;
    }

    private void List()
    {
        Rows rows = roster.Rows;
        int link = store.Places[plan.Link].Column;
        Span<double> links = store.ValuesOf(plan.Link);
        for (int row = 0, listed = 0; row < links.Length; row++)
        {
            ReadOnlySpan<int> siblings = rows.LinkedTo(link, (int)links[row]);
            if (siblings[0] == row)
            {
                List(siblings, Owners.Rows.RowAt((int)links[row] - 1), listed);
                listed += siblings.Length;
            }
        }

        TouchIfRead(plan.Place);
        TouchIfRead(plan.Order);

        // Few members have messages in any one round, and those have been touched by themselves.
        TouchIfRead(plan.Order >= 0 && roster.Plan.Template is not null ? plan.First : -1);
    }

    private void List(ReadOnlySpan<int> siblings, int owner, int first)
    {
        for (int i = 0; plan.Place >= 0 && i < siblings.Length; i++)
        {
            store.At(plan.Place, siblings[i]) = i + 1;
        }

        for (int i = 0; plan.Order >= 0 && i < siblings.Length; i++)
        {
            store.At(plan.Order, roster.Rows.RowAt(first + i)) = roster.Rows.PositionOfRow(siblings[i]) + 1;
        }

        store.At(plan.First, owner) = first;
        if (roster.Plan.Template is null)
        {
            store.Agenda?.Touch(plan.First, owner);
        }
    }

    private void TouchIfRead(int column)
    {
        if (column >= 0)
        {
            store.Agenda?.Touch(column);
        }
    }
}

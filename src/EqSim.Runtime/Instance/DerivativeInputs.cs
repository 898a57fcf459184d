using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Remembers what the derivatives read that only events change, to tell whether an event has.</summary>
/// <param name="slots">Null if any event may change the derivatives.</param>
internal sealed class DerivativeInputs(int[]? slots, ValueStore store) : IStateful
{
    private readonly int[] scalars = Array.FindAll(slots ?? [], slot => store.RosterOf(slot) == 0);
    private readonly int[] columns = Array.FindAll(slots ?? [], slot => store.RosterOf(slot) > 0);
    private readonly double[] scalarValues = new double[slots?.Length ?? 0];
    private double[] cells = [];

    // The count of edits at which the cells were taken.
    private long takenAt = -1;

    /// <summary>Tells whether any may differ from when this was last asked.</summary>
    /// <param name="hasNewMembers">
    /// If so the answer is known, and the columns are left for an event that needs them.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TakeIn(bool hasNewMembers)
    {
        bool hasChanged = slots is null || hasNewMembers;
        for (int i = 0; i < scalars.Length; i++)
        {
            double value = store.Values[scalars[i]];
            hasChanged |= value != scalarValues[i];
            scalarValues[i] = value;
        }

        takenAt = hasNewMembers ? -1 : takenAt;
        return (columns.Length > 0 && !hasNewMembers && TakeInColumns()) || hasChanged;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Values(scalarValues);
        archive.Value(ref takenAt);
        cells = archive.Array(cells);
    }

    private bool TakeInColumns()
    {
        bool hasChanged = takenAt != store.Edits;
        takenAt = store.Edits;
        int next = 0;
        foreach (int slot in columns)
        {
            ReadOnlySpan<double> column = store.ValuesOf(slot);
            if (cells.Length < next + column.Length)
            {
                Array.Resize(ref cells, 2 * (next + column.Length));
            }

            Span<double> known = cells.AsSpan(next, column.Length);
            if (!MemoryMarshal.AsBytes(column).SequenceEqual(MemoryMarshal.AsBytes(known)))
            {
                column.CopyTo(known);
                hasChanged = true;
            }

            next += column.Length;
        }

        return hasChanged;
    }
}

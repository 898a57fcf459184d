using System.Runtime.CompilerServices;

namespace EqSim.Runtime;

/// <summary>
/// The values in some slots of a loop, as one vector. If the loop spans rows, a column gives one for each.
/// </summary>
internal sealed class LoopCells(int[] slots, ValueStore store, bool spansRows)
{
    private readonly double[] values = store.Values;

    // For each value, its position among the slots and its row.
    private int[] owners = [];
    private int[] rows = [];

    public int Count { get; private set; } = slots.Length;

    public ref double this[int index] => ref In(slots, index);

    /// <summary>The position among the slots of the one that a value is in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OwnerOf(int index) => spansRows ? owners[index] : index;

    /// <summary>The value that corresponds to one of these in other slots, one for each of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double In(int[] others, int index) =>
        ref spansRows ? ref store.At(others[owners[index]], rows[index]) : ref values[others[index]];

    /// <summary>
    /// Takes in the rows that there are now, and saves the values in a buffer, which it makes long enough.
    /// </summary>
    public void Save(ref double[] buffer)
    {
        if (spansRows)
        {
            Renumber();
        }

        buffer = buffer.Length < Count ? new double[spansRows ? 2 * Count : Count] : buffer;
        for (int i = 0; i < Count; i++)
        {
            buffer[i] = this[i];
        }
    }

    /// <summary>Tells whether that changes any.</summary>
    public bool Restore(double[] buffer)
    {
        bool hasChanged = false;
        for (int i = 0; i < Count; i++)
        {
            ref double value = ref this[i];
            hasChanged |= !value.Equals(buffer[i]);
            value = buffer[i];
        }

        return hasChanged;
    }

    private void Renumber()
    {
        Count = 0;
        for (int owner = 0; owner < slots.Length; owner++)
        {
            int length = store.ValuesOf(slots[owner]).Length;
            if (Count + length > owners.Length)
            {
                Array.Resize(ref owners, 2 * (Count + length));
                Array.Resize(ref rows, owners.Length);
            }

            for (int row = 0; row < length; row++, Count++)
            {
                owners[Count] = owner;
                rows[Count] = row;
            }
        }
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EqSim.Runtime;

/// <summary>Reads and writes scattered slots.</summary>
internal static class SlotSpans
{
    /// <summary>
    /// For the loops of every round of an event, over slots that come from the plan. It checks no bounds.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double Slot(this double[] values, int slot) =>
        ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(values), (uint)slot);

    /// <summary>
    /// Whether any of these Booleans is true. Which are cannot be foreseen, so there are no branches on them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsAnyTrue(this double[] values, int[] slots)
    {
        long bits = 0;
        foreach (int slot in slots)
        {
            bits |= Unsafe.As<double, long>(ref values.Slot(slot));
        }

        return bits << 1 != 0;
    }

    public static void Gather(this double[] values, int[] slots, Span<double> buffer)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            buffer[i] = values[slots[i]];
        }
    }

    public static void Scatter(this double[] values, int[] slots, ReadOnlySpan<double> buffer)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            values[slots[i]] = buffer[i];
        }
    }

    public static bool AreFinite(ReadOnlySpan<double> buffer)
    {
        foreach (double value in buffer)
        {
            if (!double.IsFinite(value))
            {
                return false;
            }
        }

        return true;
    }
}

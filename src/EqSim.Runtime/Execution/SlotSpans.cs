namespace EqSim.Runtime;

/// <summary>Moves values between scattered slots and a contiguous buffer.</summary>
internal static class SlotSpans
{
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

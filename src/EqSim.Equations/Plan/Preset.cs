namespace EqSim.Equations;

/// <summary>What some slots hold before anything is computed. All others hold zero.</summary>
/// <param name="Value">That of the first.</param>
/// <param name="Stride">From one slot to the next.</param>
/// <param name="Rise">From one value to the next.</param>
public readonly record struct Preset(int First, int Count, double Value, int Stride = 1, int Rise = 0)
{
    public static bool IsNeededFor(double value) => BitConverter.DoubleToInt64Bits(value) != 0;

    /// <summary>Adds one slot to a list, in which neighbours with the same value share an entry.</summary>
    public static void Append(List<Preset> presets, int slot, double value)
    {
        if (
            presets is [.., { Stride: 1, Rise: 0 } last]
            && last.First + last.Count == slot
            && BitConverter.DoubleToInt64Bits(last.Value) == BitConverter.DoubleToInt64Bits(value)
        )
        {
            presets[^1] = last with { Count = last.Count + 1 };
        }
        else
        {
            presets.Add(new Preset(slot, 1, value));
        }
    }

    public void ApplyTo(double[] values)
    {
        for (int i = 0; i < Count; i++)
        {
            values[First + (i * Stride)] = Rise == 0 ? Value : Value + ((double)i * Rise);
        }
    }
}

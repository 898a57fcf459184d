using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// Every member of an array has parameters of its own, since each can be set, but mostly they are equal. A few copies
/// of such a value stay in the nearest cache, where its whole column would not.
/// </summary>
/// <param name="isStored">By slot: whether the derivatives' schedule writes it.</param>
/// <param name="copies">How many are made of each value; a whole number of vectors.</param>
internal sealed class EqualParameters(ModelPlan plan, ValueStore store, bool[] isStored, int copies)
{
    private const int MostValues = 32;

    private readonly double[] buffer = GC.AllocateUninitializedArray<double>(
        (MostValues * copies) + OperandMap.ShortestRun,
        pinned: true
    );
    private readonly Dictionary<long, int> offsets = [];
    private readonly int[]? inputs = plan.DerivativeInputs?.Order().ToArray();

    public unsafe nint Address => (nint)Unsafe.AsPointer(ref buffer[0]);

    /// <summary>Where the copies are, if these slots hold one value for the whole run.</summary>
    public int? Find(int first, int count)
    {
        ReadOnlySpan<long> values = MemoryMarshal.Cast<double, long>(store.Values.AsSpan(first, count));
        if (
            first < Slots.FirstState
            || isStored.AsSpan(first, count).Contains(true)
            || MayHoldInput(first, count)
            || values.ContainsAnyExcept(values[0])
        )
        {
            return null;
        }

        if (!offsets.ContainsKey(values[0]) && offsets.Count < MostValues)
        {
            int aligned = (int)(-Address / sizeof(double) & (OperandMap.ShortestRun - 1));
            offsets[values[0]] = aligned + (offsets.Count * copies);
            buffer.AsSpan(offsets[values[0]], copies).Fill(store.Values[first]);
        }

        return offsets.TryGetValue(values[0], out int offset) ? offset : null;
    }

    private bool MayHoldInput(int first, int count)
    {
        if (inputs is null)
        {
            return true;
        }

        int found = Array.BinarySearch(inputs, first);
        int next = found >= 0 ? found : ~found;
        return found >= 0 || (next < inputs.Length && inputs[next] < first + count);
    }
}

using EqSim.Execution.Values;
using EqSim.Snapshots;

namespace EqSim.Execution;

/// <summary>
/// The long arrays of parameters that a run's calls take, each gathered once. An array is known by its head: a slot
/// that its rank, its sizes and the slots of its elements follow. <see cref="Equations.Phase.Invariants"/> clears the
/// head, and gathering stamps it with a new number, so an array is gathered again whenever the parameters may have
/// changed, also when saved slots are put back.
/// </summary>
public sealed class KeptArrays : IStateful
{
    private readonly double[] values;
    private readonly Dictionary<int, (Tensor Array, double Stamp)> byHead = [];
    private long stamps;

    internal KeptArrays(double[] values) => this.values = values;

    /// <summary>What the slots after the head must hold.</summary>
    public static int[] Describe(int[] sizes, int[] elementSlots) => [sizes.Length, .. sizes, .. elementSlots];

    internal Tensor At(int head) =>
        byHead.TryGetValue(head, out var kept) && kept.Stamp == values[head] ? kept.Array : Gather(head, kept.Array);

    /// <summary>After the slots.</summary>
    public void Transfer(StateArchive archive)
    {
        archive.Value(ref stamps);
        archive.Items(byHead, (head, kept) =>
        {
            Tensor array = kept.Array ?? EmptyArrayAt(head);
            archive.Values(array.Data);
            return (array, archive.Value(kept.Stamp));
        });
    }

    private Tensor Gather(int head, Tensor? array)
    {
        int rank = (int)values[head + 1];
        array ??= EmptyArrayAt(head);
        for (int index = 0; index < array.Data.Length; index++)
        {
            array.Data[index] = values[(int)values[head + 2 + rank + index]];
        }

        stamps++;
        values[head] = stamps;
        byHead[head] = (array, values[head]);
        return array;
    }

    private Tensor EmptyArrayAt(int head) => OfSizes(values.AsSpan(head + 2, (int)values[head + 1]).ToArray());

    private static Tensor OfSizes(double[] sizes) =>
        new(
            Array.ConvertAll(sizes, size => (int)size),
            new double[(int)sizes.Aggregate((count, size) => count * size)]
        );
}

using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// A time for each of a fixed set of items, as a binary heap: the earliest is at hand, and a change costs O(log n).
/// </summary>
internal sealed class IndexedHeap(int size) : IStateful
{
    private readonly (double Time, int Item)[] heap =
    [
        .. Enumerable.Range(0, size).Select(item => (double.PositiveInfinity, item)),
    ];
    private readonly int[] positions = Patterns.Identity(size);

    public double EarliestTime => heap.Length > 0 ? heap[0].Time : double.PositiveInfinity;

    public int EarliestItem => heap[0].Item;

    [MethodImpl(Hot)]
    public void Set(int item, double time)
    {
        var entries = heap;
        int hole = positions[item];
        while (hole > 0)
        {
            int parent = (hole - 1) / 2;
            if (!(time < entries[parent].Time))
            {
                break;
            }

            Move(parent, ref hole);
        }

        for (int child = (2 * hole) + 1; child < entries.Length; child = (2 * hole) + 1)
        {
            child += child + 1 < entries.Length && entries[child + 1].Time < entries[child].Time ? 1 : 0;
            if (!(entries[child].Time < time))
            {
                break;
            }

            Move(child, ref hole);
        }

        entries[hole] = (time, item);
        positions[item] = hole;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Values(heap);
        archive.Values(positions);
    }

    [MethodImpl(Inline)]
    private void Move(int from, ref int hole)
    {
        heap[hole] = heap[from];
        positions[heap[hole].Item] = hole;
        hole = from;
    }
}

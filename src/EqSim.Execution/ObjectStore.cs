using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Execution;

/// <summary>
/// The external objects of a run, by handle. The place of one that is gone is used again, under another handle.
/// </summary>
public sealed class ObjectStore : IStateful
{
    // A handle is its place plus one, and this for each object that had the place before.
    private const double Generation = 1L << 31;

    // Added to a whole number below it, it leaves that number in the low bits. The generations begin again there.
    private const double Whole = 1L << 52;

    private readonly List<object?> objects = [];
    private readonly List<double> handles = [];
    private readonly List<int> vacant = [];

    /// <summary>How many there is room for, which is the most that there have been at once.</summary>
    public int Capacity => objects.Count;

    /// <summary>Gives a handle, which is never zero.</summary>
    public double Add(object constructed)
    {
        if (vacant.Count == 0)
        {
            objects.Add(constructed);
            handles.Add(objects.Count);
            return objects.Count;
        }

        int place = vacant[vacant.Count - 1];
        vacant.RemoveAt(vacant.Count - 1);
        objects[place] = constructed;
        handles[place] = (handles[place] + Generation) % Whole;
        return handles[place];
    }

    /// <summary>Null unless the handle is that of an object which is still there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public object? Find(double handle)
    {
        int place = PlaceOf(handle);
        return (uint)place < (uint)handles.Count && handles[place] == handle ? objects[place] : null;
    }

    /// <summary>Does nothing if the object is gone already.</summary>
    public void Remove(double handle)
    {
        if (Find(handle) is not null)
        {
            objects[PlaceOf(handle)] = null;
            vacant.Add(PlaceOf(handle));
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Items(objects, archive.Shared);
        archive.Items(handles);
        archive.Items(vacant);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PlaceOf(double handle) =>
        (int)(BitConverter.DoubleToInt64Bits(handle + Whole) & int.MaxValue) - 1;
}

using System.Runtime;
using System.Runtime.InteropServices;

namespace EqSim.Hosting;

/// <summary>
/// Most of what a translation allocates lasts to the end of its phase, so collecting meanwhile finds
/// little. This collects between the phases instead. Whatever outgrows the room is collected as usual.
/// </summary>
internal static class TranslationHeap
{
    private const long RoomAtFirst = 1000L << 20;
    private const long SmallTranslation = 48L << 20;
    private const long RoomForFlattening = 1200L << 20;
    private const long RoomForEachVariable = 2200;
    private const int RoomForSolvers = 128 << 20;
    private const int FewestVariables = 200_000;

    // A library has no say in its host's heap, so only the tool sets this.
    private static bool IsOurs => AppContext.TryGetSwitch("EqSim.OwnsHeap", out bool isSet) && isSet;

    /// <summary>
    /// Once in a process. A few megabytes of a solver's pinned vectors would bring on a full collection of all that
    /// translation has left. The collector sets that allowance by what survived it last time, so a large array is kept,
    /// never touched, and shown to it while there is still nothing else to collect.
    /// </summary>
    public static void BeforeLoading()
    {
        if (IsOurs && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes > 32L * RoomForSolvers)
        {
            _ = GCHandle.Alloc(GC.AllocateUninitializedArray<byte>(RoomForSolvers, pinned: true));
            GC.Collect();
        }
    }

    /// <summary>For a command that translates one model.</summary>
    public static void BeforeTranslating() => Pause(RoomAtFirst, forLargeObjects: RoomAtFirst / 6);

    /// <summary>Once a model has turned out to be large.</summary>
    public static void BeforeFlattening() => Pause(RoomForFlattening, forLargeObjects: RoomForFlattening / 4);

    public static void AfterFlattening(int variables)
    {
        if (IsOurs && variables >= FewestVariables)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Forced, blocking: true, compacting: true);
            Pause(variables * RoomForEachVariable, forLargeObjects: variables * RoomForEachVariable * 2 / 5);
        }
    }

    /// <summary>
    /// Ends the pause if little is left alive: the run then uses the translation's pages again, which is cheaper than
    /// touching new ones. A library's functions keep its classes alive, so a model of middle size would wait long for
    /// that, and its run goes on in the room that is left.
    /// </summary>
    public static void AfterLoading()
    {
        bool isOfMiddleSize = GC.GetTotalAllocatedBytes() - RoomForSolvers is > SmallTranslation and < RoomAtFirst;
        if (IsOurs && GCSettings.LatencyMode == GCLatencyMode.NoGCRegion && !isOfMiddleSize)
        {
            GC.Collect();
        }
    }

    private static void Pause(long room, long forLargeObjects)
    {
        if (
            !IsOurs
            || GCSettings.LatencyMode == GCLatencyMode.NoGCRegion
            || room > GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3
        )
        {
            return;
        }

        try
        {
            GC.TryStartNoGCRegion(room, forLargeObjects, disallowFullBlockingGC: true);
        }
        catch (Exception refusal) when (refusal is InvalidOperationException or ArgumentOutOfRangeException)
        {
            // Another thread has just asked, or this collector has no such room.
        }
    }
}

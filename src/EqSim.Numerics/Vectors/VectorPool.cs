namespace EqSim.Numerics;

/// <summary>
/// Lets a thread that makes one short run after another use the solvers' pinned arrays again. Only a full collection
/// frees those, and thousands of runs would bring on one after another.
/// </summary>
public static class VectorPool
{
    private const int MostArrays = 256;
    private const int LongestArray = 16_384;

    [ThreadStatic]
    private static double[]?[]? arrays;

    [ThreadStatic]
    private static int taken;

    /// <summary>No solver that this thread has made since its last call may be used again.</summary>
    public static void Recycle()
    {
        arrays = arrays ?? new double[MostArrays][];
        taken = 0;
    }

    /// <summary>A pinned array of at least this length, with arbitrary contents.</summary>
    internal static double[] Take(int length)
    {
        if (arrays is null || taken == MostArrays || length > LongestArray)
        {
            return GC.AllocateUninitializedArray<double>(length, pinned: true);
        }

        ref double[]? kept = ref arrays[taken++];
        if (kept is null || kept.Length < length)
        {
            kept = GC.AllocateUninitializedArray<double>(length, pinned: true);
        }

        return kept;
    }
}

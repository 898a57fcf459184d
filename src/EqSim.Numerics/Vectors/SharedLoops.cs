using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// A pass over vectors that can be made stretch by stretch. None adds across a vector, so the bits stay the same.
/// </summary>
internal interface IVectorLoop
{
    /// <summary>Gives a magnitude or NaN, of which the greatest over all stretches counts.</summary>
    double Run(int start, int count);
}

/// <summary>
/// Deals the passes over a long vector out to a crew. Each thread has the same stretches in every pass, so they stay in
/// its cache.
/// </summary>
[Transient]
internal sealed unsafe class SharedLoops(Crew crew) : IDivisibleWork
{
    private readonly double[] results = new double[crew.Size];
    private delegate* <void*, int, int, double> entry;
    private void* arguments;
    private int length;

    public double Share<TLoop>(int vectorLength, TLoop loop)
        where TLoop : unmanaged, IVectorLoop
    {
        entry = &Enter<TLoop>;
        arguments = &loop;
        length = vectorLength;
        crew.Run(this);
        double greatest = 0;
        foreach (double result in results)
        {
            greatest = Math.Max(greatest, result);
        }

        return greatest;
    }

    [MethodImpl(Hot)]
    public void Run(int part, int partCount)
    {
        int[] starts = crew.Sections;
        double greatest = 0;
        for (int section = 0, first = 0; first < length; section++)
        {
            int end = section < starts.Length ? Math.Min(VectorArena.Padded(starts[section]), length) : length;
            int stretch = VectorArena.Padded((end - first + partCount - 1) / partCount);
            int start = Math.Min(first + (part * stretch), end);
            greatest = Math.Max(greatest, entry(arguments, start, Math.Min(stretch, end - start)));
            first = end;
        }

        results[part] = greatest;
    }

    [MethodImpl(Hot)]
    private static double Enter<TLoop>(void* loop, int start, int count)
        where TLoop : unmanaged, IVectorLoop => ((TLoop*)loop)->Run(start, count);
}

using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Hands out zeroed vectors that never move, aligned and padded to whole SIMD registers, so that loops need no tails.
/// The memory lives as long as the arena does.
/// </summary>
internal sealed unsafe class VectorArena(int capacity, VectorLoops loops = default)
{
    private readonly List<(double[] Array, int Count)> blocks = [];

    /// <summary>The greatest size that the vectors have room for.</summary>
    public int Capacity { get; } = Padded(capacity);

    /// <summary>The padded length of a vector.</summary>
    public int Length { get; private set; } = Padded(capacity);

    /// <summary>For passes over these vectors.</summary>
    public VectorLoops Loops => loops;

    public static int Padded(int size) => (size + Lanes - 1) / Lanes * Lanes;

    /// <summary>Gives vectors that follow each other at a distance of <see cref="Length"/>.</summary>
    public double* Take(int count = 1)
    {
        double[] array = VectorPool.Take(checked((count * Capacity) + Lanes));
        blocks.Add((array, count));
        for (nint vector = 0; vector < count; vector++)
        {
            // The first touch of a page is dear, so the threads share that too.
            loops.Over(Capacity, new Clearing(Aligned(array) + (vector * Capacity)));
        }

        return Aligned(array);
    }

    /// <summary>
    /// Changes the size within the capacity. The padding is zero again, and what the vectors hold is arbitrary.
    /// </summary>
    public void Resize(int size)
    {
        Length = Padded(size);
        foreach (var (array, count) in blocks)
        {
            for (nint vector = 0; vector < count; vector++)
            {
                new Span<double>(Aligned(array) + (vector * Length) + size, Length - size).Clear();
            }
        }
    }

    /// <summary>
    /// Transfers what one call of <see cref="Take"/> gave. Owners do this, since they swap their vectors about.
    /// </summary>
    public void Transfer(StateArchive archive, double* vectors, int count = 1) =>
        archive.Values(new Span<double>(vectors, count * Capacity));

    private static double* Aligned(double[] array)
    {
        const int Alignment = Lanes * sizeof(double);
        return (double*)(((nuint)Unsafe.AsPointer(ref array[0]) + Alignment - 1) / Alignment * Alignment);
    }

    private readonly struct Clearing(double* vector) : IVectorLoop
    {
        public double Run(int start, int count)
        {
            new Span<double>(vector + start, count).Clear();
            return 0;
        }
    }
}

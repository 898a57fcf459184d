global using static EqSim.Numerics.Constants;

using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace EqSim.Numerics;

/// <summary>
/// Hands out zeroed vectors that never move, aligned and padded to whole SIMD registers, so that loops need no tails.
/// The memory lives as long as the workspace does.
/// </summary>
internal sealed unsafe class Workspace(int size)
{
    private readonly List<double[]> arrays = [];

    /// <summary>The padded length of a vector.</summary>
    public int Length { get; } = Padded(size);

    public static int Padded(int size) => (size + Lanes - 1) / Lanes * Lanes;

    /// <summary>Gives vectors that follow each other at a distance of <see cref="Length"/>.</summary>
    public double* Take(int count = 1)
    {
        const int Alignment = Lanes * sizeof(double);
        double[] array = GC.AllocateArray<double>(checked((count * Length) + Lanes), pinned: true);
        arrays.Add(array);
        return (double*)(((nuint)Unsafe.AsPointer(ref array[0]) + Alignment - 1) / Alignment * Alignment);
    }
}

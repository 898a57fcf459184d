global using static EqSim.Numerics.Constants;
using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace EqSim.Numerics;

internal static class Constants
{
    /// <summary>The distance from 1 to the next double.</summary>
    public const double Epsilon = 2.220446049250313e-16;

    public const double RootEpsilon = 1.4901161193847656e-8;

    /// <summary>
    /// The doubles in a Vector512, which .NET splits into narrower registers on machines that lack it.
    /// </summary>
    public const int Lanes = 8;

    /// <summary>Keeps a hot loop out of the JIT's unoptimised first tier.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;
}

using CsCheck;

namespace EqSim.Causality.Tests;

internal static class Graphs
{
    /// <summary>Up to seven nodes, each with up to three edges.</summary>
    public static Gen<int[][]> Square { get; } =
        Gen.Int[1, 7]
            .SelectMany(size =>
                Gen.Int[0, size - 1].Array[0, 3].Select(edges => edges.Distinct().ToArray()).Array[size]
            );
}

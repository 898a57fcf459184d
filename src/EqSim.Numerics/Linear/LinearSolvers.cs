namespace EqSim.Numerics;

public static class LinearSolvers
{
    private const int AlwaysDense = 16;
    private const int WidestBand = 12;

    /// <summary>Dense, banded or sparse LU, whichever suits the pattern.</summary>
    public static ILinearSolver For(SparsityPattern pattern) => Choose(pattern, judgesRank: true);

    internal static bool IsDense(SparsityPattern pattern) =>
        pattern.Size <= AlwaysDense
        || pattern.Count >= (pattern.Size <= 4 * AlwaysDense ? 0.15 : 0.3) * pattern.Size * pattern.Size;

    /// <param name="pattern">The entries of the matrix.</param>
    /// <param name="judgesRank">False saves the scaling, for a caller that notices a bad solution by itself.</param>
    internal static Factorization Choose(SparsityPattern pattern, bool judgesRank)
    {
        double floor = judgesRank ? Factorization.ScaledPivotFloor : 0;
        Factorization Scaled(Factorization inner) =>
            judgesRank && pattern.Size > 1 ? new ScaledLu(pattern, inner) : inner;

        if (IsDense(pattern))
        {
            return Scaled(new DenseLu(pattern, judgesRank));
        }

        var band = BandOrdering.Of(pattern);
        if (band.Lower <= 1 && band.Upper <= 1)
        {
            return Scaled(new FallbackLu(new TridiagonalLu(pattern, band, floor), new BandedLu(pattern, band, floor)));
        }

        if (band.Lower + band.Upper <= WidestBand)
        {
            return Scaled(new BandedLu(pattern, band, floor));
        }

        return Sparse(pattern, floor);
    }

    /// <summary>Always scaled, since thresholds on the pivots mean nothing otherwise.</summary>
    internal static Factorization Sparse(SparsityPattern pattern, double pivotFloor)
    {
        var tree = new AssemblyTree(pattern);
        return new ScaledLu(
            pattern,
            new FallbackLu(new MultifrontalLu(pattern, tree, pivotFloor), new SparseLu(pattern, tree, pivotFloor))
        );
    }
}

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

        Factorization? banded = pattern.Border > 0 ? BorderedLu.Of(pattern, floor) : Banded(pattern, floor);
        return banded is null ? Sparse(pattern, floor) : Scaled(banded);
    }

    /// <summary>Null if no ordering gives a narrow band.</summary>
    internal static Factorization? Banded(SparsityPattern pattern, double pivotFloor)
    {
        for (int column = 0; column < pattern.Size; column++)
        {
            if (pattern.Column(column).Length > WidestBand + 1)
            {
                return null;
            }
        }

        var band = BandOrdering.Of(pattern);
        if (band.Lower <= 1 && band.Upper <= 1)
        {
            return new FallbackLu(
                new TridiagonalLu(pattern, band, pivotFloor),
                new BandedLu(pattern, band, pivotFloor)
            );
        }

        return band.Lower + band.Upper <= WidestBand ? new BandedLu(pattern, band, pivotFloor) : null;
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

using EqSim.Execution.Values;
using static EqSim.Externals.Tests.ExternalCaller;

namespace EqSim.Externals.Tests;

public class LapackTests
{
    private static readonly double[] Work = [];

    private readonly ExternalCaller caller = new();

    private static Tensor General => Matrix([0, 2, 1], [1, 1, 0], [4, -1, 3]);

    private static Tensor Identity => Matrix([1, 0, 0], [0, 1, 0], [0, 0, 1]);

    [Fact]
    public void TheFactorsSolveInvertAndGiveTheCondition()
    {
        Tensor factors = General;
        double[] pivots = new double[3];
        double[] plain = [7, 3, 11];
        double[] transposed = [14, 1, 10];
        caller.Call(LinearSystems.Dgesv, 3, 1, factors, 3, pivots, plain, 3, 0);
        caller.Call(LinearSystems.Dgetrs, "T", 3, 1, factors, 3, pivots, transposed, 3, 0);
        AssertNear([1, 2, 3, 1, 2, 3, 3, 3, 3], [.. plain, .. transposed, .. pivots]);

        // The inverse is [-3, 7, 1; 3, 4, -1; 5, -8, 2]/11.
        caller.Call(
            LinearSystems.Dgecon,
            "1",
            3,
            factors,
            3,
            caller.Call(LinearSystems.Dlange, "1", 3, 3, General, 3, Work),
            0,
            Work,
            Work,
            0
        );
        Assert.Equal(11 / (5.0 * 19), caller.Arguments[5].Number, 1e-12);
        caller.Call(LinearSystems.Dgetri, 3, factors, 3, pivots, Work, 0, 0);
        AssertNear(Identity.Data, Times(General, factors).Data);
    }

    [Fact]
    public void ASingularMatrixIsReportedByItsPivot()
    {
        caller.Call(LinearSystems.Dgetrf, 2, 2, Matrix([1, 2], [2, 4]), 2, new double[2], 0);

        Assert.Equal(2, caller.Arguments[5].Number);
    }

    [Fact]
    public void ATridiagonalSystemThatNeedsPivotingIsSolved()
    {
        double[] b = [2, 9, 20, 14];
        caller.Call(
            LinearSystems.Dgtsv,
            4,
            1,
            new[] { 3.0, 5, 2 },
            new[] { 0.0, 0, 2, 2 },
            new[] { 1.0, 2, 1 },
            b,
            4,
            0
        );

        AssertNear([1, 2, 3, 4], b);
    }

    [Fact]
    public void CholeskysFactorSolvesFromEitherSide()
    {
        Tensor factor = Matrix([4, 2], [2, 10]);
        Tensor left = Matrix([2], [7]);
        Tensor right = Matrix([2, 7]);
        caller.Call(LinearSystems.Dpotrf, "U", 2, factor, 2, 0);
        caller.Call(LinearSystems.Dtrsm, "L", "U", "T", "N", 2, 1, 1, factor, 2, left, 2);
        caller.Call(LinearSystems.Dtrsm, "R", "U", "N", "N", 1, 2, 2, factor, 2, right, 1);

        AssertNear([2, 1, 2, 3, 1, 2, 2, 4], [.. factor.Data, .. left.Data, .. right.Data]);
    }

    [Fact]
    public void PivotedQrRebuildsTheMatrix()
    {
        Tensor packed = General;
        double[] order = new double[3];
        double[] tau = new double[3];
        caller.Call(Reflections.Dgeqp3, 3, 3, packed, 3, order, tau, Work, 0, 0);
        Tensor q = packed.Copy();
        Tensor product = Band(packed, 0);
        caller.Call(Reflections.Dorgqr, 3, 3, 3, q, 3, tau, Work, 0, 0);
        caller.Call(Reflections.Dormqr, "L", "N", 3, 3, 3, packed, 3, tau, product, 3, Work, 0, 0);

        double[] permuted = General.Slice("", [Value.All, new Tensor([3], order)]).Data;
        AssertNear(
            [.. permuted, .. permuted, -Math.Sqrt(17)],
            [.. Times(q, Band(packed, 0)).Data, .. product.Data, packed.Data[0]]
        );
    }

    [Fact]
    public void TheHessenbergFormIsSimilar()
    {
        Tensor packed = General;
        double[] tau = new double[2];
        caller.Call(Reflections.Dgehrd, 3, 1, 3, packed, 3, tau, Work, 0, 0);
        Tensor q = packed.Copy();
        caller.Call(Reflections.Dorghr, 3, 1, 3, q, 3, tau, Work, 0, 0);

        AssertNear(General.Data, Times(Times(q, Band(packed, 1)), Matrices.Transpose(q)).Data);
    }

    [Fact]
    public void LeastSquaresFindTheClosestAndShortestSolutions()
    {
        double[] line = [0, 1, 1];
        double[] shortest = [5, 0];
        double[] deficient = [2, 4];
        double[] constrained = [0, 0];
        caller.Call(Reflections.Dgels, "N", 3, 2, 1, Matrix([1, 0], [1, 1], [1, 2]), 3, line, 3, Work, 0, 0);
        caller.Call(Reflections.Dgels, "N", 1, 2, 1, Matrix([1, 2]), 1, shortest, 2, Work, 0, 0);
        caller.Call(
            Reflections.Dgglse,
            2,
            2,
            1,
            Matrix([1, 0], [0, 1]),
            2,
            Matrix([1, 1]),
            1,
            new[] { 1.0, 3 },
            new[] { 2.0 },
            constrained,
            Work,
            0,
            0
        );
        caller.Call(
            Spectra.Dgelsy,
            2,
            2,
            1,
            Matrix([1, 1], [1, 1]),
            2,
            deficient,
            2,
            new double[2],
            1e-12,
            0,
            Work,
            0,
            0
        );

        AssertNear(
            [1 / 6.0, 0.5, 1, 2, 0, 2, 1.5, 1.5, 1],
            [.. line[..2], .. shortest, .. constrained, .. deficient, caller.Arguments[9].Number]
        );
    }

    [Fact]
    public void AComplexPairSharesTwoColumns()
    {
        Tensor a = Matrix([1, -8], [2, 1]);
        double[] real = new double[2];
        double[] imaginary = new double[2];
        Tensor vectors = a.ZerosLike();
        caller.Call(Spectra.Dgeev, "N", "V", 2, a.Copy(), 2, real, imaginary, Work, 1, vectors, 2, Work, 0, 0);

        AssertNear([1, 1, 4, -4, 1], [.. real, .. imaginary, vectors.Data.Sum(element => element * element)]);
        AssertNear(Times(vectors, Matrix([1, 4], [-4, 1])).Data, Times(a, vectors).Data);
    }

    [Fact]
    public void ACompanionMatrixHasThePolynomialsRoots()
    {
        double[] real = new double[3];
        double[] imaginary = new double[3];
        caller.Call(
            SchurRoutines.Dhseqr,
            "E",
            "N",
            3,
            1,
            3,
            Matrix([6, -11, 6], [1, 0, 0], [99, 1, 0]),
            3,
            real,
            imaginary,
            Work,
            3,
            Work,
            0,
            0
        );

        AssertNear([1, 2, 3, 0, 0, 0], [.. real.Order(), .. imaginary]);
    }

    [Fact]
    public void SingularVectorsRebuildTheMatrix()
    {
        Tensor a = Matrix([3, 0], [4, 5], [0, 0]);
        double[] sigma = new double[2];
        Tensor u = Identity;
        Tensor vt = Matrix([0, 0], [0, 0]);
        caller.Call(Spectra.Dgesvd, "A", "A", 3, 2, a.Copy(), 3, sigma, u, 3, vt, 2, Work, 0, 0);

        AssertNear(a.Data, Times(Times(u, Matrix([Math.Sqrt(45), 0], [0, Math.Sqrt(5)], [0, 0])), vt).Data);
        AssertNear([Math.Sqrt(45), Math.Sqrt(5)], sigma);
    }

    private static Tensor Times(Tensor left, Tensor right) => Matrices.Product("", left, right);

    private static Tensor Band(Tensor square, int below) =>
        new(square.Sizes, [.. square.Data.Select((element, index) => (index / 3) - (index % 3) > below ? 0 : element)]);
}

using System.Numerics;
using EqSim.Execution.Values;
using MathNet.Numerics.LinearAlgebra;

namespace EqSim.Externals.Tests;

/// <summary>The results are not unique, so each is held to the equation that defines it.</summary>
public class SchurTests
{
    private static readonly double[] Work = [];

    private readonly ExternalCaller caller = new();

    public static TheoryData<int, string> Cases { get; } =
        new()
        {
            { 1, "random" },
            { 2, "random" },
            { 3, "random" },
            { 6, "random" },
            { 7, "random" },
            { 25, "random" },
            { 4, "cycle" },
            { 5, "cycle" },
            { 4, "jordan" },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheSchurFormIsSimilarToTheMatrixAndCanBeReordered(int n, string kind)
    {
        Matrix<double> a = Make(n, kind);
        var (t, z, real) = Schur(a);
        AssertSchurFormOf(a, t, z);

        double[] chosen = [.. real.Select(part => part < 0.1 ? 1.0 : 0)];
        caller.Call(
            SchurRoutines.Dtrsen,
            "B",
            "V",
            chosen,
            n,
            t,
            n,
            z,
            n,
            real,
            new double[n],
            0,
            0,
            0,
            Work,
            0,
            Work,
            0,
            0
        );
        AssertSchurFormOf(a, t, z);
        Assert.Equal(chosen.Sum(), caller.Arguments[10].Number);
        Assert.Equal(chosen.OrderDescending(), real.Select(part => part < 0.1 ? 1.0 : 0));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void LeftAndRightEigenvectorsSatisfyTheirEquations(int n, string kind)
    {
        Matrix<double> a = Make(n, kind);
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(n);
        double[] real = new double[n];
        double[] imaginary = new double[n];
        double[] ones = [.. Enumerable.Repeat(1.0, n)];
        Tensor left = Of(identity);
        Tensor right = Of(identity);
        caller.Call(
            SchurRoutines.Dgeevx,
            "B",
            "V",
            "V",
            "E",
            n,
            Of(a),
            n,
            real,
            imaginary,
            left,
            n,
            right,
            n,
            0,
            0,
            new double[n],
            0,
            Work,
            Work,
            Work,
            0,
            Work,
            0
        );
        AssertEigenvectors(a, identity, real, imaginary, ones, left, right);

        var (t, z, _) = Schur(a);
        left = Of(From(z));
        right = z;
        caller.Call(SchurRoutines.Dtrevc, "B", "B", Work, n, t, n, left, n, right, n, n, n, Work, 0);
        AssertEigenvectors(a, identity, real, imaginary, ones, left, right);
    }

    [Theory]
    [InlineData(2, 0)]
    [InlineData(6, 0)]
    [InlineData(7, 2)]
    public void APencilHasAnInfiniteEigenvalueForEachRankThatBLacks(int n, int lacking)
    {
        Matrix<double> a = Make(n, "random");
        Matrix<double> b = Make(n, "random", seed: 1).MapIndexed((i, _, value) => i < lacking ? 0 : value);
        double[] real = new double[n];
        double[] imaginary = new double[n];
        double[] beta = new double[n];
        Tensor left = Of(a);
        Tensor right = Of(a);
        caller.Call(
            Pencils.Dggev,
            "V",
            "V",
            n,
            Of(a),
            n,
            Of(b),
            n,
            real,
            imaginary,
            beta,
            left,
            n,
            right,
            n,
            Work,
            0,
            0
        );
        AssertEigenvectors(a, b, real, imaginary, beta, left, right);
        Assert.Equal(lacking, beta.Count(value => value < 1e-12));
    }

    [Theory]
    [InlineData("N", "N", 1)]
    [InlineData("T", "N", -1)]
    [InlineData("N", "T", 1)]
    [InlineData("T", "T", -1)]
    public void TheSylvesterEquationIsSolvedWithEitherTranspose(string first, string second, int sign)
    {
        Tensor a = Schur(Make(6, "random")).T;
        Tensor b = Schur(Make(7, "random")).T;
        Matrix<double> c = Make(7, "random", seed: 1).SubMatrix(0, 6, 0, 7);
        Tensor x = Of(c);
        caller.Call(SchurRoutines.Dtrsyl, first, second, sign, 6, 7, a, 6, b, 7, x, 6, 0, 0);
        AssertZero(
            ((first == "T" ? From(a).Transpose() : From(a)) * From(x))
                + (sign * From(x) * (second == "T" ? From(b).Transpose() : From(b)))
                - c
        );
    }

    [Fact]
    public void TheExpertSolverAndTheHessenbergProductAgreeWithTheirDefinitions()
    {
        Matrix<double> a = Make(5, "random");
        Matrix<double> b = Make(5, "random", seed: 1);
        Tensor x = Of(b);
        Tensor reflections = Of(a);
        double[] tau = new double[4];
        caller.Call(
            LinearSystems.Dgesvx,
            "N",
            "T",
            5,
            5,
            Of(a),
            5,
            Of(a),
            5,
            new double[5],
            "N",
            Work,
            Work,
            Of(b),
            5,
            x,
            5,
            0,
            Work,
            Work,
            Work,
            Work,
            0
        );
        AssertZero((a.Transpose() * From(x)) - b);
        Assert.Equal(1 / (a.InfinityNorm() * a.Inverse().InfinityNorm()), caller.Arguments[16].Number, 1e-12);

        caller.Call(Reflections.Dgehrd, 5, 1, 5, reflections, 5, tau, Work, 0, 0);
        Tensor h = Of(a);
        caller.Call(Reflections.Dormhr, "L", "T", 5, 5, 1, 5, reflections, 5, tau, h, 5, Work, 0, 0);
        caller.Call(Reflections.Dormhr, "R", "N", 5, 5, 1, 5, reflections, 5, tau, h, 5, Work, 0, 0);
        AssertZero(From(h) - From(reflections).MapIndexed((i, j, value) => i > j + 1 ? 0 : value));
    }

    private static Matrix<double> Make(int n, string kind, int seed = 0) =>
        Matrix<double>.Build.Dense(n, n, (i, j) => kind switch
            {
                "cycle" => (j + 1) % n == i ? 1 : 0,
                "jordan" => i == j ? 2
                : j == i + 1 ? 1
                : 0,
                _ => Math.Sin((1 + i + seed) * (3.7 + (j * j)) * (n + 0.3)),
            });

    private static Tensor Of(Matrix<double> matrix) =>
        new([matrix.RowCount, matrix.ColumnCount], matrix.ToRowMajorArray());

    private static Matrix<double> From(Tensor array) =>
        Matrix<double>.Build.DenseOfRowMajor(array.Sizes[0], array.Sizes[1], array.Data);

    private static void AssertZero(Matrix<double> residual) => Assert.InRange(residual.FrobeniusNorm(), 0, 1e-11);

    private static void AssertSchurFormOf(Matrix<double> a, Tensor form, Tensor vectors)
    {
        Matrix<double> t = From(form);
        Matrix<double> z = From(vectors);
        AssertZero((z * t * z.Transpose()) - a);
        AssertZero((z * z.Transpose()) - Matrix<double>.Build.DenseIdentity(a.RowCount));
        Assert.All(t.EnumerateIndexed().Where(entry => entry.Item1 > entry.Item2 && entry.Item3 != 0), entry =>
        {
            var (i, j, below) = entry;
            Assert.True(i == j + 1 && t[i, i] == t[j, j] && below * t[j, i] < 0 && (j == 0 || t[j, j - 1] == 0));
        });
    }

    private static void AssertEigenvectors(
        Matrix<double> a,
        Matrix<double> b,
        double[] real,
        double[] imaginary,
        double[] beta,
        Tensor left,
        Tensor right
    )
    {
        foreach (int j in Enumerable.Range(0, real.Length).Where(j => imaginary[j] >= 0))
        {
            Matrix<Complex> Column(Tensor all) =>
                Matrix<Complex>.Build.Dense(real.Length, 1, (i, _) =>
                    new Complex(From(all)[i, j], imaginary[j] > 0 ? From(all)[i, j + 1] : 0)
                );
            Matrix<Complex> pencil = (beta[j] * a.ToComplex()) - (new Complex(real[j], imaginary[j]) * b.ToComplex());
            Assert.InRange(
                (pencil * Column(right)).FrobeniusNorm() + (Column(left).ConjugateTranspose() * pencil).FrobeniusNorm(),
                0,
                1e-11
            );
            Assert.InRange(Math.Min(Column(left).FrobeniusNorm(), Column(right).FrobeniusNorm()), 0.7, 5);
        }
    }

    private (Tensor T, Tensor Z, double[] Real) Schur(Matrix<double> a)
    {
        int n = a.RowCount;
        Tensor t = Of(a);
        Tensor z = Of(a);
        double[] real = new double[n];
        caller.Call(SchurRoutines.Dgees, "V", "N", Work, n, t, n, 0, real, new double[n], z, n, Work, 0, Work, 1);
        Assert.Equal(0, caller.Arguments[14].Number);
        return (t, z, real);
    }
}

using CsCheck;

namespace EqSim.Numerics.Tests;

public class LinearSolverTests
{
    public static TheoryData<string> Shapes { get; } =
    ["dense", "tridiagonal", "shuffled path", "band", "grid", "scattered", "no diagonal", "arrow"];

    [Theory]
    [MemberData(nameof(Shapes))]
    public void RandomSystemsLeaveSmallResiduals(string shape) =>
        Gen
            .Int.Array[40]
            .Sample(seeds => Assert.All(seeds, seed =>
                    {
                        var random = new Random(seed);
                        SparsityPattern pattern = RandomPattern(shape, random);
                        ILinearSolver solver = LinearSolvers.For(pattern);
                        foreach (double diagonal in new double[] { 20, 10, 0, 0, 3, 20 })
                        {
                            double[] units =
                            [
                                .. Enumerable.Range(0, pattern.Size).Select(_ => Math.Pow(10, random.Next(-12, 12))),
                            ];
                            double[] values = Matrices.Values(pattern, (row, column) =>
                                units[row]
                                * (
                                    ((0.5 + random.NextDouble()) * ((2 * random.Next(2)) - 1))
                                    + (row == column ? diagonal : 0)
                                )
                            );
                            double[] rightSide = [.. units.Select(unit => unit * random.NextDouble())];
                            double[] x = [.. rightSide];

                            Assert.True(solver.Factor(values));
                            solver.Solve(x);

                            double[] product = Matrices.Multiply(pattern, values, x);
                            double allowed = 1e-10 * x.Max(Math.Abs);
                            Assert.All(Enumerable.Range(0, x.Length), row =>
                                Assert.Equal(rightSide[row], product[row], allowed * units[row])
                            );
                        }
                    }), seed: "0000000000aa", iter: 1, threads: 1);

    [Theory]
    [MemberData(nameof(Shapes))]
    public void AZeroColumnOrNaNIsRefusedAndLeavesNoTrace(string shape)
    {
        SparsityPattern pattern = RandomPattern(shape, new Random(5));
        ILinearSolver solver = LinearSolvers.For(pattern);
        var random = new Random(6);
        double[] values = Matrices.Values(pattern, (row, column) => random.NextDouble() + (row == column ? 30 : 1));
        double[] x = Matrices.Multiply(pattern, values, [.. Enumerable.Repeat(1.0, pattern.Size)]);

        Assert.False(
            solver.Factor([.. values.Zip(pattern.Columns(), (value, column) => column == pattern.Size / 2 ? 0 : value)])
        );
        Assert.False(solver.Factor([double.NaN, .. values[1..]]));
        Assert.True(solver.Factor(values));
        solver.Solve(x);
        Assert.All(x, value => Assert.Equal(1, value, 1e-6));

        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Factor(values);
        solver.Solve(x);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void EntriesThatWereZeroCountOnceTheyAreNot(string shape)
    {
        SparsityPattern pattern = RandomPattern(shape, new Random(5));
        var solver = new SparseLu(pattern, new AssemblyTree(pattern), pivotFloor: 0);
        var random = new Random(6);
        int[] columnOf = Transversal.Of(pattern);
        foreach (double share in (double[])[0, 0.3, 0.3, 1, 0])
        {
            double[] values = Matrices.Values(pattern, (row, column) => column == columnOf[row] ? 1000
                : random.NextDouble() < share ? 1
                : 0);
            double[] x = Matrices.Multiply(pattern, values, [.. Enumerable.Repeat(1.0, pattern.Size)]);

            Assert.True(solver.Factor(values));
            solver.Solve(x);

            Assert.All(x, value => Assert.Equal(1, value, 1e-12));
        }
    }

    [Fact]
    public void ALeakOf1E12BesideOneIsRegular()
    {
        ILinearSolver solver = LinearSolvers.For(Matrices.Full(2));
        double[] x = [0, 1e-12];

        Assert.True(solver.Factor([1 + 1e-12, -1, -1, 1]));
        solver.Solve(x);

        Assert.Equal(1, x[0], 1e-3);
    }

    [Fact]
    public void ATinyPivotThatIsAProductIsRegular()
    {
        // By rows: x + 1e-10 y = 0, y + 1e-10 z = 0 and x = 1e-20, with the column of z kept from being scaled by a
        // fourth unknown.
        SparsityPattern pattern = Matrices.Full(4);
        double[,] matrix =
        {
            { 1, 1e-10, 0, 0 },
            { 0, 1, 1e-10, 0 },
            { 1, 0, 0, 0 },
            { 0, 0, 1, 1 },
        };
        ILinearSolver solver = LinearSolvers.For(pattern);
        double[] x = [0, 0, 1e-20, 0];

        Assert.True(solver.Factor(Matrices.Values(pattern, (row, column) => matrix[row, column])));
        solver.Solve(x);

        Assert.Equal(1, x[2], 1e-12);
    }

    [Fact]
    public void AFloatingNetworkIsSingularButCanBeSolvedWhenItsCurrentsBalance()
    {
        for (int seed = 0; seed < 200; seed++)
        {
            var random = new Random(seed);
            int size = random.Next(2, 12);
            var matrix = new double[size, size];
            for (int link = 1; link < 2 * size; link++)
            {
                int from = link < size ? link : random.Next(1, size);
                int to = random.Next(from);
                double conductance = Math.Pow(10, 2 * random.NextDouble());
                (matrix[from, from], matrix[to, to]) = (matrix[from, from] + conductance, matrix[to, to] + conductance);
                matrix[from, to] = matrix[to, from] -= conductance;
            }

            SparsityPattern pattern = Matrices.Full(size);
            double[] values = Matrices.Values(pattern, (row, column) => matrix[row, column]);
            double[] currents = [1, .. new double[size - 2], -1];
            double[] x = [.. currents];

            Assert.False(LinearSolvers.For(pattern).Factor(values), $"seed {seed}");
            Assert.False(new SingularSolver(pattern).Solve(values, [1, .. new double[size - 1]]), $"seed {seed}");
            double[] nearest = [.. x];
            Assert.True(new SingularSolver(pattern).Solve(values, x), $"seed {seed}");
            var sparse = new SparseSingularSolver(pattern);
            Assert.False(sparse.Solve(values, [1, .. new double[size - 1]]), $"seed {seed}");
            Assert.True(sparse.Solve(values, nearest), $"seed {seed}");
            Assert.Equal(0, nearest.Sum(), 1e-6 * nearest.Sum(Math.Abs));
            Assert.Equal(0, x.Sum(), 1e-11);
            Assert.All(currents.Zip(Matrices.Multiply(pattern, values, x)), pair =>
                Assert.Equal(pair.First, pair.Second, 1e-11)
            );
        }
    }

    [Fact]
    public void PositionsAndVelocitiesInterleaveIntoANarrowBand()
    {
        const int Masses = 200;
        SparsityPattern chain = Matrices.Pattern(2 * Masses, (row, column) =>
            row < Masses ? column % Masses == row : Math.Abs((row % Masses) - (column % Masses)) <= 1
        );

        var band = BandOrdering.Of(chain);

        Assert.InRange(band.Lower + band.Upper, 2, 8);
    }

    [Fact]
    public void TheOrderingOfAGridKeepsFillLow()
    {
        // The natural order fills the whole band, 40³ entries.
        Assert.InRange(new AssemblyTree(Grid(40, 40)).FactorCount, 1, 0.45 * 40 * 40 * 40);
    }

    [Theory]
    [MemberData(nameof(Shapes))]
    public void ColumnsOfOneColourShareNoRow(string shape)
    {
        SparsityPattern pattern = RandomPattern(shape, new Random(3));

        int[][] groups = ColumnColouring.Groups(pattern);

        Assert.Equal(Enumerable.Range(0, pattern.Size), groups.SelectMany(group => group).Order());
        Assert.All(groups, group => Assert.Distinct(group.SelectMany(column => pattern.Column(column).ToArray())));
        Assert.True(shape != "tridiagonal" || groups.Length == 3);
    }

    private static SparsityPattern Grid(int width, int length) =>
        Matrices.Pattern(width * length, (row, column) =>
            Math.Abs((row / width) - (column / width)) + Math.Abs((row % width) - (column % width)) <= 1
        );

    private static SparsityPattern RandomPattern(string shape, Random random)
    {
        int size = shape == "dense" ? random.Next(1, 40) : random.Next(70, 200);
        int[] shuffle = Patterns.Identity(size);
        random.Shuffle(shuffle);
        return shape switch
        {
            "dense" => Matrices.Full(size),
            "tridiagonal" => Matrices.Pattern(size, (row, column) => Math.Abs(row - column) <= 1),
            "shuffled path" => Matrices.Pattern(size, (row, column) => Math.Abs(shuffle[row] - shuffle[column]) <= 1),
            "band" => Matrices.Pattern(size, (row, column) => row - column is >= -3 and <= 2),
            "grid" => Grid(random.Next(8, 20), random.Next(8, 20)),
            "scattered" => Matrices.Pattern(size, (row, column) => row == column || random.Next(size) < 3),
            "no diagonal" => Matrices.Pattern(size, (row, column) => shuffle[row] == column || random.Next(size) < 2),
            _ => Matrices.Pattern(size, (row, column) => row == column || row == 3 || column == 3),
        };
    }
}

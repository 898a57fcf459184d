namespace EqSim.Numerics.Tests;

public class NewtonSolverTests
{
    private delegate void Function(ReadOnlySpan<double> x, Span<double> result);

    [Theory]
    [InlineData(1e-30)]
    [InlineData(1)]
    [InlineData(1e30)]
    public void TheScaleOfAResidualDoesNotMatter(double scale)
    {
        var system = new Equations(2, (x, r) =>
        {
            r[0] = scale * ((x[0] * x[0]) + (x[1] * x[1]) - 4);
            r[1] = (x[0] * x[1]) - 1;
        });

        double[] x = Solve(system, [3, 0.1]);

        Assert.Equal(Math.Sqrt(2 + Math.Sqrt(3)), x[0], 4e-12);
        Assert.Equal(Math.Sqrt(2 - Math.Sqrt(3)), x[1], 4e-12);
    }

    // Newton's first step passes two roots, and ends near a third.
    [Fact]
    public void ASolutionThatGoesOnDoesNotLeapToAFarRoot()
    {
        var system = new Equations(1, (x, r) => r[0] = Math.Sin(x[0] - 1));
        double[] x = [2.45];

        NonlinearOutcome outcome = new NewtonSolver(Matrices.Full(1)).Solve(
            system,
            x,
            [1],
            persistent: true,
            continues: true
        );

        Assert.Equal(NonlinearOutcome.Converged, outcome);
        Assert.Equal(1, x[0], 1e-11);
    }

    [Fact]
    public void NoPointFarOutPassesForTheRootThatASystemLacks()
    {
        // A force that is never zero, turned about one axis by an unknown angle and then about another.
        foreach (double tilt in Enumerable.Range(1, 30).Select(step => 0.05 * step))
        {
            double[] Turned(double angle, double x, double y, double z)
            {
                (y, z) = ((Math.Cos(angle) * y) + (Math.Sin(angle) * z), (Math.Cos(angle) * z) - (Math.Sin(angle) * y));
                return [(Math.Cos(tilt) * x) + (Math.Sin(tilt) * z), y, (Math.Cos(tilt) * z) - (Math.Sin(tilt) * x)];
            }

            var system = new Equations(
                3,
                (x, r) => Turned(x[0], 50, (100 * x[1]) + 9.8, 100 * x[2]).CopyTo(r),
                (x, j) =>
                    (
                        (double[])
                            [
                                .. Turned(x[0], 0, 100 * x[2], -(100 * x[1]) - 9.8),
                                .. Turned(x[0], 0, 100, 0),
                                .. Turned(x[0], 0, 0, 100),
                            ]
                    ).CopyTo(j)
            );

            Assert.NotEqual(
                NonlinearOutcome.Converged,
                new NewtonSolver(Matrices.Full(3)).Solve(system, [0.8, 0.4, 0], [1, 1, 1], persistent: true)
            );
        }
    }

    [Theory]
    [InlineData(-100, true)]
    [InlineData(0, true)]
    [InlineData(15, true)]
    [InlineData(0, false)]
    [InlineData(15, false)]
    public void ADiodeConvergesFromEitherSide(double guess, bool isAnalytic)
    {
        double supply = 0.7 + (1e-9 * (Math.Exp(0.7 / 0.025) - 1));
        var system = new Equations(
            1,
            (x, r) => r[0] = (1e-9 * (Math.Exp(x[0] / 0.025) - 1)) + x[0] - supply,
            isAnalytic ? (x, values) => values[0] = (1e-9 / 0.025 * Math.Exp(x[0] / 0.025)) + 1 : null
        );

        Assert.Equal(0.7, Solve(system, [guess])[0], 2e-12);
    }

    [Fact]
    public void AGoodGuessCostsLittleAndAllocatesNothing()
    {
        var system = new Equations(1, (x, r) => r[0] = (x[0] * x[0]) - 2, (x, values) => values[0] = 2 * x[0]);
        var solver = new NewtonSolver(Matrices.Full(1));
        double[] x = [Math.Sqrt(2)];
        double[] nominals = [1];
        solver.Solve(system, x, nominals);
        Assert.Equal(1, system.Evaluations);

        x[0] = 1.414;
        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Solve(system, x, nominals);

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(1 + 3, system.Evaluations);
        Assert.Equal(Math.Sqrt(2), x[0], 2e-12);
    }

    [Fact]
    public void AFlowLawIsSolvedFromAndToItsSingularPoint()
    {
        static Equations Flow(double drop) =>
            new(1, (x, r) => r[0] = (x[0] * Math.Abs(x[0])) - drop, (x, values) => values[0] = 2 * Math.Abs(x[0]));

        Assert.Equal(-3, Solve(Flow(-9), [0])[0], 1e-11);
        Assert.Equal(0, Solve(Flow(0), [3])[0], 1e-11);
    }

    [Fact]
    public void NoisyResidualsConvergeToTheirFloor()
    {
        for (int guess = 0; guess < 100; guess++)
        {
            var system = new Equations(
                1,
                (x, r) => r[0] = x[0] + 1e6 - 1e6 + (0.01 * Math.Sin(x[0])) - 0.3 - (0.01 * Math.Sin(0.3)),
                (x, v) => v[0] = 1.01
            );
            Assert.Equal(0.3, Solve(system, [0.1 * guess])[0], 1e-9);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NoNonSolutionIsAccepted(bool persistent)
    {
        Equations[] systems =
        [
            new(1, (x, r) => r[0] = (x[0] * x[0]) + 1),
            new(1, (x, r) => r[0] = Math.Sqrt(x[0]) + 1, (x, values) => values[0] = 0.5 / Math.Sqrt(x[0])),
            new(1, (x, r) => r[0] = x[0] + (x[0] > 0.5 ? 1 : -1)),
            new(1, (x, r) => r[0] = x[0] > 0.5 ? 1 : -1),
            new(1, (x, r) => r[0] = 1 / (x[0] - 0.3), (x, values) => values[0] = -1 / ((x[0] - 0.3) * (x[0] - 0.3))),
            new(1, (x, r) => r[0] = 1 / (x[0] - 0.3)),
            new(2, (x, r) =>
            {
                r[0] = x[0] + x[1] - 1;
                r[1] = x[0] + x[1] - 2;
            }),
            new(
                2,
                (x, r) =>
                {
                    r[0] = x[0] + x[1] - 1;
                    r[1] = x[0] + x[1] - 2;
                },
                (_, values) => values.Fill(1)
            ),
        ];

        Assert.All(systems, system =>
        {
            double[] x = [.. Enumerable.Repeat(1.0, system.Size)];
            NonlinearOutcome outcome = new NewtonSolver(Matrices.Full(system.Size)).Solve(
                system,
                x,
                [1, 1],
                persistent
            );
            Assert.True(outcome != NonlinearOutcome.Converged, $"system {Array.IndexOf(systems, system)} at {x[0]}");
            Assert.All(x, value => Assert.True(double.IsFinite(value)));
        });
    }

    [Fact]
    public void PersistenceLeavesAnUndefinedStart()
    {
        var system = new Equations(2, (x, r) =>
        {
            r[0] = Math.Log(x[0]) - 1;
            r[1] = Math.Log(x[1] * x[0]) - 3;
        });

        Assert.Equal(NonlinearOutcome.Undefined, new NewtonSolver(Matrices.Full(2)).Solve(system, [0, 0], [1, 1]));
        Assert.Equal(Math.Exp(2), Solve(system, [0, 0], persistent: true)[1], 1e-10);
    }

    [Fact]
    public void PersistenceLeavesLocalMinimaAndPlateaus()
    {
        var freudensteinRoth = new Equations(2, (x, r) =>
        {
            r[0] = x[0] - 13 + ((((5 - x[1]) * x[1]) - 2) * x[1]);
            r[1] = x[0] - 29 + ((((x[1] + 1) * x[1]) - 14) * x[1]);
        });

        Assert.Equal(4, Solve(freudensteinRoth, [0.5, -2], persistent: true)[1], 1e-10);
        Assert.Equal(
            -2,
            Solve(new Equations(1, (x, r) => r[0] = (x[0] * x[0] * x[0]) - (2 * x[0]) + 4), [1], persistent: true)[0],
            1e-10
        );
        Assert.Equal(
            500.5,
            Solve(new Equations(1, (x, r) => r[0] = Math.Clamp(x[0] - 500, 0, 1) - 0.5), [0], persistent: true)[0],
            1e-9
        );
    }

    [Fact]
    public void PersistenceSolvesARedundantSystem()
    {
        var system = new Equations(
            2,
            (x, r) =>
            {
                r[0] = x[0] + x[1] - 1;
                r[1] = (2 * x[0]) + (2 * x[1]) - 2;
            },
            (_, v) =>
            {
                v[0] = 1;
                v[1] = 2;
                v[2] = 1;
                v[3] = 2;
            }
        );

        Assert.Equal(1, Solve(system, [0.3, 0.1], persistent: true).Sum(), 1e-11);
    }

    [Fact]
    public void ALargeSparseSystemTakesFewEvaluations()
    {
        const int Size = 2000;
        static double Cell(ReadOnlySpan<double> x, int i) =>
            (i > 0 ? x[i - 1] : 0) + (i < Size - 1 ? x[i + 1] : 0) - (2 * x[i]) - Math.Sinh(x[i]);
        double[] expected = [.. Enumerable.Range(0, Size).Select(i => 3 * Math.Sin(i))];
        double[] x = new double[Size];
        var system = new Equations(Size, (point, r) =>
        {
            for (int i = 0; i < Size; i++)
            {
                r[i] = Cell(point, i) - Cell(expected, i);
            }
        });
        var solver = new NewtonSolver(Matrices.Pattern(Size, (row, column) => Math.Abs(row - column) <= 1));

        Assert.Equal(NonlinearOutcome.Converged, solver.Solve(system, x, [.. Enumerable.Repeat(1.0, Size)]));
        Assert.All(expected.Zip(x), pair => Assert.Equal(pair.First, pair.Second, 1e-11));

        // Half of them find out that the first unknown is zero but for rounding.
        Assert.InRange(system.Evaluations, 1, 100);
    }

    [Fact]
    public void APathOfSolutionsSharesItsDifferenceJacobians()
    {
        const int Size = 20;
        const int Points = 100;
        double root = 1;
        var system = new Equations(Size, (point, r) =>
        {
            for (int i = 0; i < Size; i++)
            {
                r[i] = Math.Exp(point[i]) - Math.Exp(root);
            }
        });
        var solver = new NewtonSolver(Matrices.Full(Size));
        double[] nominals = [.. Enumerable.Repeat(1.0, Size)];
        double[] x = [.. nominals];

        for (int point = 0; point < Points; point++)
        {
            root += 1e-4;
            Assert.Equal(NonlinearOutcome.Converged, solver.Solve(system, x, nominals, continues: true));
            Assert.All(x, value => Assert.Equal(root, value, 4e-12));
        }

        Assert.InRange(system.Evaluations, Points, Points * Size / 2);
    }

    private static double[] Solve(Equations system, double[] x, bool persistent = false)
    {
        Assert.Equal(
            NonlinearOutcome.Converged,
            new NewtonSolver(Matrices.Full(x.Length)).Solve(system, x, [1, 1], persistent)
        );
        Assert.Equal(x, system.LastPoint);
        return x;
    }

    private sealed class Equations(int size, Function function, Function jacobian = null) : INonlinearSystem
    {
        public int Size => size;

        public double[] LastPoint { get; } = new double[size];

        public int Evaluations { get; private set; }

        public bool Residuals(ReadOnlySpan<double> x, Span<double> residuals)
        {
            Evaluations++;
            x.CopyTo(LastPoint);
            function(x, residuals);
            return true;
        }

        public bool Jacobian(ReadOnlySpan<double> x, Span<double> values)
        {
            if (!x.SequenceEqual(LastPoint))
            {
                Assert.Fail("The Jacobian was asked for away from the last residuals.");
            }

            jacobian?.Invoke(x, values);
            return jacobian is not null;
        }
    }
}

namespace EqSim.Numerics.Tests;

public class QuantisedTests
{
    private static readonly Dictionary<string, (Func<LinearOde> Create, double Stop)> Systems = new()
    {
        ["decay"] = (
            () =>
                new(
                    new double[,]
                    {
                        { -1 },
                    },
                    [9.5],
                    [0]
                ),
            15
        ),
        ["damped"] = (
            () =>
                new(
                    new double[,]
                    {
                        { 0, 1 },
                        { -1, -1 },
                    },
                    [0, 1],
                    [0, 0]
                ),
            20
        ),
        ["ringing"] = (
            () =>
                new(
                    new double[,]
                    {
                        { -0.1, 2 },
                        { -2, -0.1 },
                    },
                    [0, 0],
                    [1, 0]
                ),
            60
        ),
        ["stiff"] = (
            () =>
                new(
                    new double[,]
                    {
                        { 0, 0.01 },
                        { -100, -100 },
                    },
                    [0, 2020],
                    [0, 20]
                ),
            500
        ),
        ["coupled"] = (
            () =>
                new(
                    new double[,]
                    {
                        { -20, -80 },
                        { 1.24, -0.01 },
                    },
                    [16, 0.2],
                    [-1, -2]
                ),
            2
        ),
        ["rod"] = (
            () =>
                new(
                    new double[,]
                    {
                        { -2, 1, 0, 0 },
                        { 1, -2, 1, 0 },
                        { 0, 1, -2, 1 },
                        { 0, 0, 1, -1 },
                    },
                    [1, 0, 0, 0],
                    [0, 2, 0, -1]
                ),
            50
        ),
    };

    public static TheoryData<string> Methods { get; } = [.. Integrators.Names.Where(Integrators.IsQuantised)];

    public static IEnumerable<object[]> Cases =>
        Integrators
            .Names.Where(Integrators.IsQuantised)
            .SelectMany(method => Systems.Keys.Select(name => new object[] { method, name }));

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheErrorOfAStableLinearSystemStaysWithinTheGlobalBound(string method, string name)
    {
        foreach (var (quantum, hasParts) in new[] { (0.3, true), (0.02, true), (1e-3, true), (0.02, false) })
        {
            LinearOde system = Systems[name].Create();
            double stop = Systems[name].Stop;
            system.HasParts = hasParts;
            double[] bound = system.Bound(method == "liqss2" ? 2 * quantum : quantum);
            IIntegrator integrator = system.Start(method, quantum, stop);

            integrator.RunTo(stop, start =>
            {
                foreach (double time in new[] { (0.7 * start) + (0.3 * integrator.Time), integrator.Time })
                {
                    double excess = integrator
                        .At(time)
                        .Zip(system.Exact(time), bound)
                        .Max(state => Math.Abs(state.First - state.Second) / state.Third);
                    Assert.True(excess <= 1 + 1e-6, $"{excess} times the bound at {time}, with the quantum {quantum}");
                }
            });
        }
    }

    [Theory]
    [InlineData("qss1", 1, 1e-2)]
    [InlineData("qss2", 2, 1e-4)]
    [InlineData("liqss2", 2, 1e-4)]
    [InlineData("qss3", 3, 1e-5)]
    public void TransitionsGrowWithTheRootOfTheQuantumThatTheOrderGives(string method, int order, double quantum) =>
        Assert.Equal(
            1.0 / order,
            Math.Log(Transitions(method, "damped", quantum / 100) / Transitions(method, "damped", quantum), 100),
            0.03
        );

    [Fact]
    public void FirstOrderTransitionsAreOneQuantumApart()
    {
        // x' = 9.5 - q with q = 0, 1, 2 … takes 1 / (9.5 - q) from one level to the next.
        IIntegrator integrator = Systems["decay"].Create().Start("qss1", quantum: 1, stop: 15);
        double time = 0;

        for (int level = 0; level < 10; level++)
        {
            Assert.Equal(level + 1, integrator.RunTo(time += 1 / (9.5 - level))[0], 1e-12);
        }
    }

    [Fact]
    public void AStiffSystemCostsTheLinearlyImplicitMethodFewTransitions()
    {
        Assert.InRange(Transitions("liqss2", "stiff", 0.01), 1, 300);
        Assert.InRange(Transitions("qss2", "stiff", 0.01), 30_000, 200_000);
    }

    [Fact]
    public void TheLinearlyImplicitMethodDoesNotSlowDownAsANonlinearSystemGetsStiffer()
    {
        foreach (double rate in new[] { 1e3, 1e6, 1e9 })
        {
            IIntegrator integrator = new Ode([0], (time, y, rates) =>
                rates[0] = Math.Cos(time) - (rate * Math.Sinh(y[0] - Math.Sin(time)))
            ).Start("liqss2", 1e-4, 0.2);
            int updates = 0;

            integrator.RunTo(10, _ => updates += integrator.Substeps);

            Assert.Equal(Math.Sin(10), integrator.State[0], 5e-4);
            Assert.InRange(updates, 1, 3000);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnUnstableEquilibriumIsLeft(string method)
    {
        double[] state = new Ode([5e-4], (_, y, rates) => rates[0] = y[0] * (1 - y[0]))
            .Start(method, 1e-3, 1)
            .RunTo(30);

        Assert.Equal(1, state[0], 5e-3);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AJumpInTheDerivativesIsResolved(string method)
    {
        var system = new Ode([0], (time, y, rates) => rates[0] = (time > 1.234 ? 1 : 0) - y[0]);

        Assert.Equal(1 - Math.Exp(1.234 - 2), system.Start(method, 1e-4, 0.1).RunTo(2)[0], 5e-4);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void APoleEndsTheRunAndNamesItsState(string method)
    {
        IIntegrator integrator = new Ode([0, 1], (_, y, rates) =>
        {
            rates[0] = 1;
            rates[1] = y[1] * y[1];
        }).Start(method, 1e-3, 0.1);

        while (integrator.Time < 2 && integrator.Step(2) == StepOutcome.Done) { }

        Assert.Equal(1, integrator.Time, 1e-2);
        Assert.Equal(1, integrator.WorstState);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ReadingInsideAStepLeavesTheNextStepsAlone(string method)
    {
        IIntegrator plain = Systems["rod"].Create().Start(method, 1e-2, 5);
        IIntegrator read = Systems["rod"].Create().Start(method, 1e-2, 5);

        Assert.Equal(plain.RunTo(5), read.RunTo(5, start => read.At((start + read.Time) / 2)));
    }

    private static double Transitions(string method, string name, double quantum)
    {
        IIntegrator integrator = Systems[name].Create().Start(method, quantum, Systems[name].Stop);
        int count = 0;
        integrator.RunTo(Systems[name].Stop, _ => count += integrator.Substeps);
        return count;
    }
}

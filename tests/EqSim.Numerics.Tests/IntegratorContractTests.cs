namespace EqSim.Numerics.Tests;

public class IntegratorContractTests
{
    public static TheoryData<string> All { get; } = [.. Integrators.Names];

    public static TheoryData<string> Adaptive { get; } =
    [.. Integrators.Names.Where(name => !Integrators.IsFixedStep(name) && !Integrators.IsQuantised(name))];

    [Fact]
    public void AnUnknownNameGivesNoIntegrator() => Assert.Null(Integrators.Create("dassl"));

    [Theory]
    [MemberData(nameof(All))]
    public void ASystemWithoutStatesAdvancesTheTime(string method)
    {
        IIntegrator integrator = new Ode([], (_, _, _) => { }).Start(method, step: 0.25);
        var times = new List<double>();

        integrator.RunTo(0.8, times.Add);

        Assert.Equal([0, 0.25, 0.5, 0.75], times);
        Assert.Empty(integrator.At(0.77));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void LimitsAreMetExactlyHoweverNear(string method)
    {
        var system = new Ode([1], (_, y, rates) => rates[0] = -y[0]);
        IIntegrator integrator = system.Start(method, method == "qss1" ? 1e-4 : 1e-8, 1e-3);

        foreach (
            double limit in new[]
            {
                double.Epsilon,
                1e-200,
                1e-30,
                0.3,
                Math.BitIncrement(0.3),
                0.3 + 5e-16,
                0.3 + 1e-14,
                0.3 + 1e-9,
                1,
            }
        )
        {
            Assert.Equal(Math.Exp(-limit), integrator.RunTo(limit)[0], method is "euler" or "qss1" ? 1e-3 : 1e-6);
            Assert.Equal(limit, integrator.Time);
            Assert.True(system.LatestTime <= limit);
            Assert.Equal(integrator.State.ToArray(), integrator.At(limit));
        }
    }

    [Fact]
    public void FixedStepsReturnToTheirGrid()
    {
        IIntegrator integrator = new Ode([1], (_, y, rates) => rates[0] = -y[0]).Start("rk4", step: 0.1, time: 1);
        var times = new List<double>();

        integrator.RunTo(1.3, times.Add);
        integrator.Restart(1.25, integrator.At(1.25));
        integrator.RunTo(1.44, times.Add);
        integrator.RunTo(1.6, times.Add);

        Assert.Equal([1, 1.1, 1.2, 1.25, 1.3, 1.4, 1.44, 1.5], times.Select(time => Math.Round(time, 12)));
    }

    [Theory]
    [MemberData(nameof(Adaptive))]
    public void UndefinedTrialPointsShortenTheStep(string method)
    {
        var system = new Ode([1], (_, y, rates) => rates[0] = -Math.Pow(Math.Sqrt(y[0]), 2));

        Assert.Equal(0, system.Start(method, 1e-4).RunTo(60)[0], 1e-4);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void TheEndOfTheDomainIsReportedWithItsState(string method)
    {
        IIntegrator integrator = new Ode([0, 0], (time, _, rates) =>
        {
            rates[0] = 1;
            rates[1] = Math.Sqrt(1 - time);
        }).Start(method, method == "qss1" ? 1e-3 : 1e-6, 0.01);

        Assert.Equal(StepOutcome.DerivativesFailed, RunUntilFailure(integrator));
        Assert.Equal(1, integrator.Time, 1e-9);
        Assert.Equal(1, integrator.WorstState);
    }

    [Theory]
    [MemberData(nameof(Adaptive))]
    public void NoMethodStepsOverAPole(string method)
    {
        IIntegrator integrator = new Ode([0, 1], (_, y, rates) =>
        {
            rates[0] = 1;
            rates[1] = y[1] * y[1];
        }).Start(method);

        Assert.NotEqual(StepOutcome.Done, RunUntilFailure(integrator));
        Assert.Equal(1, integrator.Time, 1e-3);
        Assert.Equal(1, integrator.WorstState);
    }

    [Theory]
    [MemberData(nameof(Adaptive))]
    public void AJumpInTheDerivativesIsResolved(string method)
    {
        var system = new Ode([0], (time, y, rates) => rates[0] = (time > 1.234 ? 1 : 0) - y[0]);

        Assert.Equal(1 - Math.Exp(1.234 - 2), system.Start(method, 1e-8, 0.1).RunTo(2)[0], 5e-6);
    }

    [Theory]
    [InlineData("rk4", 3, 1)]
    [InlineData("dopri5", 3, 1)]
    [InlineData("dop853", 3, 1)]
    [InlineData("radau", 3, 1e6)]
    [InlineData("radau", 30, 1e6)]
    [InlineData("bdf", 30, 1e6)]
    [InlineData("auto", 3, 1e6)]
    [InlineData("auto", 300, 1e6)]
    [InlineData("qss3", 3, 1)]
    [InlineData("liqss2", 3, 1)]
    public void SteppingAndRestartingAllocateNothing(string method, int size, double rate)
    {
        var system = new Ode(new double[size], (time, y, rates) =>
        {
            for (int i = 0; i < y.Length; i++)
            {
                rates[i] = rate * (Math.Sin(time) - y[i] - (0.1 * y[7 * i % y.Length]));
            }
        }) { Couples = (row, column) => row == column || column == 7 * row % size };
        IIntegrator integrator = system.Start(method, step: 0.1);
        double[] state = integrator.RunTo(5);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int step = 1; step <= 200; step++)
        {
            double start = integrator.Time;
            integrator.Step(1000);
            integrator.Interpolate((start + integrator.Time) / 2, state);
            if (step % 50 == 0)
            {
                integrator.Restart((start + integrator.Time) / 2, state);
            }
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.True(integrator.Time > 5.5);
    }

    private static StepOutcome RunUntilFailure(IIntegrator integrator)
    {
        StepOutcome outcome = StepOutcome.Done;
        for (int steps = 0; outcome == StepOutcome.Done && integrator.Time < 2 && steps < 100_000; steps++)
        {
            outcome = integrator.Step(2);
        }

        return outcome;
    }
}

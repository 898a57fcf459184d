using EqSim.Equations;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class SimulationTests
{
    private static readonly ModelProgram Lag = Translate(
            """
            parameter Real k = 1, rate = 2*k;
            final parameter Real sealed = 1;
            parameter Integer n = 2;
            input Real u;
            Real x(start = 1, fixed = true), copies[n] = fill(-x, n);
            protected Real hidden = 3*x;
            equation der(x) = rate*(u - x);
            """
        )
        .Interpreted();

    [Theory]
    [InlineData("k", 3, 6)]
    [InlineData("rate", 3, 3)]
    public void AParameterIsSetWithoutTranslatingAgain(string name, double value, double rate)
    {
        using var simulation = new Simulation(Lag, new SimulationOptions { Tolerance = 1e-10 }) { [name] = value };
        simulation.Run();
        Assert.Equal(Math.Exp(-rate), simulation["x"], 1e-8);
    }

    [Theory]
    [InlineData("sealed", RuntimeCodes.NotSettable)]
    [InlineData("n", RuntimeCodes.NotSettable)]
    [InlineData("hidden", RuntimeCodes.NotSettable)]
    [InlineData("K", RuntimeCodes.UnknownVariable)]
    public void ASettingThatCannotTakeEffectIsAnError(string name, int code) =>
        Assert.Equal(code, Assert.Throws<EqSimException>(() => new Simulation(Lag) { [name] = 3 }).Error.Code);

    [Fact]
    public void AnInputChangesWhileTheRunIsPaused()
    {
        using var simulation = new Simulation(Lag, new SimulationOptions { Tolerance = 1e-10 });
        List<(EventCause, double, double)> seen = [];
        double before = 0;
        simulation.BeforeEvent += _ => before = simulation["u"];
        simulation.AfterEvent += happened => seen.Add((happened.Cause, before, simulation["u"]));
        simulation.AdvanceTo(0.5);
        Assert.Equal(3 * Math.Exp(-1), simulation["hidden"], 1e-8);
        simulation["u"] = 1;
        simulation.Run();
        Assert.Equal(1 + ((Math.Exp(-1) - 1) * Math.Exp(-1)), simulation["x"], 1e-8);
        Assert.Equal([(EventCause.Input, 0, 1), (EventCause.End, 1, 1)], seen);
    }

    [Theory]
    [InlineData("", "u x copies[1] copies[2] der(x)")]
    [InlineData("hidden k", "hidden k")]
    [InlineData("copies[*] copies[2]", "copies[1] copies[2]")]
    public void ColumnsAreSelectedByNameOrPattern(string patterns, string expected) =>
        Assert.Equal(
            expected.Split(' '),
            Lag.Run(new SimulationOptions { Select = patterns.Split(' ', StringSplitOptions.RemoveEmptyEntries) })
                .Variables.Select(variable => variable.Name)
        );

    [Fact]
    public void TheGridEndsAtTheStopTime() =>
        Assert.Equal([0, 0.4, 0.8, 1], Lag.Run(new SimulationOptions { Interval = 0.4 }).Time, (a, b) =>
            Math.Abs(a - b) < 1e-15
        );

    [Fact]
    public void ARunOfNoLengthHasOneRow() => Assert.Equal([1], Lag.Run(new SimulationOptions { StopTime = 0 })["x"]);

    [Theory]
    [InlineData("euler", 1)]
    [InlineData("heun", 2)]
    [InlineData("bs3", 3)]
    [InlineData("rk4", 4)]
    [InlineData("dp5", 5)]
    public void AFixedStepSolverShowsItsOrderOnAModel(string solver, int order)
    {
        double ErrorAt(double step) =>
            Math.Abs(
                Lag.Run(
                    new SimulationOptions
                    {
                        Solver = solver,
                        Step = step,
                        Interval = 1,
                    }
                )["x"][^1] - Math.Exp(-2)
            );
        Assert.Equal(order, Math.Log2(ErrorAt(1.0 / 32) / ErrorAt(1.0 / 64)), 0.15);
    }
}

using CsCheck;
using EqSim.Equations;
using EqSim.Tests;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class ExecutorTests
{
    [Fact]
    public void ARunWithoutACompilerStaysInTheInterpreterHoweverLongItIsToBe()
    {
        using var simulation = new Simulation(
            Models
                .Translate("Real x[100](each start = 1, each fixed = true); equation der(x) = 1000*cos(1000*time)*x;")
                .Interpreted(),
            new SimulationOptions
            {
                StopTime = 1e308,
                Tolerance = 1e-10,
                Select = ["x[1]"],
            }
        );
        simulation.AdvanceTo(2);
        Assert.Equal(Math.Exp(Math.Sin(2000)), simulation["x[1]"], 1e-5);
    }

    [Fact]
    public void TheInterpreterMatchesTheGeneratedCodeBitForBit() => RandomModel.Any.Check(25, model =>
        {
            var translation = Translate(model.Text());
            ModelProgram generated = translation.Compiled();
            foreach (string solver in new[] { "dopri5", "radau" })
            {
                var options = new SimulationOptions { Solver = solver, Interval = 0.1 };
                SimulationResult interpreted = translation.Interpreted().Run(options);
                SimulationResult compiled = generated.Run(options);
                Assert.Equal(interpreted.Time, compiled.Time);
                Assert.All(interpreted.Variables, variable =>
                    Assert.Equal(interpreted[variable.Name], compiled[variable.Name])
                );
            }
        });

    [Fact]
    public void ReorderingEquationsOrSwappingTheirSidesChangesNoResult() =>
        Gen.Select(RandomModel.Any, Gen.Int)
            .Check(60, sample =>
            {
                var options = new SimulationOptions { Tolerance = 1e-10, Interval = 1 };
                SimulationResult written = Translate(sample.Item1.Text()).Interpreted().Run(options);
                SimulationResult shuffled = Translate(sample.Item1.Shuffled(sample.Item2).Text())
                    .Interpreted()
                    .Run(options);
                Assert.All(written.Variables, variable =>
                    Assert.Equal(written[variable.Name][^1], shuffled[variable.Name][^1], 1e-6)
                );
            });

    [Fact]
    public void TheAnalyticJacobianMatchesFiniteDifferences() => RandomModel.Any.Check(60, model =>
        {
            var probe = new JacobianProbe();
            new Simulation(
                Translate(model.Text()).Interpreted(),
                new SimulationOptions { Integrator = () => probe, StartTime = 0.37 }
            ).Step();
            Assert.Equal(probe.Differences, probe.Analytic, (a, b) => Math.Abs(a - b) < 1e-5 * (1 + Math.Abs(a)));
        });

    [Fact]
    public void ALongRunGoesOverToCompiledCodeWithTheSameResult()
    {
        var translation = Translate("extends Parts.Ladder(n = 300);");
        var options = new SimulationOptions
        {
            Solver = "rk4",
            Step = 2e-6,
            StopTime = 0.05,
        };
        using var promoted = new Simulation(
            new ModelProgram(translation.Plan, translation.Functions, () => GeneratedCode.Compile(translation)),
            options
        );
        promoted.Step();
        Assert.False(promoted.Statistics.IsCompiled);
        promoted.Run();
        Assert.True(promoted.Statistics.IsCompiled);
        using var compiled = new Simulation(translation.Compiled(), options);
        compiled.Run();
        Assert.Equal(compiled["c[30].v"], promoted["c[30].v"]);
    }

    [Theory]
    [InlineData(0.001, false)]
    [InlineData(100, true)]
    public void TheWorkAheadDecidesEarlyWhetherToCompile(double stopTime, bool compiles)
    {
        var translation = Translate("extends Parts.Ladder(n = 300);");
        var program = new ModelProgram(translation.Plan, translation.Functions, () =>
            GeneratedCode.Compile(translation)
        );
        using var simulation = new Simulation(
            program,
            new SimulationOptions
            {
                Solver = "rk4",
                Step = 2e-6,
                StopTime = stopTime,
            }
        );
        simulation.AdvanceTo(0.001);
        Assert.Equal(compiles, simulation.Statistics.IsCompiled);
    }

    [Fact]
    public void AnArrayOfComponentsIsVectorised()
    {
        ModelPlan plan = Translate("extends Parts.Ladder(n = 1000);").Plan.LaidOut;
        Assert.Contains(plan[Phase.Derivatives], step => step.OperandMap.Runs is [>= 990, ..]);
    }

    [Fact]
    public void SteppingAllocatesNothing()
    {
        using var simulation = new Simulation(
            Translate(
                    """
                    Real h(start = 1, fixed = true), v(start = 0, fixed = true), y, a, b;
                    equation der(h) = v; der(v) = -2 - 0.001*(y + a); y + y^3 = v; a + h*b = 1; b*2 - h*a = v;
                      when h < 0 then reinit(v, -pre(v)); end when;
                    """
                )
                .Compiled(),
            new SimulationOptions { StopTime = 100, Solver = "radau" }
        );
        simulation.AdvanceTo(10);
        long before = GC.GetAllocatedBytesForCurrentThread();
        simulation.AdvanceTo(50);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }
}

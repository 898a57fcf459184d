using CsCheck;
using EqSim.Causality;
using EqSim.CodeGen;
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
    public void TheInterpreterTheCSharpAndTheIlGiveTheSameBits() => RandomModel.Any.Check(25, model =>
        {
            var translation = Translate(model.Text());
            ModelProgram[] others =
            [
                new(translation.Plan, GeneratedCode.CompileCSharp(translation)),
                new(translation.Plan, new IlCompiler(translation.Functions).CompileAll(translation.Plan)),
                Promoted(translation),
            ];
            foreach (string solver in new[] { "dopri5", "radau" })
            {
                var options = new SimulationOptions { Solver = solver, Interval = 0.1 };
                long[] interpreted = BitsOf(translation.Interpreted().Run(options));
                Assert.All(others, program => Assert.Equal(interpreted, BitsOf(program.Run(options))));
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
        using var promoted = new Simulation(Promoted(translation), options);
        promoted.Run();
        Assert.True(promoted.Statistics.IsCompiled);
        using var compiled = new Simulation(translation.Compiled(), options);
        compiled.Run();
        Assert.Equal(compiled["c[30].v"], promoted["c[30].v"]);
    }

    [Fact]
    public void AShortRunOfASmallModelCompilesNothing()
    {
        var translation = Translate("Real x(start = 1, fixed = true); equation der(x) = -x;");
        int compiled = 0;
        var program = new ModelProgram(translation.Plan, translation.Functions, (_, _, _) =>
        {
            Interlocked.Increment(ref compiled);
            return null;
        });
        program.Run(new SimulationOptions()).Follows("x", time => Math.Exp(-time), 1e-5);
        Assert.Equal(0, compiled);
    }

    [Fact]
    public void AFaultOfTheCompilerEndsTheRunThatNeedsTheKernelAndNotTheProcess()
    {
        var translation = Translate("extends Parts.Ladder(n = 300);");
        var program = new ModelProgram(translation.Plan, translation.Functions, (_, _, _) =>
            throw new InvalidProgramException()
        );
        var options = new SimulationOptions
        {
            Solver = "rk4",
            Step = 2e-6,
            Select = ["c[1].v"],
        };
        Assert.Throws<InvalidProgramException>(() => program.Run(options));
    }

    // The sum of 1/k^2 up to n falls short of its limit by 1/n - 1/(2n^2) + O(1/n^3).
    [Theory]
    [InlineData("constant Real s = total(3000000);")]
    [InlineData("parameter Real s(fixed = false); parameter Integer n = 3000000; initial equation s = total(n);")]
    public void AFunctionThatRunsOnceAndLongGoesOverToCodeWithinItsLoop(string use)
    {
        const string Function = """
            function total input Integer n; output Real s = 0;
            algorithm for k in 1:n loop s := s + 1/(k*1.0)^2; end for; end total;
            Real y = s;
            """;
        SimulationResult result = Promoted(Translate(Function + use)).Run(new SimulationOptions());
        Assert.Equal((Math.PI * Math.PI / 6) - (1 / 3e6) + (1 / 1.8e13), result["y"][^1], 1e-12);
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

    private static ModelProgram Promoted(PlannedModel translation) =>
        new(translation.Plan, translation.Functions, IlCompiler.For(translation.Functions));

    private static long[] BitsOf(SimulationResult result) =>
        [
            .. result
                .Time.Concat(result.Variables.SelectMany(variable => result[variable.Name]))
                .Select(BitConverter.DoubleToInt64Bits),
        ];
}

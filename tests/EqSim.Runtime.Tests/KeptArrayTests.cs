using EqSim.Causality;
using EqSim.CodeGen;
using EqSim.Equations;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>Calls that take long arrays of parameters.</summary>
public sealed class KeptArrayTests
{
    private const string At = """
        function at input Real u; input Real a[:]; input Real v; input Real b[:, :]; output Real y;
        algorithm y := a[1 + integer(u)] + v*b[2 + integer(u), 2]; annotation(Inline = false); end at;
        """;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AParameterThatIsSetReachesTheArrays(bool isCompiled)
    {
        ModelProgram program = Program(
            isCompiled,
            At
                + """
                parameter Real k = 1, a[40] = {k*i for i in 1:40};
                Real y = at(time, -a, time, {{i, if i == 3 then 7 else k*i^2} for i in 1:20});
                """
        );
        foreach (double k in new[] { 1.0, 3 })
        {
            var result = new SimulationResult();
            using var simulation = new Simulation(program, new SimulationOptions { StopTime = 5 }, result);
            simulation["k"] = k;
            simulation.Run();
            result.Follows(
                "y",
                time =>
                    (-k * (1 + Math.Floor(time)))
                    + (time * (Math.Floor(time) == 1 ? 7 : k * Math.Pow(2 + Math.Floor(time), 2))),
                1e-12
            );
        }
    }

    [Theory]
    [InlineData(false, "a[i, :]", 70)]
    [InlineData(true, "a[i, :]", 70)]
    [InlineData(false, "a[5, :]", 5)]
    [InlineData(true, "a[5, :]", 5)]
    [InlineData(true, "cat(1, a[i, 1:31], {time})", 70)]
    public void EachRowOfABatchTakesItsOwn(bool isCompiled, string array, int lastRow)
    {
        SimulationResult result = Program(
                isCompiled,
                At
                    + $$"""
                    parameter Real a[70, 32] = {100*i + j for j in 1:32, i in 1:70}, b[16, 2] = ones(16, 2), c[70] = 1:70;
                    Real y[70] = {at(time, {{array}}, c[i], b) for i in 1:70};
                    """
            )
            .Run(new SimulationOptions { StopTime = 3 });
        result.Follows("y[5]", time => 501 + Math.Floor(time) + 5, 0);
        result.Follows("y[70]", time => (100 * lastRow) + 1 + Math.Floor(time) + 70, 0);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFunctionThatChangesACopyLeavesTheArrayAsItIs(bool isCompiled) =>
        Program(
                isCompiled,
                """
                function bump input Real a[:]; input Real u; output Real y; protected Real own[:] = a;
                algorithm own[1] := own[1] + u; y := own[1]; annotation(Inline = false); end bump;
                parameter Real a[50](each fixed = false); Real y = bump(a, time), rate = der(y^2);
                initial equation a = 2:51;
                """
            )
            .Run(new SimulationOptions())
            .Follows("rate", time => 2 * (2 + time), 1e-12);

    [Theory]
    [InlineData("own := a;")]
    [InlineData("own := a[:];")]
    [InlineData("own := +a;")]
    [InlineData("own := vector(a);")]
    [InlineData("own := cat(1, a);")]
    [InlineData("own := if u >= 0 then a else own;")]
    [InlineData("own := same(a);")]
    [InlineData("shared := a; own := shared;")]
    public void NoWayOfTakingTheArrayLetsAFunctionWriteToIt(string statements) =>
        Assert.All([false, true], isCompiled => Program(
                    isCompiled,
                    $"""
                    function same input Real a[:]; output Real b[size(a, 1)] = a; algorithm annotation(Inline = false); end same;
                    function bump input Real a[:]; input Real u; output Real y; protected Real own[size(a, 1)], shared[size(a, 1)];
                    algorithm {statements} own[1] := own[1] + u; y := own[1]; annotation(Inline = false); end bump;
                    parameter Real a[40] = 2:41; Real y = bump(a, time);
                    """
                )
                .Run(new SimulationOptions())
                .Follows("y", time => 2 + time, 1e-12));

    [Fact]
    public void NeitherTheWorkOfACallNorItsCodeGrowsWithTheArray()
    {
        static (int Instructions, int Lines) Sizes(int n)
        {
            PlannedModel translation = Translate(
                At
                    + $"parameter Real a[{n}] = 1:{n}, b[{n}, 2] = ones({n}, 2); Real x; equation der(x) = at(time, a, x, b);"
            );
            ModelPlan plan = translation.Plan;
            return (
                plan.KernelSteps(plan[Phase.Derivatives]).Sum(step => plan.Kernels[step.Index].ExecutedCount),
                ModelCodeEmitter.Emit(translation, "Code").Count('\n')
            );
        }

        Assert.Equal(Sizes(40), Sizes(1000));
    }

    private static ModelProgram Program(bool isCompiled, string body) =>
        isCompiled ? Translate(body).Compiled() : Translate(body).Interpreted();
}

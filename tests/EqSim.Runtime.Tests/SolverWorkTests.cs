using EqSim.Equations;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>What a run costs, in counts.</summary>
public class SolverWorkTests
{
    [Fact]
    public void AnEdgeThatIsShapedByATangentCostsNoMoreStepsThanItsWidth()
    {
        // Each pass from -1 to 1 is odd about its middle, so it adds nothing.
        var (result, statistics) = Counted(
            """
            function tangent input Real u; output Real y; external "builtin" y = tan(u); end tangent;
            function edge
              input Real u; output Real y;
            algorithm
              y := u;
              while false loop end while;
              y := if abs(u) < 1 - 1e-10 then tanh(tangent(u*asin(1))) else sign(u);
            end edge;
            Real x(start = 1, fixed = true);
            equation der(x) = edge(2*sin(2*asin(1)*time));
            """,
            stop: 200
        );

        Assert.Equal(1, result["x"][^1], 1e-3);
        Assert.InRange(statistics.Steps, 1, 6000);
    }

    [Fact]
    public void ASampleThatChangesNothingDoesNotRestartTheSolverBesideAFunctionOfTime()
    {
        var (result, statistics) = Counted(
            """
            function wave input Real t; output Real y; algorithm y := cos(t); annotation(Inline = false); end wave;
            Real x(start = 0, fixed = true); Integer ticks(start = 0, fixed = true);
            equation der(x) = wave(time); when sample(0, 0.1) then ticks = pre(ticks) + 1; end when;
            """,
            stop: 5
        );

        result.Follows("x", Math.Sin, 1e-5);
        Assert.InRange(statistics.Restarts, 1, 3);
    }

    [Fact]
    public void ADearJacobianServesManySteps()
    {
        // Every state reads all others, so a Jacobian costs forty evaluations. The states stay equal.
        var (result, statistics) = Counted(
            """
            Real x[40](each start = 0, each fixed = true);
            equation
              for i in 1:40 loop
                der(x[i]) = cos(time) + 1e4*(sin(time) - x[i]) + sum(j*sin(x[j] - x[i]) for j in 1:40);
              end for;
            """,
            stop: 20,
            solver: "bdf"
        );

        result.Follows("x[7]", Math.Sin, 1e-4);
        Assert.InRange(statistics.Jacobians, 1, statistics.Steps / 25);
    }

    [Fact]
    public void ATransportedValueLeavesTheJacobianAnalytic() =>
        Assert.NotEmpty(
            Translate(
                """
                Real x(start = 0, fixed = true), T(start = 1, fixed = true), back, arrived;
                equation
                  der(x) = 1 + T; der(T) = arrived - T;
                  (back, arrived) = spatialDistribution(T, 0, x, true, {0, 1}, {0, 0});
                """
            ).Plan.Jacobian.Seeds
        );

    [Theory]
    [InlineData("der(a) = 1e9*b; der(b) = -1e9*a;", "limited by (a, b|b, a|a and b|b and a)$")]
    [InlineData("der(a) = noEvent(if a > time then -1e3 else 1e3); der(b) = -b;", "limited by a$")]
    public void ARunThatCrawlsNamesTheStatesThatLimitItsSteps(string equations, string message)
    {
        string body = $"Real slow(start = 1e3), a(start = 1), b(start = 1); equation der(slow) = 1e3; {equations}";
        using var stop = new CancellationTokenSource();
        List<Diagnostic> warnings = [];
        var options = new SimulationOptions
        {
            StopTime = 1e3,
            Cancellation = stop.Token,
            Warn = warning =>
            {
                warnings.Add(warning);
                stop.Cancel();
            },
        };

        Assert.ThrowsAny<Exception>(() => Translate(body).Interpreted().Run(options));

        Assert.Equal(RuntimeCodes.Crawling, Assert.Single(warnings).Code);
        Assert.Matches(message, warnings[0].Message);
    }

    private static (SimulationResult Result, SimulationStatistics Statistics) Counted(
        string body,
        double stop,
        string solver = "auto"
    )
    {
        var result = new SimulationResult();
        var options = new SimulationOptions { StopTime = stop, Solver = solver };
        using var simulation = new Simulation(Translate(body).Interpreted(), options, result);
        simulation.Run();
        return (result, simulation.Statistics);
    }
}

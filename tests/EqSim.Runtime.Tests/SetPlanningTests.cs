using EqSim.Causality;
using EqSim.Equations;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>What the planner and the layout make of arrays that are kept whole.</summary>
public sealed class SetPlanningTests
{
    private const string Line = """
        parameter Real G[n - 1] = {2 + cos(i) for i in 1:n - 1};
        Real T[n](start = {sin(i) for i in 1:n}, each fixed = true), Q[n - 1], held = sum(T);
        equation
          Q = G.*(T[1:n - 1] - T[2:n]);
          der(T[1]) = -Q[1];
          der(T[2:n - 1]) = Q[1:n - 2] - Q[2:n - 1];
          der(T[n]) = Q[n - 1];
        """;

    [Fact]
    public void ThePlanOfAMillionElementsIsHardlyLargerThanThatOfAThousand()
    {
        static int ImageLength(int n) => PlanWriter.Write(Translate($"parameter Integer n = {n};{Line}").Plan).Length;
        Assert.InRange(ImageLength(1_000_000), 1, 2 * ImageLength(1000));
    }

    [Fact]
    public void TheInsideOfALineIsOneLoopAndItsJacobianHasThreeDiagonals()
    {
        ModelPlan plan = Translate($"parameter Integer n = 1000;{Line}").Plan.LaidOut;
        Assert.InRange(
            Assert.Single(plan[Phase.Derivatives], step => step.OperandMap.Runs.Length > 0).OperandMap.Runs[0],
            996,
            998
        );
        var (starts, rows) = plan.Jacobian.Pattern;
        Assert.All(Enumerable.Range(1, 998), column =>
            Assert.Equal([column - 1, column, column + 1], rows[starts[column]..starts[column + 1]])
        );
    }

    [Theory]
    [InlineData("for i in 1:n loop der(x[i]) = y[n + 1 - i] - y[i]*x[mod(i, n) + 1]; y[i] = k[i]*x[i]^2; end for;")]
    [InlineData("der(x) = -k.*x*sum(y); y = sin(x);")]
    [InlineData("der(x) = y .- max(y) .+ product(x[i]/k[i] for i in 1:n); y = x.*x;")]
    [InlineData("der(x) = y; y = {k[i]/(i + 2*j) for j in 1:n, i in 1:n}*cos(x);")]
    [InlineData("der(x) = -y[n:-1:1]; for i in 1:n loop y[i]^3 + k[i]*y[i] = x[i] + sum(x)/n; end for;")]
    [InlineData("der(x) = -y; y[1] = x[1]; for i in 2:n loop y[i] = sin(y[i - 1])*x[i]; end for;")]
    [InlineData(
        "der(x) = z; z = -y; y[n] = 1; for i in 1:n - 1 loop y[i] = 0.9*z[i + 1] + x[i]^2; end for;",
        "Real z[n];"
    )]
    [InlineData("der(x) = y*u; y = (u .- x).*k; u + 0.01*u^3 = -sum(y);", "Real u;")]
    [InlineData("der(x) = y*u; y = (u .- x).*k; u*x[3] = -sum(y);", "Real u;")]
    public void TheJacobianAgreesWithDifferences(string equations, string declarations = "")
    {
        PlannedModel translation = Translate(
            $$"""
            parameter Integer n = 70;
            parameter Real k[n] = {1 + i/n for i in 1:n};
            Real x[n](start = k, each fixed = true), y[n];
            {{declarations}} equation {{equations}}
            """
        );
        Assert.NotEmpty(translation.Plan.Variables.Arrays);
        var probe = new JacobianProbe();
        new Simulation(translation.Interpreted(), new SimulationOptions { Integrator = () => probe }).Step();
        Assert.Equal(probe.Differences, probe.Analytic, (a, b) => Math.Abs(a - b) < 1e-5 * (1 + Math.Abs(a)));
    }

    [Theory]
    [InlineData(1000, 1000 * 1000)]
    [InlineData(1003, 1003)]
    [InlineData(9999, 9999)]
    public void ATotalOfMoreThanAThousandStatesCountsAsFixed(int n, int entries)
    {
        ModelPlan plan = Translate($"Real x[{n}], s = sum(x); equation der(x) = s .- x;").Plan.LaidOut;
        Assert.Equal(entries, plan.Jacobian.Pattern.Rows.Length);
    }

    [Theory]
    [InlineData(64)]
    [InlineData(135)]
    [InlineData(4099)]
    public void ATotalTakesEachTermOnce(int n)
    {
        SimulationResult result = Simulate(
            $$"""
            Real x[{{n}}, 70] = {i*j*time for j in 1:70, i in 1:{{n}}} annotation(HideResult = true);
            Real all = sum(x), least = min(-x), rows[{{n}}] = x*ones(70) annotation(HideResult = false);
            """,
            stop: 1
        );
        Assert.Equal(n * (n + 1.0) / 2 * 70 * 71 / 2, result["all"][^1]);
        Assert.Equal(-70.0 * n, result["least"][^1]);
        Assert.Equal((n - 1.0) * 70 * 71 / 2, result[$"rows[{n - 1}]"][^1]);
    }

    [Fact]
    public void TheTermsOfATotalMakeNoCallInABranchThatIsNotTaken()
    {
        SimulationResult result = Simulate(
            """
            function root input Real x; output Real y; algorithm assert(x >= 0, "negative"); y := x; while y > 1e9 loop y := y/2; end while; end root;
            Real x[100] = {i*(time - 0.5) for i in 1:100};
            Real y = if noEvent(time >= 0.5) then sum(root(x[i]) for i in 1:100) else 0;
            """
        );
        result.Follows("y", time => 5050 * Math.Max(0, time - 0.5));
    }

    [Fact]
    public void TheCornersOfAMaximumInAConditionAreWatched()
    {
        ModelPlan plan = Translate(
            "Real x[100] = {i*time*(i - time) for i in 1:100}; Boolean b = max(x) > 3;"
        ).Plan.LaidOut;
        Assert.Equal(99, plan.Probes.Kinds.Count(kind => kind == ProbeKind.Corner));
    }

    [Fact]
    public void ARecurrenceRunsInItsOrderOnAnyNumberOfThreads()
    {
        PlannedModel translation = Translate(
            """
            parameter Integer n = 300;
            Real x(start = 1, fixed = true), y[n, n];
            equation
              der(x) = -y[n, 1]/n;
              y[1, :] = fill(x, n);
              y[2:n, n] = fill(x, n - 1);
              for i in 2:n, j in 1:n - 1 loop y[i, j] = max(y[i - 1, j], y[i, j + 1]) + x/2; end for;
            """
        );
        Assert.Contains(translation.Plan[Phase.Derivatives], step => step.Directions is [1, -1]);
        var options = new SimulationOptions
        {
            StopTime = 1,
            Tolerance = 1e-8,
            Threads = 2,
            Select = ["x"],
        };
        translation.Compiled().Run(options).Follows("x", time => Math.Exp(-299.5 / 300 * time));
    }

    [Fact]
    public void ASettingThatMakesOneElementsStorageSingularIsRefused()
    {
        ModelProgram program = Translate(
                "parameter Real a[100] = 1:100; Real x[100](each start = 1, each fixed = true); equation (a .+ 1).*der(x) = -x;"
            )
            .Interpreted();
        Assert.Empty(Setting.Unfit([new Setting("a[77]", "-2")], program.Plan));
        Assert.Single(Setting.Unfit([new Setting("a[77]", "-1")], program.Plan));
    }

    [Fact]
    public void AnEventOfOneElementEvaluatesOnlyWhatDependsOnIt()
    {
        using var simulation = new Simulation(
            Translate(
                    """
                    Integer count[1000](each start = 0, each fixed = true), echo[1000] = count[1000:-1:1] + count;
                    Integer all = sum(echo);
                    equation for i in 1:1000 loop when time > i/1000 - 0.0005 then count[i] = pre(count[i]) + i; end when; end for;
                    """
                )
                .Interpreted(),
            new SimulationOptions { StopTime = 0.4, Select = ["all"] }
        );
        simulation.Run();
        Assert.Equal(400 * 401, simulation["all"]);
        Assert.InRange(simulation.Statistics.EventTasks, 400, 400 * 100);
    }

    [Fact]
    public void VectorLoopsBesideAnAlgebraicLoopHaveTheInterpretersBits()
    {
        PlannedModel translation = Translate(
            """
            parameter Integer n = 1200;
            Real x[n](start = {sin(i) for i in 1:n}, each fixed = true), z(start = 0, fixed = true), w[n](each start = 0, each fixed = true), u;
            equation
              u^3 + u = x[500] + der(x[700]);
              der(z)^3 + der(z) = x[3];
              der(x) = cat(1, {z}, x[1:n - 1]) - x;
              der(w) = x*u .+ der(z);
            """
        );
        var options = new SimulationOptions { StopTime = 1, Select = ["z", "u", "w[9]", "x[700]"] };
        SimulationResult interpreted = translation.Interpreted().Run(options);
        SimulationResult compiled = translation.Compiled().Run(options);
        Assert.All(options.Select, name => Assert.Equal(interpreted[name], compiled[name]));
    }
}

using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Tests;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class QuantisedTests
{
    private const string Guarded = """
        function root input Real u; output Real y; algorithm assert(u > 0, "not positive"); y := sqrt(u); annotation(Inline = false); end root;
        """;

    public static TheoryData<string> Methods { get; } = [.. Integrators.Names.Where(Integrators.IsQuantised)];

    [Theory]
    [MemberData(nameof(Methods))]
    public void DerivativesFollowTheTimeAndStatesThatNeverHaveATransition(string method)
    {
        SimulationResult result = Solve(
            method,
            stop: 7,
            """
            Real a(start = 0, fixed = true), b(start = 0, fixed = true), c(start = 0, fixed = true), d(start = 0, fixed = true), ramp(start = 0, fixed = true);
            equation der(a) = sin(time); der(b) = (time/7)^4; der(c) = sqrt(time)/10; der(ramp) = 1; der(d) = cos(ramp);
            """
        );

        result.Follows("a", time => 1 - Math.Cos(time), 5e-4);
        result.Follows("b", time => 1.4 * Math.Pow(time / 7, 5), 5e-4);
        result.Follows("c", time => Math.Pow(time, 1.5) / 15, 5e-4);
        result.Follows("d", Math.Sin, 2e-3);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void SmallStatesKeepTheirRelativeAccuracy(string method)
    {
        SimulationResult result = Solve(
            method,
            stop: 3,
            """
            Real a(start = 1e-9, fixed = true), b(start = 0, fixed = true), large(start = 1, fixed = true);
            equation der(a) = -b; der(b) = a; der(large) = -large;
            """
        );

        Assert.Equal(Math.Cos(3), 1e9 * result["a"][^1], 3e-3);
        Assert.Equal(Math.Sin(3), 1e9 * result["b"][^1], 3e-3);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnInputWhosePeriodDividesTheRunIsNotMissed(string method) =>
        Solve(
                method,
                stop: 1,
                "Real x(start = 0, fixed = true); equation der(x) = if time > 0.9 then 1 - cos(200*asin(1)*time) else 0;"
            )
            .Follows(
                "x",
                time => time < 0.9 ? 0 : time - 0.9 - (Math.Sin(100 * Math.PI * time) / (100 * Math.PI)),
                2e-4
            );

    [Theory]
    [MemberData(nameof(Methods))]
    public void AnAbsoluteQuantumKeepsTheErrorBoundOfALinearModel(string method)
    {
        // The eigenvectors are (1, 1) and (1, -1) and the eigenvalues are real, so the bound is twice the quantum.
        const double Quantum = 0.5;
        SimulationResult result = Translate(
                "Real x(start = 200, fixed = true), y(start = 0, fixed = true); equation der(x) = y - 2*x; der(y) = x - 2*y;"
            )
            .Interpreted()
            .Run(
                new SimulationOptions
                {
                    Solver = method,
                    Step = Quantum,
                    StopTime = 10,
                }
            );
        static double Exact(double time) => 100 * (Math.Exp(-time) + Math.Exp(-3 * time));

        double error = result.Time.Zip(result["x"], (time, x) => Math.Abs(x - Exact(time))).Max();

        Assert.InRange(error, Quantum / 100, (method == "liqss2" ? 4 : 2) * Quantum);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void TheQuantumFollowsTheNominalValue(string method) =>
        Solve(method, stop: 5, "Real x(start = 1e-9, fixed = true, nominal = 1e-9); equation der(x) = -x;")
            .Follows("x", time => 1e-9 * Math.Exp(-time), 4e-13);

    [Theory]
    [MemberData(nameof(Methods))]
    public void ABallBouncesOnTime(string method)
    {
        double[] bounces = Solve(
                method,
                stop: 2.7,
                """
                Real h(start = 1, fixed = true), v(start = 0, fixed = true);
                equation der(h) = v; der(v) = -2; when h < 0 then reinit(v, -0.5*pre(v)); end when;
                """
            )
            .Jumps("v");

        Assert.Equal([1, 2, 2.5], bounces, (a, b) => Math.Abs(a - b) < (method == "qss1" ? 2e-3 : 1e-9));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void LoopsCallsAndDelaysAreEvaluated(string method)
    {
        SimulationResult result = Solve(
            method,
            stop: 2,
            Guarded
                + """
                Real x(start = 1, fixed = true), y(start = 1, fixed = true), z(start = 1, fixed = true), w(start = 0, fixed = true), u, p, q;
                equation
                  u + sinh(u) = x + sinh(x); der(x) = -u;
                  p + (2 + sin(time))*q = (3 + sin(time))*y; p - q = 0*time; der(y) = -2*p;
                  der(z) = -delay(z, 1);
                  der(w) = noEvent(if time > 1 then root(time - 1) else 0);
                """
        );

        result.Follows("x", time => Math.Exp(-time), 5e-4);
        result.Follows("y", time => Math.Exp(-2 * time), 5e-4);
        result.Follows("z", time => 1 - time + (time > 1 ? (time - 1) * (time - 1) / 2 : 0), 5e-4);
        result.Follows("w", time => time > 1 ? Math.Pow(time - 1, 1.5) / 1.5 : 0, 5e-4);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void APendulumOfIndexThreeSwingsThroughChangesOfItsStates(string method)
    {
        // Half a period from the horizontal is 2 K(1/2).
        SimulationResult result = Solve(
            method,
            stop: 3.7081493546,
            """
            Real x(start = 1), y(start = 0, fixed = true), vx, vy(start = 0, fixed = true), f;
            equation der(x) = vx; der(y) = vy; der(vx) = -f*x; der(vy) = -f*y - 1; x^2 + y^2 = 1;
            """
        );

        Assert.Equal(-1, result["x"][^1], 1e-4);
        Assert.Equal(0, result["y"][^1], 2e-3);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void AFailingFunctionIsReportedInItsOwnWords(string method) =>
        Assert.Contains(
            "not positive",
            Assert
                .Throws<EqSimException>(() =>
                    Solve(
                        method,
                        stop: 2,
                        Guarded + "Real x(start = 0, fixed = true); equation der(x) = root(1 - time);"
                    )
                )
                .Error.ToString()
        );

    [Fact]
    public void TheWorkOfATransitionDoesNotGrowWithTheRod()
    {
        foreach (int size in new[] { 20, 10_000 })
        {
            ModelProgram rod = Translate(
                    $"""
                    parameter Integer n = {size};
                    Real T[n](each start = 0, each fixed = true), heat[n + 1];
                    equation
                      heat[1] = 1 - T[1]; heat[2:n] = T[1:n - 1] - T[2:n]; heat[n + 1] = 0; der(T) = heat[1:n] - heat[2:n + 1];
                    """
                )
                .Interpreted();
            foreach (string method in Integrators.Names.Where(Integrators.IsQuantised))
            {
                using var run = new Simulation(
                    rod,
                    new SimulationOptions
                    {
                        Solver = method,
                        Tolerance = 1e-4,
                        StopTime = 10,
                        Interval = 10,
                    }
                );
                run.Step();
                long operations = run.Statistics.PartialOperations;
                long transitions = run.Statistics.Steps;

                run.Run();

                // Three derivatives, four flows and five states.
                Assert.InRange(
                    (double)(run.Statistics.PartialOperations - operations) / (run.Statistics.Steps - transitions),
                    5,
                    30
                );
                Assert.InRange(run.Statistics.Steps, 50, 30_000);
            }
        }
    }

    [Fact]
    public void DerivativesThatShareTheirWorkAreRenewedTogether()
    {
        ModelProgram program = Translate(
                "Real x[100](each start = 1, each fixed = true); equation der(x) = -x*sum(x)/100;"
            )
            .Interpreted();
        using var run = new Simulation(program, new SimulationOptions { Solver = "qss3", Tolerance = 1e-3 });

        run.Run();

        Assert.Equal(0.5, run["x[7]"], 4e-3);
        Assert.InRange(run.Statistics.Steps, 1, 2000);
    }

    [Fact]
    public void ThePartsOfAModelAgreeWithItsWhole() =>
        RandomModel.Any.Check(30, model => Assert.NotEqual(0, Examine(model.Text()).Checked));

    [Theory]
    [InlineData("abs(x) + sqrt(x) + tan(x) - sin(x)*cos(y)")]
    [InlineData("asin(x) + 2*acos(y) + atan(x*y) + atan2(x, y)")]
    [InlineData("sinh(x) + cosh(y) + tanh(x) + exp(y)")]
    [InlineData("log(x) + log10(-y) + x^y + x^2.5 + 2^y")]
    [InlineData("min(x, y) + 2*max(x, time) + noEvent(abs(y) + floor(x) + sign(y)) + x/y")]
    public void EveryOperationHasTheRightSeries(string expression) =>
        Assert.Equal(
            2,
            Examine(
                $"Real x(start = 0.6, fixed = true), y(start = -0.3, fixed = true); equation der(x) = {expression}; der(y) = x;"
            ).Expanded
        );

    [Fact]
    public void RandomModelsAgreeWithAnotherSolver() => RandomModel.Any.Check(8, model =>
        {
            ModelProgram program = Translate((model with { Cells = Math.Min(model.Cells, 3) }).Text()).Interpreted();
            SimulationResult expected = program.Run(new SimulationOptions { Tolerance = 1e-10, Interval = 1 });
            foreach (string method in new[] { "qss3", "liqss2" })
            {
                SimulationResult result = program.Run(new SimulationOptions { Solver = method, Interval = 1 });
                Assert.All(expected.Variables, variable =>
                    Assert.Equal(expected[variable.Name][^1], result[variable.Name][^1], 1e-4)
                );
            }
        });

    private static SimulationResult Solve(string method, double stop, string body) =>
        Translate(body)
            .Interpreted()
            .Run(
                new SimulationOptions
                {
                    Solver = method,
                    StopTime = stop,
                    Tolerance = 1e-4,
                }
            );

    private static PartsProbe Examine(string body)
    {
        var probe = new PartsProbe();
        using var run = new Simulation(
            Translate(body).Interpreted(),
            new SimulationOptions { Integrator = () => probe, StartTime = 0.37 }
        );
        run.Step();
        return probe;
    }
}

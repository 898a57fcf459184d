using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class LoopTests
{
    [Fact]
    public void ALinearLoopWithAVaryingMatrixIsSolved() =>
        Simulate("Real x, y; equation cos(time)*x - sin(time)*y = 1; sin(time)*x + cos(time)*y = 0;", stop: 7)
            .Follows("y", t => -Math.Sin(t), 1e-12);

    [Fact]
    public void ANonlinearLoopTakesTheRootNearItsStartValue()
    {
        const string Circle = "Real x(start = {0}), y; equation x^2 + y^2 = 2 + time; y = x;";
        Simulate(Circle.Replace("{0}", "1")).Follows("y", t => Math.Sqrt(1 + (t / 2)), 1e-10);
        Simulate(Circle.Replace("{0}", "-1")).Follows("y", t => -Math.Sqrt(1 + (t / 2)), 1e-10);
    }

    [Fact]
    public void AnUnknownLeavesADoubleRootAtZeroHoweverSlowly() =>
        Simulate("Real y(start = 0); equation y*abs(y) = 1e-60*time^2; ").Follows("y", t => 1e-30 * t, 1e-38);

    [Fact]
    public void ALongResistorLadderLosesNoDigits()
    {
        // A ladder of unit resistors has the golden ratio as its resistance, and each rung divides by its square.
        SimulationResult result = Simulate(
            """
            parameter Integer n = 60;
            Parts.Source source(amplitude = 0.5); Parts.Resistor along[n], across[n]; Parts.Ground ground;
            equation
              connect(source.p, along[1].p); connect(source.n, ground.p);
              for k in 1:n loop connect(along[k].n, across[k].p); connect(across[k].n, ground.p); end for;
              for k in 2:n loop connect(along[k - 1].n, along[k].p); end for;
            """
        );
        double golden = (1 + Math.Sqrt(5)) / 2;
        result.Follows("along[1].i", t => (1 + (0.5 * Math.Sin(t))) / golden, 1e-10);
        result.Follows("across[10].v", t => (1 + (0.5 * Math.Sin(t))) / Math.Pow(golden, 20), 1e-10);
    }

    // Each rung divides by the larger root of q^2 - (2 + R G) q + 1. Substitution from the near end multiplies its
    // errors by as much.
    [Theory]
    [InlineData(1e4, "1", "i[n]")]
    [InlineData(1e4, "1", "i[n] + i[n]^3")]
    [InlineData(1, "1", "(1 + time)*i[n]")]
    [InlineData(1, "1", "(1 + time)*i[n] + 1e-30*der(x)")]
    [InlineData(1e4, "(if time < 2 then 1 else 0)", "i[n]")]
    public void ASteepOrVaryingLadderLosesNoDigits(double resistance, string conductance, string lastVoltage)
    {
        SimulationResult result = Simulate(Ladder(resistance, conductance, lastVoltage));
        double half = 1 + (resistance / 2);
        double ratio = half + Math.Sqrt((half * half) - 1);
        for (int k = 1; k <= 60; k++)
        {
            result.Follows($"v[{k}]", _ => Math.Pow(ratio, -k), 1e-7);
        }
    }

    [Theory]
    [InlineData("i[n]", 60, 1e4, 1)]
    [InlineData("i[n]", 60, 1e4, 1e-6)]
    [InlineData("i[n]", 60, 30, 1e-15)]
    [InlineData("i[n]", 30, 1e9, 1)]
    [InlineData("i[n]", 5, 1e4, 1e-6)]
    [InlineData("i[n]", 3, 1e6, 1)]
    [InlineData("i[n]", 2, 1e6, 1)]
    [InlineData("(1 + time)*i[n]", 20, 1e4, 1e-6)]
    [InlineData("i[n] + i[n]^3", 60, 1e4, 1)]
    [InlineData("i[n] + i[n]^3", 20, 1e4, 1e-6)]
    [InlineData("i[n] + i[n]^3", 20, 100, 1e-12)]
    public void ALadderThatIsMadeSteepForOneRunLosesNoDigits(
        string lastVoltage,
        int rungs,
        double resistance,
        double source
    )
    {
        string ladder =
            "parameter Real u = 1;"
            + Ladder(1, "1", lastVoltage).Replace("n = 60", $"n = {rungs}").Replace("1 - v[1]", "u*(1 + time) - v[1]");
        List<Equations.Diagnostic> warnings = [];
        var options = new SimulationOptions
        {
            StopTime = 1,
            Interval = 0.1,
            Warn = warnings.Add,
        };
        using var simulation = new Simulation(Translate(ladder).Interpreted(), options);
        simulation["R"] = resistance;
        simulation["u"] = source;
        simulation.Run();

        // Substitution from the far end is stable. The cubic term is nothing beside the linear one there.
        double[] voltages = new double[rungs + 1];
        voltages[rungs] = lastVoltage.Contains("time") ? 2e-100 : 1e-100;
        double current = 1e-100;
        for (int k = rungs; k > 0; k--)
        {
            voltages[k - 1] = voltages[k] + (resistance * current);
            current += voltages[k - 1];
        }

        Assert.All(Enumerable.Range(1, rungs), k =>
            Assert.Equal(1, simulation[$"v[{k}]"] / (2 * source * (voltages[k] / voltages[0])), 1e-7)
        );
        Assert.Empty(warnings);
    }

    // At the start the guess is the root already, so no call is made whose derivative could tell how the root moves.
    [Fact]
    public void AnIterationThatIsARecursionHasNoKnownDerivative() =>
        Assert.Equal(
            4301,
            Error(
                """
                function root
                  input Real a, x; output Real y;
                algorithm
                  y := if abs(x*x - a) < 1e-12 then x else abs(root(a, (x + a/x)/2));
                end root;
                Real y = root(1 + time, 1), slope = der(y);
                """
            ).Code
        );

    [Fact]
    public void LargeUnitsAloneAddNoGuessesToAnIteration()
    {
        const string Pump = """
            Real q(start = 1), head, pressure, force, power;
            equation
              head = q^2; pressure = 3e4*head + q^2; force = pressure + q^2; power = 3e4*force + q^2;
              1e-9*power*q^2 + q^2 = 1e-9*(3e4*(3e4 + 2) + 1)*(1 + time)^2 + 1 + time;
            """;
        Assert.Equal(1, Translate(Pump).Plan.Loops.Max(loop => loop.Unknowns.Length));
        Simulate(Pump).Follows("q", t => Math.Sqrt(1 + t), 1e-9);
    }

    [Fact]
    public void ALargeLoopOfAccelerationsIsSolved()
    {
        SimulationResult result = Simulate(
            """
            constant Integer n = 1600;
            Real w[n](each start = 0, each fixed = true);
            equation
              for k in 1:n loop
                (3 + sin(time))*der(w[k]) - der(w[mod(k, n) + 1]) - der(w[mod(k - 2, n) + 1]) = (3 + sin(time) - 2*cos(2*acos(-1)/n))*cos(2*acos(-1)*k/n);
              end for;
            """
        );
        Assert.All((int[])[1, 333, 1600], k => result.Follows($"w[{k}]", t => t * Math.Cos(2 * Math.PI * k / 1600)));
    }

    [Fact]
    public void ABridgeOfIdealDiodesRectifies() =>
        Simulate(
                """
                Parts.Source source(level = 0, amplitude = 5); Parts.IdealDiode d1, d2, d3, d4; Parts.Resistor load(R = 10); Parts.Ground ground;
                equation
                  connect(source.p, d1.p); connect(source.p, d3.n); connect(source.n, d2.p); connect(source.n, d4.n);
                  connect(d1.n, load.p); connect(d2.n, load.p); connect(d3.p, load.n); connect(d4.p, load.n); connect(load.n, ground.p);
                """,
                stop: 20
            )
            .Follows("load.v", t => 5 * Math.Abs(Math.Sin(t)));

    [Fact]
    public void DryFrictionSticksUntilTheForceExceedsIt() =>
        Simulate(
                """
                Real v(start = 0, fixed = true), s, friction;
                Boolean slips = s > 1;
                equation
                  der(v) = time - friction;
                  der(v) = if slips then s - 1 else 0;
                  friction = if slips then 1 else s;
                """,
                stop: 3
            )
            .Follows("v", t => t < 1 ? 0 : (t - 1) * (t - 1) / 2);

    // Once it slips, s is 1.25, which is below the peak. Only pre(slips) keeps it slipping.
    [Fact]
    public void ALatchThatAgreesWithItsEffectOnlyInTheNextRoundIsGivenThatRound() =>
        Simulate(
                """
                Real v(start = 0, fixed = true), s, friction; Boolean slips(start = false, fixed = true);
                equation
                  slips = s > 2 or pre(slips) and s > 1;
                  der(v) = if slips then s - 1 else 0;
                  friction = if slips then 1 else s;
                  4*der(v) = time - friction;
                """,
                stop: 3
            )
            .Follows("v", t => t < 2 ? 0 : (((t - 1) * (t - 1)) - 1) / 8);

    [Fact]
    public void ConditionsThatContradictTheirOwnEffectAtAnEventAreNamed()
    {
        var error = Error("Real x; equation x = if x > 0 and time > 0.5 then -1 else 1;");
        Assert.Equal(RuntimeCodes.NoConsistentMode, error.Code);
    }

    [Fact]
    public void ConditionsThatContradictTheirOwnEffectAreNamed()
    {
        var error = Error("Real x; equation x = if x > 0 then -1 else 1;");
        Assert.Equal(RuntimeCodes.NoConsistentMode, error.Code);
        Assert.Contains("0 < x", error.Message);
    }

    [Fact]
    public void ALoopThatLosesItsSolutionNamesTheEquationAndTheTime()
    {
        var error = Error("Real x(start = 1);\nequation\n  x^2 = 0.5 - time;");
        Assert.Equal((RuntimeCodes.LoopNotSolved, 4), (error.Code, error.Location!.Line));
        Assert.Matches(@"at time 0\.5.* for x", error.Message);
    }

    private static string Ladder(double resistance, string conductance, string lastVoltage) =>
        FormattableString.Invariant(
            $"""
            constant Integer n = 60;
            parameter Real R = {resistance};
            Real v[n], i[n], x(start = 0, fixed = true);
            equation
              der(x) = i[1];
              1 - v[1] = R*i[1];
              for k in 2:n loop v[k - 1] - v[k] = R*i[k]; i[k - 1] - i[k] = {conductance}*v[k - 1]; end for;
              v[n] = {lastVoltage};
            """
        );
}

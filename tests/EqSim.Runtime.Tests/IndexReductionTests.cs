using EqSim.Causality;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class IndexReductionTests
{
    private const string Pendulum = """
        parameter Real g = 9.81, L = 1;
        Real x(start = 0, fixed = true), y(start = -1), vx(start = 7, fixed = true), vy, pull;
        Real energy = (vx^2 + vy^2)/2 + g*y;
        Integer turns(start = 0, fixed = true);
        equation
          der(x) = vx;
          der(y) = vy;
          der(vx) = -pull*x;
          der(vy) = -pull*y - g;
          x^2 + y^2 = L^2;
          when x < 0 and y > 0 then turns = pre(turns) + 1; end when;
        """;

    [Theory]
    [InlineData("auto")]
    [InlineData("dopri5")]
    [InlineData("radau")]
    [InlineData("bdf")]
    public void APendulumKeepsItsLengthAndEnergyOverAHundredTurns(string solver)
    {
        // The period is the integral of 1/speed around the circle, where the midpoint rule converges geometrically.
        double period = Enumerable
            .Range(0, 400)
            .Sum(k => 2 * Math.PI / 400 / Math.Sqrt(49 - (2 * 9.81 * (1 - Math.Cos(2 * Math.PI * (k + 0.5) / 400)))));
        SimulationResult result = Translate(Pendulum)
            .Compiled()
            .Run(
                new SimulationOptions
                {
                    StopTime = 100 * period,
                    Tolerance = 1e-10,
                    Interval = 0.01,
                    Solver = solver,
                }
            );
        Assert.Equal(100, result["turns"][^1]);
        Assert.All(result["x"].Zip(result["y"]), point =>
            Assert.Equal(1, double.Hypot(point.First, point.Second), 1e-10)
        );
        result.Follows("energy", _ => 24.5 - 9.81, 1e-4);
        Assert.Equal(0, result["x"][^1], 2e-3);
    }

    [Fact]
    public void ThePendulumsStatesAreChosenDuringTheRun() =>
        Assert.Contains("1 chosen during the run from x, y", Explain(Pendulum).Replace("y, x", "x, y"));

    [Fact]
    public void CapacitorsInParallelShareOneState()
    {
        const string Circuit = """
            Parts.Source source; Parts.Resistor r; Parts.Ground ground;
            Parts.Capacitor a(C = 1, v(start = 0, fixed = true)), b(C = 3);
            equation
              connect(source.p, r.p); connect(r.n, a.p); connect(a.p, b.p);
              connect(a.n, ground.p); connect(b.n, ground.p); connect(source.n, ground.p);
            """;
        Assert.Equal(1, Translate(Circuit).Plan.StateCount);
        Simulate(Circuit).Follows("b.i", t => 0.75 * Math.Exp(-t / 4));
    }

    [Fact]
    public void APrescribedMotionIsDifferentiatedTwice() =>
        Simulate("Real s, v, f; equation s = sin(3*time); der(s) = v; 2*der(v) = f;")
            .Follows("f", t => -18 * Math.Sin(3 * t), 1e-12);

    [Fact]
    public void APreferredVariableBecomesTheState()
    {
        const string Tank =
            "Real volume, h(start = 1, fixed = true, stateSelect = StateSelect.prefer); equation volume = h^3; der(volume) = 7;";
        Assert.Contains("States (1)\n  h\n", Explain(Tank).ReplaceLineEndings("\n"));
        Assert.Equal(2, Final(Tank, "h"), 1e-6);
    }

    [Fact]
    public void TheDerivativeOfAnExpressionIsTaken() =>
        Simulate("Real x(start = 1, fixed = true); equation der(x^2) = 2;").Follows("x", t => Math.Sqrt(1 + (2 * t)));

    [Fact]
    public void AFunctionIsDifferentiatedThroughItsAlgorithm() =>
        Simulate(
                """
                function cube input Real u; output Real y = 1; protected Integer k = 0;
                algorithm while k < 3 loop y := y*u; k := k + 1; end while; end cube;
                Real x = cube(time), v = der(x);
                """
            )
            .Follows("v", t => 3 * t * t, 1e-12);

    [Fact]
    public void AZeroInductanceIsAShortCircuit()
    {
        const string Circuit = """
            Parts.Source source(level = 6); Parts.Resistor r(R = 2); Parts.Inductor coil(L = 0); Parts.Ground ground;
            equation connect(source.p, r.p); connect(r.n, coil.p); connect(coil.n, ground.p); connect(source.n, ground.p);
            """;
        Assert.Equal(3, Final(Circuit, "coil.i"), 1e-12);
        Assert.Equal(
            Equations.Settability.Structural,
            Translate(Circuit).Plan.Variables.Find("coil.L")!.Value.Traits.Settability
        );
    }

    [Fact]
    public void ReinitOfAConstrainedVariableIsRefused() =>
        Assert.Equal(
            CausalityCodes.StateDemandUnmet,
            Error("Real x = sin(time), v = der(x); equation when time > 0.5 then reinit(x, 0); end when;").Code
        );

    [Fact]
    public void ADelayIsDifferentiated() =>
        Simulate("Real x = delay(sin(time), 0.101), v = der(x);")
            .Follows("v", t => t < 0.101 ? 0 : Math.Cos(t - 0.101));
}

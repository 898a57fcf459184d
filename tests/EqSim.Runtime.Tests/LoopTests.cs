using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class LoopTests
{
    [Fact]
    public void ALinearLoopWithAVaryingMatrixIsSolved() =>
        Simulate("Real x, y; equation cos(time)*x - sin(time)*y = 1; sin(time)*x + cos(time)*y = 0;", stop: 7).Follows("y", t => -Math.Sin(t), 1e-12);

    [Fact]
    public void ANonlinearLoopTakesTheRootNearItsStartValue()
    {
        const string Circle = "Real x(start = {0}), y; equation x^2 + y^2 = 2 + time; y = x;";
        Simulate(Circle.Replace("{0}", "1")).Follows("y", t => Math.Sqrt(1 + (t / 2)), 1e-10);
        Simulate(Circle.Replace("{0}", "-1")).Follows("y", t => -Math.Sqrt(1 + (t / 2)), 1e-10);
    }

    [Fact]
    public void ALongResistorLadderLosesNoDigits()
    {
        // A ladder of unit resistors has the golden ratio as its resistance, and each rung divides by its square.
        SimulationResult result = Simulate("""
            parameter Integer n = 60;
            Parts.Source source(amplitude = 0.5); Parts.Resistor along[n], across[n]; Parts.Ground ground;
            equation
              connect(source.p, along[1].p); connect(source.n, ground.p);
              for k in 1:n loop connect(along[k].n, across[k].p); connect(across[k].n, ground.p); end for;
              for k in 2:n loop connect(along[k - 1].n, along[k].p); end for;
            """);
        double golden = (1 + Math.Sqrt(5)) / 2;
        result.Follows("along[1].i", t => (1 + (0.5 * Math.Sin(t))) / golden, 1e-10);
        result.Follows("across[10].v", t => (1 + (0.5 * Math.Sin(t))) / Math.Pow(golden, 20), 1e-10);
    }

    [Fact]
    public void ABridgeOfIdealDiodesRectifies() => Simulate("""
        Parts.Source source(level = 0, amplitude = 5); Parts.IdealDiode d1, d2, d3, d4; Parts.Resistor load(R = 10); Parts.Ground ground;
        equation
          connect(source.p, d1.p); connect(source.p, d3.n); connect(source.n, d2.p); connect(source.n, d4.n);
          connect(d1.n, load.p); connect(d2.n, load.p); connect(d3.p, load.n); connect(d4.p, load.n); connect(load.n, ground.p);
        """, stop: 20).Follows("load.v", t => 5 * Math.Abs(Math.Sin(t)));

    [Fact]
    public void DryFrictionSticksUntilTheForceExceedsIt() => Simulate("""
        Real v(start = 0, fixed = true), s, friction;
        Boolean slips = s > 1;
        equation
          der(v) = time - friction;
          der(v) = if slips then s - 1 else 0;
          friction = if slips then 1 else s;
        """, stop: 3).Follows("v", t => t < 1 ? 0 : (t - 1) * (t - 1) / 2);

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
}

using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class FastModeTests
{
    // A room that is fed sin(t) lets it out through a crack, whose flow is 100,000 times the drop in pressure. One
    // tolerance of the pressure is thus a fifth of that flow.
    [Theory]
    [InlineData("auto")]
    [InlineData("radau")]
    public void AFlowThatHangsOnTheLastDigitsOfAPressureIsRightInEveryRow(string solver)
    {
        const double Gain = 1e5;
        SimulationResult result = Translate(
                "Real p(start = 1, fixed = true), leak = 1e5*(p - 1); equation der(p) = sin(time) - leak;"
            )
            .Interpreted()
            .Run(new SimulationOptions { StopTime = 100, Solver = solver });

        result.Follows("leak", t => Math.Sin(t) - ((Math.Cos(t) - Math.Exp(-Gain * t)) / Gain), 1e-3);
    }

    [Fact]
    public void AModeWhoseStiffnessFadesIsLeftToTheDenseOutput() =>
        Simulate(
                "Real x(start = 300, fixed = true); equation der(x) = cos(time) - 1e8*exp(-3*time)*(x - 300 - sin(time));",
                stop: 20,
                tolerance: 1e-6
            )
            .Follows("x", t => 300 + Math.Sin(t), 1e-4);
}

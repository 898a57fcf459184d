using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>Derivatives of powers whose base passes through zero.</summary>
public sealed class PowerTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void APolynomialWhoseExponentsAreParametersHasItsDerivatives(bool isCompiled)
    {
        Causality.PlannedModel translation = Translate(
            """
            parameter Real c[3] = {1, 2, 3}, e[3] = {0, 1, 2};
            Real x = sum(c[i]*time^e[i] for i in 1:3), v = der(x), a = der(v);
            """
        );
        SimulationResult result = (isCompiled ? translation.Compiled() : translation.Interpreted()).Run(
            new SimulationOptions()
        );
        result.Follows("v", time => 2 + (6 * time), 1e-12);
        result.Follows("a", _ => 6, 1e-12);
    }

    [Fact]
    public void AnExponentMayVary() =>
        Simulate("Real x = time, y = der(x^(2 + time));")
            .Follows(
                "y",
                time => time == 0 ? 0 : Math.Pow(time, 2 + time) * (Math.Log(time) + ((2 + time) / time)),
                1e-12
            );

    // The exponent is zero at the start, and the second derivative needs the slope of the first in that exponent.
    [Fact]
    public void AnExponentMayPassThroughZero() =>
        Assert.Equal(
            1 + (Math.Log(2) * Math.Log(2)),
            Simulate("Real x = (2 + time)^time, v = der(x), a = der(v);")["a"][0],
            1e-12
        );
}

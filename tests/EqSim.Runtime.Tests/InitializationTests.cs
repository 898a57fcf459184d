using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class InitializationTests
{
    [Theory]
    [InlineData("Real x(start = 3); equation der(x) = -x;", 3)]
    [InlineData("Real x; initial equation der(x) = 0; equation der(x) = 4 - 2*x;", 2)]
    [InlineData("Real x, y(start = 5, fixed = true); equation der(x) = -x; y = 2*x + 1;", 2)]
    [InlineData("Real x, y(start = 5); equation der(x) = -x; y = -x;", -5)]
    [InlineData("Real x(start = 1); initial equation x^3 = 8; equation der(x) = 1;", 2)]
    [InlineData("Real x; initial algorithm x := 1; for i in 1:3 loop x := 2*x; end for; equation der(x) = 1;", 8)]
    [InlineData(
        "parameter Real k(fixed = false), twice = 2*k; Real z(start = 2, fixed = true), x = twice; initial equation der(z) = -6; equation der(z) = -k*z;",
        6
    )]
    [InlineData("discrete Real x; initial equation x = 7; equation when time > 0.5 then x = 1; end when;", 7)]
    [InlineData("discrete Real x(start = 4, fixed = true); equation when initial() then x = pre(x) + 1; end when;", 5)]
    [InlineData("discrete Real x(start = 4, fixed = true); equation when time >= 0 then x = 9; end when;", 4)]
    [InlineData("Real x(start = 2, fixed = true), y(start = 2, fixed = true); equation x = y; der(x) + der(y) = 1;", 2)]
    [InlineData("Real x, y = x - time; initial equation der(y) = 0; equation der(x) = 3 - x;", 2)]
    [InlineData("Real x(start = 5); equation 0 = homotopy(x^3 - 4*x, x + 3);", -2)]
    public void TheFirstValueFollowsFromTheInitialConditions(string body, double expected) =>
        Assert.Equal(expected, Simulate(body)["x"][0], 1e-9);

    [Theory]
    [InlineData("Real x(min = 2); algorithm x := x + 1;", 3)]
    [InlineData("Integer x(max = -4); initial algorithm x := 2*x; equation when time > 2 then x = -9; end when;", -8)]
    [InlineData("Real x(min = -2, max = 5); algorithm x := x + 1;", 1)]
    [InlineData("Integer x(min = 3); equation when Clock(2.0) then x = previous(x) + 1; end when;", 4)]
    public void WithoutAStartValueTheOneNearestToZeroWithinTheBoundsIsTaken(string body, double expected) =>
        Assert.Equal(expected, Final(body, "x"));

    [Fact]
    public void ContradictoryStartValuesAreNamed()
    {
        var error = Error(
            "Real x(start = 1, fixed = true);\nReal y(start = 2, fixed = true);\nequation x = y; der(x) + der(y) = 1;"
        );
        Assert.Equal((RuntimeCodes.ContradictoryStart, 3), (error.Code, error.Location!.Line));
    }

    [Fact]
    public void SmallStartValuesCanContradictEachOtherToo() =>
        Assert.Equal(
            RuntimeCodes.ContradictoryStart,
            Error(
                "Real x(start = 1e-12, fixed = true), y(start = 2e-12, fixed = true); equation x = y; der(x) + der(y) = 1;"
            ).Code
        );

    [Fact]
    public void AFailedInitialisationShowsTheValuesTried()
    {
        var error = Error("Real x(start = 1); initial equation x^2 = -1; equation der(x) = 1;");
        Assert.StartsWith("during initialisation, the equations for x", error.Message);
        Assert.Contains("x^2 = -1", error.ToString());
    }

    [Fact]
    public void AFreeParameterWithNoEquationIsNamed() =>
        Assert.Contains("to k", Error("parameter Real k(fixed = false); Real x = k*time;").Message);
}

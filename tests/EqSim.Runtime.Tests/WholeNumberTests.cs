using EqSim.Equations;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>Integers that equations must be solved for.</summary>
public sealed class WholeNumberTests
{
    [Theory]
    [InlineData("Integer n, m = 2 + integer(2*time); equation 2*n = m;")]
    [InlineData("Integer n, k, m = 4 + integer(time); equation n + k = m; n - k = 1;")]
    [InlineData("parameter Integer n(fixed = false), m = 3; Real y = n; initial equation 2*n = m;")]
    [InlineData("Integer n, m(start = 0); equation when Clock(1, 4) then m = previous(m) + 1; 2*n = m; end when;")]
    public void AFractionStopsTheRun(string body) => Assert.Contains("is an Integer, but", Error(body).Message);

    [Theory]
    [InlineData("n/49 = m", 49 * 4)]
    [InlineData("0.1*n = (m - 1)/10", 3)]
    [InlineData("-2*n = m", -2)]
    public void ARoundingErrorIsRemoved(string equation, double expected) =>
        Assert.Equal(expected, Final($"Integer n, m = 4 + 2*integer(time/2); equation {equation};", "n"));

    [Fact]
    public void TheRoundingErrorOfALoopIsNoFraction() =>
        Assert.Equal(
            12,
            Final(
                "Integer a, b, m = 5 + 2*integer(4.5*time); equation 3*a + 7*b = 10*m + 4; 11*a - 13*b = -2*m - 24;",
                "a",
                stop: 1
            ),
            1e-12
        );

    [Fact]
    public void WhatIsWholeByItsFormIsNotChecked()
    {
        ModelPlan plan = Translate(
            """
            function f input Real u; output Integer n; algorithm n := integer(u); annotation(Inline = false); end f;
            Integer a = integer(3*time), b = div(a, 2) + mod(a, 2) - rem(a, 3), c = if a > 1 then max(a, b) else abs(b)*sign(a), d(start = 0, fixed = true), e;
            equation when sample(0, 0.25) then d = pre(d) + f(time); end when;
            algorithm e := 0; for i in 1:3 loop e := e + i*a; end for;
            """
        ).Plan;
        Assert.Empty(plan.Checks.Concat(plan.InitialActions));
    }
}

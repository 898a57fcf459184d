using EqSim.Execution;
using EqSim.Language;

namespace EqSim.Live.Tests;

/// <summary>Models of the kinds with which EqSim.Mutation has found faults.</summary>
public class MutantTests
{
    [Theory]
    [InlineData("model A Real x = 1; end A; inner outer A a;", SemanticCodes.InnerOuterMismatch)]
    [InlineData("connector P Real x[2]; end P; record R P p; end R; input message R u;", SemanticCodes.InvalidPrefix)]
    [InlineData("class P Real x[2]; end P; record R P p; end R; input message R u;", SemanticCodes.InvalidPrefix)]
    [InlineData("type P Real x[2]; end P; record R P p; end R; input message R u;", SemanticCodes.InvalidPrefix)]
    [InlineData("inner outer n n;", SemanticCodes.WrongKindOfName)]
    [InlineData(
        "Real a, b; equation (a, b) = spatialDistribution(sin(time), 0, time/1e-300, true, {0, 1}, {3, 4});",
        FunctionCodes.ExternalFailed
    )]
    [InlineData("model A end A; parameter Real p = p + 1; dynamic A a if time > p;", SemanticCodes.Cycle)]
    [InlineData("record R Real x; end R; output message R port; Real y = port.x;", SemanticCodes.InaccessibleName)]
    [InlineData("record R Real x; parameter Real k; end R; R r = R(time, time + 1);", SemanticCodes.TooVariable)]
    [InlineData(
        "record R Real x; constant Real k; end R; R r = R(time, 1), s = sample(r, Clock(1, 4));",
        SemanticCodes.TooVariable
    )]
    [InlineData(
        "Integer n(start = 0, fixed = true); equation when sample(0.5, 1/0) then n = pre(n) + 1; end when;",
        Runtime.RuntimeCodes.BadTiming
    )]
    [InlineData(
        "Integer n(start = 0, fixed = true); equation when sample(-1/0, 1) then n = pre(n) + 1; end when;",
        Runtime.RuntimeCodes.BadTiming
    )]
    [InlineData(
        "Integer n(start = 0, fixed = true); equation when sample(sqrt(-1), 1) then n = pre(n) + 1; end when;",
        Runtime.RuntimeCodes.BadTiming
    )]
    public void AWrongOneGetsItsError(string body, int code) => Assert.Equal(code, Models.Error(body).Code);

    [Theory]
    [InlineData(
        "Integer x(start = 0, fixed = true); equation when sample(0.25, homotopy(1, 0)) then x = pre(x) + 1; end when;",
        2
    )]
    [InlineData(
        "record L Real s[2]; end L; L none[0]; Real y[2] = sum(l.s for l in cat(1, none, none)), x = 3 + y[2];",
        3
    )]
    [InlineData(
        "record L Real s[2]; end L; input message L u; discrete Real y[2](each start = 0, each fixed = true); Real x = y[2];"
            + " equation when time > 0.5 then send u(L({1, 2})); end when; when received(u) then y = sum(l.s for l in cat(1, u, u)); end when;",
        4
    )]
    [InlineData(
        "function f input Real u; output Real y = 2*u; end f; Real x = if time < 3 then 7 else time + f(-1e308);",
        7
    )]
    [InlineData("input message Real none[0]; Real x = 5 + sum(none);", 5)]
    public void AnOddOneGivesItsValue(string body, double expected) =>
        Assert.Equal(expected, Models.Simulate(body)["x"][^1], 1e-6);
}

using EqSim.Equations;
using EqSim.Studies;

namespace EqSim.Hosting.Tests;

public sealed class SteadyStateTests : StudyTest
{
    private const string Tank =
        "parameter Real k = 0.5, outlet = 2*k; input Real q(start = 3); output Real h(start = 1, fixed = true); equation der(h) = q - outlet*sqrt(h);";

    [Theory]
    [InlineData("Real x(start = 1); equation der(x) = 3 - sqrt(x);", 9)]
    [InlineData("Real x(start = 0); equation der(x) = 3 - sqrt(x);", 9)]
    [InlineData("Real x(start = 1e-60); equation der(x) = 3 - sqrt(x);", 9)]
    [InlineData("Real x(start = 4); equation der(x) = -sqrt(x);", 0)]
    [InlineData("Real x(start = 0); equation der(x) = 4 - x^2;", 2)]
    [InlineData("Real x(start = 1); equation der(x) = -x^3;", 0)]
    [InlineData("Real x(start = 0); equation der(x) = 1 - 1e-12*x;", 1e12)]
    [InlineData("Real x(start = 0); equation der(x) = x - 7;", 7)]
    [InlineData("Real x(start = 1.5), v; equation der(x) = v; der(v) = -sin(x);", 0)]
    [InlineData("Real x(start = 3), v; equation der(x) = v; der(v) = -sin(x);", Math.PI)]
    [InlineData("Real x(start = 0); equation der(x) = if x < 5 then 1 else 11 - 2*x;", 5.5)]
    [InlineData("Real x(start = 0), z; equation der(x) = 2 - z; z^3 + z = x;", 10)]
    [InlineData("Real x(start = 1); equation der(x) = 6 - x - 2*delay(x, 0.3);", 2)]
    [InlineData("Real x(start = -0.1); equation der(x) = 4 - x^2; assert(x > -1, \"negative\");", 2)]
    [InlineData("Real x = 3;", 3)]
    [InlineData(
        "Real x, c(start = 0); equation c = previous(c) + interval()*(5 - sample(x, Clock(1, 10))); der(x) = hold(c) - 2*x;",
        5
    )]
    [InlineData(
        "Real x, c, e = 5 - sample(x, Clock(Clock(0.1), \"ExplicitRungeKutta4\")); equation der(c) = e; der(x) = hold(c) - 2*x;",
        5
    )]
    public void APointIsFound(string body, double expected) =>
        Assert.Equal(expected, Steady(body)["x"], 1e-11 * Math.Max(1, expected));

    [Theory]
    [InlineData("Real x(start = 1); equation der(x) = 1e-36 - x^2;", 1e-18)]
    [InlineData("Real x(start = 1e-15); equation der(x) = 4e-30 - x^2;", 2e-15)]
    [InlineData("Real x(start = 1), y; equation der(x) = 1e-40*y - x^2; der(y) = 9 - y;", 3e-20)]
    [InlineData("Real x(start = 6e-18), y(start = 0); equation der(x) = y - 1e18*x^2; der(y) = 1e18*x^2 - y;", 2e-18)]
    public void ASmallPointKeepsItsDigits(string body, double expected) =>
        Assert.Equal(1, Steady(body)["x"] / expected, 1e-8);

    [Theory]
    [InlineData(0.3, 1)]
    [InlineData(1.3, 1)]
    [InlineData(3.0, -1)]
    public void APendulumOfIndexThreeComesToTheNearerVertical(double angle, int hangs)
    {
        SteadyState rest = Steady(Pendulum.Replace("angle = 0", FormattableString.Invariant($"angle = {angle}")));
        Near(
            [
                [0, -2 * hangs, 3 * 9.81 * hangs],
            ],
            [
                [rest["x"], rest["y"], rest["tension"]],
            ],
            1e-9
        );
    }

    [Theory]
    [InlineData("Real a(start = 100), b(start = 10); equation 0.3*der(a) = 0.7*(b - a); 0.6*der(b) = 0.7*(a - b);", 40)]
    [InlineData(
        "Real a(start = 3), b(start = 0), c(start = 0); equation der(a) = 2*c - a^2; der(c) = a^2 - 2*c; der(b) = a - b;",
        1.6457513110645906
    )]
    [InlineData("Real a(start = 9), b(start = 1); equation der(a) = a*(b - a); der(b) = b*(a - b);", 3)]
    [InlineData(
        "Real a(start = 4), b(start = 0), v, w; equation der(a) = v; der(b) = w; der(v) = b - a; 3*der(w) = a - b;",
        1
    )]
    public void WhatTheModelConservesKeepsItsInitialValue(string body, double expected)
    {
        SteadyState rest = Steady(body);
        Assert.Equal(expected, rest["b"], 1e-7);
        Assert.False(rest.IsIsolated);
        Assert.Equal([StudyCodes.NotIsolated], WarningCodes);
    }

    [Fact]
    public void ALongInsulatedRodKeepsItsHeat()
    {
        SteadyState rest = Steady(
            """
            parameter Integer n = 300; Real T[n](start = 1:n, each fixed = true);
            equation der(T[1]) = T[2] - T[1]; der(T[n]) = T[n - 1] - T[n]; der(T[2:n - 1]) = T[1:n - 2] - 2*T[2:n - 1] + T[3:n];
            """
        );
        Assert.Equal((150.5, 150.5), (Math.Round(rest["T[1]"], 6), Math.Round(rest["T[300]"], 6)));
    }

    [Theory]
    [InlineData("Real x, y(start = 5); equation der(x) = 2; der(y) = -y;", "der(x) = 2")]
    [InlineData("Real x(start = 1); equation der(x) = 1 + x^2;", "der(x) = 1")]
    [InlineData("Real x; equation der(x) = exp(-x);", "der(x) = ")]
    [InlineData("Real a, b; equation der(a) = 1e3*(b - a) + 1; der(b) = 1e3*(a - b);", "der(")]
    [InlineData("Real x = time, v = der(x);", "der(x) = 1")]
    [InlineData("Integer n; equation when sample(0, 1) then n = pre(n) + 1; end when;", "n goes from")]
    [InlineData("discrete Real z; equation when sample(0, 1) then z = pre(z) + 2; end when;", "z changes by 2 in 1 s")]
    [InlineData("Real x(start = 3); equation der(x) = -x; assert(x > 1, \"too low\");", "too low")]
    [InlineData(
        "Real x(start = 3); equation dynamic if x > 1 then der(x) = -x; else der(x) = 1; end if;",
        "leads to another"
    )]
    public void WhatRemainsIsNamed(string body, string note)
    {
        Diagnostic error = Assert.Throws<EqSimException>(() => Steady(body)).Error;
        Assert.Equal(StudyCodes.NoSteadyState, error.Code);
        Assert.Contains(note, error.Notes[0].Message);
        Assert.DoesNotContain(error.Notes, other => other.Message.Contains("der(y)"));
    }

    [Fact]
    public void TheInputsAreTrimmedUnlessOthersAreNamed()
    {
        SteadyState rest = Steady(Tank, new() { Targets = new Dictionary<string, double> { ["h"] = 16 } });
        Assert.Equal(4, rest.Trimmed["q"], 1e-12);
        Assert.Equal(16, rest["h"], 1e-12);
    }

    [Theory]
    [InlineData(Tank, 0.375)]
    [InlineData(
        "parameter Real k = 1, c(fixed = false); Real h; initial equation c = 0.5*k; equation der(h) = 3*k + c - h;",
        16 / 3.5
    )]
    [InlineData(
        "parameter Real k = 1, c(fixed = false); Real h; initial equation c = 3*k; equation der(h) = k + c - h;",
        4
    )]
    [InlineData(
        "parameter Real k = 1, c(fixed = false); Real h; initial equation c = 3*k - 2; equation der(h) = k^2 + c - h;",
        3
    )]
    public void AParameterIsTrimmedWithThoseThatFollowIt(string body, double expected) =>
        Assert.Equal(
            expected,
            Steady(
                body,
                new()
                {
                    Targets = new Dictionary<string, double> { ["h"] = 16 },
                    Trim = ["k"],
                }
            )["k"],
            1e-9
        );

    [Fact]
    public void AParameterThatInitialisationCancelsCannotBeTrimmed() =>
        Assert.Equal(
            StudyCodes.NoSteadyState,
            Assert
                .Throws<EqSimException>(() =>
                    Steady(
                        "parameter Real k = 1, c(fixed = false); Real h; initial equation c = 0.1 - k; equation der(h) = k + c - h;",
                        new()
                        {
                            Targets = new Dictionary<string, double> { ["h"] = 16 },
                            Trim = ["k"],
                        }
                    )
                )
                .Error.Code
        );

    [Theory]
    [InlineData("if time > 1 then 5 else 1", true)]
    [InlineData("if time < 1 then 1 else time", true)]
    [InlineData("if time > 1 then 1 else if time > 0.5 then 5 else 1", true)]
    [InlineData("if time < -1 then 5 else 1", false)]
    public void ASourceThatIsStillToSwitchIsHeldWithAWarning(string source, bool warns)
    {
        SteadyState rest = Steady($"Real x; Boolean unrelated = time > 3; equation der(x) = ({source}) - x;", new());
        Assert.Equal((1, 0, 0), (Math.Round(rest["x"], 9), rest["unrelated"], rest.Time));
        Assert.Equal(warns ? [StudyCodes.HeldFixed] : [], WarningCodes);
    }

    [Fact]
    public void ATargetThatCannotBeReachedIsNamed()
    {
        const string Body = "input Real u; Real x; output Real y = tanh(x); equation der(x) = u - x;";
        Diagnostic error = Assert
            .Throws<EqSimException>(() =>
                Steady(Body, new() { Targets = new Dictionary<string, double> { ["y"] = 3 } })
            )
            .Error;
        Assert.StartsWith("y misses its target of 3 by -2", error.Notes[0].Message);
    }

    [Theory]
    [InlineData("Real y = at(line, u + time);", "held line;")]
    [InlineData("parameter Real c(fixed = false); Real y = c + time; initial equation c = 2*slope;", "held c;")]
    public void AFailedTrimNamesWhatItCouldNotFollow(string rest, string expected) =>
        Assert.Contains(
            expected,
            Assert
                .Throws<EqSimException>(() =>
                    Steady(
                        Lookup + rest,
                        new()
                        {
                            Targets = new Dictionary<string, double> { ["y"] = 7 },
                            Trim = ["slope"],
                        }
                    )
                )
                .Error.Hint
        );

    [Fact]
    public void EachTargetNeedsAValueToTrim() =>
        Assert.Equal(
            StudyCodes.BadStudy,
            Assert
                .Throws<EqSimException>(() =>
                    Steady(
                        Tank,
                        new()
                        {
                            Targets = new Dictionary<string, double> { ["h"] = 1 },
                            Trim = ["k", "q"],
                        }
                    )
                )
                .Error.Code
        );

    [Fact]
    public void SourcesAreHeldAtTheTimeOfTheSearch()
    {
        Assert.Equal(
            12,
            Steady("Real x; equation der(x) = (if time > 1 then 10 else 0) + time - x;", new() { At = 2 })["x"],
            1e-12
        );
        Assert.Equal([StudyCodes.HeldFixed], WarningCodes);
    }

    private SteadyState Steady(string body, SteadyOptions? options = null) =>
        Load(body).FindSteadyState((options ?? new()) with { Simulation = Quiet });
}

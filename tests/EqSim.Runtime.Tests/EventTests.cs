using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class EventTests
{
    private const string Ball = """
        parameter Real e = 0.8;
        Real h(start = 1, fixed = true), v(start = 0, fixed = true);
        equation der(h) = v; der(v) = -2;
          when h < 0 then reinit(v, -e*pre(v)); end when;
        """;

    [Fact]
    public void BouncesAreLocated() =>
        Assert.Equal([1, 2.6, 3.88, 4.904], Simulate(Ball, stop: 5).Jumps("v"), (a, b) => Math.Abs(a - b) < 1e-9);

    [Theory]
    [InlineData(0.95)]
    [InlineData(0.7)]
    [InlineData(0.1)]
    [InlineData(0.002)]
    public void BouncesThatPileUpStopTheRun(double restitution) =>
        Assert.Equal(
            RuntimeCodes.EventsPileUp,
            Error(
                FormattableString.Invariant(
                    $"""
                    Real h(start = 1, fixed = true), v(start = 0, fixed = true);
                    equation der(h) = v; der(v) = -9.81; when h < 0 then reinit(v, -{restitution}*pre(v)); end when;
                    """
                ),
                stop: 30
            ).Code
        );

    [Fact]
    public void ABallThatComesToRestGoesOn() =>
        Assert.Equal(
            0,
            Final(
                """
                Real h(start = 1, fixed = true), v(start = 0, fixed = true); Boolean flies(start = true, fixed = true); discrete Real rebound;
                equation
                  der(h) = v; der(v) = if flies then -9.81 else 0;
                  when {h <= 0, h <= 0 and v <= 0} then
                    rebound = if h <= 0 and pre(v) < -1e-4 then -0.7*pre(v) else 0; flies = rebound > 0; reinit(v, rebound);
                  end when;
                """,
                "h",
                stop: 5
            ),
            1e-8
        );

    [Fact]
    public void ATimeEventHasARowOnEachSide()
    {
        SimulationResult result = Simulate("Real y = if time > 0.3001 then 2 else 1;");
        Assert.Equal([0.3001], result.Jumps("y"));
        Assert.Equal(503, result.Time.Count);
    }

    [Fact]
    public void EventsFarFromTimeZeroKeepTheirOwnRows()
    {
        const double Start = 1.7e9;
        SimulationResult result = Translate(
                "Integer n(start = 0, fixed = true); equation when sample(1.7e9 + 0.0625, 0.125) then n = pre(n) + 1; end when;"
            )
            .Interpreted()
            .Run(
                new SimulationOptions
                {
                    StartTime = Start,
                    StopTime = Start + 1,
                    Interval = 1,
                }
            );
        Assert.Equal(Enumerable.Range(0, 8).Select(tick => Start + 0.0625 + (0.125 * tick)), result.Jumps("n"));
    }

    [Fact]
    public void AnEventThatChangesNoColumnAddsNoRow() =>
        Assert.Equal(
            501,
            Simulate(
                "Real x(start = 0, fixed = true); protected Boolean b = time > 0.3001; equation der(x) = 1;"
            ).Time.Count
        );

    [Theory]
    [InlineData("sample(0, 0.1)", 3, 31)]
    [InlineData("sample(0.25, 0.5)", 1, 2)]
    [InlineData("sample(-0.25, 0.5)", 1, 2)]
    [InlineData("{sample(0, 0.1), sample(0, 0.3)}", 3, 31)]
    [InlineData("time >= 0.1*(pre(n) + 1)", 1.05, 10)]
    [InlineData("sin(50*time) > 0.999", 10, 80)]
    [InlineData("sin(6283.185307179586*time) > 0.5", 1, 1000)]
    [InlineData("change(k)", 1, 7)]
    [InlineData("terminal()", 1, 1)]
    [InlineData("not initial()", 1, 1)]
    [InlineData("time > 0", 1, 1)]
    [InlineData("1e-15*sin(10*time) < 0", 2, 3)]
    public void AWhenClauseFiresOnceForEachRise(string condition, double stop, int expected) =>
        Assert.Equal(
            expected,
            Final(
                $"Integer n(start = 0, fixed = true), k(start = 0, fixed = true) = integer(7.5*time); equation when {condition} then n = pre(n) + 1; end when;",
                "n",
                stop
            )
        );

    [Fact]
    public void OneEventSetsOffAnother() =>
        Assert.Equal(
            [0.5],
            Simulate(
                    """
                    Boolean a(start = false, fixed = true), b(start = false, fixed = true);
                    equation when time >= 0.5 then a = true; end when; when pre(a) then b = true; end when;
                    """
                )
                .Jumps("b")
        );

    [Fact]
    public void ReinitsOfOneRoundAllSeeTheOldStates() =>
        Assert.Equal(
            1,
            Final(
                """
                Real a(start = 1, fixed = true), b(start = 2, fixed = true);
                equation der(a) = 0; der(b) = 0; when time > 0.5 then reinit(a, b); reinit(b, a); end when;
                """,
                "b"
            )
        );

    [Fact]
    public void ABooleanIsSolvedForThroughANegation() =>
        Assert.Equal(0, Final("Boolean a = time > 0.5, b; equation a = not b;", "b"));

    [Fact]
    public void ASampledControllerHoldsItsOutput() =>
        Assert.Equal(
            Math.Pow(0.8, 10),
            Final(
                """
                Real x(start = 1, fixed = true); discrete Real u;
                equation der(x) = u; when sample(0, 0.1) then u = -2*x; end when;
                """,
                "x"
            ),
            1e-9
        );

    [Fact]
    public void ASawtoothFromModIsIntegratedExactly() =>
        Assert.Equal(
            3 * 0.045,
            Final("Real x(start = 0, fixed = true); equation der(x) = mod(time, 0.3);", "x", 0.9),
            1e-9
        );

    [Fact]
    public void ADelayedSignalIsInterpolated() =>
        Simulate("Real y = delay(sin(5*time), 0.3);", stop: 2)
            .Follows("y", t => Math.Sin(5 * Math.Max(0, t - 0.3)), 1e-4);

    [Fact]
    public void ADelayEquationMatchesTheMethodOfSteps() =>
        Assert.Equal(-1.0 / 6, Final("Real x(start = 1, fixed = true); equation der(x) = -delay(x, 1);", "x", 3), 1e-6);

    [Fact]
    public void ADelayedJumpIsAnEvent() =>
        Assert.Equal([0.1 + 0.2], Simulate("Real u = if time >= 0.1 then 1 else 0, y = delay(u, 0.2);").Jumps("y"));

    [Fact]
    public void TerminateEndsTheRun()
    {
        using var simulation = new Simulation(
            Translate("Real x = time^2; equation when x > 0.25 then terminate(\"enough\"); end when;").Interpreted()
        );
        simulation.Run();
        Assert.Equal("enough", simulation.Termination);
        Assert.Equal(0.5, simulation.Time, 1e-12);
    }

    [Fact]
    public void ChatteringNamesItsCondition()
    {
        var error = Error("Real x(start = 0.5, fixed = true);\nequation\nder(x) = if x > 0 then -1 else 1;");
        Assert.Equal((RuntimeCodes.Chattering, 4), (error.Code, error.Location!.Line));
        Assert.Matches(@"at time 0\.5.*0 < x", error.Message);
    }

    [Fact]
    public void AnEventThatNeverSettlesNamesItsVariable() =>
        Assert.Contains(
            "flip",
            Error("Boolean flip(start = false, fixed = true); equation flip = not pre(flip);").Message
        );
}

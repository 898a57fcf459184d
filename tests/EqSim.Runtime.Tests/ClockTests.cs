using EqSim.Causality;
using EqSim.Language;
using EqSim.Language.Clocks;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class ClockTests
{
    private const string Counter =
        "Integer n(start = 0); Integer counter(start = 2); equation when c then n = previous(n) + 1; end when;";

    [Theory]
    [InlineData("Clock(3, 10)", new[] { 0, 0.3, 0.6, 0.9 })]
    [InlineData("Clock(0.25)", new[] { 0, 0.25, 0.5, 0.75, 1 })]
    [InlineData("subSample(Clock(1, 10), 4)", new[] { 0, 0.4, 0.8 })]
    [InlineData("superSample(Clock(1), factor = 3)", new[] { 0, 1.0 / 3, 2.0 / 3, 1 })]
    [InlineData("shiftSample(Clock(3, 10), 1, 3)", new[] { 0.1, 0.4, 0.7, 1 })]
    [InlineData("backSample(shiftSample(Clock(3, 10), 3), 2)", new[] { 0.3, 0.6, 0.9 })]
    [InlineData(
        "Clock(sin(8*3.141592653589793*time + 3.141592653589793/2) < 0)",
        new[] { 0.0625, 0.3125, 0.5625, 0.8125 }
    )]
    [InlineData("shiftSample(subSample(Clock(sample(0.1, 0.1)), 3), 1)", new[] { 0.4, 0.7, 1 })]
    [InlineData("Clock(time < 0.5)", new[] { 0.0 })]
    [InlineData(
        "if 1 > 2 then subSample(Clock(1), -1) else Clock(intervalCounter = 1, resolution = 2)",
        new[] { 0, 0.5, 1 }
    )]
    public void AClockTicksWhenItsDefinitionSays(string clock, double[] expected) =>
        Assert.Equal(
            expected,
            Ticks($"Clock c = {clock}; Integer n(start = 0); equation when c then n = previous(n) + 1; end when;", 1),
            (a, b) => Math.Abs(a - b) < 1e-9
        );

    [Fact]
    public void EachTickOfARationalClockMaySetTheNextInterval() =>
        Assert.Equal(
            [0, 0.3, 0.7, 1.2],
            Ticks($"Clock c = Clock(counter, 10); {Counter} counter = previous(counter) + 1;", 1.5)
        );

    [Fact]
    public void AShiftDividesEachVaryingInterval() =>
        Assert.Equal(
            [2.5, 3.5, 4.5, 5.5],
            Ticks(
                $"""
                Clock base = Clock(counter, 1), c = shiftSample(base, 3, 2); Integer k(start = 0); {Counter}
                when base then k = previous(k) + 1; counter = if k >= 2 then 1 else previous(counter); end when;
                """,
                6
            )
        );

    [Fact]
    public void ARealClockUsesThePreviousValueOfItsInterval() =>
        Assert.Equal(
            [0, 0.125, 0.375, 0.875],
            Ticks(
                "Real h(start = 0.125); Integer n(start = 0); equation when Clock(h) then h = 2*previous(h); n = previous(n) + 1; end when;",
                1
            )
        );

    [Fact]
    public void ClocksStartWithTheRun() =>
        Assert.Equal(
            [-1, -0.25],
            Translate("Integer n(start = 0) = previous(n) + sample(1, Clock(3, 4));")
                .Interpreted()
                .Run(new SimulationOptions { StartTime = -1, StopTime = 0 })
                .Jumps("n")
                .Prepend(-1)
        );

    [Fact]
    public void TicksThatCoincideInTheoryDoSoInTheRun()
    {
        // 3 * 0.1 is not 0.3 in floating point. A fast tick just before or after the slow one would give another count.
        SimulationResult result = Simulate(
            """
            Integer fast(start = -1) = previous(fast) + sample(1, Clock(0.1)), slow(start = -1) = previous(slow) + subSample(fast - previous(fast), 3);
            Integer difference = subSample(fast) - 3*slow;
            """,
            300
        );
        Assert.Equal(1000, result["slow"][^1]);
        Assert.All(result["difference"], difference => Assert.Equal(0, difference));
    }

    [Fact]
    public void SampleTakesTheLeftLimitAndNoClockThePresentValue()
    {
        SimulationResult result = Simulate(
            """
            Clock fast = Clock(1, 10); Integer x(start = 0), y, z; Real step;
            equation when fast then x = previous(x) + 1; end when;
            when subSample(fast, 5) then y = noClock(x); z = sample(hold(x)); step = sample(if time >= 0.5 then 1 else 0); end when;
            """,
            0.7
        );
        Assert.Equal((6, 5, 0), (result["y"][^1], result["z"][^1], result["step"][^1]));
    }

    [Fact]
    public void AHeldControllerDrivesAContinuousPlant() =>
        Assert.Equal(
            Math.Pow(0.8, 10),
            Final("Real x(start = 1, fixed = true), u; equation der(x) = hold(u); u = -2*sample(x, Clock(0.1));", "x"),
            1e-9
        );

    [Fact]
    public void HoldGivesTheStartValueUntilTheFirstTick() =>
        Assert.Equal(7, Final("Real u(start = 7) = shiftSample(sample(time, Clock(1)), 1, 2), y = hold(u);", "y", 0.4));

    [Fact]
    public void IntervalAndFirstTickFollowTheirPartition()
    {
        SimulationResult result = Simulate(
            """
            Real u = sample(time, Clock(time > 0.25 and time < 0.5 or time > 0.875, 3)), sum(start = 0) = previous(sum) + interval(u);
            Real v = superSample(sample(1, Clock(0.5)), 2), h = interval(v); Integer firsts(start = 0) = previous(firsts) + (if firstTick(v) then 1 else 0);
            """
        );
        Assert.Equal((3.625, 0.25, 1), (result["sum"][^1], result["h"][^1], result["firsts"][^1]));
    }

    [Fact]
    public void ClockedEquationsAreSolvedTogetherAndOnlyAtTicks()
    {
        // Before the first tick u is zero, and there the function's assertion fails.
        SimulationResult result = Simulate(
            """
            function root input Real u; output Real y; algorithm assert(u > 0, "not positive"); y := sqrt(u); end root;
            Real u, a, b, c(start = 1);
            equation when shiftSample(Clock(1), 1, 2) then u = sample(8*time); a + b = root(u); a - b = 1; c^3 + c = 5*(a + b); end when;
            """
        );
        Assert.Equal([1.5, 0.5, 2], [result["a"][^1], result["b"][^1], result["c"][^1]], (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
    }

    [Fact]
    public void AnAlgorithmArraysAndRecordsCanBeClocked()
    {
        const string Model = """
            record Pair Real x; Boolean on; end Pair; Pair p = Pair(time, time > 0.6), q = sample(p, Clock(1, 4)); Real[2] v(each start = 0); Integer n(start = 0);
            algorithm v := previous(v) + {1, q.x}; n := previous(n); if q.on then n := n + 1; end if;
            """;
        SimulationResult result = Translate(Model).Compiled().Run(new SimulationOptions { StopTime = 1 });
        Assert.Equal((5, 2.5, 2), (result["v[1]"][^1], result["v[2]"][^1], result["n"][^1]));
    }

    [Theory]
    [InlineData("ExplicitEuler", 0.9)]
    [InlineData("ExplicitMidPoint2", 0.905)]
    [InlineData("ExplicitRungeKutta4", 0.9048375)]
    [InlineData("ImplicitEuler", 1 / 1.1)]
    [InlineData("ImplicitTrapezoid", 0.95 / 1.05)]
    [InlineData("External", 0.9048374180359595)]
    public void ASolverMethodHasItsStabilityFunction(string method, double factor) =>
        Assert.Equal(
            2 - Math.Pow(factor, 10),
            Final(
                $"Real x, y, u = sample(2, Clock(Clock(1, 10), \"{method}\")); initial equation y = 1; equation der(x) = y; x + y = u;",
                "x"
            ),
            1e-7
        );

    [Theory]
    [InlineData("ExplicitEuler", 0.45)]
    [InlineData("ExplicitMidPoint2", 0.5)]
    [InlineData("ExplicitRungeKutta4", 0.5)]
    [InlineData("ImplicitEuler", 0.55)]
    [InlineData("ImplicitTrapezoid", 0.5)]
    public void ASolverMethodSeesItsInputsAndTimeAtTheRightPoints(string method, double integral) =>
        Assert.Equal(
            2 * integral,
            Final(
                $"Real x(start = 0, fixed = true); equation der(x) = time + sample(time, Clock(Clock(0.1), solverMethod = \"{method}\"));",
                "x"
            ),
            1e-12
        );

    [Fact]
    public void ADiscretisedPartitionHasItsIndexReduced() =>
        Assert.Equal(
            Math.Pow(0.95, 10),
            Final(
                """
                Real a(start = 1, fixed = true), b, i; equation der(a) = i - a*sample(1, Clock(Clock(0.1), "ExplicitEuler")); der(b) = -i; a = b;
                """,
                "b"
            ),
            1e-12
        );

    [Fact]
    public void APartitionTakesTheMethodOfItsNeighbour() =>
        Assert.Equal(
            1.2,
            Final(
                """
                Real u = sample(time, Clock(Clock(1, 10), "ImplicitEuler")), z(start = 0, fixed = true); equation der(z) = 2*subSample(u, 2);
                """,
                "z"
            ),
            1e-12
        );

    [Fact]
    public void APartitionWithoutAClockTicksEverySecondWithAWarning()
    {
        var planned = Plan("Integer n(start = 0) = previous(n) + 1;");
        PlannedModel translation = planned.OrThrow();
        Assert.Equal(ClockCodes.DefaultClock, Assert.Single(planned.Diagnostics).Code);
        Assert.Equal(4, translation.Interpreted().Run(new SimulationOptions { StopTime = 3.5 })["n"][^1]);
    }

    [Fact]
    public void AnAssertionOnAClockIsCheckedOnlyAtTicks() =>
        Assert.Contains(
            "0.75",
            Error(
                    "Real u = shiftSample(sample(time + 1, Clock(0.5)), 1, 2); equation assert(u > 0.5 and u < 1.2, \"out of range\");"
                )
                .ToString()
        );

    [Theory]
    [InlineData("Real x(start = 1), y = sample(x, Clock(1)); equation der(x) = y;", ClockCodes.MixedTime)]
    [InlineData("Real u = sample(time, Clock(1)), y = hold(u) + u;", ClockCodes.MixedTime)]
    [InlineData("Real y = sample(time, Clock(1.0)) + sample(time, Clock(1.0));", ClockCodes.ConflictingClocks)]
    [InlineData("Real y = sample(time, Clock(1, 10)) + sample(time, Clock(2, 10));", ClockCodes.ConflictingClocks)]
    [InlineData(
        "Real u = sample(time, Clock(1, 10)), y = subSample(u) + sample(1, Clock(1, 3));",
        ClockCodes.ConflictingClocks
    )]
    [InlineData("Real u = sample(time, Clock(1, 10)), y = u + subSample(u, 2);", ClockCodes.ConflictingClocks)]
    [InlineData("Real u = sample(time, Clock(1, 10)), y = backSample(u, 1);", ClockCodes.ConflictingClocks)]
    [InlineData("Clock c = superSample(Clock(time > 0.5), 2);", ClockCodes.ConflictingClocks)]
    [InlineData("Real u = sample(time, Clock(1)), y = subSample(u);", ClockCodes.UnknownClock)]
    [InlineData("Real y = time + interval();", ClockCodes.InvalidClockUse)]
    [InlineData("Clock c = if time > 1 then Clock(1) else Clock(2);", ClockCodes.InvalidClockUse)]
    [InlineData("Clock c; Real y = sample(time, c);", ClockCodes.InvalidClockUse)]
    [InlineData("Clock c = subSample(Clock(1), -2);", ClockCodes.InvalidClockUse)]
    [InlineData("Real y = previous(y) + sample(1, Clock(1)); initial equation y = 1;", ClockCodes.InvalidClockUse)]
    [InlineData("Real x; equation der(x) = sample(1, Clock(1));", ClockCodes.NoSolverMethod)]
    [InlineData("Real x; equation der(x) = sample(1, Clock(Clock(1), \"Gear\"));", SemanticCodes.UnsupportedOperator)]
    [InlineData("Real y = previous(2*y);", SemanticCodes.InvalidCall)]
    [InlineData("Integer k = 2; Real y = subSample(sample(time), k);", SemanticCodes.TooVariable)]
    [InlineData("parameter Clock c;", SemanticCodes.InvalidPrefix)]
    [InlineData(
        "Real y; equation when Clock(1) then y = 1; elsewhen Clock(2) then y = 2; end when;",
        SemanticCodes.Misplaced
    )]
    [InlineData("Real y; algorithm when Clock(1) then y := 1; end when;", SemanticCodes.Misplaced)]
    [InlineData(
        "function f input Real u; output Real y = previous(u); algorithm end f; Real y = f(time);",
        SemanticCodes.Misplaced
    )]
    [InlineData(
        "Real y = der(sample(sin(time), Clock(Clock(1), \"ExplicitEuler\")));",
        CausalityCodes.SampledDerivative
    )]
    [InlineData(
        "Real x = superSample(y, 2)/2 + sample(1, Clock(1)), y = subSample(x, 2);",
        CausalityCodes.LoopAcrossClocks
    )]
    [InlineData("Real x, y; equation x + y = sample(1, Clock(1));", CausalityCodes.Unbalanced)]
    [InlineData("parameter Real period = 0; Real y = sample(1, Clock(period));", RuntimeCodes.AssertionFailed)]
    public void WhatTheChapterForbidsIsAnError(string model, int code) => Assert.Equal(code, Error(model).Code);

    private static double[] Ticks(string model, double stop)
    {
        SimulationResult result = Simulate(model, stop);
        return [.. result["n"][0] > 0 ? [0.0] : Array.Empty<double>(), .. result.Jumps("n")];
    }
}

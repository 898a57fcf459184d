using EqSim.Language;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>What can change between events is either kept up to date or refused.</summary>
public class StaleValueTests
{
    private const string Count = "algorithm n := 0; while n < 10*time + 0.001 loop n := n + 1; end while;";

    [Theory]
    [InlineData("Integer n; Real y = 2*n;" + Count)]
    [InlineData("Integer n, m; Real y = m;" + Count + "algorithm m := 2*n;")]
    [InlineData("Real y = 2*n; protected Integer n;" + Count)]
    public void TheCounterOfAWhileLoopIsUpToDate(string body) =>
        Simulate(body).Follows("y", t => 2 * Math.Ceiling((10 * t) + 0.001));

    [Theory]
    [InlineData(
        "Boolean b; algorithm if noEvent(time > 0.3 and time < 0.4) then b := true; end if;",
        SemanticCodes.StaleValue
    )]
    [InlineData("Integer n; Real t; equation when n > 3 then t = time; end when;" + Count, SemanticCodes.TooVariable)]
    [InlineData(
        "Real t, x = time; equation when change(x) then t = x; end when;",
        Causality.CausalityCodes.ChangesWithoutEvent
    )]
    public void WhatWouldMissAChangeIsRefused(string body, int code) => Assert.Equal(code, Error(body).Code);

    [Fact]
    public void PreOfASignalThatMovesBetweenEventsStopsTheRun() =>
        Assert.Contains("its pre() is out of date", Error("Real x = time, y = pre(x);").Message);

    [Fact]
    public void PreOfASignalThatChangesInStepsIsThatSignal() =>
        Assert.Equal(3, Final("Real x = if time > 0.5 then 3 else 1, y = pre(x);", "y"));

    [Fact]
    public void PreOfAMovingSignalMayBeReadAtEventsAlone() =>
        Assert.Equal(0, Final("Real x = time, y = if sample(0.3, 0.3) then pre(x) else 0;", "y"));
}

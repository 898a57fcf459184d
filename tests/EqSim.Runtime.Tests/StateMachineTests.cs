using EqSim.Causality;
using EqSim.Language;
using EqSim.Language.Clocks;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class StateMachineTests
{
    private const string States = """
        block Idle end Idle;
        block Add parameter Integer by; outer output Integer v; equation v = previous(v) + by; end Add;
        block Count Integer n(start = 0); equation n = previous(n) + 1; end Count;
        block Emit connector Out = output Integer; parameter Integer value; Out y = value; end Emit;
        """;

    private const string Second = "sample(true, Clock(1))";

    [Fact]
    public void StatesShareAnOuterOutput() =>
        Assert.Equal(
            [2, 4, 6, 5, 4, 3, 5, 7],
            AtTicks(
                $"""
                inner Integer v(start = 0); Add up(by = 2), down(by = -1);
                equation initialState(up); transition(up, down, v > 5 and {Second}, immediate = false); transition(down, up, v < 4, immediate = false);
                """,
                "v",
                8
            )
        );

    [Theory]
    [InlineData(true, new double[] { 1, 2, 2, 2, 1, 2, 2 })]
    [InlineData(false, new double[] { 1, 2, 2, 2, 3, 4, 4 })]
    public void AStateRestsWhileInactiveAndIsResetOnlyIfTheTransitionSaysSo(bool resets, double[] expected) =>
        Assert.Equal(
            expected,
            AtTicks(
                $"""
                Count a; Idle b;
                equation initialState(a); transition(a, b, ticksInState() > 2 and {Second});
                transition(b, a, timeInState() >= 1, immediate = false, reset = {(resets ? "true" : "false")});
                """,
                "a.n",
                7
            )
        );

    [Fact]
    public void TheLeastPriorityFires() =>
        Assert.Equal(
            [0, 2, 2],
            AtTicks(
                $"""
                Idle a, b, c; Integer v = if activeState(b) then 1 elseif activeState(c) then 2 else 0;
                equation initialState(a); transition(a, b, {Second}, priority = 2); transition(a, c, true, immediate = false);
                """,
                "v",
                3
            )
        );

    [Fact]
    public void ConnectedOutputsOfStatesAreMergedAndHeld() =>
        Assert.Equal(
            [3, 8, 8, 3],
            AtTicks(
                $"""
                connector Out = output Integer; Out v; Emit a(value = 3), b(value = 8); Idle c;
                equation connect(a.y, v); connect(b.y, v); initialState(a); transition(a, b, {Second}); transition(b, c, true); transition(c, a, true);
                """,
                "v",
                4
            )
        );

    [Fact]
    public void NestedAndParallelMachinesSynchroniseAndRestart() =>
        Assert.Equal(
            [1, 2, 12, 22, 32, -68, -67, -66, -56, -46, -36, -136],
            AtTicks(
                $"""
                block Both
                  inner outer output Integer v; Add small(by = 1), large(by = 10); Count waiting; Idle done;
                equation
                  initialState(small); transition(small, large, ticksInState() >= 2, immediate = false);
                  initialState(waiting); transition(waiting, done, waiting.n >= 4, immediate = false);
                end Both;
                inner Integer v(start = 0); Both both; Add drop(by = -100);
                equation initialState(both); transition(both, drop, {Second}, immediate = false, synchronize = true); transition(drop, both, true, immediate = false);
                """,
                "v",
                12
            )
        );

    [Theory]
    [InlineData("Idle a, b; equation transition(a, b, true);", ClockCodes.InvalidStateMachine)]
    [InlineData(
        "Idle a, b; equation initialState(a); initialState(b); transition(a, b, true);",
        ClockCodes.InvalidStateMachine
    )]
    [InlineData(
        "Idle a, b; equation initialState(a); transition(a, b, true); transition(a, a, false);",
        ClockCodes.InvalidStateMachine
    )]
    [InlineData("Idle a, b; Boolean v = activeState(b); equation initialState(a);", ClockCodes.InvalidStateMachine)]
    [InlineData("Integer v = ticksInState();", ClockCodes.InvalidStateMachine)]
    [InlineData(
        "inner Integer v; Add a(by = 1), b(by = 2); equation initialState(a); initialState(b);",
        ClockCodes.InvalidStateMachine
    )]
    [InlineData(
        "Idle a; Emit b(value = 1); Emit c(value = 2); equation initialState(a); connect(b.y, c.y);",
        SemanticCodes.InvalidConnection
    )]
    [InlineData("Idle a; equation if time > 1 then initialState(a); end if;", SemanticCodes.Misplaced)]
    [InlineData(
        $"Count a, b; equation initialState(a); transition(a, b, a.n > 1 and {Second});",
        CausalityCodes.LoopAcrossClocks
    )]
    public void WhatTheChapterForbidsIsAnError(string model, int code) =>
        Assert.Equal(code, Error(States + model).Code);

    private static double[] AtTicks(string model, string name, int count)
    {
        SimulationResult result = Simulate(States + model, count - 0.5);
        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(tick => result[name][result.Time.TakeWhile(time => time < tick + 0.25).Count() - 1]),
        ];
    }
}

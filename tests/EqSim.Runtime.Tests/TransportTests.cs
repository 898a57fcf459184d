using EqSim.Execution;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class TransportTests
{
    [Fact]
    public void TheInitialProfileLeavesFirstAndThenWhatEntered()
    {
        SimulationResult result = Simulate(
            "Real a, b; equation (a, b) = spatialDistribution(sin(time), 0, time/2, true, {0, 1}, {0, 4});",
            5
        );
        result.Follows("b", time => time < 2 ? 4 - (2 * time) : Math.Sin(time - 2), 2e-5);
        Assert.Equal(Math.Sin(5), result["a"][^1], 2e-4);
    }

    [Fact]
    public void WhatEnteredComesBackWhenTheFlowTurns()
    {
        // The place x = sin(t) / 2 at t > pi / 2 was passed at pi - t.
        SimulationResult result = Translate(
                """
                Real x(start = 0, fixed = true), v = cos(time)/2, a, b; equation der(x) = v; (a, b) = spatialDistribution(time, -1, x, v >= 0);
                """
            )
            .Compiled()
            .Run(new SimulationOptions { StopTime = 3, Tolerance = 1e-9 });
        Assert.Equal((Math.PI - 3, -1), (result["a"][^1], result["b"][^1]), (left, right) =>
            Math.Abs(left.Item1 - right.Item1) + Math.Abs(left.Item2 - right.Item2) < 1e-4
        );
    }

    [Fact]
    public void AJumpArrivesAsAJumpAndVectorsTravelTogether()
    {
        SimulationResult result = Simulate(
            """
            Real[2] b, amount(each start = 0, each fixed = true);
            equation (, b) = spatialDistribution({if time > 0.3 then 1 else 0, 2}, {0, 0}, time, true); der(amount) = b;
            """,
            2
        );
        Assert.Equal(0.7, result["amount[1]"][^1], 1e-6);
        Assert.Equal(2, result["amount[2]"][^1], 1e-6);
    }

    [Fact]
    public void ATransitShorterThanAStepIsStillExact() =>
        Assert.Equal(
            0.995 * 0.995 / 2,
            Final(
                "Real b, y(start = 0, fixed = true); equation (, b) = spatialDistribution(time, 0, 200*time, true); der(y) = b;",
                "y"
            ),
            1e-6
        );

    [Fact]
    public void APointOutOfOrderIsAnError() =>
        Assert.Equal(
            FunctionCodes.ExternalFailed,
            Error(
                "Real a, b; equation (a, b) = spatialDistribution(1, 0, time, true, {0, 0.7, 0.5, 1}, {1, 2, 3, 4});"
            ).Code
        );
}

using EqSim.Equations;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>Small forms of what public libraries do.</summary>
public class LibraryIdiomTests
{
    [Theory]
    [InlineData("Real z; equation der(z) = 1/(time - 0.4321);")]
    [InlineData("Real z; equation der(z) = 1/(time - 0.4321)^2;")]
    [InlineData("Real z; equation der(z) = tan(2*time);")]
    [InlineData("Real z, x(start = -0.5003, fixed = true), y; equation der(x) = 1; x*y = 1; der(z) = y;")]
    public void APoleThatDoesNotCancelStopsTheRun(string body) =>
        Assert.Equal(RuntimeCodes.IntegratorFailed, Error(body).Code);

    [Fact]
    public void AVariableThatIsConstantHasTheDerivativeThatTheModelTakes() =>
        Assert.Equal(0, Final("Real x = 3, y(start = 1, fixed = true); equation der(y) = der(x);", "der(x)"));

    [Fact]
    public void AnArrayOfAScalarTypeIsOneNodeIfItsConstraintTakesArrays() =>
        Assert.Equal(
            2,
            Final(
                """
                type Angle extends Real; function equalityConstraint input Angle a[:], b[:]; output Real residue[0]; algorithm end equalityConstraint; end Angle;
                connector Port Angle angle[2]; end Port;
                model Source Port p; equation Connections.root(p.angle); p.angle = {time, 2*time}; end Source;
                model Line Port p, n; equation Connections.branch(p.angle, n.angle); n.angle = p.angle; end Line;
                Source source; Line one, other;
                equation connect(source.p, one.p); connect(source.p, other.p); connect(one.n, other.n);
                """,
                "other.n.angle[2]"
            )
        );

    [Theory]
    [InlineData("Interfaces.Parts.Twice part; Real y = part.y;", true)]
    [InlineData("Interfaces.Length y = 2;", true)]
    [InlineData("Real y = Interfaces.k;", false)]
    [InlineData("Real y = Interfaces.f(2);", false)]
    public void OnlyTheFinishedClassesOfAPartialPackageCanBeNamed(string use, bool isAccepted)
    {
        string body = $"""
            partial package Interfaces
              package Parts model Twice Real y = 2*time; end Twice; end Parts;
              type Length = Real; constant Real k = 2;
              replaceable function f input Real u; output Real y = u; algorithm end f;
            end Interfaces;
            {use}
            """;
        if (isAccepted)
        {
            Assert.Equal(2, Final(body, "y"));
        }
        else
        {
            Assert.Equal(2008, Error(body).Code);
        }
    }

    [Fact]
    public void AnIfEquationOnAConstantBooleanIsDecidedBeforeTheStatesAreChosen()
    {
        const string Vessels = """
            model Vessel
              Real p(start = 0), port, q, level = 0; Boolean isCovered(start = false) = level >= 0;
              equation der(p) = q; if isCovered then port = p; else q = 0; end if;
            end Vessel;
            Vessel a, b;
            equation a.port = b.port; a.q + b.q = 1;
            """;
        Assert.DoesNotContain("Structure that can change", Explain(Vessels), StringComparison.Ordinal);
        Assert.Equal(0.5, Final(Vessels, "b.p"), 1e-9);
    }

    [Fact]
    public void PreferredStatesThatTheRunWouldHaveToChooseAmongGiveWayToTheMass()
    {
        SimulationResult result = Simulate(
            """
            Real m, level(start = 1, fixed = true, stateSelect = StateSelect.prefer), T(stateSelect = StateSelect.prefer);
            Real heat = if time < 0.5 then 1 else 2;
            equation der(m) = 0; m = level*(4 - T); T*level = heat;
            """
        );
        result.Follows("m", _ => 3);
        Assert.Equal(1.25, result["level"][^1], 1e-9);
    }

    [Fact]
    public void TheFirstModeOfALoopFollowsFromTheStartValuesThroughAFunction() =>
        Assert.Equal(
            2,
            Final(
                """
                function limit input Real u; output Real y = 10*u; algorithm annotation(Inline = false); end limit;
                function root input Real u; input Boolean isLiquid[20]; output Real y = u^3;
                algorithm for isOne in isLiquid loop assert(isOne, "not liquid"); end for; annotation(Inline = false); end root;
                Real h(start = 1); Boolean isLiquid[20] = {h < limit(h + i) for i in 1:20};
                equation root(h, isLiquid) = 8;
                """,
                "h"
            ),
            1e-9
        );

    [Fact]
    public void ADerivativeInALoopIsSolvedOnTheScaleOfItsVariable() =>
        Assert.Equal(
            1e5 + 1,
            Final(
                """
                Real p(start = 1e5, fixed = true, nominal = 1e6), inflow = 1 + time;
                equation (inflow + 1e-11*der(p))^3 - inflow^3 = 6e-11*time*inflow^2;
                """,
                "p"
            ),
            1e-2
        );

    [Fact]
    public void InitialConditionsThatRepeatEachOtherGiveAWarningAndKeepNearTheStartValues()
    {
        const string Tanks = """
            Real a(start = 3), b(start = 3);
            initial equation der(a) = 0; der(b) = 0;
            equation der(a) = 2*(b - a); der(b) = 2*(a - b) + source;
            """;
        List<Diagnostic> warnings = [];
        SimulationResult result = Translate("constant Real source = 0;" + Tanks)
            .Interpreted()
            .Run(new SimulationOptions { Warn = warnings.Add });

        result.Follows("a", _ => 3);
        Assert.Equal(RuntimeCodes.SingularLoop, Assert.Single(warnings).Code);
        Assert.Equal(RuntimeCodes.SingularLoop, Error("constant Real source = 1;" + Tanks).Code);
    }

    [Fact]
    public void AValveThatClosesOnAWidePipeOfWaterDoesNotStallTheSolver()
    {
        const string Pipe = """
            Real p(start = 199999.5, fixed = true, nominal = 1e6), h(start = 84000, fixed = true, nominal = 1e6);
            Real drop = 2e5 - p, inflow = 14*drop/(drop^2 + 1e-12)^0.25, outflow = max(0, 10 - 10*time);
            equation 3.6e-8*der(p) = inflow - outflow; 80*der(h) = inflow*(84100 - h);
            """;
        var result = new SimulationResult();
        using var simulation = new Simulation(Translate(Pipe).Interpreted(), new() { StopTime = 2 }, result);
        simulation.Run();

        Assert.Equal(84100 - (100 * Math.Exp(-5.0 / 80)), result["h"][^1], 0.1);
        Assert.InRange(simulation.Statistics.Steps, 1, 2000);
    }

    [Fact]
    public void AControllerThatRestsAtItsLimitButForItsLastDigitsIsNoBouncingBall() =>
        Assert.Equal(
            -1,
            Final(
                """
                Real u = 1e-15*(exp(-time)*max(sin(10*time), 0) - 1e-8) - max(0, time - 14);
                Real y = smooth(0, if u > 0 then 0 else u);
                """,
                "y",
                stop: 15
            ),
            1e-12
        );

    [Fact]
    public void ARedeclarationMayRepeatOneThatIsNotReplaceable() =>
        Assert.Equal(
            3,
            Final(
                """
                package One constant Real k = 1; end One; package Three constant Real k = 3; end Three;
                model Base replaceable package Medium = One; Real y = Medium.k; end Base;
                model Fixed extends Base(redeclare package Medium = Three); end Fixed;
                package Chosen = Three; Fixed part(redeclare package Medium = Chosen);
                """,
                "part.y"
            )
        );

    [Fact]
    public void AnArrayConnectorThatEveryElementLacksIsNotConnected() =>
        Assert.Equal(
            1,
            Final(
                """
                connector In = input Real; connector Out = output Real;
                block Source Out y[3] = {1, 2, 3}; end Source; block Sink In u[3] if false; end Sink;
                Source sources[2]; Sink sinks[2]; equation connect(sources.y, sinks.u);
                """,
                "sources[2].y[1]"
            )
        );

    [Theory]
    [InlineData("x[1:used]*x[1:used]", "{1, 2, 3}, 2", true)]
    [InlineData("x[1:used]*x[1:used]", "{1, 2, 3}, 4", false)]
    [InlineData("x[1:used]*x[1:used]", "{1, 2, 3, 4, 5}, 2", false)]
    [InlineData("x[1] + x[end]", "{1, 2, 4}, 2", false)]
    [InlineData("sum(x) - 1", "{1, 2, 3}, 2", false)]
    public void AnArgumentMayLackElementsThatTheFunctionNeverReads(string result, string arguments, bool isAccepted)
    {
        foreach (string inlines in (string[])["true", "false"])
        {
            string body = $$"""
                function f
                  input Integer n; input Real x[n]; input Integer used; output Real y;
                algorithm
                  y := {{result}};
                  annotation(Inline = {{inlines}});
                end f;
                Real y = f(4, time*{{arguments}});
                """;
            if (isAccepted)
            {
                Assert.Equal(5, Final(body, "y"));
            }
            else
            {
                Assert.Matches("(?i)size|subscript", Error(body).Message);
            }
        }
    }

    [Theory]
    [InlineData("radau")]
    [InlineData("bdf")]
    [InlineData("dopri5")]
    public void AValueThatDecaysForEverStaysPositive(string solver)
    {
        SimulationResult result = Translate(
                "Real y(start = 1, fixed = true); Boolean isOpen = y > 0; equation der(y) = -20*y;"
            )
            .Interpreted()
            .Run(new SimulationOptions { StopTime = 20, Solver = solver });

        result.Follows("isOpen", _ => 1);
    }

    // Zero repels x from t = 1 on, so its sign then decides where it ends.
    [Theory]
    [InlineData("-100*x", "when time > 0.6 then reinit(x, -pre(x)); end when;")]
    [InlineData("-100*x", "when time > 0.6 then reinit(x, -1e-15); end when;")]
    [InlineData("-100*(x + 1e-22)", "")]
    public void AValueThatHasDecayedCanStillBeTakenAcrossZero(string decay, string clause) =>
        Assert.Equal(
            -1,
            Final(
                $"Real x(start = 1, fixed = true); equation der(x) = if time < 1 then {decay} else 100*x*(1 - x*x); {clause}",
                "x",
                stop: 4
            ),
            1e-6
        );

    [Fact]
    public void ASlowerDecayTakesAFasterOneAcrossZero() =>
        Assert.Equal(
            -1,
            Final(
                """
                Real x(start = 1, fixed = true), y(start = 1e-12, fixed = true), ratio = x/y;
                equation der(x) = -2*x - y; der(y) = -y;
                """,
                "ratio",
                stop: 60
            ),
            1e-3
        );

    [Fact]
    public void AValueThatHasDecayedStillFollowsItsInputBelowZero() =>
        Simulate("Real y(start = 1, fixed = true); equation der(y) = -20*y - 20*max(0, time - 10);", stop: 20)
            .Follows("y", t => Math.Exp(-20 * t) - (t < 10 ? 0 : t - 10 - ((1 - Math.Exp(-20 * (t - 10))) / 20)), 1e-5);

    [Fact]
    public void WhatALoopLeavesOpenAtOneInstantKeepsItsEarlierValue()
    {
        // A mixer without storage, at the row where its flow turns.
        SimulationResult result = Translate(
                """
                Real m = 1 - time, mixed, left, right, x(start = 0, fixed = true);
                equation
                  left = m*noEvent(if m >= 0 then 3 else mixed); right = -m*noEvent(if m <= 0 then 1 else mixed);
                  left + right = 0; der(x) = m;
                """
            )
            .Interpreted()
            .Run(new SimulationOptions { StopTime = 2, Interval = 0.25 });

        result.Follows("mixed", time => time <= 1 ? 3 : 1);
    }

    [Fact]
    public void AnInputMayRepeatTheDirectionOfItsClass() =>
        Assert.Equal(
            1,
            Final("connector In = input Real; block B input In u; Real y = u; end B; B b(u = time);", "b.y")
        );

    [Fact]
    public void AConstraintThatOnlyASumOfEquationsShowsIsDifferentiated()
    {
        // Three resistors meet at a star point whose voltage v0 is that of an inductor, which carries their sum, and
        // that sum is zero.
        SimulationResult result = Simulate(
            """
            parameter Real R = 2; Real i[3], i0, v0, star;
            equation R*i = {sin(time), 1, 2} - fill(star + v0, 3); sum(i) = 0; 3*i0 = i[3] + i[2] + i[1]; der(i0) = v0;
            """
        );
        result.Follows("star", time => (Math.Sin(time) + 3) / 3);
        result.Follows("v0", _ => 0);
    }

    [Fact]
    public void SurplusSteadyStateConditionsHoldAcrossADiscreteRatio() =>
        Assert.Equal(
            0.5,
            Final(
                """
                Integer tap = if time < 2 then 2 else 3; Real ratio = 1.0*tap, a, b, c, d, v;
                initial equation der(a) = 0; der(b) = 0; der(c) = 0; der(d) = 0;
                equation der(a) = 1 - a - v/ratio; der(b) = v - b; der(c) = v - c; a/ratio = b + c; der(d) = 0.5 - d;
                """,
                "d"
            ),
            1e-9
        );
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Tests.Flattening;

public class AnnotationTests
{
    private const string Parts = """
        connector Pin Real v; flow Real i; end Pin;
        connector Port Real p; flow Real m; stream Real h; end Port;
        model Load Pin p; end Load;
        model Pipe Port p; end Pipe;
        model Sensor Port p(m(min = 0)); end Sensor;
        model Needy parameter Boolean isOn = true; Pin p[2] if isOn annotation(mustBeConnected = "Connect each pin"); end Needy;
        model Single Pin p annotation(mayOnlyConnectOnce = "Once only"); end Single;
        model Tank Port p[2] annotation(mayOnlyConnectOnce = "Once only"); end Tank;
        model Optional Pin p if false; end Optional;
        package Lib type Color = enumeration(red, green, blue); end Lib;
        """;

    [Theory]
    [InlineData("Needy n; Load a; equation connect(n.p[1], a.p);", "'n.p[2]' must be connected")]
    [InlineData(
        "Needy n; Load a; Optional o; equation connect(n.p[2], a.p); connect(n.p[1], o.p);",
        "'n.p[1]' must be connected"
    )]
    [InlineData(
        "Single s; Load a, b; equation connect(s.p, a.p); connect(s.p, b.p);",
        "'s.p' may be connected only once"
    )]
    [InlineData(
        "Single s; Load a, b; equation connect(s.p, a.p); connect(a.p, b.p);",
        "'s.p' may be connected only once"
    )]
    [InlineData(
        "Tank t; Pipe a, b; equation connect(t.p[2], a.p); connect(t.p[2], b.p);",
        "'t.p[2]' may be connected only once"
    )]
    public void ARestrictionOnConnectionsIsEnforced(string body, string message)
    {
        Diagnostic error = Flat.Error(body, Parts);

        Assert.Equal(SemanticCodes.RestrictedConnection, error.Code);
        Assert.Contains(message, error.Message);
    }

    [Theory]
    [InlineData("Needy n(isOn = false);", 0)]
    [InlineData("extends Needy;", 2)]
    [InlineData("Needy n; Load a[2]; equation connect(n.p, a.p);", 4)]
    [InlineData("Single s, open; Load a; equation connect(s.p, a.p); connect(a.p, s.p);", 3)]
    [InlineData("Tank t; Pipe a; Sensor s; equation connect(t.p[1], a.p); connect(t.p[1], s.p);", 4)]
    public void WhatARestrictionAllowsIsAccepted(string body, int equations) =>
        Assert.Equal(equations, Flat.Of(body, Parts).Model.Equations.Count);

    [Theory]
    [InlineData("connect(a[2].p, o.p);")]
    [InlineData("connect(o.p, a[0].p);")]
    [InlineData("for i in 1:3 loop connect(a[i].p, many[i].p); end for;")]
    [InlineData("connect(a[2:3].p, none[4:5].p);")]
    public void AConnectionToWhatIsAbsentGoesAwayWithItsSubscripts(string connection) =>
        Assert.Equal(
            ["a[1].p.i = 0"],
            Flat.Of($"Load a[1]; Optional o, many[3]; Load none[1] if false; equation {connection}", Parts).Equations()
        );

    [Theory]
    [InlineData("import Lib.Color.green;", "green")]
    [InlineData("import g = Lib.Color.green;", "g")]
    [InlineData("import Lib.Color.{red, green};", "green")]
    [InlineData("import Lib.Color.*; import Lib.*;", "green")]
    public void ALiteralCanBeImported(string import, string name)
    {
        var flat = Flat.Of(
            $"{import} function f output Lib.Color c = {name}; end f; Lib.Color c = {name}; Boolean same = f() == c;",
            Parts
        );

        Assert.Equal((2, 1), (flat["c"], flat["same"]));
    }

    [Theory]
    [InlineData("parameter R r annotation(Evaluate = true);", true, true)]
    [InlineData("parameter R r annotation(Evaluate = false);", false, false)]
    [InlineData("parameter R r;", true, false)]
    [InlineData("R r annotation(Evaluate = true);", true, true)]
    public void TheOutermostEvaluateWins(string declaration, bool first, bool second)
    {
        const string Record = """
            type T = Real annotation(Evaluate = true);
            record R parameter T a = 1; parameter T b = 2 annotation(Evaluate = false); end R;
            """;
        var flat = Flat.Of(declaration, Record);

        Assert.Equal((first, second), (flat.Variable("r.a").IsStructural, flat.Variable("r.b").IsStructural));
    }

    [Fact]
    public void HideResultOverridesProtection()
    {
        var flat = Flat.Of(
            """
            model Part Real x; protected Real y; end Part;
            Real plain; Real hidden annotation(HideResult = true); Part whole annotation(HideResult = true);
            protected Real secret; Real shown annotation(HideResult = false); Part part annotation(HideResult = false);
            """
        );

        Assert.Equal(
            ["plain", "shown", "part.x"],
            flat.Model.Variables.Where(variable => !variable.HidesResult).Select(variable => variable.Name)
        );
    }

    [Fact]
    public void NoEventHoldsInAFunctionThatGeneratesEvents()
    {
        var flat = Flat.Of(
            "Real a, b; equation (a, b) = f(time);",
            """
            function f input Real t; output Real a = if t > 1 then 1 else 0, b = if noEvent(t > 2) then 1 else 0;
            annotation(GenerateEvents = true); end f;
            """
        );

        Assert.Equal((Op.Event, Op.Less), (flat.RightSide("a")[0].Op, flat.RightSide("b")[0].Op));
    }

    [Theory]
    [InlineData("for i in 1:integer(t) loop y := y + (if t > i then 1 else 0); end for;")]
    [InlineData("y := if t > 1 then f(t - 1) else t;")]
    public void EventsThatCannotBeGeneratedAreRefused(string body)
    {
        string function =
            $"function f input Real t; output Real y = 0; algorithm {body} annotation(GenerateEvents = true); end f;";
        Diagnostic error = Flat.Error("Real y = f(time);", function);

        Assert.Equal(SemanticCodes.UnsupportedConstruct, error.Code);
        Assert.Contains("GenerateEvents", error.Message);
        Assert.Single(Flat.Of("Real y = noEvent(f(time));", function).Model.Equations);
    }
}

using EqSim.Causality;
using EqSim.Equations;
using EqSim.Language;
using static EqSim.Compiler.Tests.Models;

namespace EqSim.Compiler.Tests;

public class RosterErrorTests
{
    private const string Counted = """
        impure function pid output Integer id; external "C" id = ModelicaInternal_getpid(); end pid;
        parameter Real none[min(0, pid())];
        """;

    private const string Traffic = "dynamic Car cars[:]; Real total = sum(cars.x); ";

    [Theory]
    [InlineData("Real y = nothing;", SemanticCodes.UnknownName)]
    [InlineData(
        "Real y[2]; equation for c in cars loop assert(c.x < 9, \"far\"); end for; y = {1, 2, 3};",
        SemanticCodes.SizeMismatch
    )]
    [InlineData("Boolean b = noEvent(time > 1);", SemanticCodes.TooVariable)]
    [InlineData("Real y;", CausalityCodes.Unbalanced)]
    [InlineData("equation total = 1;", CausalityCodes.Unbalanced)]
    [InlineData("Real x, y; equation x = time; x = 2*time;", CausalityCodes.Singular)]
    [InlineData(
        "parameter Real k = 1; Real y = k*total; discrete Real n = k*time;",
        CausalityCodes.ChangesWithoutEvent
    )]
    public void AWrongModelIsFlattenedOnlyOnce(string body, int code)
    {
        // Each flattening calls the impure function once, for a size.
        int flattenings = 0;
        var options = new FlattenOptions { AllowsBuiltinExternals = true, OnImpureCall = () => flattenings++ };
        var planned = new Driver(Unit(Counted + Traffic + body, options), situation: null).Plan();
        Assert.Equal(code, planned.Error?.Code);
        Assert.Equal(1, flattenings);
        Assert.Empty(planned.Decisions.OfType<UnrollPopulation>());
    }

    [Fact]
    public void TheCountsOfAnUnbalancedModelLeaveOutTheMemberThatStandsForAll() =>
        Assert.Equal("M has 1 equation for 2 unknowns", Plan(Traffic + "Real y;").Error?.Message);

    [Fact]
    public void AnErrorShowsNoneOfTheNamesThatARosterAdds() =>
        Assert.DoesNotContain("$", Plan(Traffic + "equation total = 1;").Error!.ToString());

    // Each is right with no members, and with those that it may create.
    [Theory]
    [InlineData(
        "model P parameter Integer n = 0; Real x[n] = ones(n); Real y = x[1]; end P;",
        "equation when time > 1 then create ps(n = 2); end when;"
    )]
    [InlineData(
        "model P parameter Integer n = -1; Real x[n] = ones(n); end P;",
        "equation when time > 1 then create ps(n = 2); end when;"
    )]
    [InlineData("model P Real x; end P;", "equation dynamic if size(ps, 1) > 0 then ps[1].x = 1; end if;")]
    [InlineData("model P Real x = 1; end P;", "Real y[0]; equation if size(ps, 1) < 0 then y[1] = 1; end if;")]
    [InlineData(
        "model P Real x = 1; end P;",
        "equation if size(ps, 1) > 0 then when time > 1 then terminate(\"done\"); end when; end if;"
    )]
    [InlineData(
        "model P Pin p; equation p.v = 5; end P;",
        "Load load; equation for s in ps loop connect(s.p, load.p); end for;"
    )]
    [InlineData(
        "model P = Load;",
        "Load a, b; equation for s in ps loop connect(a.p, s.p); connect(b.p, s.p); end for;"
    )]
    [InlineData(
        "model P parameter Real k = 1; end P;",
        "Real all = sum(ps.k), twice = 2*all; discrete Real n = twice;"
    )]
    [InlineData(
        "model P end P;",
        "Real n = size(ps, 1), a(start = 1); equation (if n > 0 then der(a) else 0) = 1 - a;"
    )]
    [InlineData(
        "model P parameter Real k = 1; end P;",
        "function root input Real u; output Real y; external \"C#\" y = System.Math.Cbrt(u); end root; "
            + "Real all = sum(ps.k), a = root(all)*time, b = der(a);"
    )]
    [InlineData("model P Boolean b = noEvent(time > 1); end P;", "")]
    [InlineData("model P parameter Real a = b, b = a; end P;", "")]
    [InlineData("model P discrete Real a; equation a = time; end P;", "")]
    [InlineData("model P connector Odd Real v, w; flow Real i; end Odd; Odd p; end P;", "")]
    [InlineData("model P Load a; Car b; equation connect(a.p, b.x); end P;", "")]
    public void AnErrorThatOnlyARosterHasUnrollsThatRosterAlone(string member, string rest)
    {
        var planned = Plan($"{member} dynamic P ps[:]; {Traffic} {rest}");
        Assert.Null(planned.Error);
        Assert.Equal("ps", Assert.Single(planned.Decisions.OfType<UnrollPopulation>()).Declaration);
        Assert.Equal("cars", Assert.Single(planned.OrThrow().Plan.Structure!.Rosters).Name);
    }
}

using EqSim.Equations;

namespace EqSim.Language.Tests.Flattening;

public class ConnectionTests
{
    private const string Pins = "connector Pin Real v; flow Real i; end Pin; model Part Pin p; end Part;";

    [Fact]
    public void FlowsSumToZeroWithOutsideOnesNegated() =>
        Assert.Equal(
            ["p.v = a.p.v", "a.p.v = b.p.v", "p.i = 0", "a.p.i - p.i + b.p.i = 0", "lone.p.i = 0"],
            Flat.Of("Pin p; Part a, b, lone; equation connect(p, a.p); connect(a.p, b.p); connect(b.p, p);", Pins)
                .Equations()
        );

    [Fact]
    public void AnAbsentComponentTakesItsConnectionsAlong()
    {
        var flat = Flat.Of(
            "parameter Boolean has = false; Part a, b if has; Integer n = cardinality(a.p); equation connect(a.p, b.p);",
            Pins
        );
        Assert.Equal(["a.p.i = 0", "n = 0"], flat.Equations());
    }

    [Fact]
    public void SlicesOfArraysAreConnectedElementByElement() =>
        Assert.Equal(
            ["a[2].p.v = b[1].p.v", "a[3].p.v = b[2].p.v"],
            Flat.Of("Part a[3], b[2]; equation connect(a[2:3].p, b.p);", Pins).Equations().Take(2)
        );

    [Fact]
    public void StreamsMixByTheFlowsThatEnterTheJunction()
    {
        var flat = Flat.Of(
            "Tank a, b, c; equation connect(a.port, b.port); connect(b.port, c.port);",
            """
            connector Port Real p; flow Real m; stream Real h; end Port;
            model Tank Port port; Real inflow = inStream(port.h), actual = actualStream(port.h); end Tank;
            """
        );
        flat.Given["a.port.m"] = -1;
        flat.Given["b.port.m"] = -3;
        flat.Given["c.port.m"] = 4;
        flat.Given["a.port.h"] = 100;
        flat.Given["b.port.h"] = 200;
        flat.Given["c.port.h"] = 900;
        Assert.Equal([175, 175, 100], [flat["c.inflow"], flat["c.actual"], flat["a.actual"]]);
    }

    [Fact]
    public void ExpandableConnectorsShareTheSignalsConnectedToAny()
    {
        var flat = Flat.Of(
            "Sender sender; Receiver receiver; equation connect(sender.bus, receiver.bus);",
            """
            expandable connector Bus Real unused; end Bus;
            connector In = input Real; connector Out = output Real;
            model Sender Bus bus; Out y[2] = {1, 2}; equation connect(y, bus.sub.pair); end Sender;
            model Receiver Bus bus; protected In u; equation connect(bus.sub.pair[2], u); end Receiver;
            """
        );
        Assert.Contains("sender.bus.sub.pair[2] = receiver.bus.sub.pair[2]", flat.Equations());
        Assert.Equal([7, 7], [flat.Unknowns, flat.Model.Equations.Count]);
    }

    [Fact]
    public void ALoopOfOverdeterminedConnectorsIsCutByItsResidue()
    {
        var flat = Flat.Of(
            "Base base; Link first, second; equation connect(base.f, first.a); connect(first.b, second.a); connect(second.b, base.f);",
            """
            record Turn Real c, s; function equalityConstraint input Turn x, y; output Real r[1] = {x.c*y.s - x.s*y.c}; end equalityConstraint; end Turn;
            connector Flange Turn turn; flow Real t; end Flange;
            model Base Flange f; Boolean root = Connections.isRoot(f.turn); equation Connections.potentialRoot(f.turn); end Base;
            model Link Flange a, b; Boolean forward = Connections.rooted(a.turn); equation Connections.branch(a.turn, b.turn); end Link;
            """
        );
        Assert.Equal([1, 1], [flat["base.root"], flat["second.forward"]]);
        Assert.Contains("second.b.turn.c*base.f.turn.s - second.b.turn.s*base.f.turn.c = 0", flat.Equations());
        Assert.Equal(4 + 1 + 2, flat.Model.Equations.Count(equation => equation.Kind == EquationKind.Connection));
    }

    [Fact]
    public void OnlyTheModelsOwnSignalsAreItsInputsAndOutputs()
    {
        var flat = Flat.Of(
            "block Gain input Real u; output Real y = 2*u; end Gain; input Real u, bound = 1; output Real y = gain.y; Gain gain(u = u);"
        );
        Assert.Equal(
            [PortDirection.Input, PortDirection.None, PortDirection.Output, PortDirection.None, PortDirection.None],
            flat.Model.Variables.Select(variable => variable.Direction)
        );
    }
}

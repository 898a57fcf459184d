using EqSim.Language;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

public class BusTests
{
    private const string Classes = """
        connector In = input Real; connector Out = output Real;
        expandable connector Bus end Bus;
        expandable connector Open Real x[:]; end Open;
        connector Plug Bus bus; end Plug;
        block Source parameter Integer n; Out y[n] = 10*(1:n); end Source;
        block Sink parameter Integer n; In u[n]; Real total = sum(u); end Sink;
        model Writer parameter Integer n; Bus bus; Source source(n = n); equation connect(source.y, bus.x); end Writer;
        model Filler parameter Integer n; Bus bus; Source source(n = n); equation for i in 1:n loop connect(source.y[i], bus.x[i]); end for; end Filler;
        model Reader parameter Integer i; Bus bus; Sink sink(n = 1); Real y = sink.total; equation connect(bus.x[i], sink.u[1]); end Reader;

        """;

    [Theory]
    [InlineData("Reader r(i = 2); Writer w(n = 3); Real y = r.y; equation connect(r.bus, w.bus);", 20)]
    [InlineData("Writer w(n = 3); Reader r(i = 2); Real y = r.y; equation connect(r.bus, w.bus);", 20)]
    [InlineData("Reader r(i = 2); Filler f(n = 3); Real y = r.y; equation connect(r.bus, f.bus);", 20)]
    [InlineData(
        "Open bus; Source s(n = 3); Sink k(n = 1); Real y = k.total; equation connect(bus.x[2], k.u[1]); connect(s.y, bus.x);",
        20
    )]
    [InlineData(
        "Bus bus; Source s(n = 3); Sink k(n = 3); Real y = k.total; equation connect(s.y, bus.x[:]); connect(bus.x[:], k.u);",
        60
    )]
    [InlineData(
        "Bus bus; Source s(n = 3); Sink k(n = 2); Real y = k.total; equation connect(bus.x[2:3], k.u); connect(s.y, bus.x);",
        50
    )]
    public void AnArrayIsAsLongAsAllItsConnectionsNeed(string body, double expected) =>
        Assert.Equal(expected, Final(Classes + body, "y"));

    [Theory]
    [InlineData("Filler a(n = 2), b(n = 3); Real y = sum(a.bus.x) + 100*sum(b.bus.x);")]
    [InlineData("Filler f[2](n = {2, 3}); Real y = sum(f[1].bus.x) + 100*sum(f[2].bus.x);")]
    [InlineData("Writer w[2](n = {2, 3}); Real y = sum(w[1].bus.x) + 100*sum(w[2].bus.x);")]
    [InlineData(
        "Bus bus; Filler a(n = 2), b(n = 3); Real y = sum(bus.a.x) + 100*sum(bus.b.x); Bus left, right;"
            + "equation connect(a.bus, left); connect(b.bus, right); connect(left, bus.a); connect(right, bus.b);"
    )]
    public void ArraysOfOneNameInSeparateBusesHaveTheirOwnSizes(string body) =>
        Assert.Equal(30 + (100 * 60), Final(Classes + body, "y"));

    [Fact]
    public void ABusWithinAnOrdinaryConnectorSharesItsSignals() =>
        Assert.Equal(
            30,
            Final(
                Classes
                    + """
                    model Near Plug plug; Source source(n = 2); equation connect(source.y, plug.bus.x); end Near;
                    model Cable Plug a, b; equation connect(a, b); end Cable;
                    model Far Plug plug; Sink sink(n = 2); equation connect(plug.bus.x, sink.u); end Far;
                    Near near; Cable cable; Far far;
                    equation connect(near.plug, cable.a); connect(cable.b, far.plug);
                    """,
                "far.sink.total"
            )
        );

    [Fact]
    public void NothingFlowsIntoAComponentThatIgnoresAPinOfItsBus()
    {
        var result = Simulate(
            Classes
                + """
                connector Pin Real v; flow Real i; end Pin;
                model Cell Pin p; equation p.v = 6; end Cell;
                model Load Pin p; equation p.v = 2*p.i; end Load;
                model Supply Bus bus; Cell cell; equation connect(cell.p, bus.p); end Supply;
                model Lamp Bus bus; Load load; equation connect(load.p, bus.p); end Lamp;
                model Idle Bus bus; end Idle;
                Supply supply; Lamp lamp; Idle idle;
                equation connect(supply.bus, lamp.bus); connect(lamp.bus, idle.bus);
                """
        );
        Assert.Equal([-3, 0], [result["supply.cell.p.i"][^1], result["idle.bus.p.i"][^1]]);
    }

    [Theory]
    [InlineData("Bus bus;", "")]
    [InlineData("expandable connector Long Real x[5]; end Long; Long bus;", "")]
    [InlineData("Bus bus;", "bus.x[1] = 7;")]
    public void ElementsThatNothingUsesNeedNoSource(string bus, string more) =>
        Assert.Equal(
            10,
            Final(
                Classes
                    + $"""
                    {bus} Source s(n = 1); Reader r(i = 3);
                    equation connect(s.y[1], bus.x[3]); connect(bus, r.bus); {more}
                    """,
                "r.y"
            )
        );

    [Theory]
    [InlineData("Reader r(i = 1); equation connect(bus, r.bus);")]
    [InlineData("Real y = bus.x[1]; equation")]
    public void AnElementThatIsReadNeedsASource(string reader) =>
        Assert.Contains(
            "equations for",
            Error(Classes + $"Bus bus; Source s(n = 1); {reader} connect(s.y[1], bus.x[2]);").Message
        );

    [Fact]
    public void ASubscriptBeyondAnArrayThatIsConnectedWholeIsAnError() =>
        Assert.Equal(
            SemanticCodes.SubscriptOutOfRange,
            Error(Classes + "Reader r(i = 4); Writer w(n = 3); equation connect(r.bus, w.bus);").Code
        );
}

using CsCheck;
using EqSim.Equations;
using EqSim.Tests;
using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

public class LiveSystemTests
{
    private const string Charging = """
        Parts.Source source; Parts.Resistor r; Parts.Capacitor c(v(start = 0, fixed = true)); Parts.Ground ground;
        equation connect(source.p, r.p); connect(r.n, c.p); connect(c.n, ground.p); connect(source.n, ground.p);
        """;

    [Fact]
    public void ARunningModelIsRewiredAndRetuned()
    {
        using var system = new LiveSystem(Library(Charging), "M", Until(3));
        system.Simulation.AdvanceTo(1);
        system.Disconnect("r.n", "c.p");
        system.Add("drain", "Parts.Resistor", ("R", 2.0));
        system.Connect("drain.p", "c.p");
        system.Connect("drain.n", "ground.p");
        system.Simulation.AdvanceTo(2);
        system.Set("drain.R", 0.5);
        system.Simulation.Run();
        Assert.Equal((1 - Math.Exp(-1)) * Math.Exp(-0.5 - 2), system.Simulation["c.v"], 1e-8);
    }

    [Fact]
    public void ARefusedEditLeavesTheRunAsItWas()
    {
        using var system = new LiveSystem(Library(Charging), "M", Until(2));
        system.Add("mass", "Parts.Mass");
        system.Simulation.AdvanceTo(1);
        Assert.Equal(LiveCodes.StillConnected, Assert.Throws<EqSimException>(() => system.Remove("r")).Error.Code);
        Assert.Throws<EqSimException>(() => system.Connect("mass.p", "r.p"));
        Assert.Throws<EqSimException>(() => system.Add("r", "Parts.Resistor"));
        Assert.Throws<EqSimException>(() => system.Add("x; Real y", "Parts.Resistor"));
        system.Simulation.Run();
        Assert.Equal(1, system.Simulation.Statistics.Configurations);
        Assert.Equal(1 - Math.Exp(-2), system.Simulation["c.v"], 1e-8);
    }

    [Fact]
    public void ASingularStateOfEditingCanBeMended()
    {
        using var system = new LiveSystem(Library(Charging), "M", Until(2));
        system.Simulation.AdvanceTo(1);
        system.Add("loose", "Parts.Resistor");
        Assert.Throws<EqSimException>(system.Simulation.Run);
        system.Remove("loose");
        system.Simulation.Run();
        Assert.Equal(1 - Math.Exp(-2), system.Simulation["c.v"], 1e-8);
    }

    [Fact]
    public void HooksRunInOrderAndCanSetState()
    {
        using var system = new LiveSystem(Library(Charging), "M", Until(2));
        List<string> calls = [];
        system.Simulation.AdvanceTo(1);
        system.Connecting += edit => calls.Add("connecting " + edit.First);
        system.Connected += _ => calls.Add("connected");
        system.Simulation.LeavingConfiguration += _ => calls.Add("leaving");
        system.Simulation.EnteredConfiguration += _ => system.Simulation["c.v"] = 5;
        system.Add("probe", "Parts.Resistor");
        system.Connect("probe.p", "c.p");
        system.Simulation.Run();
        Assert.Equal(["connecting probe.p", "connected", "leaving"], calls);
        Assert.Equal(1 + (4 * Math.Exp(-1)), system.Simulation["c.v"], 1e-8);
    }

    [Fact]
    public void AnEditFromTheHookBeforeAnotherIsRefusedAndNotLost()
    {
        using var system = new LiveSystem(Library(Charging), "M", Until(2));
        Exception? refusal = null;
        system.Add("probe", "Parts.Resistor");
        system.Connecting += _ => refusal = Record.Exception(() => system.Add("early", "Parts.Capacitor"));
        system.Connected += _ => system.Set("probe.R", 7.0);
        system.Connect("probe.p", "c.p");
        Assert.Equal(LiveCodes.BadEdit, Assert.IsType<EqSimException>(refusal).Error.Code);
        Assert.Equal(7, system.Simulation["probe.R"]);
    }

    [Fact]
    public void AComponentPutBackUnderItsOldNameStartsAfresh()
    {
        using var system = new LiveSystem(Library(), null, Until(2));
        system.Add("mass", "Parts.Mass", ("v.start", 1.0));
        system.Simulation.AdvanceTo(1);
        system.Remove("mass");
        system.Add("mass", "Parts.Mass", ("v.start", 3.0));
        system.Simulation.Run();
        Assert.Equal(3, system.Simulation["mass.s"], 1e-9);
    }

    // Each is put back at time 1, and read at time 1.4.
    [Theory]
    [InlineData(
        "model Egg Real age(start = 0, fixed = true); equation der(age) = 1; end Egg; dynamic Egg eggs[:]; Real y = size(eggs, 1);"
            + " equation when sample(0.15, 0.5) then create eggs(); end when;",
        1
    )]
    [InlineData("Real age(start = 0, fixed = true), y = delay(age, 0.5); equation der(age) = 1;", 0)]
    [InlineData(
        "input message Real mail; discrete Real y(start = 0, fixed = true);"
            + " equation when sample(0.7, 10) then send mail(1) after 0.5; end when; when received(mail) then y = pre(y) + 1; end when;",
        0
    )]
    public void AComponentPutBackHasNoMembersPastOrMessagesOfTheOneBefore(string body, double expected)
    {
        using var system = new LiveSystem(Library(body), null, Until(2));
        system.Add("part", "M");
        system.Simulation.AdvanceTo(1);
        system.Remove("part");
        system.Add("part", "M");
        system.Simulation.AdvanceTo(1.4);
        Assert.Equal(expected, system.Simulation["part.y"], 1e-9);
    }

    [Fact]
    public void AComponentThatGetsMessagesIsStillConnected()
    {
        using var system = new LiveSystem(
            Library(
                """
                model Teller output message Real y; equation when sample(0.5, 1) then send y(1); end when; end Teller;
                model Hearer input message Real u; discrete Real count(start = 0, fixed = true); equation when received(u) then count = pre(count) + 1; end when; end Hearer;
                Teller teller; Hearer first, second;
                """
            ),
            "M",
            Until(2)
        );
        system.Connect("teller.y", "first.u");
        system.Connect("teller.y", "second.u");
        system.Simulation.AdvanceTo(1);
        Assert.Equal(LiveCodes.StillConnected, Assert.Throws<EqSimException>(() => system.Remove("first")).Error.Code);
        system.Disconnect("first.u", "teller.y");
        system.Remove("first");
        system.Simulation.Run();
        Assert.Equal(2, system.Simulation["second.count"]);
    }

    [Fact]
    public void OfTwoWaysToSetAParameterTheLaterHolds()
    {
        using var system = new LiveSystem(
            Library("parameter Real k = 1; Real x(start = 0, fixed = true); equation der(x) = k;"),
            "M",
            Until(4)
        );
        system.Simulation.AdvanceTo(1);
        system.Simulation["k"] = 10;
        system.Simulation.AdvanceTo(2);
        system.Set("k", 100.0);
        system.Simulation.AdvanceTo(3);
        system.Simulation["k"] = 1000;
        system.Simulation.Run();
        Assert.Equal(1111, system.Simulation["x"], 1e-6);
    }

    [Fact]
    public void ATextIsReadFromTheSystemAsItHasBeenEdited()
    {
        using var system = new LiveSystem(
            Library("parameter String name = \"a\"; String title = \"Dr \" + name;"),
            "M",
            Until(2)
        );
        Assert.Equal("Dr a", system.Simulation.GetString("title"));
        system.Simulation.AdvanceTo(1);
        system.Set("name", "b");
        Assert.Equal("Dr b", system.Simulation.GetString("title"));
    }

    [Fact]
    public void AConnectionMayHaveARuleOfItsOwn()
    {
        using var system = new LiveSystem(Library(Charging), "M", Until(1));
        system.Disconnect("r.n", "c.p");
        system.Connect("r.n", "c.p", rule: "Parts.Leaky");
        system.Simulation.Run();
        Assert.Equal((1 - Math.Exp(-2)) / 2, system.Simulation["c.v"], 1e-8);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AfterEachRandomEditTheDerivativesAreThoseOfTheNetworkCompiledAfresh(bool isMechanical) =>
        Gen.Int.Check(6, seed =>
        {
            using var network = new RandomNetwork(new Random(seed), isMechanical);
            for (int edit = 1; edit <= 15; edit++)
            {
                Dictionary<string, double> before = network.States();
                network.Edit();
                Assert.All(network.States().Where(state => before.ContainsKey(state.Key)), state =>
                    Assert.Equal(before[state.Key], state.Value, 1e-12)
                );
                using Simulation afresh = network.CompiledAfresh();
                Assert.All(network.States().Keys, state =>
                    Assert.Equal(afresh[$"der({state})"], network.Run[$"der({state})"], 1e-9)
                );
                network.Run.AdvanceTo(0.1 * edit);
            }
        });
}

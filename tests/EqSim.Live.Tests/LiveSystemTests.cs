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
    public void AfterEachRandomEditTheDerivativesAreThoseOfTheNetworkCompiledAfresh(bool isMechanical) => Gen.Int.Check(6, seed =>
    {
        using var network = new RandomNetwork(new Random(seed), isMechanical);
        for (int edit = 1; edit <= 15; edit++)
        {
            Dictionary<string, double> before = network.States();
            network.Edit();
            Assert.All(network.States().Where(state => before.ContainsKey(state.Key)), state => Assert.Equal(before[state.Key], state.Value, 1e-12));
            using Simulation afresh = network.CompiledAfresh();
            Assert.All(network.States().Keys, state => Assert.Equal(afresh[$"der({state})"], network.Run[$"der({state})"], 1e-9));
            network.Run.AdvanceTo(0.1 * edit);
        }
    });
}

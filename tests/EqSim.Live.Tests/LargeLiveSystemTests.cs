using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Live.Tests;

/// <summary>
/// A live system of many components, whose edits translate nothing once their causality has been met.
/// </summary>
public sealed class LargeLiveSystemTests : IDisposable
{
    // Forty capacitors of one farad, each with as many volts as its number, and a resistor between the last two.
    private const string Bank = """
        parameter Real scale = 1;
        Parts.Ground ground;
        Parts.Capacitor c[40](each C = scale, v(start = 1:40, each fixed = true));
        Parts.Resistor r(R = 1e12);
        Real charge = sum(c.v)*scale;
        Integer crossings(start = 0, fixed = true);
        equation
        for k in 1:40 loop connect(c[k].n, ground.p); end for;
        connect(r.p, c[39].p);
        connect(r.n, c[40].p);
        when c[1].v > 1.5 then crossings = pre(crossings) + 1; end when;
        """;

    private const string Extras = """
        model Feed
          extends Parts.Branch;
          parameter Real I = 1;
        equation
          assert(I < 10, "too much current");
          i = I;
        end Feed;
        model Counter
          parameter Real T = 0.1;
          Integer k(start = 0, fixed = true);
        equation
          when sample(0.01, T) then k = pre(k) + 1; end when;
        end Counter;
        model Echo
          extends Parts.Branch;
          parameter Real T = 0.01;
          Real y = delay(sin(50*time), T);
        equation
          i = 0;
        end Echo;
        """;

    private readonly SimulationResult result = new();
    private readonly LiveSystem system;

    public LargeLiveSystemTests()
    {
        system = new LiveSystem(Models.Library(Bank).With(Extras, "Extras.mo"), "M", Models.Until(10), result);
        Run.AdvanceTo(1);
    }

    private Simulation Run => system.Simulation;

    private (int Whole, int Rows) Translations =>
        (system.Configurations.WholeCount, system.Configurations.RowTranslationCount);

    public void Dispose() => system.Dispose();

    [Fact]
    public void AResistorComesIsRetunedAndGoesWithNoTranslation()
    {
        AddBetween("link", "Parts.Resistor", "c[1].p", "c[3].p", ("R", 2.0));
        Run.AdvanceTo(2);
        Assert.Equal(2 - Math.Exp(-1), Run["c[1].v"], 1e-5);
        system.Set("link.R", 1.0);
        Run.AdvanceTo(3);
        Assert.Equal(-2 * Math.Exp(-3), Run["link.i"], 1e-5);
        Remove("link", "c[1].p", "c[3].p");
        Run.Run();
        Assert.Equal(2 - Math.Exp(-3), Run["c[1].v"], 1e-5);
        Assert.Equal(820, Run["charge"], 1e-6);
        Assert.Equal(1, Run["crossings"]);
        Assert.False(Run.Has("link.i"));
        Assert.Equal((1, 1), Translations);
    }

    [Fact]
    public void TheResultHasAComponentUnderItsNameWhileItExists()
    {
        AddBetween("link", "Parts.Resistor", "c[1].p", "c[3].p", ("R", 2.0));
        Run.AdvanceTo(2);
        Remove("link", "c[1].p", "c[3].p");
        Run.Run();
        double[] times = [.. result.Time.Where((_, row) => !double.IsNaN(result["link.i"][row]))];
        Assert.Equal((1, 2), (times[0], times[^1]));
        Assert.All(result["c[7].v"], value => Assert.Equal(7, value, 1e-9));
        Assert.All(result["der(c[7].v)"], value => Assert.Equal(0, value, 1e-9));
        Assert.DoesNotContain(result.Variables, variable => variable.Name.Contains('$'));
    }

    [Fact]
    public void ANewCausalityIsWorkedOutOnceAndChargeIsShared()
    {
        foreach (int k in new[] { 2, 4, 6 })
        {
            AddBetween(
                $"extra{k}",
                "Parts.Capacitor",
                $"c[{k}].p",
                "ground.p",
                ("C", 3.0),
                ("v.start", 10.0),
                ("v.fixed", true)
            );
            Assert.Equal((k + 30) / 4.0, Run[$"c[{k}].v"], 1e-9);
        }

        Assert.Equal((1, 2), Translations);
    }

    [Fact]
    public void AComponentKeepsItsStateWhenItsCausalityChanges()
    {
        AddBetween("extra", "Parts.Capacitor", "c[2].p", "ground.p", ("v.start", 10.0), ("v.fixed", true));
        Assert.Equal(6, Run["extra.v"], 1e-9);
        system.Disconnect("extra.p", "c[2].p");
        Assert.Equal(6, Run["extra.v"], 1e-9);
        system.Connect("extra.p", "c[20].p");
        Assert.Equal(13, Run["extra.v"], 1e-9);
        Assert.Equal(6, Run["c[2].v"], 1e-9);
        Assert.Equal(1, Translations.Whole);
    }

    [Fact]
    public void AConnectionOfTheBaseModelIsUndoneInPlace()
    {
        system.Set("r.R", 1.0);
        system.Disconnect("r.n", "c[40].p");
        system.Connect("r.n", "c[1].p");
        Run.AdvanceTo(2);
        Assert.Equal(20 - (19 * Math.Exp(-2)), Run["c[1].v"], 1e-4);
        Assert.Equal(40, Run["c[40].v"], 1e-9);
        Assert.Equal((1, 1), Translations);
        Assert.Throws<EqSimException>(() => system.Disconnect("r.p", "c[40].p"));
    }

    [Fact]
    public void HooksSeeTheValuesOnEachSide()
    {
        List<string> seen = [];
        Run.LeavingConfiguration += change => seen.Add($"{change.Causes[0]} {Run.Has("link.i")}");
        Run.EnteredConfiguration += change => seen.Add($"{change.Causes.Count} {Run["link.i"]}");
        AddBetween("link", "Parts.Resistor", "c[5].p", "c[1].p", ("R", 2.0));
        Run.AdvanceTo(2);
        Assert.Equal(["add link False", "3 2"], seen);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WhatFloatsIsRefusedAndCanBeMended(bool isLoop)
    {
        system.Add("first", "Parts.Resistor");
        system.Add("second", "Parts.Capacitor", ("v.start", 3.0), ("v.fixed", true));
        system.Connect("first.p", "second.p");
        if (isLoop)
        {
            system.Connect("first.n", "second.n");
        }

        Assert.Equal(RuntimeCodes.BadConfiguration, Assert.Throws<EqSimException>(() => Run.AdvanceTo(2)).Error.Code);
        system.Connect("second.n", "ground.p");
        Run.AdvanceTo(2);
        Assert.Equal(isLoop ? 3 * Math.Exp(-1) : 3, Run["second.v"], 1e-5);
    }

    [Fact]
    public void AWrongEditHasTheErrorOfTheWholeSystem()
    {
        system.Add("mass", "Parts.Mass");
        Assert.Contains(
            "cannot be connected",
            Assert.Throws<EqSimException>(() => system.Connect("mass.p", "c[1].p")).Message
        );
        Assert.Contains("already", Assert.Throws<EqSimException>(() => system.Add("r", "Parts.Resistor")).Message);
        Assert.Contains(
            "'L'",
            Assert.Throws<EqSimException>(() => system.Add("other", "Parts.Resistor", ("L", 1.0))).Message
        );
        Assert.Equal(LiveCodes.StillConnected, Assert.Throws<EqSimException>(() => system.Remove("r")).Error.Code);
        Assert.Equal(1, Run["c[1].v"], 1e-9);
    }

    [Fact]
    public void ValuesThatAreSetThroughTheRunHoldAcrossEdits()
    {
        AddBetween("link", "Parts.Resistor", "c[1].p", "c[3].p");
        Run.AdvanceTo(1);
        Run["link.R"] = 4;
        Run["scale"] = 0.5;
        Run["c[1].v"] = 5;
        system.Disconnect("link.n", "c[3].p");
        Run.AdvanceTo(2);
        system.Connect("link.n", "c[3].p");
        Run.AdvanceTo(3);
        Assert.Equal(4 + Math.Exp(-1), Run["c[1].v"], 1e-5);
        system.Set("link.R", 2.0);
        Assert.Equal(Math.Exp(-1), Run["link.i"], 1e-5);
    }

    [Fact]
    public void AVariableThatEqualsAParameterFollowsIt()
    {
        AddBetween("source", "Feed", "ground.p", "c[1].p");
        Run.AdvanceTo(2);
        system.Set("source.I", 3.0);
        Run.AdvanceTo(3);
        Run["source.I"] = 5;
        Run.AdvanceTo(4);
        Assert.Equal(1 + 1 + 3 + 5, Run["c[1].v"], 1e-9);
        Assert.Equal(1, Translations.Whole);
    }

    [Fact]
    public void AnAssertionOnParametersIsCheckedWhenOneIsSet()
    {
        AddBetween("source", "Feed", "ground.p", "c[1].p");
        Run.AdvanceTo(2);
        system.Set("source.I", 20.0);
        Assert.Contains("too much current", Assert.Throws<EqSimException>(() => Run.AdvanceTo(3)).Message);
    }

    [Fact]
    public void ADelayIsNotLengthenedBeyondThePastThatItKept()
    {
        AddBetween("echo", "Echo", "c[1].p", "ground.p");
        Run.AdvanceTo(9);
        Assert.Equal(Math.Sin(50 * 8.99), Run["echo.y"], 1e-4);
        system.Set("echo.T", 7.0);
        Assert.Contains("reaches further back", Assert.Throws<EqSimException>(Run.Run).Message);
    }

    [Fact]
    public void ASampleKeepsToItsNewInterval()
    {
        system.Add("counter", "Counter");
        Run.AdvanceTo(2);
        system.Set("counter.T", 0.7);
        Run.AdvanceTo(4);
        Assert.Equal(10 + 3, Run["counter.k"]);
        system.Set("counter.T", 0.25);
        Assert.Equal(13, Run["counter.k"]);
        Run.AdvanceTo(5);
        Assert.Equal(13 + 4, Run["counter.k"]);
    }

    [Fact]
    public void AParameterWithinAnArrayIsSet()
    {
        system.Set("c[1].C", 2.0);
        AddBetween("source", "Feed", "ground.p", "c[1].p");
        Run.AdvanceTo(2);
        system.Set("c[1].C", 4);
        Run.AdvanceTo(3);
        Assert.Equal(1 + 0.5 + 0.25, Run["c[1].v"], 1e-9);
        Assert.Throws<EqSimException>(() => system.Set("c[1].C", true));
        Assert.Throws<EqSimException>(() => system.Set("c[41].C", 1.0));
    }

    [Fact]
    public void AResistanceOfZeroIsAConstraint()
    {
        AddBetween("link", "Parts.Resistor", "c[1].p", "c[3].p");
        Run.AdvanceTo(1);
        system.Set("link.R", 0.0);
        Assert.Equal(2, Run["c[1].v"], 1e-9);
    }

    [Fact]
    public void SignalsAreLinkedToo()
    {
        system.Add("lag0", "EqSim.Blocks.Sources.Constant", ("value", 1.0));
        for (int k = 1; k <= 3; k++)
        {
            system.Add($"lag{k}", "Tied.Lag");
            system.Connect($"lag{k - 1}.y", $"lag{k}.u");
            Run.AdvanceTo(1);
        }

        Assert.Throws<EqSimException>(() => system.Connect("lag1.y", "lag2.y"));
        Run.AdvanceTo(3);
        Assert.Equal(8 / 6.0, Run["lag3.y"], 1e-5);
        Assert.Equal(1, Translations.Whole);
    }

    private void AddBetween(
        string name,
        string className,
        string first,
        string second,
        params (string, object)[] modifiers
    )
    {
        system.Add(name, className, modifiers);
        system.Connect(name + ".p", first);
        system.Connect(name + ".n", second);
    }

    private void Remove(string name, string first, string second)
    {
        system.Disconnect(name + ".p", first);
        system.Disconnect(name + ".n", second);
        system.Remove(name);
    }
}

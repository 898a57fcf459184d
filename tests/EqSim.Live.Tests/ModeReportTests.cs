using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Runtime;
using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

/// <summary>What a caller sees of modes is what it would see of switches.</summary>
public class ModeReportTests
{
    private const string Lags = "Switching.Lag lag[3](at = {0.25, 0.5, 0.5});";

    private const string Timers = """
        model Timer Real age(start = 0, fixed = true); equation der(age) = 1; end Timer;
        dynamic Timer a if time < 0.5;
        dynamic Timer b if time > 0.5 and time < 1;
        dynamic Timer c if time < 0.25 or time > 1.5;
        """;

    [Theory]
    [InlineData("Fuses")]
    [InlineData("CapacitorsOntoANode")]
    [InlineData("Coils")]
    [InlineData("EndStops")]
    [InlineData("LocksThatCome")]
    [InlineData("TimersThatComeAndGo")]
    public void AnArrayIsTranslatedOnceAndStaysWhole(string name)
    {
        var options = new FlattenOptions { SmallestSet = 5, FewestScalarsForSets = 0 };
        var formulator = new Formulator(Library(), "Switching.Cases." + name, options);
        using var run = new Simulation(Configurations.ProgramOf(formulator), Until(2));
        run.Run();
        Assert.Equal(1, formulator.TranslationCount);
        Assert.True(formulator.FlattenFirst().HasSets);
        Assert.True(run.Statistics.Configurations > 6);
    }

    [Fact]
    public void AStateThatAChangeSetsMovingDoesNotSlowTheOthers()
    {
        using Simulation run = Start("extends Switching.Cases.LocksThatCome(n = 300);");
        run.Run();
        Assert.InRange(run.Statistics.Steps, 300, 450);
    }

    [Fact]
    public void AnAbsentPartOfAnArrayIsNamedLegibly()
    {
        var options = new FlattenOptions { SmallestSet = 5, FewestScalarsForSets = 0 };
        var formulator = new Formulator(Library(), "Switching.Cases.LocksThatCome", options);
        using var run = new Simulation(Configurations.ProgramOf(formulator), Until(1e-3));
        Assert.Contains("'pair[i].lock' does not exist now", Assert.Throws<EqSimException>(run.Run).Message);
    }

    [Fact]
    public void EachChangeIsToldWithItsCauses()
    {
        using Simulation run = Start(Lags);
        var history = new StructureHistory(run);
        List<int> states = [];
        run.EnteredConfiguration += _ => states.Add(run.StateCount);
        run.Run();
        Assert.Equal([0.25, 0.5, 1], history.Changes.Select(change => change.Time));
        Assert.Equal(["time > at and time < 1 in lag[1] became true"], history.Changes[0].Causes);
        Assert.Equal([1, 2, 3], history.Changes.Select(change => change.Causes.Count));
        Assert.Equal([2, 0, 3], states);
    }

    [Fact]
    public void AVariableCanBeSetOnlyWhileItIsAState()
    {
        using Simulation run = Start(Lags);
        run.AdvanceTo(0.375);
        Assert.Equal(RuntimeCodes.NotSettable, Assert.Throws<EqSimException>(() => run["lag[1].x"] = 5).Error.Code);
        Assert.False(run.Has("der(lag[1].x)"));
        run["lag[2].x"] = 5;
        run.AdvanceTo(0.4375);
        Assert.Equal(5 * Math.Exp(-0.0625), run["lag[2].x"], 1e-7);
    }

    [Fact]
    public void AComponentThatIsNotThereHasNoValues()
    {
        var result = new SimulationResult();
        using Simulation run = Start(Timers, result);
        var history = new StructureHistory(run);
        run.AdvanceTo(0.75);
        Assert.Equal([false, true, false], "a.age b.age c.age".Split().Select(run.Has));
        Assert.Equal(RuntimeCodes.UnknownVariable, Assert.Throws<EqSimException>(() => run["a.age"]).Error.Code);
        run.Run();
        Assert.Equal(
            [new("a", 0, 0.5), new("c", 0, 0.25), new("b", 0.5, 1), new Lifetime("c", 1.5, null)],
            history.Lifetimes
        );
        Assert.Equal(
            [double.NaN, double.NaN, 0.5],
            "a.age b.age c.age".Split().Select(name => Math.Round(result[name][^1], 9))
        );
    }

    [Theory]
    [InlineData(Lags, "lag[1].x")]
    [InlineData(Timers, "c.age")]
    public void ACopyGoesOnToTheSameBits(string body, string name)
    {
        using Simulation run = Start(body);
        run.AdvanceTo(0.375);
        using Simulation copy = run.Copy();
        run.Run();
        copy.Run();
        Assert.Equal(run[name], copy[name]);
    }

    [Fact]
    public void ModesThatAreSingularTogetherAreNamed()
    {
        Diagnostic error = Error(
            """
            Switching.Source source;
            Switching.Breaker breaker[3](at = {0.5, 1, 3});
            Switching.Load load;
            equation
            connect(source.p, breaker[1].a); connect(breaker[1].b, breaker[2].a);
            connect(breaker[2].b, breaker[3].a); connect(breaker[3].b, load.p);
            """
        );
        Assert.Equal(RuntimeCodes.BadConfiguration, error.Code);
        Assert.StartsWith(
            "at time 1, after time > at in breaker[2] became true",
            error.Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void ModesThatChangeWithoutEndStopTheRun() =>
        Assert.Equal(
            RuntimeCodes.EndlessRestructuring,
            Error(
                "Real x[3]; equation for i in 1:3 loop dynamic if time > 1 and x[i] < 0.5 then x[i] = 1; else x[i] = 0; end if; end for;"
            ).Code
        );

    private static Simulation Start(string body, SimulationResult? result = null)
    {
        Formulator formulator = Formulator(body);
        Assert.Contains(formulator.FlattenFirst().Variables, variable => variable.IsMode);
        return new Simulation(Configurations.ProgramOf(formulator), Until(2), result);
    }
}

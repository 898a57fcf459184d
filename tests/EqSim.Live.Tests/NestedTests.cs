using EqSim.Compiler;
using EqSim.Language;
using EqSim.Runtime;
using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

/// <summary>What a user sees of members with inboxes and populations, in rosters and unrolled.</summary>
public class NestedTests
{
    [Theory]
    [InlineData("Orchard")]
    [InlineData("ThreeDeep")]
    [InlineData("Shops")]
    [InlineData("FromFewToMany")]
    public void ColumnsAndChangesAreThoseOfTheUnrolledModel(string name)
    {
        var (rows, changes) = Run(isUnrolled: false);
        var (expectedRows, expectedChanges) = Run(isUnrolled: true);
        Assert.Equal(expectedChanges, changes);
        Assert.Equal(
            expectedRows.Variables.Select(one => one.Name).Order(),
            rows.Variables.Select(one => one.Name).Order()
        );
        Assert.All(expectedRows.Variables, column =>
            Assert.Equal(expectedRows[column.Name][^1], rows[column.Name][^1], 1e-7)
        );

        (SimulationResult, List<string>) Run(bool isUnrolled)
        {
            var result = new SimulationResult();
            List<string> seen = [];
            using var simulation = new Simulation(
                Program($"extends Nested.Cases.{name};", isUnrolled),
                Until(2),
                result
            );
            simulation.EnteredConfiguration += change =>
                seen.AddRange([
                    .. change.Added.Select(member => $"{change.Time:F4} +{member}"),
                    .. change.Removed.Select(member => $"{change.Time:F4} -{member}"),
                ]);
            simulation.Run();
            return (result, [.. seen.Order()]);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AMemberOfAMemberIsReadAndSetByName(bool isUnrolled)
    {
        const string Body = """
            dynamic Nested.Tree t[:];
            equation when initial() then create t(vigour = 0.1); create t(vigour = 0.2); end when;
              when time >= 0.75 then remove t[1]; end when;
            """;
        using var simulation = new Simulation(Program(Body, isUnrolled), Until(2));
        simulation.AdvanceTo(0.875);
        Assert.Equal(0.2 * 0.375, simulation["t[2].fruits[2].mass"], 1e-9);
        simulation["t[2].fruits[2].mass"] = 0.5;
        simulation.AdvanceTo(1.875);
        Assert.Equal(0.7, simulation["t[2].fruits[2].mass"], 1e-9);
        Assert.Equal(0.7 + (0.2 * (1.875 + 0.875 + 0.375)), simulation["t[2].load"], 1e-9);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AComponentInCSharpReachesAllMembersOrOne(bool isUnrolled)
    {
        const string Body = """
            dynamic Nested.Hop h[:];
            equation when initial() then for i in 1:3 loop create h(); end for; end when;
              when time >= 0.25 then remove h[1]; end when;
            """;
        using var simulation = new Simulation(Program(Body, isUnrolled), Until(2));
        simulation.AdvanceTo(0.5);
        Caller toAll = simulation.Components.Add("toAll", new Caller(10));
        Caller toOne = simulation.Components.Add("toOne", new Caller(20));
        simulation.Components.Connect(toAll.Call, "h[:].inbox");
        simulation.Components.Connect("h[:].out", toAll.Answer);
        simulation.Components.Connect(toOne.Call, "h[3].inbox");
        simulation.Components.Connect("h[2].out", toOne.Answer);
        simulation.Run();
        Assert.Equal([11, 11, 21], toAll.Answers);
        Assert.Equal([11], toOne.Answers);
        Assert.Equal((1, 2), (simulation["h[2].count"], simulation["h[3].count"]));
    }

    [Theory]
    [InlineData("when time >= 1 then send h[3].inbox(1); end when;", "does not exist now")]
    [InlineData(
        "for one in h loop when time >= 1 then assert(one.inbox[1] > 0, \"\"); end when; end for;",
        "does not exist now"
    )]
    [InlineData(
        "for one in t loop when time >= 1 then remove one.fruits[9]; end when; end for;",
        "member 9 of t[1].fruits"
    )]
    public void WhatIsNotThereIsNamed(string equation, string words) =>
        Assert.Contains(
            words,
            Error(
                "dynamic Nested.Hop h[:]; dynamic Nested.Tree t[:]; equation when initial() then create h(); create t(vigour = 0); end when;"
                    + equation
            ).Message
        );

    private static ModelProgram Program(string body, bool isUnrolled) =>
        Configurations.ProgramOf(new Formulator(Library(body), "M", new FlattenOptions { UnrollsAll = isUnrolled }));

    private sealed class Caller(int number) : DiscreteProcess
    {
        public OutputPort<int> Call => Out<int>();

        public InputPort<int> Answer => In<int>();

        public List<int> Answers { get; } = [];

        protected override async Task Run()
        {
            await Wait(number / 100.0);
            Call.Send(number);
            while (true)
            {
                Answers.Add(await Receive(Answer));
            }
        }
    }
}

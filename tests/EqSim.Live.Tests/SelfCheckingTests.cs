using System.Text.RegularExpressions;
using EqSim.Compiler;
using EqSim.Language;
using EqSim.Runtime;
using EqSim.Tests;

namespace EqSim.Live.Tests;

/// <summary>
/// Runs the cases of the packages that hold their own closed forms, in each way that a run can go.
/// </summary>
public partial class SelfCheckingTests
{
    // So many idle timers make events evaluate only what has changed.
    private const string Idle = """
        model Idle discrete Real next(start = 9, fixed = true); equation when time >= pre(next) then next = time + 1; end when; end Idle;
        """;

    public static TheoryData<string> Cases =>
        [
            .. from package in new[]
            {
                "Crowds",
                "Mail",
                "Flows",
                "Domains",
                "Nearby",
                "Delayed",
                "Nested",
                "Ticking",
                "Tied",
                "Piped",
                "Jointed",
                "Switching",
            }
            from name in CaseName().Matches(Models.Text(package + ".mo"))
            select $"{package}.Cases.{name.Groups[1]}",
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void HoldsWithRostersWhereItCan(string name)
    {
        var formulator = new Formulator(Models.Library(), name, new FlattenOptions());
        Run(Configurations.ProgramOf(formulator));
        Assert.True(
            formulator.FlattenFirst().Description.EndsWith('.')
                == formulator.Unrolled.Count + formulator.Switched.Count > 0,
            string.Join("; ", [.. formulator.Unrolled, .. formulator.Switched])
        );
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void HoldsUnrolled(string name) =>
        Run(Configurations.ProgramOf(new Formulator(Models.Library(), name, new FlattenOptions { UnrollsAll = true })));

    [Theory]
    [MemberData(nameof(Cases))]
    public void HoldsAmongManyIdleComponents(string name)
    {
        Formulator formulator = Models.Formulator($"extends {name};\n{Idle}\nIdle idle[{IdleCountFor(name)}];");
        SimulationStatistics statistics = Run(Configurations.ProgramOf(formulator)).Statistics;

        // Where states are chosen during the run, every event evaluates everything.
        Assert.True(statistics.EventTasks > 0 || statistics.StateSwitches > 0);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void GivesTheSameBitsAsGeneratedCode(string name)
    {
        SimulationResult interpreted = new();
        SimulationResult compiled = new();
        Run(Configurations.ProgramOf(Models.Formulator($"extends {name};")), interpreted);
        Run(
            Configurations.ProgramOf(Models.Formulator($"extends {name};"), translation => new ModelProgram(
                translation.Plan,
                GeneratedCode.Compile(translation)
            )),
            compiled
        );
        Assert.Equal(interpreted.Time, compiled.Time);
        Assert.All(interpreted.Variables, variable =>
            Assert.Equal(interpreted[variable.Name], compiled[variable.Name])
        );
    }

    // The more continuous variables a case has, the more it takes.
    private static int IdleCountFor(string name) => name.StartsWith("Switching", StringComparison.Ordinal) ? 800 : 300;

    private static Simulation Run(ModelProgram program, SimulationResult? result = null)
    {
        using var simulation = new Simulation(program, Models.Until(2), result);
        simulation.Run();
        return simulation;
    }

    [GeneratedRegex(@"^    model (\w+)", RegexOptions.Multiline)]
    private static partial Regex CaseName();
}

using EqSim.Equations;
using EqSim.Live;
using EqSim.Testing;

namespace EqSim.Hosting.Tests;

/// <summary>Ordinary models that are easy to get wrong. Each checks itself, under default settings.</summary>
public class FaultTests
{
    private static readonly string Folder = Path.Combine(
        Workspace.Repository,
        "tests",
        "EqSim.Hosting.Tests",
        "Faults"
    );

    private static readonly Lazy<ModelSources> Sources = new(() => new ModelSources(Files, [StandardLibrary.Folder]));

    public static TheoryData<string> Names => [.. Files.Select(Path.GetFileNameWithoutExtension)];

    private static string[] Files => [.. Directory.GetFiles(Folder, "*.mo").Order(StringComparer.Ordinal)];

    [StandardLibraryTheory]
    [MemberData(nameof(Names))]
    public void EveryModelOfAFilePassesInBothExecutors(string name)
    {
        List<string> failures = [];
        foreach (Executor executor in new[] { Executor.Interpreted, Executor.Compiled })
        {
            var judge = new TestJudge(new ModelLoader(Sources.Value, executor));
            foreach (TestCase test in TestFinder.Find(Sources.Value, [name], null))
            {
                TestOutcome outcome = test.Outcome ?? judge.Run(test);
                if (outcome.Status != TestStatus.Passed)
                {
                    failures.Add($"{test.Model}, {executor}: {outcome.Detail}");
                }
            }
        }

        Assert.True(failures.Count == 0, string.Join("\n", failures));
    }

    [StandardLibraryTheory]
    [InlineData("Stones")]
    [InlineData("Taps")]
    public void TheLibrarysPartsAreOneSetOfEquations(string name)
    {
        var formulator = Sources.Value.Compile("ManyBodies." + name, []).Formulator!;
        using var run = new Simulation(Configurations.ProgramOf(formulator));
        run.Run();
        Assert.Empty(formulator.Unrolled);
    }

    [StandardLibraryTheory]
    [InlineData("ClutchThatReappears")]
    [InlineData("LockedShafts")]
    [InlineData("LockedMasses")]
    public void AnEngagementGivesNoWarning(string name)
    {
        var formulator = Sources.Value.Compile("Engagements." + name, []).Formulator!;
        List<Diagnostic> warnings = [];
        using var run = new Simulation(
            Configurations.ProgramOf(formulator),
            new SimulationOptions { Warn = warnings.Add }
        );
        run.Run();
        Assert.Empty(warnings);
    }
}

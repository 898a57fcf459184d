using System.Text.RegularExpressions;
using EqSim.Testing;

namespace EqSim.Hosting.Tests;

/// <summary>Runs the Modelica Association's compliance suite, which is not part of the project.</summary>
public class ComplianceTests
{
    // Lower it with each line that leaves known-failures.txt, and never raise it.
    private const int MostKnownFailures = 14;

    private const string Library = "ModelicaCompliance";

    private static readonly string Suite = Path.GetFullPath(
        Path.Combine(
            Environment.GetEnvironmentVariable("EQSIM_COMPLIANCE")
                ?? Path.Combine(Workspace.Repository, "..", "shared", "compliance"),
            Library
        )
    );

    [ComplianceFact]
    public void EveryCaseHasItsRecordedOutcome()
    {
        Dictionary<string, string> known = Read("known-failures.txt");
        Dictionary<string, string> outcomes = Read("outcomes.txt");
        var sources = new ModelSources([Suite], []);
        var judge = new TestJudge(new ModelLoader(sources, Executor.Interpreted));
        IReadOnlyList<TestCase> cases = TestFinder.Find(sources, [], null);
        List<string> changes = [];
        foreach (TestCase test in cases)
        {
            string name = test.Model[(Library.Length + 1)..];
            TestOutcome outcome = test.Outcome ?? judge.Run(test);
            string code = Regex.Match(outcome.Detail, @"EQ\d{4}").Value;
            if (
                code != outcomes.GetValueOrDefault(name, "")
                || (outcome.Status != TestStatus.Passed && !known.ContainsKey(name))
            )
            {
                changes.Add(
                    $"{name}: was '{outcomes.GetValueOrDefault(name)}', and is now {outcome.Status} {outcome.Detail}"
                );
            }
        }

        Assert.True(
            changes.Count == 0,
            "Read each case, and update the lists only if its outcome has become right.\n" + string.Join("\n", changes)
        );
        Assert.Equal((605, 432), (cases.Count(test => test.ShouldPass), cases.Count(test => !test.ShouldPass)));
    }

    [Fact]
    public void TheKnownFailuresOnlyShrink()
    {
        Dictionary<string, string> known = Read("known-failures.txt");
        Assert.InRange(known.Count, 0, MostKnownFailures);
        Assert.Empty(known.Keys.Except(Read("outcomes.txt").Keys));
    }

    private static Dictionary<string, string> Read(string file) =>
        File.ReadLines(Path.Combine(Workspace.Repository, "tests", "EqSim.Hosting.Tests", "Compliance", file))
            .Where(line => line is [not '#', ..])
            .Select(line => line.Split(' ', 2))
            .ToDictionary(words => words[0], words => words[1]);

    [AttributeUsage(AttributeTargets.Method)]
    private sealed class ComplianceFactAttribute : FactAttribute
    {
        public ComplianceFactAttribute() =>
            Skip = Directory.Exists(Suite)
                ? null
                : $"There is no {Suite}; EQSIM_COMPLIANCE may name the folder that holds it.";
    }
}

using EqSim.Equations;

namespace EqSim.Testing;

/// <summary>A model to run as a test.</summary>
/// <param name="Reference">The CSV file that its result must agree with, if any.</param>
public sealed record TestCase(string Model, bool ShouldPass, string? Reference)
{
    /// <summary>Set if the verdict is known without a run, because the file does not parse.</summary>
    public TestOutcome? Outcome { get; init; }
}

public enum TestStatus
{
    Passed,
    Failed,
    Differs,
    Unsupported,
    TimedOut,
    Bug,
}

/// <param name="Detail">One line.</param>
public sealed record TestOutcome(TestStatus Status, string Detail, double Seconds = 0)
{
    /// <summary>Only a fault found in the model, or in its run, is a correct rejection.</summary>
    public static TestOutcome Of(Diagnostic error, bool shouldPass)
    {
        string detail =
            $"{error.Id} {error.Message}{(error.Location is null ? "" : $" [{error.Location}]")}".ReplaceLineEndings(
                " "
            );
        return error.Kind switch
        {
            FailureKind.Unsupported => new(TestStatus.Unsupported, detail),
            FailureKind.Bug => new(
                TestStatus.Bug,
                $"{detail} {(error.Notes.Count > 0 ? error.Notes[0].Message : "")}".TrimEnd()
            ),
            FailureKind.BadInput or FailureKind.RunFailed when !shouldPass => new(
                TestStatus.Passed,
                "rejected: " + detail
            ),
            _ => new(TestStatus.Failed, detail),
        };
    }
}

using System.Globalization;
using EqSim.Equations;
using EqSim.Hosting;

namespace EqSim.Testing;

/// <summary>
/// A process that runs one test after another, so that libraries are parsed once, and a crash or a hang costs one test.
/// </summary>
public sealed class TestWorker : IDisposable
{
    private readonly LineWorker process;
    private string firstComplaint = "";

    internal TestWorker(IReadOnlyList<string> command) =>
        process = new LineWorker(
            command,
            print: _ => { },
            complain: line => firstComplaint = firstComplaint.Length == 0 ? line : firstComplaint
        );

    internal bool IsAlive => process.IsAlive;

    /// <summary>The worker's side: answers requests until they end, which they also do when its parent dies.</summary>
    public static int Serve(TestJudge judge, TextReader requests, TextWriter output)
    {
        string Answer(string request)
        {
            string[] fields = [.. request.Split('\t').Select(Uri.UnescapeDataString)];
            TestOutcome outcome = judge.Run(
                new TestCase(fields[0], bool.Parse(fields[1]), fields[2].Length > 0 ? fields[2] : null)
            );
            return $"{outcome.Status}\t{outcome.Detail}";
        }

        return LineWorker.Serve(Answer, requests, output);
    }

    public void Dispose() => process.Dispose();

    internal TestOutcome Run(TestCase test, TimeSpan limit)
    {
        firstComplaint = "";
        string? answer = process.Ask(
            $"{Uri.EscapeDataString(test.Model)}\t{test.ShouldPass}\t{Uri.EscapeDataString(test.Reference ?? "")}",
            limit
        );
        if (answer?.Split('\t', 2) is [var verdict, var detail])
        {
            return new TestOutcome(Enum.Parse<TestStatus>(verdict), detail);
        }

        if (process.StatusOfDeath is { } status)
        {
            string crash = string.Create(
                CultureInfo.InvariantCulture,
                $"EQ{FaultCodes.Crash} the process died with status {status}. {firstComplaint}"
            );
            return new TestOutcome(TestStatus.Bug, crash.TrimEnd());
        }

        return new TestOutcome(
            TestStatus.TimedOut,
            string.Create(CultureInfo.InvariantCulture, $"EQ{ToolCodes.TimedOut} stopped after {limit.TotalSeconds} s")
        );
    }
}

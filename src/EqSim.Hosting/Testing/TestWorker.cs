using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using EqSim.Equations;
using EqSim.Runtime.CommandLine;

namespace EqSim.Hosting.Testing;

/// <summary>A process that runs one test after another, so that libraries are parsed once, and a crash or a hang costs one test.</summary>
public sealed class TestWorker : IDisposable
{
    // A model's own C may print too, so an answer is marked.
    private const string Mark = "\u0001verdict\t";

    private readonly Process process;
    private readonly BlockingCollection<string> answers = [];
    private string firstComplaint = "";

    internal TestWorker(IReadOnlyList<string> command)
    {
        process = Process.Start(new ProcessStartInfo(command[0], command.Skip(1)) { RedirectStandardInput = true, RedirectStandardOutput = true, RedirectStandardError = true })!;
        new Thread(ReadAnswers) { IsBackground = true }.Start();
        new Thread(ReadComplaints) { IsBackground = true }.Start();
    }

    internal bool IsAlive { get; private set; } = true;

    /// <summary>The worker's side: answers requests until they end, which they also do when its parent dies.</summary>
    public static int Serve(TestJudge judge, TextReader requests, TextWriter output)
    {
        using var pending = new BlockingCollection<string>();
        new Thread(() =>
        {
            while (requests.ReadLine() is { } line)
            {
                pending.Add(line);
            }

            Environment.Exit(0);
        })
        { IsBackground = true }.Start();
        foreach (string request in pending.GetConsumingEnumerable())
        {
            string[] fields = [.. request.Split('\t').Select(Uri.UnescapeDataString)];
            TestOutcome outcome = judge.Run(new TestCase(fields[0], bool.Parse(fields[1]), fields[2].Length > 0 ? fields[2] : null));
            output.WriteLine($"\n{Mark}{outcome.Status}\t{outcome.Detail}");
            output.Flush();
        }

        return 0;
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        IsAlive = false;
    }

    internal TestOutcome Run(TestCase test, TimeSpan limit)
    {
        firstComplaint = "";
        try
        {
            process.StandardInput.WriteLine($"{Uri.EscapeDataString(test.Model)}\t{test.ShouldPass}\t{Uri.EscapeDataString(test.Reference ?? "")}");
        }
        catch (IOException)
        {
            // It has died, which the end of its answers shows next.
        }

        if (answers.TryTake(out string? answer, limit))
        {
            string[] fields = answer.Split('\t', 2);
            return new TestOutcome(Enum.Parse<TestStatus>(fields[0]), fields[1]);
        }

        bool hasDied = answers.IsCompleted;
        Dispose();
        return hasDied
            ? new TestOutcome(TestStatus.Bug, string.Create(CultureInfo.InvariantCulture, $"EQ{FaultCodes.Crash} the process died with status {process.ExitCode}. {firstComplaint}").TrimEnd())
            : new TestOutcome(TestStatus.TimedOut, string.Create(CultureInfo.InvariantCulture, $"EQ{ToolCodes.TimedOut} stopped after {limit.TotalSeconds} s"));
    }

    private void ReadAnswers()
    {
        while (process.StandardOutput.ReadLine() is { } line)
        {
            if (line.StartsWith(Mark, StringComparison.Ordinal))
            {
                answers.Add(line[Mark.Length..]);
            }
        }

        answers.CompleteAdding();
    }

    private void ReadComplaints()
    {
        while (process.StandardError.ReadLine() is { } line)
        {
            firstComplaint = firstComplaint.Length == 0 ? line : firstComplaint;
        }
    }
}

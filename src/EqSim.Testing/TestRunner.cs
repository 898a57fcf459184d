using System.Diagnostics;
using System.Globalization;

namespace EqSim.Testing;

/// <summary>Runs tests side by side, and reports them in their own order.</summary>
/// <param name="workerCommand">A program and its arguments, which calls <see cref="TestWorker.Serve"/>.</param>
public sealed class TestRunner(IReadOnlyList<string> workerCommand, int jobs, TimeSpan limit)
{
    /// <returns>How many failed.</returns>
    public int Run(IReadOnlyList<TestCase> tests, TextWriter output)
    {
        TaskCompletionSource<TestOutcome>[] outcomes = [.. tests.Select(_ => new TaskCompletionSource<TestOutcome>())];
        int taken = -1;
        int failed = 0;
        Task[] lanes =
        [
            .. Enumerable
                .Range(0, Math.Min(jobs, tests.Count))
                .Select(_ =>
                    Task.Factory.StartNew(
                        () => Work(tests, outcomes, () => Interlocked.Increment(ref taken)),
                        TaskCreationOptions.LongRunning
                    )
                ),
        ];
        foreach (var (index, test) in tests.Index())
        {
            TestOutcome outcome = outcomes[index].Task.GetAwaiter().GetResult();
            failed += outcome.Status == TestStatus.Passed ? 0 : 1;
            output.WriteLine(
                string.Create(
                        CultureInfo.InvariantCulture,
                        $"{Label(outcome.Status), -11} {outcome.Seconds, 6:F2} s  {test.Model}  {outcome.Detail}"
                    )
                    .TrimEnd()
            );
            output.Flush();
        }

        Task.WaitAll(lanes);
        output.WriteLine(
            string.Create(CultureInfo.InvariantCulture, $"{tests.Count - failed} passed, {failed} failed")
        );
        return failed;
    }

    private static string Label(TestStatus status) =>
        status switch
        {
            TestStatus.Passed => "pass",
            TestStatus.Failed => "FAIL",
            TestStatus.TimedOut => "TIMEOUT",
            _ => status.ToString().ToUpperInvariant(),
        };

    private void Work(IReadOnlyList<TestCase> tests, TaskCompletionSource<TestOutcome>[] outcomes, Func<int> take)
    {
        TestWorker? worker = null;
        for (int index = take(); index < tests.Count; index = take())
        {
            try
            {
                long started = Stopwatch.GetTimestamp();
                TestOutcome? outcome = tests[index].Outcome;
                if (outcome is null)
                {
                    worker = worker is { IsAlive: true } ? worker : new TestWorker(workerCommand);
                    outcome = worker.Run(tests[index], limit);
                }

                outcomes[index].SetResult(outcome with { Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds });
            }
            catch (Exception failure)
            {
                outcomes[index].SetException(failure);
            }
        }

        worker?.Dispose();
    }
}

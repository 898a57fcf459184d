using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Testing;

namespace EqSim.Cli;

/// <summary>eqsim test, and the worker processes that it starts.</summary>
internal static class TestCommand
{
    private const double LongestTimeout = 1e6;

    private static readonly Option Prefix = new(
        "--model",
        "PREFIX",
        "only the models in this package, or whose names start so"
    )
    {
        IsRepeatable = true,
    };
    private static readonly Option References = new("--references", "DIR", "compare with the results in this folder");
    private static readonly Option Jobs = new("--jobs", "N", "models at a time; default: one for each processor")
    {
        Alias = "--threads",
    };
    private static readonly Option Timeout = new("--timeout", "SECONDS", "for each model; default: 120");

    public static Command Test =>
        new(
            "test",
            "Runs models that check themselves, or compares them with references.",
            [Prefix, SourceOptions.Library, References, Jobs, Timeout, RunOptions.ExecutorName],
            Run
        );

    public static Command Worker =>
        WorkerCommand.Named("test-worker", (newLoader, terminal) =>
            TestWorker.Serve(new TestJudge(newLoader(null, null)), Console.In, terminal.Output)
        );

    private static int Run(Arguments arguments, Terminal terminal)
    {
        int jobs = arguments.Count(Jobs) ?? Environment.ProcessorCount;
        double seconds = arguments.Number(Timeout) ?? 120;
        if (seconds <= 0)
        {
            throw Arguments.Bad("--timeout must be positive");
        }

        ModelSources sources = SourceOptions.Read(arguments, terminal);
        string[] worker = WorkerCommand.Line(Worker, arguments, sources);
        IReadOnlyList<TestCase> tests = TestFinder.Find(sources, arguments.All(Prefix), arguments.Text(References));
        int failed = new TestRunner(worker, jobs, TimeSpan.FromSeconds(Math.Min(seconds, LongestTimeout))).Run(
            tests,
            terminal.Output
        );
        return failed == 0 ? 0 : (int)FailureKind.RunFailed;
    }
}

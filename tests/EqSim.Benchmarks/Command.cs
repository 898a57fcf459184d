using System.Diagnostics;
using System.Text.Json;

namespace EqSim.Benchmarks;

/// <summary>What a process printed, and what it cost.</summary>
internal sealed record Outcome(string Output, double Seconds, double Mebibytes);

/// <summary>A program to be timed as a whole process.</summary>
internal sealed record Command(string Program, params string[] Words)
{
    /// <summary>The tool's cache: a folder, or "off".</summary>
    public string Cache { get; init; } = "off";

    /// <summary>The least size of an array that the tool keeps whole; null for its default.</summary>
    public int? SmallestSet { get; init; }

    public TimeSpan Limit { get; init; } = TimeSpan.FromMinutes(5);

    /// <summary>
    /// The tool of the working directory, or the one that the variable EQSIM names. The first call builds it, outside
    /// any timing.
    /// </summary>
    private static string ToolPath
    {
        get
        {
            if (field is null)
            {
                field = Environment.GetEnvironmentVariable("EQSIM") ?? Path.GetFullPath("eqsim");
                new Command(field, "--help").Run();
            }

            return field;
        }
    }

    public static Command Tool(params string[] words) => new(ToolPath, words);

    public Command And(params string[] words) => this with { Words = [.. Words, .. words] };

    public Command AsScalars() => this with { SmallestSet = int.MaxValue };

    /// <exception cref="TimeoutException">It ran for longer than its limit.</exception>
    public Outcome Run()
    {
        var clock = Stopwatch.StartNew();
        using Process process = Start();
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(50))
        {
            peak = Math.Max(peak, PeakOf(process));
            if (clock.Elapsed > Limit)
            {
                process.Kill(entireProcessTree: true);
                throw new TimeoutException($"{this} took more than {Limit.TotalSeconds} s.");
            }
        }

        double seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? new Outcome(output.Result, seconds, peak / 1048576.0)
            : throw new InvalidOperationException($"{this} failed: {errors.Result}");
    }

    /// <summary>Stops the process once it has printed that many lines.</summary>
    public double SecondsToLine(int count)
    {
        var clock = Stopwatch.StartNew();
        using Process process = Start();
        Task<string> errors = process.StandardError.ReadToEndAsync();
        bool hasPrinted = Enumerable.Range(0, count).All(_ => process.StandardOutput.ReadLine() is not null);
        double seconds = clock.Elapsed.TotalSeconds;
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        return hasPrinted ? seconds : throw new InvalidOperationException($"{this} failed: {errors.Result}");
    }

    public Outcome Best(int runs) => Enumerable.Range(0, runs).Select(_ => Run()).MinBy(outcome => outcome.Seconds)!;

    /// <summary>Null if a run takes longer, or is refused, as a model can be for its size.</summary>
    public Outcome? BestWithin(int runs, double seconds)
    {
        try
        {
            return (this with { Limit = TimeSpan.FromSeconds(seconds) }).Best(runs);
        }
        catch (Exception failure) when (failure is TimeoutException or InvalidOperationException)
        {
            Console.Error.WriteLine(failure is TimeoutException ? $"stopped after {seconds:F1} s" : failure.Message);
            return null;
        }
    }

    /// <summary>Runs a simulation, and gives the time that it reports for solving.</summary>
    public double SecondsOfSolving()
    {
        using var scratch = new Scratch();
        And("--stats", scratch.PathOf("stats.json")).Run();
        using var json = JsonDocument.Parse(File.ReadAllText(scratch.PathOf("stats.json")));
        return json.RootElement.GetProperty("seconds").GetProperty("solve").GetDouble();
    }

    public override string ToString() => string.Join(' ', [Program, .. Words]);

    private Process Start()
    {
        var start = new ProcessStartInfo(Program, Words)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment["EQSIM_CACHE"] = Cache;
        if (SmallestSet is not null)
        {
            start.Environment["EQSIM_SMALLEST_SET"] = $"{SmallestSet}";
        }

        return Process.Start(start)!;
    }

    // The system forgets the peak when the process ends, which may be just now.
    private static long PeakOf(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}

using System.ComponentModel;
using System.Globalization;
using System.Text.Json;
using EqSim.Equations;
using EqSim.Runtime.CommandLine;

namespace EqSim.Runtime.Sweeps;

/// <summary>A part of a sweep as a file, and the command of the native executable that runs it on a cluster. Its journal lies beside the file.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SweepTask
{
    /// <summary>A <see cref="NativeCommand"/>, whose one word is the file.</summary>
    public static int Run(string[] words, Func<Executor, ModelProgram> load, Terminal terminal)
    {
        string path = Path.GetFullPath(words is [var only] ? only : throw Arguments.Bad("this executable runs one task of a sweep, and takes its file"));
        using var document = JsonDocument.Parse(File.ReadAllBytes(path));
        JsonElement task = document.RootElement;

        // The model may name data files relative to it.
        Directory.SetCurrentDirectory(task.GetProperty("folder").GetString()!);
        using var interruption = new Interruption();
        using var data = new DataFiles();
        using var journal = new JournalWriter(Path.ChangeExtension(path, ".jsonl"), task.GetProperty("identity").GetString()!, data);
        SweepOptions options = ReadOptions(task, Terminal.Printer(terminal.Output));
        options = options with { Simulation = options.Simulation with { Cancellation = interruption.Token } };
        int total = task.GetProperty("total").GetInt32();
        var model = new Embedded(load(Executor.Compiled));
        SweepJob[] jobs = [.. task.GetProperty("runs").EnumerateArray().Select(run => ReadJob(run, model))];

        // Each run is noted at once, so that the first one missing is the one that ended the process.
        void Note(SweepRun run)
        {
            journal.Add(run);
            journal.Flush();
        }

        try
        {
            Workers.Run(jobs.Length, position => jobs[position], options, () => new CaseRunner(options, total), Note, () => { });
            return 0;
        }
        catch (OperationCanceledException)
        {
            throw new EqSimException(ToolCodes.Interrupted, "the task was interrupted");
        }
    }

    /// <param name="shared">The settings that come before each run's own.</param>
    /// <param name="workers">Null for as many as Slurm gives the task cores.</param>
    internal static byte[] Describe(Sweep sweep, IEnumerable<int> runs, IReadOnlyList<Setting> shared, int? workers) => JsonValues.Object(json =>
    {
        json.WriteString("identity", sweep.State!.Identity);
        json.WriteString("folder", Directory.GetCurrentDirectory());
        WriteOptions(json, sweep, workers);
        json.WriteStartArray("runs");
        foreach (SweepJob job in runs.Select(sweep.JobOf))
        {
            json.WriteStartObject();
            WriteJob(json, job with { Settings = [.. shared, .. job.Settings] });
            json.WriteEndObject();
        }

        json.WriteEndArray();
    });

    /// <summary>The options on which a run's outcome depends.</summary>
    internal static void WriteWhatCounts(Utf8JsonWriter json, SweepOptions options)
    {
        SimulationOptions run = options.Simulation;
        WriteNumbers(json, ("start", run.StartTime), ("stop", run.StopTime), ("interval", run.Interval), ("tolerance", run.Tolerance), ("step", run.Step));
        json.WriteString("solver", run.Integrator?.Invoke().GetType().FullName ?? run.Solver);
        json.WriteTexts("select", run.Select);
        json.WriteTexts("statistics", options.Statistics.Select(statistic => statistic.ToString()));
        json.WriteBoolean("bands", options.KeepsBands);
        json.WriteString("trajectories", options.TrajectoryFolder);
    }

    internal static void WriteOptions(Utf8JsonWriter json, Sweep sweep, int? workers)
    {
        json.WriteNumber("total", sweep.Progress.Total);
        WriteWhatCounts(json, sweep.Options);
        WriteNumbers(json, ("workers", workers), ("threads", sweep.Options.Simulation.Threads), ("timeout", sweep.Options.Timeout?.TotalSeconds));
    }

    internal static SweepOptions ReadOptions(JsonElement task, Action<string> print)
    {
        double? Number(string name) => task.GetProperty(name).NumberOrNull();
        return new SweepOptions
        {
            Simulation = new SimulationOptions
            {
                StartTime = Number("start"),
                StopTime = Number("stop"),
                Interval = Number("interval"),
                Tolerance = Number("tolerance"),
                Step = Number("step"),
                Threads = (int)Number("threads")!,
                Solver = task.GetProperty("solver").GetString()!,
                Select = task.GetProperty("select").Texts(),
                Print = print,
            },
            Statistics = Array.ConvertAll(task.GetProperty("statistics").Texts(), Enum.Parse<Statistic>),
            KeepsBands = task.GetProperty("bands").GetBoolean(),
            TrajectoryFolder = task.GetProperty("trajectories").GetString(),
            Timeout = Number("timeout") is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Workers = (int?)Number("workers") ?? (int.TryParse(Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"), CultureInfo.InvariantCulture, out int cores) ? cores : 1),
        };
    }

    internal static void WriteJob(Utf8JsonWriter json, SweepJob job)
    {
        json.WriteNumber("run", job.Index);
        json.WriteNumber("seed", job.Seed);
        WriteSettings(json, job.Settings);
    }

    internal static SweepJob ReadJob(JsonElement run, ISimulationSource model) => new(run.GetProperty("run").GetInt32(), model, ReadSettings(run), run.GetProperty("seed").GetInt64());

    internal static void WriteSettings(Utf8JsonWriter json, IEnumerable<Setting> settings) => json.WriteTexts("set", settings.SelectMany(setting => (string[])[setting.Name, setting.Value]));

    internal static Setting[] ReadSettings(JsonElement owner) => [.. owner.GetProperty("set").Texts().Chunk(2).Select(pair => new Setting(pair[0], pair[1]))];

    private static void WriteNumbers(Utf8JsonWriter json, params (string Name, double? Value)[] members)
    {
        foreach (var (name, value) in members)
        {
            json.WritePropertyName(name);
            json.WriteNumberOrNull(value);
        }
    }

    private sealed record Embedded(ModelProgram Program) : ISimulationSource
    {
        public string Fingerprint => Program.Plan.Name;

        public Simulation CreateSimulation(SimulationOptions? options = null, IResultSink? sink = null) => new(Program, options, sink);
    }
}

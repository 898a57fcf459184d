using System.Globalization;
using System.Text.Json;
using EqSim.Runtime;
using EqSim.Runtime.Output;

namespace EqSim.Studies.Sweeps;

/// <summary>The JSON in which a sweep hands runs to another process.</summary>
internal static class TaskFormat
{
    /// <param name="shared">The settings that come before each run's own.</param>
    /// <param name="workers">Null for as many as Slurm gives the task cores.</param>
    public static byte[] Describe(Sweep sweep, IEnumerable<int> runs, IReadOnlyList<Setting> shared, int? workers) =>
        JsonValues.Object(json =>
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
    public static void WriteWhatCounts(Utf8JsonWriter json, SweepOptions options)
    {
        SimulationOptions run = options.Simulation;
        WriteNumbers(
            json,
            ("start", run.StartTime),
            ("stop", run.StopTime),
            ("interval", run.Interval),
            ("tolerance", run.Tolerance),
            ("step", run.Step)
        );
        json.WriteString("solver", run.Integrator?.Invoke().GetType().FullName ?? run.Solver);
        json.WriteTexts("select", run.Select);
        json.WriteTexts("statistics", options.Statistics.Select(statistic => statistic.ToString()));
        json.WriteBoolean("bands", options.KeepsBands);
        json.WriteString("trajectories", options.TrajectoryFolder);
    }

    public static void WriteOptions(Utf8JsonWriter json, Sweep sweep, int? workers)
    {
        json.WriteNumber("total", sweep.Progress.Total);
        WriteWhatCounts(json, sweep.Options);
        WriteNumbers(
            json,
            ("workers", workers),
            ("threads", sweep.Options.Simulation.Threads),
            ("timeout", sweep.Options.Timeout?.TotalSeconds)
        );
    }

    public static SweepOptions ReadOptions(JsonElement task, Action<string> print, DataFiles data)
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
                Files = data,
            },
            Statistics = Array.ConvertAll(task.GetProperty("statistics").Texts(), Enum.Parse<Statistic>),
            KeepsBands = task.GetProperty("bands").GetBoolean(),
            TrajectoryFolder = task.GetProperty("trajectories").GetString(),
            Timeout = Number("timeout") is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            Workers = (int?)Number("workers")
                ?? (
                    int.TryParse(
                        Environment.GetEnvironmentVariable("SLURM_CPUS_PER_TASK"),
                        CultureInfo.InvariantCulture,
                        out int cores
                    )
                        ? cores
                        : 1
                ),
        };
    }

    public static void WriteJob(Utf8JsonWriter json, SweepJob job)
    {
        json.WriteNumber("run", job.Index);
        json.WriteNumber("seed", job.Seed);
        WriteSettings(json, job.Settings);
    }

    public static SweepJob ReadJob(JsonElement run, ISimulationSource model) =>
        new(run.GetProperty("run").GetInt32(), model, ReadSettings(run), run.GetProperty("seed").GetInt64());

    public static void WriteSettings(Utf8JsonWriter json, IEnumerable<Setting> settings) =>
        json.WriteTexts("set", settings.SelectMany(setting => (string[])[setting.Name, setting.Value]));

    public static Setting[] ReadSettings(JsonElement owner) =>
        [.. owner.GetProperty("set").Texts().Chunk(2).Select(pair => new Setting(pair[0], pair[1]))];

    private static void WriteNumbers(Utf8JsonWriter json, params (string Name, double? Value)[] members)
    {
        foreach (var (name, value) in members)
        {
            json.WritePropertyName(name);
            json.WriteNumberOrNull(value);
        }
    }
}

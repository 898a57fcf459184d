using System.ComponentModel;
using System.Text.Json;
using EqSim.Equations;
using EqSim.Studies.Sweeps;

namespace EqSim.CommandLine;

/// <summary>
/// A part of a sweep as a file, and the command of the native executable that runs it on a cluster. Its journal lies
/// beside the file.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class SweepTask
{
    /// <summary>A <see cref="NativeCommand"/>, whose one word is the file.</summary>
    public static int Run(string[] words, Func<Executor, ModelProgram> load, Terminal terminal)
    {
        string path = Path.GetFullPath(
            words is [var only]
                ? only
                : throw Arguments.Bad("this executable runs one task of a sweep, and takes its file")
        );
        using var document = JsonDocument.Parse(File.ReadAllBytes(path));
        JsonElement task = document.RootElement;

        // The model may name data files relative to it.
        Directory.SetCurrentDirectory(task.GetProperty("folder").GetString()!);
        using var interruption = new Interruption();
        var data = new DataFiles();
        using var journal = new JournalWriter(
            Path.ChangeExtension(path, ".jsonl"),
            task.GetProperty("identity").GetString()!,
            data
        );
        SweepOptions options = TaskFormat.ReadOptions(task, Terminal.Printer(terminal.Output), data);
        options = options with { Simulation = options.Simulation with { Cancellation = interruption.Token } };
        int total = task.GetProperty("total").GetInt32();
        var model = new Embedded(load(Executor.Compiled));
        SweepJob[] jobs = [.. task.GetProperty("runs").EnumerateArray().Select(run => TaskFormat.ReadJob(run, model))];

        // Each run is noted at once, so that the first one missing is the one that ended the process.
        void Note(SweepRun run)
        {
            journal.Add(run);
            journal.Flush();
        }

        try
        {
            Workers.Run(
                jobs.Length,
                position => jobs[position],
                options,
                () => new CaseRunner(options, total),
                Note,
                () => { }
            );
            return 0;
        }
        catch (OperationCanceledException)
        {
            throw new EqSimException(ToolCodes.Interrupted, "the task was interrupted");
        }
    }

    private sealed record Embedded(ModelProgram Program) : ISimulationSource
    {
        public string Fingerprint => Program.Plan.Name;

        public Simulation CreateSimulation(SimulationOptions? options = null, IResultSink? sink = null) =>
            new(Program, options, sink);
    }
}

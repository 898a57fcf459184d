using System.Diagnostics;
using System.Text;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Studies.Sweeps;

namespace EqSim.Studies.Slurm;

/// <summary>
/// Has the pending runs of a sweep made by job arrays. What counts is whether a task's runs are in its journal, not how
/// Slurm says it ended.
/// </summary>
/// <param name="jobName">
/// The same for the same state folder, so that the jobs of a sweep that was killed can be found.
/// </param>
internal sealed class SlurmSweep(
    Sweep sweep,
    SlurmOptions options,
    string jobName,
    TaskExecutables executables,
    Action<string> say
)
{
    private const int MostFruitlessAttempts = 3;
    private const int MostFailedPolls = 10;
    private const int LogLinesShown = 5;
    private const int PollsUntilHopeless = 3;
    private const string ClusterExtension = ".cluster";

    // The script is the same for every sweep. Slurm would expand % in the name of a log, so the script opens it.
    private const string Script = """
        #!/bin/sh
        cd -- "$1" || exit 1
        exec "./$2" "$3-$SLURM_ARRAY_TASK_ID.json" > "$3-$SLURM_ARRAY_TASK_ID.log" 2>&1

        """;

    private readonly SbatchOptions sbatch = SbatchOptions.Read(options.Sbatch);
    private readonly SweepState state = sweep.State
        ?? throw new EqSimException(
            ToolCodes.BadArgument,
            "a sweep on Slurm needs a folder for its state",
            hint: "name one that the nodes can reach with --state"
        );
    private readonly SlurmClient client = new(jobName);
    private readonly List<SlurmJob> jobs = [];
    private readonly HashSet<(SlurmJob Job, string Reason)> reasonsShown = [];
    private readonly List<Share> active = [];
    private readonly List<(Share Part, string End)> abandoned = [];
    private int hopelessPolls;

    /// <exception cref="EqSimException">
    /// Slurm fails, or tasks are lost again and again before they do anything.
    /// </exception>
    public void Run()
    {
        CancelEarlierJobs();
        int tasks = sbatch.Named.DefaultIfEmpty().Select(SlurmClient.LargestArray).Append(options.Tasks).Min();
        if (tasks <= 0)
        {
            throw new EqSimException(StudyCodes.SlurmFailed, "this cluster allows no job arrays");
        }

        try
        {
            // Neighbouring cases cost about the same, so each task takes every so many.
            int[] pending = sweep.Pending;
            foreach (IGrouping<int, int> same in pending.GroupBy(sweep.VariantOf))
            {
                int share = (int)Math.Ceiling((double)tasks * same.Count() / pending.Length);
                Submit([
                    .. same.Index()
                        .GroupBy(pair => pair.Index % share, pair => pair.Item)
                        .Select(runs => new Share([.. runs], Fruitless: 0)),
                ]);
            }

            Follow();
        }
        catch (Exception)
        {
            // The failure that led here matters more than one of scancel.
            TryOnEach(sbatch.Named.Concat(jobs.Select(job => job.Cluster)), client.CancelAll);
            throw;
        }

        if (abandoned is [var (part, end), ..])
        {
            string log = state.PathOf(part.Name + ".log");
            throw new EqSimException(
                new Diagnostic(
                    StudyCodes.SlurmFailed,
                    $"task {part.Title} ended as {end}, and like the attempts before it, without finishing a run",
                    Hint: $"check that the nodes can reach {state.Folder} and run its executable; the same command resumes the sweep"
                )
                {
                    Notes =
                    [
                        .. (File.Exists(log) ? File.ReadLines(log) : [])
                            .TakeLast(LogLinesShown)
                            .Select(line => new DiagnosticNote(line)),
                    ],
                }
            );
        }
    }

    // An earlier start may have used another cluster, which need not answer any more.
    private void CancelEarlierJobs()
    {
        void CancelOn(string? cluster)
        {
            if (!client.Tasks(cluster).All(task => task.HasEnded))
            {
                say("Cancelling the jobs that an earlier start of this sweep has left");
                client.CancelAll(cluster);
            }
        }

        sbatch.Named.ToList().ForEach(CancelOn);
        IEnumerable<string?> used = Directory
            .GetFiles(state.Folder, "part-*" + ClusterExtension)
            .Select(File.ReadAllText)
            .Select(name => name == "" ? null : name);
        TryOnEach(used.Except(sbatch.Named), CancelOn);
    }

    private void TryOnEach(IEnumerable<string?> clusters, Action<string?> work)
    {
        foreach (string? cluster in clusters.Distinct())
        {
            try
            {
                work(cluster);
            }
            catch (EqSimException failure)
            {
                say(failure.Error.Message);
            }
        }
    }

    private void Submit(Share[] parts)
    {
        int variant = sweep.VariantOf(parts[0].Runs[0]);
        string executable = SweepState.ExecutableName(variant, executables.Release);
        if (!File.Exists(state.PathOf(executable)))
        {
            say("Building the native executable");
            executables.Build(variant, state.PathOf(executable));
        }

        string name = SweepState.NewName();
        parts =
        [
            .. parts.Select((part, index) => part with { Index = Text.Of(index), Name = $"{name}-{Text.Of(index)}" }),
        ];
        Array.ForEach(parts, part =>
            state.Write(
                part.Name + ".json",
                TaskFormat.Describe(
                    sweep,
                    part.Runs,
                    executables.SettingsOf(variant),
                    part.Fruitless > 0 ? 1 : sweep.Options.Workers
                )
            )
        );
        state.Write(name + ".sh", Encoding.ASCII.GetBytes(Script.ReplaceLineEndings("\n")));
        SlurmJob job = client.Submit(parts.Length, sbatch, state.PathOf(name + ".sh"), state.Folder, executable, name);
        jobs.Add(job);
        state.Write(name + ClusterExtension, Encoding.UTF8.GetBytes(job.Cluster ?? ""));
        active.AddRange(parts.Select(part => part with { Job = job }));
        static string Counted(int count, string noun) => $"{Text.Of(count)} {noun}{(count == 1 ? "" : "s")}";
        say(
            $"Submitted job {job}: {Counted(parts.Sum(part => part.Runs.Length), "run")} in {Counted(parts.Length, "task")}"
        );
    }

    private void Follow()
    {
        CancellationToken cancellation = sweep.Options.Simulation.Cancellation;
        long started = Stopwatch.GetTimestamp();
        for (int failedPolls = 0; active.Count > 0; )
        {
            // Every call loads the controller, so a sweep that has taken long is asked after less often.
            cancellation.WaitHandle.WaitOne(
                TimeSpan.FromSeconds(
                    Math.Clamp((Stopwatch.GetElapsedTime(started).TotalSeconds / 20) + (5 * failedPolls), 1, 60)
                )
            );
            cancellation.ThrowIfCancellationRequested();
            SlurmTask[] tasks;
            try
            {
                tasks =
                [
                    .. active
                        .Select(part => part.Job!.Cluster)
                        .Distinct()
                        .SelectMany(client.Tasks)
                        .Where(task => jobs.Contains(task.Job)),
                ];
                failedPolls = 0;
            }
            catch (EqSimException) when (++failedPolls < MostFailedPolls)
            {
                continue;
            }

            // The journals are read second, so that a task which has just ended is not taken as lost.
            sweep.Gather();
            sweep.Data.RequireUnchanged();
            sweep.Options.Progress?.Invoke(sweep.Progress);
            ExplainWaiting(tasks);
            ILookup<(SlurmJob?, string), SlurmTask> shown = tasks.ToLookup(task => ((SlurmJob?)task.Job, task.Index));
            bool HasEnded(Share part) => shown[(part.Job, part.Index)].All(task => task.HasEnded);
            string EndOf(Share part) => shown[(part.Job, part.Index)].FirstOrDefault()?.State ?? "CANCELLED";
            List<Share> ended = active.FindAll(HasEnded);
            active.RemoveAll(HasEnded);
            foreach (
                IGrouping<int, Share> same in ended
                    .Select(part => Remainder(part, EndOf(part)))
                    .OfType<Share>()
                    .GroupBy(part => sweep.VariantOf(part.Runs[0]))
            )
            {
                Submit([.. same]);
            }
        }
    }

    private void ExplainWaiting(SlurmTask[] tasks)
    {
        foreach (
            SlurmTask task in tasks.Where(task => task.WaitsForReason && reasonsShown.Add((task.Job, task.Reason)))
        )
        {
            say($"Job {task.Job} waits, and Slurm's reason is {task.Reason}");
        }

        // A reason may pass, as while Slurm reads its accounts again.
        SlurmTask? stuck = Array.Find(tasks, task => task.CannotStart);
        hopelessPolls = stuck is null ? 0 : hopelessPolls + 1;
        if (hopelessPolls == PollsUntilHopeless)
        {
            throw new EqSimException(
                StudyCodes.SlurmFailed,
                $"job {stuck!.Job} can never start, and Slurm's reason is {stuck.Reason}",
                hint: "man squeue explains it; ask for what the cluster allows with --sbatch, and the sweep resumes"
            );
        }
    }

    // What is to be submitted again. After a fruitless attempt a task has one worker, so a run that ends its process is
    // the first one missing.
    private Share? Remainder(Share part, string end)
    {
        int[] missing = Array.FindAll(part.Runs, sweep.IsPending);
        int fruitless = missing.Length == part.Runs.Length ? part.Fruitless + 1 : 0;
        if (missing.Length > 0)
        {
            say(
                $"Task {part.Title} was lost ({end}) with {Text.Of(missing.Length)} of its {Text.Of(part.Runs.Length)} runs to go"
            );
        }

        if (fruitless < MostFruitlessAttempts)
        {
            return missing.Length > 0 ? new Share(missing, fruitless) : null;
        }

        if (
            end is not ("FAILED" or "TIMEOUT" or "OUT_OF_MEMORY")
            || !File.Exists(state.PathOf(part.Name + ".jsonl"))
            || sweep.Progress.Done == sweep.Progress.Failed
        )
        {
            abandoned.Add((part, end));
            return null;
        }

        sweep.Settle(
            SweepRun.Failed(
                missing[0],
                new Diagnostic(StudyCodes.RunLost, $"its task ended as {end}, {Text.Of(fruitless)} times in a row")
            )
        );
        return missing.Length > 1 ? new Share(missing[1..], Fruitless: 0) : null;
    }

    /// <summary>The runs of one task.</summary>
    /// <param name="Fruitless">How many attempts in a row have finished none of them.</param>
    private sealed record Share(int[] Runs, int Fruitless, SlurmJob? Job = null, string Index = "", string Name = "")
    {
        public string Title => $"{Job! with { Number = $"{Job.Number}_{Index}" }}";
    }
}

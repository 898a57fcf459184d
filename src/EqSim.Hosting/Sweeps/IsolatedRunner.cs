using System.Globalization;
using System.Text;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Studies;
using EqSim.Studies.Sweeps;

namespace EqSim.Hosting;

/// <summary>What another process needs to make one translation again, and to tell that it has got the same.</summary>
internal sealed record Recipe(int Number, string? Model, IReadOnlyList<Setting> Settings, string Fingerprint);

/// <summary>
/// Has one worker's runs made by a <see cref="SweepWorker"/>, so that a crash or a hang in a model's C code costs one
/// row.
/// </summary>
/// <param name="recipes">For the translations that call C. The runs of the others are made here.</param>
/// <param name="say">Receives what the process writes to its standard error.</param>
internal sealed class IsolatedRunner(
    Sweep sweep,
    IReadOnlyList<string> command,
    IReadOnlyDictionary<int, Recipe> recipes,
    Action<string> say
) : ICaseRunner, IDisposable
{
    // The process heeds the time limit itself, and keeps the trajectory so far, unless it is stuck in C.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly CaseRunner local = new(sweep.Options, sweep.Progress.Total);
    private readonly HashSet<int> loaded = [];
    private LineWorker? process;
    private JournalReader? journal;
    private DirectoryInfo? scratch;

    public SweepRun Run(SweepJob job, CancellationToken cancellation)
    {
        if (!recipes.TryGetValue(sweep.VariantOf(job.Index), out Recipe? recipe))
        {
            return local.Run(job, cancellation);
        }

        // A used process may have been damaged by an earlier run, and a new one spends time on building the C code.
        // Neither is this run's fault.
        bool isNew = process is not { IsAlive: true };
        SweepRun? run = Attempt(recipe, job, cancellation);
        if (isNew ? run is { IsLost: true } : process!.StatusOfDeath is not null)
        {
            run = Attempt(recipe, job, cancellation);
        }

        if (run is null)
        {
            local.DropTrajectory(job.Index);
        }

        return run
            ?? SweepRun.Failed(
                job.Index,
                process!.StatusOfDeath is { } status
                    ? new Diagnostic(
                        StudyCodes.RunLost,
                        $"the run ended its process, with status {Text.Of(status)}; look for a fault in the model's C code"
                    )
                    : local.TooLong()
            );
    }

    public void Dispose()
    {
        process?.Dispose();
        try
        {
            scratch?.Delete(recursive: true);
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            // It is in the temporary folder, and the rows matter more.
        }
    }

    private SweepRun? Attempt(Recipe recipe, SweepJob job, CancellationToken cancellation)
    {
        if (process is not { IsAlive: true })
        {
            // A process that crashes leaves its temporary files behind.
            scratch ??= Directory.CreateTempSubdirectory("eqsim-sweep-");
            process = new LineWorker(command, sweep.Options.Simulation.Print, say, scratch.FullName);
            journal = new JournalReader(SweepWorker.Identity, sweep.Data);
            loaded.Clear();
        }

        if (
            loaded.Add(recipe.Number)
            && Ask(SweepWorker.OrderToLoad(recipe, sweep), Timeout.InfiniteTimeSpan, cancellation) is null
        )
        {
            throw new EqSimException(
                StudyCodes.RunLost,
                $"a worker's process ended with status {Text.Of(process.StatusOfDeath!.Value)} as it loaded the model"
            );
        }

        return Ask(
            SweepWorker.OrderToRun(recipe, job),
            sweep.Options.Timeout + Grace ?? Timeout.InfiniteTimeSpan,
            cancellation
        )
            ?.Single();
    }

    private List<SweepRun>? Ask(string order, TimeSpan limit, CancellationToken cancellation)
    {
        string[]? lines = process!.Ask(order, limit, cancellation)?.Split('\t', StringSplitOptions.RemoveEmptyEntries);

        // Ctrl-C reaches the process and its C compiler too, and what comes of that is no fault of the run.
        cancellation.ThrowIfCancellationRequested();
        if (lines is [SweepWorker.Refusal, var code, var message])
        {
            int number = int.Parse(code, CultureInfo.InvariantCulture);
            string text = Uri.UnescapeDataString(message);
            throw number == StudyCodes.DataChanged ? DataFiles.Failure(text) : new EqSimException(number, text);
        }

        List<SweepRun> runs = [];
        return lines is null ? null
            : Array.TrueForAll(lines, line => journal!.TryRead(Encoding.UTF8.GetBytes(line), runs)) ? runs
            : throw new EqSimException(
                StudyCodes.RunLost,
                "the answer of a worker's process is damaged",
                hint: "see that the model's C code prints only while it is called"
            );
    }
}

using System.Security.Cryptography;
using System.Text;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Runtime.Output;

namespace EqSim.Studies.Sweeps;

/// <summary>One translation of the model that is swept.</summary>
/// <param name="BuiltIn">The varied names whose values went into it.</param>
/// <param name="Identity">
/// The translation with only those that cannot be set at all, by which the stored state knows this one.
/// </param>
internal sealed record Variant(
    ISimulationSource Model,
    IReadOnlyList<string> BuiltIn,
    ISimulationSource? Identity = null
);

/// <summary>A sweep under way: which runs there are, and which of them are done, wherever that happened.</summary>
internal sealed class Sweep : IDisposable
{
    private readonly SweepCases cases;
    private readonly IReadOnlyList<Variant> variants;
    private readonly Func<int, int> variantOfCase;
    private readonly int[][] columnsToSet;
    private readonly SweepRun?[] runs;
    private readonly RunSettings settings;
    private readonly string model;
    private readonly int resumed;
    private JournalWriter? journal;
    private int done;
    private int failed;

    /// <param name="data">Has been watching since before the translations, where that is possible.</param>
    /// <exception cref="EqSimException">
    /// The cases or the options do not fit the model, or the state folder is not for this sweep.
    /// </exception>
    public Sweep(
        SweepCases cases,
        SweepOptions options,
        IReadOnlyList<Variant> variants,
        Func<int, int> variantOfCase,
        DataFiles data
    )
    {
        double count = (double)cases.Count * options.Replications;
        SweepCases.Require(
            count is >= 1 and <= SweepCases.MostRuns,
            $"a sweep takes from 1 to {Text.Of(SweepCases.MostRuns)} runs, and this one has {Text.Of(count)}"
        );
        this.cases = cases;
        this.variants = variants;
        this.variantOfCase = variantOfCase;
        Data = data;
        runs = new SweepRun?[(int)count];
        Options = options with
        {
            Simulation = options.Simulation with { Files = data },
            Statistics = [.. options.Statistics.Distinct()],
            TrajectoryFolder = options.TrajectoryFolder is { } relative ? Path.GetFullPath(relative) : null,
        };
        columnsToSet =
        [
            .. variants.Select(variant =>
                Enumerable
                    .Range(0, cases.Names.Count)
                    .Where(column => !variant.BuiltIn.Contains(cases.Names[column]))
                    .ToArray()
            ),
        ];
        (model, settings) = Check();
        if (Options.TrajectoryFolder is { } folder)
        {
            SweepState.Guarded(folder, () => Directory.CreateDirectory(folder));
        }

        State = options.StateFolder is null
            ? null
            : new SweepState(options.StateFolder, Identity(), model, runs.Length, options.Restarts);
        List<SweepRun> stored = ReadNew();
        ILookup<bool, SweepRun> isOutdated = stored.ToLookup(run =>
            run.HasStatisticsOfRows && Options.Statistics.Count > 0
        );
        isOutdated[false].Where(run => !run.DeservesAnotherTry).ToList().ForEach(Keep);
        Outdated = isOutdated[true].Select(run => run.Index).Distinct().Count(IsPending);
        resumed = done;
        if (State is not null && data.Changed() is [_, ..] changed)
        {
            State.Dispose();
            throw new EqSimException(
                StudyCodes.BadSweepState,
                $"{State.Folder} holds runs that have read other data or code than there is now in {FailureReports.Listed(changed)}",
                hint: "restore that to resume that sweep, or add --restart to discard it"
            );
        }
    }

    public SweepOptions Options { get; }

    public SweepState? State { get; }

    public DataFiles Data { get; }

    /// <summary>How many stored runs are made again, because their statistics were those of their rows.</summary>
    public int Outdated { get; }

    public int[] Pending => [.. Enumerable.Range(0, runs.Length).Where(IsPending)];

    public SweepProgress Progress => new(done, failed, resumed, runs.Length);

    public bool IsPending(int run) => runs[run] is null;

    public int VariantOf(int run) => variantOfCase(run / Options.Replications);

    public SweepJob JobOf(int run) =>
        new(
            run,
            variants[VariantOf(run)].Model,
            Array.ConvertAll(columnsToSet[VariantOf(run)], column => cases[run / Options.Replications, column]),
            Options.Simulation.Seed + (run % Options.Replications)
        );

    /// <summary>Makes runs on this machine.</summary>
    /// <param name="newRunner">For each worker, unless they are to be made in this process.</param>
    public void RunHere(IReadOnlyList<int> indices, Func<ICaseRunner>? newRunner = null)
    {
        OpenJournal();
        Workers.Run(
            indices.Count,
            position => JobOf(indices[position]),
            Options,
            newRunner ?? (() => new CaseRunner(Options, runs.Length)),
            Add,
            Publish
        );
    }

    /// <summary>Gives the result, once no run is pending.</summary>
    public SweepResult Conclude() => new(model, cases, runs!, Options, settings);

    /// <summary>Takes a run's outcome from elsewhere, and notes it.</summary>
    public void Settle(SweepRun run)
    {
        OpenJournal();
        Add(run);
        Publish();
    }

    /// <summary>Takes in the runs that other processes have noted.</summary>
    public void Gather() => ReadNew().ForEach(Keep);

    public void Dispose()
    {
        journal?.Dispose();
        if (done == 0)
        {
            State?.Delete();
        }

        State?.Dispose();
    }

    private List<SweepRun> ReadNew() =>
        State?.ReadNew(Data).FindAll(run => run.Index >= 0 && run.Index < runs.Length) ?? [];

    private void OpenJournal()
    {
        if (State is not null && journal is null)
        {
            SweepState.Guarded(State.Folder, () =>
                journal = new JournalWriter(State.PathOf(SweepState.NewName() + ".jsonl"), State.Identity, Data)
            );
        }
    }

    private void Add(SweepRun run)
    {
        journal?.Add(run);
        Keep(run);
    }

    private void Keep(SweepRun run)
    {
        if (runs[run.Index] is null)
        {
            runs[run.Index] = run;
            Interlocked.Increment(ref done);
            Interlocked.Add(ref failed, run.HasFailed ? 1 : 0);
        }
    }

    private void Publish()
    {
        if (journal is null)
        {
            Data.RequireUnchanged();
        }
        else
        {
            SweepState.Guarded(State!.Folder, journal.Flush);
        }

        Options.Progress?.Invoke(Progress);
    }

    // A misspelt name or an unfit value must not cost a night of runs. A variant that is wrong by itself costs only its
    // own rows, unless all are.
    private (string Model, RunSettings Settings) Check()
    {
        (string, RunSettings)? sound = null;
        EqSimException? firstFailure = null;
        foreach (IGrouping<int, int> same in Enumerable.Range(0, cases.Count).GroupBy(variantOfCase))
        {
            Simulation probe;
            try
            {
                probe = variants[same.Key].Model.CreateSimulation(Options.Simulation, new SimulationResult());
            }
            catch (EqSimException failure)
            {
                firstFailure ??= failure;
                continue;
            }

            using (probe)
            {
                foreach (
                    Setting setting in same.SelectMany(row =>
                        columnsToSet[same.Key].Select(column => cases[row, column])
                    )
                )
                {
                    setting.ApplyTo(probe);
                }

                sound ??= (probe.Instance.Plan.Name, probe.Settings);
            }
        }

        return sound ?? throw firstFailure!;
    }

    private string Identity()
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(
            JsonValues.Object(json =>
            {
                TaskFormat.WriteWhatCounts(json, Options);
                json.WriteNumber("seed", Options.Simulation.Seed);
                json.WriteNumber("replications", Options.Replications);
                json.WriteTexts(
                    "models",
                    variants
                        .Select(variant => variant.Identity ?? variant.Model)
                        .Distinct<ISimulationSource>(ReferenceEqualityComparer.Instance)
                        .Select(model => model.Fingerprint)
                );
                json.WriteTexts("names", cases.Names);
            })
        );
        foreach (int[] rows in Enumerable.Range(0, cases.Count).Chunk(1024))
        {
            hash.AppendData(
                Encoding.UTF8.GetBytes(
                    string.Concat(
                        rows.SelectMany(row => cases.Names.Select((_, column) => cases[row, column].Value + '\0'))
                    )
                )
            );
        }

        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }
}

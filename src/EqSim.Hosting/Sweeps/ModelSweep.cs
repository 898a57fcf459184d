using System.Runtime.Intrinsics.X86;
using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Hosting.Caching;
using EqSim.Runtime;
using EqSim.Runtime.Output;
using EqSim.Studies.Slurm;
using EqSim.Studies.Sweeps;

namespace EqSim.Hosting;

/// <summary>
/// Sweeps a model from its files. Unlike a loaded one, it can vary structural parameters, and run on a cluster.
/// </summary>
/// <param name="model">As for <see cref="ModelSources.Choose"/>.</param>
public sealed class ModelSweep(ModelSources sources, string? model)
{
    /// <summary>For all runs. A case's own values win.</summary>
    public IReadOnlyList<Setting> Settings { get; init; } = [];

    public Executor Executor { get; init; }

    public ModelCache? Cache { get; init; }

    /// <summary>
    /// If set, the runs are made as job arrays. That needs a <see cref="SweepOptions.StateFolder"/> which the nodes can
    /// reach.
    /// </summary>
    public SlurmOptions? Slurm { get; init; }

    /// <summary>Whether the state folder stays once the sweep is complete.</summary>
    public bool KeepsState { get; init; } = true;

    /// <summary>
    /// Receives the warnings of translation, and word of what takes time: further translations, native builds and
    /// Slurm's jobs.
    /// </summary>
    public Action<string> Say { get; init; } = _ => { };

    /// <summary>
    /// Starts a <see cref="SweepWorker"/> on the same sources. Without it, a model's own C code runs in this process.
    /// </summary>
    internal IReadOnlyList<string>? WorkerCommand { get; init; }

    /// <inheritdoc cref="TaskExecutables.Release"/>
    internal static string Release => Fingerprint.Of(ModelCache.ToolBuild)[..12];

    /// <summary>
    /// Translates the model once for each combination of the values that need it, and runs all cases.
    /// </summary>
    /// <param name="store">Is given the result while the state still exists.</param>
    /// <exception cref="EqSimException">
    /// The model is wrong in all cases, a name or a value does not fit it, the state folder is that of another sweep,
    /// or Slurm fails.
    /// </exception>
    public SweepResult Run(SweepCases cases, SweepOptions options, Action<SweepResult>? store = null)
    {
        var data = new DataFiles(options.Simulation.Files);
        var (variants, variantOfCase) = Translate(cases, data, options.Simulation.Cancellation);
        List<Variant> swept = variants.ConvertAll(variant => new Variant(
            variant.Model,
            variant.BuiltIn,
            variant.Identity
        ));
        using var sweep = new Sweep(cases, options, swept, row => variantOfCase[row], data);
        if (sweep.Outdated > 0)
        {
            Say(
                $"Making {Runtime.Text.Of(sweep.Outdated)} stored runs again, whose statistics an earlier release took from their rows"
            );
        }

        options.Progress?.Invoke(sweep.Progress);
        if (Slurm is null)
        {
            sweep.RunHere(sweep.Pending, Isolating(sweep, variants));
        }
        else
        {
            RunOnSlurm(sweep, variants, Slurm);
        }

        SweepResult result = sweep.Conclude();
        store?.Invoke(result);
        if (!KeepsState)
        {
            sweep.State?.Delete();
        }

        return result;
    }

    // Another process cannot read a pipe again, and has other files behind such names as /dev/stdin.
    private static bool CanBeReadAgain(string path) =>
        Directory.Exists(path)
        || (
            Path.GetFullPath(path) is var full
            && !OutputFile.IsDevice(full)
            && new FileInfo(File.ResolveLinkTarget(full, returnFinalTarget: true)?.FullName ?? full).Length > 0
        );

    private static ModelPlan? PlanOf(Translated translated) => (translated.Model as LoadedModel)?.Program.Plan;

    private void RunOnSlurm(Sweep sweep, List<Translated> variants, SlurmOptions slurm)
    {
        sweep.RunHere(Array.FindAll(sweep.Pending, run => variants[sweep.VariantOf(run)].Model is Rejected));
        var executables = new TaskExecutables(
            Release,
            (variant, path) => Build(variants[variant], path, sweep.Options.Simulation),
            variant => variants[variant].LeftToRuns
        );
        string jobName = "eqsim-" + Fingerprint.Of(sweep.State?.Folder ?? "")[..12];
        new SlurmSweep(sweep, slurm, jobName, executables, Say).Run();
    }

    // Null if threads will do, whose runs cost far less.
    private Func<ICaseRunner>? Isolating(Sweep sweep, List<Translated> variants)
    {
        var recipes = variants
            .Index()
            .Where(pair =>
                WorkerCommand is not null && pair.Item.Model is LoadedModel loaded && ForeignCode.CallsC(loaded.Program)
            )
            .ToDictionary(
                pair => pair.Index,
                pair => new Recipe(pair.Index, model, pair.Item.Settings, pair.Item.Model.Fingerprint)
            );
        return recipes.Count > 0 && sources.Paths.All(CanBeReadAgain)
            ? () => new IsolatedRunner(sweep, WorkerCommand!, recipes, Say)
            : null;
    }

    private (List<Translated> Variants, int[] VariantOfCase) Translate(
        SweepCases cases,
        DataFiles data,
        CancellationToken cancellation
    )
    {
        Setting[] Row(int row) => [.. cases.Names.Select((_, column) => cases[row, column])];
        Translated plain = Load([], data);

        // The model may be sound only with the values of a case.
        Translated guide = plain.Model is Rejected ? Load(Row(0), data) : plain;
        if (guide.Model is Rejected { Failure: var failure })
        {
            // No value mends a file that does not parse. Any other error is shown now, since trying all cases may take
            // long.
            _ = sources.Library;
            Say($"The first case cannot be translated: {failure.Error.Id}: {failure.Error.Message}");
        }

        ModelPlan? plan = PlanOf(guide);
        Dictionary<string, Translated> translations = new()
        {
            [""] = plain.Model is Rejected ? guide with { BuiltIn = [] } : plain,
        };
        Translated With(Setting[] structural)
        {
            string key = string.Join('\0', structural.Select(setting => $"{setting.Name}={setting.Value}"));
            if (!translations.TryGetValue(key, out Translated? translated))
            {
                cancellation.ThrowIfCancellationRequested();
                translations[key] = translated = Load(structural, data);
            }

            return translated;
        }

        List<Translated> variants = [];
        Dictionary<Translated, int> numbers = new(ReferenceEqualityComparer.Instance);
        int[] variantOfCase = new int[cases.Count];
        for (int row = 0; row < cases.Count; row++)
        {
            Setting[] settings = Row(row);
            Setting[] structural = Array.FindAll(settings, setting => plan is null || !setting.FitsAtRunTime(plan));
            Translated translated = With(structural);

            // One value may make the structure depend on another, as a switch does that brings in an array.
            while (
                structural.Length > 0
                && PlanOf(translated) is { } own
                && Array.FindAll(settings, setting => structural.Contains(setting) || !setting.FitsAtRunTime(own))
                    is var needed
                && needed.Length > structural.Length
            )
            {
                translated = With(structural = needed);
            }

            ISimulationSource identity = translated.Model;
            while (
                PlanOf(translated) is { } own
                && Setting.Unfit([.. settings.Except(structural)], own) is { Count: > 0 } unfit
            )
            {
                structural = [.. settings.Intersect([.. structural, .. unfit])];
                translated = With(structural);
            }

            if (!numbers.TryGetValue(translated, out variantOfCase[row]))
            {
                if (variants.Count == 1)
                {
                    Say(
                        $"Translating again for each value of {string.Join(", ", structural.Select(setting => setting.Name).DefaultIfEmpty("the cases"))}"
                    );
                }

                numbers[translated] = variantOfCase[row] = variants.Count;
                variants.Add(translated with { Identity = identity });
            }
        }

        variants
            .SelectMany(variant => (variant.Model as LoadedModel)?.Warnings ?? [])
            .Select(warning => warning.ToString())
            .Distinct()
            .ToList()
            .ForEach(Say);
        return (variants, variantOfCase);
    }

    // Each has sources of its own, so that the files which it has read are the same whether or not the others came from
    // the cache.
    private Translated Load(Setting[] own, DataFiles data)
    {
        Setting[] settings =
        [
            .. Settings.Where(shared => !own.Any(setting => shared.IsCoveredBy(setting.Name))),
            .. own,
        ];
        ModelSources from = own.Length == 0 ? sources : new ModelSources(sources.Paths, sources.LibraryFolders);
        string[] names = Array.ConvertAll(own, setting => setting.Name);
        try
        {
            return new Translated(
                new ModelLoader(from, Executor, Cache) { Files = data }.Load(model, settings),
                names,
                settings
            );
        }
        catch (EqSimException failure)
            when (failure.Kind != FailureKind.Usage && failure.Error.Code != ToolCodes.BadParameterFile)
        {
            return new Translated(new Rejected(failure), names, settings);
        }
    }

    // The nodes may have other processors than this machine. But the solvers must fuse multiplications as they do here,
    // or the last digits would differ.
    private void Build(Translated variant, string path, SimulationOptions options) =>
        NativeBuilder.Build(
            sources.Compile(model, [.. variant.Settings.Except(variant.LeftToRuns)], options.Files),
            sources,
            path,
            Fma.IsSupported ? "x86-64-v3" : null,
            SweepTask.Run,
            options.Cancellation
        );

    /// <param name="BuiltIn">The varied names among the settings.</param>
    private sealed record Translated(ISimulationSource Model, string[] BuiltIn, Setting[] Settings)
    {
        public ISimulationSource? Identity { get; init; }

        public IReadOnlyList<Setting> LeftToRuns => ((LoadedModel)Model).Settings;
    }

    /// <summary>Stands for a translation that has failed, so that its cases do.</summary>
    private sealed record Rejected(EqSimException Failure) : ISimulationSource
    {
        public string Fingerprint => Failure.Error.Message;

        public Simulation CreateSimulation(SimulationOptions? options = null, IResultSink? sink = null) =>
            throw new EqSimException(Failure.Diagnostics);
    }
}

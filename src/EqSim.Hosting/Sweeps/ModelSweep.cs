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
        var translator = new VariantTranslator(this, sources, model, data, options.Simulation.Cancellation);
        var (variants, variantOfCase) = translator.Translate(cases);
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
    private static bool CanBeReadAgain(string path)
    {
        if (Directory.Exists(path))
        {
            return true;
        }

        string full = Path.GetFullPath(path);
        return !OutputFile.IsDevice(full)
            && new FileInfo(File.ResolveLinkTarget(full, returnFinalTarget: true)?.FullName ?? full).Length > 0;
    }

    private void RunOnSlurm(Sweep sweep, List<TranslatedVariant> variants, SlurmOptions slurm)
    {
        sweep.RunHere(Array.FindAll(sweep.Pending, run => variants[sweep.VariantOf(run)].Model is RejectedModel));
        var executables = new TaskExecutables(
            Release,
            (variant, path) => Build(variants[variant], path, sweep.Options.Simulation),
            variant => variants[variant].LeftToRuns
        );
        string jobName = "eqsim-" + Fingerprint.Of(sweep.State?.Folder ?? "")[..12];
        new SlurmSweep(sweep, slurm, jobName, executables, Say).Run();
    }

    // Null if threads will do, whose runs cost far less.
    private Func<ICaseRunner>? Isolating(Sweep sweep, List<TranslatedVariant> variants)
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

    // The nodes may have other processors than this machine. But the solvers must fuse multiplications as they do here,
    // or the last digits would differ.
    private void Build(TranslatedVariant variant, string path, SimulationOptions options) =>
        NativeBuilder.Build(
            sources.Compile(model, [.. variant.Settings.Except(variant.LeftToRuns)], options.Files),
            sources,
            path,
            Fma.IsSupported ? "x86-64-v3" : null,
            SweepTask.Run,
            options.Cancellation
        );
}

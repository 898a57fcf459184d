using System.Diagnostics;
using EqSim.Causality;
using EqSim.CodeGen;
using EqSim.CommandLine;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Hosting.Caching;
using EqSim.Live;
using EqSim.Runtime;

namespace EqSim.Hosting;

/// <summary>Turns files into programs that run in this process.</summary>
/// <param name="cache">Null to neither read nor write one.</param>
public sealed class ModelLoader(ModelSources sources, Executor executor = Executor.Auto, ModelCache? cache = null)
{
    /// <summary>Over all loads, and the compiling that their runs have asked for.</summary>
    public PreparationTimes Times { get; } = new();

    /// <summary>Told of the data files that translation reads.</summary>
    public IFileWatch? Files { get; init; }

    /// <summary>Called when a load finds that the cache does not have its model.</summary>
    internal Action? BeforeTranslating { get; init; }

    /// <summary>Leaves each setting to run time where the model allows that, and builds the others in.</summary>
    /// <param name="model">As for <see cref="ModelSources.Choose"/>.</param>
    /// <exception cref="EqSimException">The model is wrong or not supported, or a setting does not fit it.</exception>
    public LoadedModel Load(string? model, IReadOnlyList<Setting>? settings = null)
    {
        LoadedModel loaded = Prepare(model, settings);
        long started = Stopwatch.GetTimestamp();
        TranslationHeap.AfterLoading();
        Times.Translate += Stopwatch.GetElapsedTime(started);
        return loaded;
    }

    // A method of its own, so that its locals no longer hold the translation when Load collects.
    private LoadedModel Prepare(string? model, IReadOnlyList<Setting>? settings)
    {
        long started = Stopwatch.GetTimestamp();
        var loading = new Loading(this, sources, model, new SettingCheck(settings ?? []));
        PhaseResult<TranslatedModel> result = Driver.Load(loading);
        TranslatedModel translated = result.Value
            ?? throw SettingCheck.Blame(new EqSimException(result.Failure), settings ?? []);
        Times.Translate += Stopwatch.GetElapsedTime(started);
        return loading.Finish(translated);
    }

    // What outlives the loading is made in methods of its own. A closure would keep all of a translation, and every
    // full collection would walk it.
    private static Func<string> Identifying(string model, List<Setting> builtIn, Func<ReadOnlyMemory<byte>> inputs) =>
        () => ModelCache.Identify(model, builtIn, inputs());

    private ReadOnlyMemory<byte> Inputs() => ModelCache.Describe(sources.Library, []);

    private TranslatedModel? FindStored(CacheRequest request) =>
        executor == Executor.Interpreted || cache?.FindModel(request) is not { } cached
            ? null
            : new TranslatedModel(
                cached.Plan,
                cached.Warnings,
                () => cached.Description,
                () =>
                {
                    var entry = new CacheEntry(cache, request, cached);
                    return (ProgramOf(cached.Plan, entry.Functions), entry);
                }
            );

    /// <param name="request">Null if the model must not be stored.</param>
    private TranslatedModel Adopt(
        TranslationUnit unit,
        PlannedModel planned,
        IReadOnlyList<Diagnostic> warnings,
        CacheRequest? request
    )
    {
        if (planned.Plan.Structure is not null)
        {
            ModelProgram ProgramFor(PlannedModel configuration) =>
                ProgramOf(configuration.Plan, configuration.Functions);
            return new TranslatedModel(planned.Plan, warnings, Inputs, () =>
                (Configurations.ProgramOf(new Formulator(unit), ProgramFor), null)
            );
        }

        CacheEntry? entry = null;
        if (cache is not null && request is not null && executor != Executor.Interpreted)
        {
            byte[] image = DeepRecursion.Run(() => PlanWriter.Write(planned.Plan));
            byte[] description = ModelCache.Describe(sources.Library, warnings);
            entry = new CacheEntry(cache, request, description, image, planned.Functions);
        }

        return new TranslatedModel(planned.Plan, warnings, Inputs, () =>
            (ProgramOf(planned.Plan, planned.Functions), entry)
        );
    }

    private ModelProgram ProgramOf(ModelPlan plan, IReadOnlyList<ScalarFunction> functions)
    {
        if (executor != Executor.Compiled)
        {
            return new ModelProgram(plan, functions, executor == Executor.Auto ? IlCompiler.For(functions) : null);
        }

        CompiledCode code = Times.Compiling(() => DeepRecursion.Run(() => new IlCompiler(functions).CompileAll(plan)));
        return new ModelProgram(plan, code) { Definitions = functions };
    }

    /// <param name="Inputs">Gives a description that lists the files which were read.</param>
    private sealed record TranslatedModel(
        ModelPlan Plan,
        IReadOnlyList<Diagnostic> Warnings,
        Func<ReadOnlyMemory<byte>> Inputs,
        Func<(ModelProgram Program, CacheEntry? Entry)> MakeProgram
    );

    /// <summary>Serves the driver during one load.</summary>
    private sealed class Loading(ModelLoader loader, ModelSources sources, string? model, SettingCheck settings)
        : IModelHost<TranslatedModel>
    {
        private CacheRequest? request;
        private Decisions taken = Decisions.None;
        private Func<string>? provenance;
        private bool hasOpened;

        public TranslatedModel? FindStored(Decisions decisions)
        {
            request = new CacheRequest(sources, model, settings.BuiltIn(decisions));
            return loader.FindStored(request);
        }

        // More than the source files goes into a model that makes an impure call, such as the size of a table in a data
        // file.
        public TranslationUnit Open(Decisions decisions)
        {
            if (!hasOpened)
            {
                hasOpened = true;
                loader.BeforeTranslating?.Invoke();
            }

            return sources.Open(model, settings.BuiltIn(decisions), loader.Files, onImpureCall: () => request = null);
        }

        public TranslatedModel Adopt(TranslationUnit unit, PlannedModel planned, IReadOnlyList<Diagnostic> warnings) =>
            loader.Adopt(unit, planned, warnings, request);

        public PhaseResult<TranslatedModel> CheckSettings(PhaseResult<TranslatedModel> translated, Decisions decisions)
        {
            taken = decisions;
            if (translated.Value is not { } found)
            {
                return settings.Review(translated, decisions);
            }

            // The stored state of a sweep names its models by what had to be built in, and not by what merely serves
            // better so.
            if (SettingCheck.HasOnlyRequired(decisions))
            {
                provenance = Identifying(found.Plan.Name, settings.Required(decisions), found.Inputs);
            }

            return settings.Review(found.Plan, decisions) is { Count: > 0 } needed
                ? new PhaseResult<TranslatedModel>(null, needed, [])
                : translated;
        }

        public LoadedModel Finish(TranslatedModel translated)
        {
            var (program, entry) = translated.MakeProgram();
            return new(program, settings.Without(settings.BuiltIn(taken)), translated.Warnings)
            {
                Entry = entry,
                Provenance = provenance!,
                OutsideProvenance = SettingCheck.HasOnlyRequired(taken)
                    ? null
                    : settings.Without(settings.Required(taken)),
            };
        }
    }
}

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

    private static Action<byte[]> Storing(ModelCache target, CacheRequest request, Lazy<byte[]> description) =>
        assembly => target.StoreModel(request, description.Value, assembly);

    private ReadOnlyMemory<byte> Inputs() => ModelCache.Describe(sources.Library, [], []);

    private TranslatedModel? FindStored(CacheRequest request) =>
        executor == Executor.Interpreted || cache?.FindModel(request) is not { } cached
            ? null
            : new TranslatedModel(
                cached.Plan,
                cached.Warnings,
                () => cached.Description,
                () =>
                    cached.Assembly.Length > 0
                        ? new ModelProgram(cached.Plan, CodeLoader.Load(cached.Assembly))
                        : ProgramOf(cached.Plan, [], assembly =>
                            cache.StoreModel(request, cached.Description, assembly)
                        )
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
            return new TranslatedModel(planned.Plan, warnings, Inputs, () =>
                Configurations.ProgramOf(new Formulator(unit), configuration =>
                    ProgramOf(configuration.Plan, configuration.Functions, null)
                )
            );
        }

        Action<byte[]>? store = cache is null || request is null ? null : Storing(cache, request, planned, warnings);
        return new TranslatedModel(planned.Plan, warnings, Inputs, () =>
            ProgramOf(planned.Plan, planned.Functions, store)
        );
    }

    private Action<byte[]> Storing(
        ModelCache target,
        CacheRequest request,
        PlannedModel planned,
        IReadOnlyList<Diagnostic> warnings
    )
    {
        ModelPlan plan = planned.Plan;
        var description = new Lazy<byte[]>(() =>
            ModelCache.Describe(sources.Library, DeepRecursion.Run(() => PlanWriter.Write(plan)), warnings)
        );

        // A short run never compiles. Functions can be kept only as code, but a plan without any is all that the
        // interpreter needs.
        if (executor != Executor.Interpreted && planned.Functions.Count == 0)
        {
            target.StoreModel(request, description.Value, []);
        }

        return Storing(target, request, description);
    }

    private ModelProgram ProgramOf(ModelPlan plan, IReadOnlyList<ScalarFunction> functions, Action<byte[]>? store) =>
        executor == Executor.Compiled
            ? new ModelProgram(plan, Compile(plan, functions, store)) { Definitions = functions }
            : new ModelProgram(
                plan,
                functions,
                executor == Executor.Auto ? () => Compile(plan, functions, store) : null
            );

    private CompiledCode Compile(ModelPlan plan, IReadOnlyList<ScalarFunction> functions, Action<byte[]>? store) =>
        Times.Compiling(() =>
        {
            string source = DeepRecursion.Run(() =>
                ModelCodeEmitter.Emit(plan, functions, ModelCodeEmitter.DefaultClassName)
            );
            if (cache?.FindAssembly(source) is not { } assembly)
            {
                assembly = DeepRecursion.Run(() => CSharpCompiler.Compile(source));
                cache?.StoreAssembly(source, assembly);
            }

            store?.Invoke(assembly);
            return CodeLoader.Load(assembly);
        });

    /// <param name="Inputs">Gives a description that lists the files which were read.</param>
    private sealed record TranslatedModel(
        ModelPlan Plan,
        IReadOnlyList<Diagnostic> Warnings,
        Func<ReadOnlyMemory<byte>> Inputs,
        Func<ModelProgram> MakeProgram
    );

    /// <summary>Serves the driver during one load.</summary>
    private sealed class Loading(ModelLoader loader, ModelSources sources, string? model, SettingCheck settings)
        : IModelHost<TranslatedModel>
    {
        private CacheRequest? request;
        private Decisions taken = Decisions.None;
        private Func<string>? provenance;

        public TranslatedModel? FindStored(Decisions decisions)
        {
            request = new CacheRequest(sources, model, settings.BuiltIn(decisions));
            return loader.FindStored(request);
        }

        // More than the source files goes into a model that makes an impure call, such as the size of a table in a data
        // file.
        public TranslationUnit Open(Decisions decisions) =>
            sources.Open(model, settings.BuiltIn(decisions), loader.Files, onImpureCall: () => request = null);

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

        public LoadedModel Finish(TranslatedModel translated) =>
            new(translated.MakeProgram(), settings.Without(settings.BuiltIn(taken)), translated.Warnings)
            {
                Provenance = provenance!,
                OutsideProvenance = SettingCheck.HasOnlyRequired(taken)
                    ? null
                    : settings.Without(settings.Required(taken)),
            };
    }
}

using System.Diagnostics;
using EqSim.Causality;
using EqSim.CodeGen;
using EqSim.CommandLine;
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
        List<Setting> builtIn = [], remaining = [.. settings ?? []];
        Variant variant;
        EqSimException? withoutSettings = null;
        while (true)
        {
            List<Setting> structural;
            try
            {
                variant = Find(model, builtIn);
                ModelPlan plan = variant.Plan;
                structural = remaining.FindAll(setting => !setting.FitsAtRunTime(plan));
                if (structural.Count == 0)
                {
                    break;
                }
            }
            catch (EqSimException failure) when (remaining.Count > 0 && builtIn.Count == 0 && failure.Kind != FailureKind.Usage)
            {
                // The model may be sound only with the values given.
                (structural, withoutSettings) = (remaining, failure);
            }
            catch (EqSimException failure) when (withoutSettings is not null && (failure.Kind == FailureKind.Usage || failure.Error.Code == ToolCodes.BadParameterFile))
            {
                // An input cannot be built in, and saying so would hide what is wrong with the model.
                throw withoutSettings;
            }

            (builtIn, remaining) = ([.. builtIn, .. structural], [.. remaining.Except(structural)]);
        }

        // The stored state of a sweep names its models by what had to be built in, and not by what merely serves better so.
        Func<string> provenance = Identifying(variant.Plan.Name, builtIn, variant.Inputs);
        List<Setting> left = remaining;
        while (Setting.Unfit(left, variant.Plan) is { Count: > 0 } unfit)
        {
            left = [.. left.Except(unfit)];
            variant = Find(model, [.. builtIn, .. remaining.Except(left)]);
        }

        Times.Translate += Stopwatch.GetElapsedTime(started);
        return new LoadedModel(variant.MakeProgram(), left, variant.Warnings)
        {
            Provenance = provenance,
            OutsideProvenance = left == remaining ? null : remaining,
        };
    }

    // What outlives the loading is made in methods of its own. A closure would keep all of a translation, and every full collection would walk it.
    private static Func<string> Identifying(string model, List<Setting> builtIn, Func<ReadOnlyMemory<byte>> inputs) => () => ModelCache.Identify(model, builtIn, inputs());

    private static Action<byte[]> Storing(ModelCache target, CacheRequest request, Lazy<byte[]> description) => assembly => target.StoreModel(request, description.Value, assembly);

    private ReadOnlyMemory<byte> Inputs() => ModelCache.Describe(sources.Library, [], []);

    private Variant Find(string? model, List<Setting> builtIn)
    {
        var request = new CacheRequest(sources, model, builtIn);
        if (executor != Executor.Interpreted && cache?.FindModel(request) is { } cached)
        {
            return new Variant(cached.Plan, cached.Warnings, () => cached.Description, () => cached.Assembly.Length > 0
                ? new ModelProgram(cached.Plan, CodeLoader.Load(cached.Assembly))
                : ProgramOf(cached.Plan, [], assembly => cache.StoreModel(request, cached.Description, assembly)));
        }

        var translated = new ModelTranslation(sources, model, builtIn);
        Translation translation = translated.Pipeline.Causalize();
        if (translated.Pipeline.Formulator is { } formulator)
        {
            return new Variant(translation.Plan, translation.Warnings, Inputs, () =>
                Configurations.ProgramOf(formulator, configuration => ProgramOf(configuration.Plan, configuration.Functions, null)));
        }

        Action<byte[]>? store = cache is null || !translated.IsRepeatable ? null : Storing(cache, request, translated.Pipeline, translation);
        return new Variant(translation.Plan, translation.Warnings, Inputs, () => ProgramOf(translation.Plan, translation.Functions, store));
    }

    private Action<byte[]> Storing(ModelCache target, CacheRequest request, Pipeline pipeline, Translation translation)
    {
        var description = new Lazy<byte[]>(() => ModelCache.Describe(sources.Library, pipeline.WriteImage(), translation.Warnings));

        // A short run never compiles. Functions can be kept only as code, but a plan without any is all that the interpreter needs.
        if (executor != Executor.Interpreted && translation.Functions.Count == 0)
        {
            target.StoreModel(request, description.Value, []);
        }

        return Storing(target, request, description);
    }

    private ModelProgram ProgramOf(ModelPlan plan, IReadOnlyList<ScalarFunction> functions, Action<byte[]>? store) => executor == Executor.Compiled
        ? new ModelProgram(plan, Compile(plan, functions, store)) { Definitions = functions }
        : new ModelProgram(plan, functions, executor == Executor.Auto ? () => Compile(plan, functions, store) : null);

    private CompiledCode Compile(ModelPlan plan, IReadOnlyList<ScalarFunction> functions, Action<byte[]>? store) => Times.Compiling(() =>
    {
        string source = Pipeline.Guarded(() => ModelCodeEmitter.Emit(plan, functions, ModelTranslation.ClassName));
        if (cache?.FindAssembly(source) is not { } assembly)
        {
            assembly = Pipeline.Guarded(() => CSharpCompiler.Compile(source));
            cache?.StoreAssembly(source, assembly);
        }

        store?.Invoke(assembly);
        return CodeLoader.Load(assembly);
    });

    /// <param name="Inputs">Gives a description that lists the files which were read.</param>
    private sealed record Variant(ModelPlan Plan, IReadOnlyList<Diagnostic> Warnings, Func<ReadOnlyMemory<byte>> Inputs, Func<ModelProgram> MakeProgram);
}

using System.Diagnostics;
using EqSim.Causality;
using EqSim.CodeGen;
using EqSim.Equations;
using EqSim.Hosting.Caching;
using EqSim.Live;
using EqSim.Runtime.CommandLine;
using EqSim.Runtime.Output;

namespace EqSim.Hosting;

/// <summary>A model that is ready to run.</summary>
/// <param name="Settings">Those that are still to be applied to each simulation.</param>
public sealed record LoadedModel(ModelProgram Program, IReadOnlyList<Setting> Settings, IReadOnlyList<Diagnostic> Warnings);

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

        Times.Translate += Stopwatch.GetElapsedTime(started);
        return new LoadedModel(variant.MakeProgram(), remaining, variant.Warnings);
    }

    private Variant Find(string? model, List<Setting> builtIn)
    {
        var request = new CacheRequest(sources, model, builtIn);
        if (executor != Executor.Interpreted && cache?.FindModel(request) is { } cached)
        {
            return new Variant(cached.Plan, cached.Warnings, () => new ModelProgram(cached.Plan, CodeLoader.Load(cached.Assembly)));
        }

        var translated = new ModelTranslation(sources, model, builtIn);
        Translation translation = translated.Pipeline.Causalize();
        void Store(byte[] assembly) => cache?.StoreModel(request, translated.Pipeline.WriteImage(), assembly, translation.Warnings);
        return new Variant(translation.Plan, translation.Warnings, () => translated.Pipeline.Formulator is { } formulator
            ? Configurations.ProgramOf(formulator, configuration => ProgramOf(configuration, null))
            : ProgramOf(translation, translated.IsRepeatable ? Store : null));
    }

    private ModelProgram ProgramOf(Translation translation, Action<byte[]>? store) => executor == Executor.Compiled
        ? new ModelProgram(translation.Plan, Compile(translation, store))
        : new ModelProgram(translation.Plan, translation.Functions, executor == Executor.Auto ? () => Compile(translation, store) : null);

    private CompiledCode Compile(Translation translation, Action<byte[]>? store)
    {
        long started = Stopwatch.GetTimestamp();
        string source = Pipeline.Guarded(() => ModelCodeEmitter.Emit(translation, ModelTranslation.ClassName));
        if (cache?.FindAssembly(source) is not { } assembly)
        {
            assembly = Pipeline.Guarded(() => CSharpCompiler.Compile(source));
            cache?.StoreAssembly(source, assembly);
        }

        store?.Invoke(assembly);
        CompiledCode code = CodeLoader.Load(assembly);
        Times.Compile += Stopwatch.GetElapsedTime(started);
        return code;
    }

    private sealed record Variant(ModelPlan Plan, IReadOnlyList<Diagnostic> Warnings, Func<ModelProgram> MakeProgram);
}

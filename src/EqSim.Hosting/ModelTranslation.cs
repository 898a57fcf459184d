using EqSim.CodeGen;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Runtime;

namespace EqSim.Hosting;

/// <summary>The pipeline of one model, with values that are built into it.</summary>
public sealed class ModelTranslation
{
    /// <summary>The class that holds the generated code.</summary>
    public const string ClassName = "ModelCode";

    /// <summary>Flattens at once; the later phases run when they are asked for.</summary>
    /// <exception cref="EqSimException">The model is wrong, or a setting does not fit it.</exception>
    public ModelTranslation(ModelSources sources, string? model, IReadOnlyList<Setting> settings)
    {
        var options = new FlattenOptions
        {
            Overrides = settings.ToDictionary(setting => setting.Name, setting => setting.Value),
            AllowsBuiltinExternals = true,
            OnImpureCall = () => IsRepeatable = false,
            OnLargeModel = TranslationHeap.BeforeFlattening,
        };
        Pipeline = new Pipeline(sources.Library, Pipeline.Guarded(() => sources.Choose(model)), options);
        try
        {
            TranslationHeap.AfterFlattening(Pipeline.Flatten().Variables.Count);
        }
        catch (EqSimException failure) when (Culprit(failure, settings) is { } setting)
        {
            throw setting.Blamed(failure);
        }
    }

    public Pipeline Pipeline { get; }

    /// <summary>False if more than the source files went into it, such as the size of a table in a data file.</summary>
    public bool IsRepeatable { get; private set; } = true;

    private static Setting? Culprit(EqSimException failure, IReadOnlyList<Setting> settings) =>
        failure.Kind == FailureKind.Usage ? settings.FirstOrDefault(setting => failure.Error.Message.StartsWith($"'{setting.Name}'", StringComparison.Ordinal)) : null;
}

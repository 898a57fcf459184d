using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Compiler;

/// <summary>
/// A model to translate, with the settings that are built into it, and what has been made of it so far.
/// </summary>
public sealed class TranslationUnit(ModelLibrary library, string modelName, FlattenOptions options)
{
    public ModelLibrary Library { get; } = library;

    public string ModelName { get; } = modelName;

    public FlattenOptions Options { get; } = options;

    internal ConfigurationCache Cache { get; } = new(options.OnFlattened);

    /// <summary>For flattening one configuration. The files that it reads count for the run that asks.</summary>
    internal FlattenOptions OptionsFor(IStructure structure, ISituation situation) =>
        Options with
        {
            Structure = structure,
            Files = situation.Files ?? Options.Files,
        };

    /// <summary>Runs a phase with room for deep recursion, and blames a lack of memory on the model's size.</summary>
    internal PhaseResult<T> Run<T>(Func<PhaseResult<T>> phase)
        where T : class
    {
        PhaseResult<T> result = DeepRecursion.Run(phase);
        return result.Error?.Code != LimitCodes.RunOutOfMemory ? result : result with { Diagnostics = [TooLarge()] };
    }

    private Diagnostic TooLarge() =>
        new(
            LimitCodes.TranslationOutOfMemory,
            $"Translating '{ModelName}' needs more memory than there is.",
            ModelCatalog.SpanOf(Library, ModelName).Locate(),
            "Check its sizes. A model takes about 2 KB for each variable."
        );
}

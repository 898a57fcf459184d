using EqSim.Causality;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Cli;

/// <summary>
/// Half of a small library model's translation goes into first calls, for which the runtime loads types and compiles
/// generic code. A tiny model that is translated on another core gets to most of those calls first.
/// </summary>
internal static class TranslationRehearsal
{
    private const string File = "Rehearsal.mo";

    // Without precompiled code the rehearsal would take longer than most translations.
    private static bool Pays =>
        Environment.ProcessorCount > 1 && AppContext.TryGetSwitch("EqSim.IsPrecompiled", out bool isSet) && isSet;

    public static void Start(CancellationToken cancellation)
    {
        if (Pays)
        {
            new Thread(() => TranslateIfPossible(cancellation)) { IsBackground = true }.Start();
        }
    }

    internal static PhaseResult<PlannedModel> Translate(CancellationToken cancellation)
    {
        using var text = new StreamReader(typeof(TranslationRehearsal).Assembly.GetManifestResourceStream(File)!);
        var library = ModelLibrary.FromText(text.ReadToEnd(), File);
        return new ModelCompilation(
            library,
            "Rehearsal.Plant",
            new FlattenOptions { Cancellation = cancellation }
        ).Planned;
    }

    private static void TranslateIfPossible(CancellationToken cancellation)
    {
        try
        {
            DeepRecursion.Run(() => Translate(cancellation));
        }
        catch (Exception failure) when (failure is EqSimException or OutOfMemoryException or OperationCanceledException)
        {
            // The real translation is over, or has taken all memory and says so itself.
        }
    }
}

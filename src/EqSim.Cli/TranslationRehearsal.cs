using EqSim.Causality;
using EqSim.CodeGen;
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

    /// <param name="andRuns">
    /// Whether to run the model too, for the first calls of the runtime and of its compiler.
    /// </param>
    public static void Start(bool andRuns, CancellationToken cancellation)
    {
        if (Pays)
        {
            new Thread(() => RehearseIfPossible(andRuns, cancellation)) { IsBackground = true }.Start();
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

    internal static SimulationStatistics Run(PlannedModel planned, CancellationToken cancellation)
    {
        var program = new ModelProgram(planned.Plan, planned.Functions, IlCompiler.For(planned.Functions));
        var options = new SimulationOptions
        {
            Interval = 1,
            Warn = _ => { },
            Cancellation = cancellation,
        };
        using var simulation = new Simulation(program, options, new SimulationResult());
        simulation.Run();
        return simulation.Statistics;
    }

    private static void RehearseIfPossible(bool andRuns, CancellationToken cancellation)
    {
        try
        {
            if (DeepRecursion.Run(() => Translate(cancellation)).Value is { } planned && andRuns)
            {
                DeepRecursion.Run(() => Run(planned, cancellation));
            }
        }
        catch (Exception failure) when (failure is EqSimException or OutOfMemoryException or OperationCanceledException)
        {
            // The real translation is over, or has taken all memory and says so itself.
        }
    }
}

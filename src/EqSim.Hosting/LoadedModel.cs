using EqSim.Equations;
using EqSim.Hosting.Caching;
using EqSim.Runtime;

namespace EqSim.Hosting;

/// <summary>A model that is ready to run.</summary>
/// <param name="Settings">Those that are still to be applied to each simulation.</param>
public sealed record LoadedModel(
    ModelProgram Program,
    IReadOnlyList<Setting> Settings,
    IReadOnlyList<Diagnostic> Warnings
) : ISimulationSource
{
    string ISimulationSource.Fingerprint =>
        Fingerprint.Of([
            Provenance(),
            .. (OutsideProvenance ?? Settings).Select(setting => $"{setting.Name}={setting.Value}"),
        ]);

    /// <summary>Null if the model is not in the cache.</summary>
    internal CacheEntry? Entry { get; init; }

    /// <summary>Tells the sources and the values that went into the program.</summary>
    internal Func<string> Provenance { get; init; } = () => Guid.NewGuid().ToString();

    /// <summary>
    /// The settings that the provenance does not tell, if some of them went into the program all the same.
    /// </summary>
    internal IReadOnlyList<Setting>? OutsideProvenance { get; init; }

    /// <summary>A run with these settings that has not begun.</summary>
    public Simulation CreateSimulation(SimulationOptions? options = null, IResultSink? sink = null)
    {
        var simulation = new Simulation(Program, options, sink);
        foreach (Setting setting in Settings)
        {
            setting.ApplyTo(simulation);
        }

        return simulation;
    }
}

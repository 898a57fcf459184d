namespace EqSim;

/// <summary>
/// A model with values for its parameters and inputs, of which any number of runs can be made. Studies ask it
/// questions.
/// </summary>
public interface ISimulationSource
{
    /// <summary>Differs if the model or its values do. A sweep resumes only from the state of the same.</summary>
    string Fingerprint { get; }

    /// <summary>A run that has not begun. Several threads may ask at once.</summary>
    Simulation CreateSimulation(SimulationOptions? options = null, IResultSink? sink = null);
}

namespace EqSim;

/// <summary>A value that an input takes at some time of a run.</summary>
public sealed record InputChange(double Time, string Name, double Value);

/// <summary>Where to look for a stationary point, and what it must achieve.</summary>
public record SteadyOptions
{
    /// <summary>
    /// The start time, the solver that leads up to <see cref="At"/>, the variables to report, and where warnings go.
    /// </summary>
    public SimulationOptions Simulation { get; init; } = new();

    /// <summary>The model is first simulated up to this time; by default it is only initialised.</summary>
    public double? At { get; init; }

    /// <summary>What happens to the inputs on the way to <see cref="At"/>.</summary>
    public IReadOnlyList<InputChange> Changes { get; init; } = [];

    /// <summary>The values that variables must have, by name.</summary>
    public IReadOnlyDictionary<string, double> Targets { get; init; } = new Dictionary<string, double>();

    /// <summary>
    /// The inputs and parameters that are adjusted to reach the targets, one for each; by default the model's inputs.
    /// </summary>
    public IReadOnlyList<string> Trim { get; init; } = [];
}

/// <summary>Where to linearise, and between which signals.</summary>
public sealed record LinearizationOptions : SteadyOptions
{
    /// <summary>Whether to find a stationary point first. Targets need that.</summary>
    public bool IsSteady { get; init; }

    /// <summary>
    /// Whether to give the discrete-time model, sampled parts included, over the common period of all clocks. It
    /// implies <see cref="IsSteady"/>.
    /// </summary>
    public bool IsSampled { get; init; }

    /// <summary>Names or patterns of Real inputs, or names of parameters; by default the model's inputs.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];

    /// <summary>Names or patterns of any Real variables; by default the model's outputs.</summary>
    public IReadOnlyList<string> Outputs { get; init; } = [];
}

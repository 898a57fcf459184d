using EqSim.Equations;
using EqSim.Numerics;

namespace EqSim;

/// <summary>How to run. What is left null comes from the model's experiment annotation.</summary>
public sealed record SimulationOptions
{
    public double? StartTime { get; init; }

    public double? StopTime { get; init; }

    /// <summary>Between two rows of the result; by default a 500th of the run.</summary>
    public double? Interval { get; init; }

    /// <summary>Relative; by default 1e-6.</summary>
    public double? Tolerance { get; init; }

    /// <summary>One of <see cref="Integrators.Names"/>.</summary>
    public string Solver { get; init; } = "auto";

    /// <summary>Makes a solver of your own, which takes the place of <see cref="Solver"/>.</summary>
    public Func<IIntegrator>? Integrator { get; init; }

    /// <summary>
    /// The step of a fixed-step solver, by default the interval; the quantum of a quantised-state one; the longest step
    /// of any other.
    /// </summary>
    public double? Step { get; init; }

    /// <summary>Chooses the numbers of all random streams. Runs with the same seed are the same.</summary>
    public long Seed { get; init; }

    /// <summary>At most this many share the long loops of a large model. The results do not depend on it.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>
    /// Names, or patterns with *, of the variables to record. By default all that are public and no parameters.
    /// </summary>
    public IReadOnlyList<string> Select { get; init; } = [];

    /// <summary>Receives what the model prints.</summary>
    public Action<string> Print { get; init; } = Console.WriteLine;

    public Action<Diagnostic> Warn { get; init; } = Console.Error.WriteLine;

    /// <summary>Receives the time after every step.</summary>
    public Action<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Is told of the files that the model touches, and may keep it from them.</summary>
    public IFileWatch? Files { get; init; }
}

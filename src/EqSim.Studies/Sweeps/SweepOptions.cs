namespace EqSim;

/// <param name="Done">The failed and the resumed runs are among them.</param>
/// <param name="Resumed">Those that were found in the state folder.</param>
public readonly record struct SweepProgress(int Done, int Failed, int Resumed, int Total);

/// <summary>How to run a sweep, and what to keep of each run.</summary>
public sealed record SweepOptions
{
    /// <summary>
    /// For every run. Its selection names the columns. A run's warnings go to <see cref="SweepRun.Message"/>, and
    /// printed lines come from several threads.
    /// </summary>
    public SimulationOptions Simulation { get; init; } = new();

    /// <summary>How many runs go on at once; by default one for each core. The results do not depend on it.</summary>
    public int? Workers { get; init; }

    /// <summary>
    /// Each case is run this many times, with seeds that count up from that of <see cref="Simulation"/>.
    /// </summary>
    public int Replications { get; init; } = 1;

    /// <summary>Each gives a further column for each variable, such as <c>max(x)</c>.</summary>
    public IReadOnlyList<Statistic> Statistics { get; init; } = [];

    /// <summary>
    /// Whether to keep enough of the first twelve variables' trajectories for <see cref="SweepResult.Bands"/>.
    /// </summary>
    public bool KeepsBands { get; init; }

    /// <summary>Gets each run's whole result as a CSV file.</summary>
    public string? TrajectoryFolder { get; init; }

    /// <summary>Finished runs are noted there, and the same sweep does not run them again.</summary>
    public string? StateFolder { get; init; }

    /// <summary>Whether to discard what the state folder holds.</summary>
    public bool Restarts { get; init; }

    /// <summary>A run that takes longer fails.</summary>
    public TimeSpan? Timeout { get; init; }

    /// <summary>Is called now and then, on the thread that started the sweep.</summary>
    public Action<SweepProgress>? Progress { get; init; }
}

namespace EqSim;

/// <summary>How a sweep uses a Slurm cluster.</summary>
public sealed record SlurmOptions
{
    /// <summary>
    /// The runs are shared out among at most this many tasks, and no more than the cluster allows in one array.
    /// </summary>
    public int Tasks { get; init; } = 100;

    /// <summary>Further options of sbatch, one word each, as in <c>--partition=short</c>.</summary>
    public IReadOnlyList<string> Sbatch { get; init; } = [];
}

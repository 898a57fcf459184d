using System.Text.RegularExpressions;

namespace EqSim.Studies.Slurm;

/// <summary>An array of tasks. Each cluster counts its own jobs.</summary>
/// <param name="Cluster">Null for that of this machine.</param>
internal sealed record SlurmJob(string? Cluster, string Number)
{
    public override string ToString() => Cluster is null ? Number : $"{Number} on {Cluster}";
}

/// <summary>One task of an array, as squeue shows it.</summary>
/// <param name="Partitions">Those in which it may run, between commas.</param>
internal sealed partial record SlurmTask(SlurmJob Job, string Index, string State, string Reason, string Partitions)
{
    // squeue(1), "Job state codes". From any other state, a job goes on or can.
    private static readonly string[] FinalStates =
    [
        "BOOT_FAIL",
        "CANCELLED",
        "COMPLETED",
        "DEADLINE",
        "FAILED",
        "NODE_FAIL",
        "OUT_OF_MEMORY",
        "PREEMPTED",
        "REVOKED",
        "TIMEOUT",
    ];

    public bool HasEnded => FinalStates.Contains(State);

    public bool WaitsForReason => State == "PENDING" && Reason is not ("" or "None" or "WaitingForScheduling");

    /// <summary>
    /// Whether it asks for what no wait will bring. Of several partitions, the reason may hold for only one.
    /// </summary>
    public bool CannotStart => WaitsForReason && LastingReason().IsMatch(Reason) && !Partitions.Contains(',');

    // squeue(1), "Job reason codes". PartitionNodeLimit is not among them, since it may also mean that nodes are down.
    [GeneratedRegex(
        @"\A(DependencyNeverSatisfied|BadConstraints|Invalid(Account|QOS)|PartitionTimeLimit|(Assoc|QOS)Max\w+PerJob(Limit)?)\z"
    )]
    private static partial Regex LastingReason();
}

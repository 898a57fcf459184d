using System.Text.RegularExpressions;
using EqSim.Equations;

namespace EqSim.Studies.Slurm;

/// <summary>
/// The user's options for sbatch, with the choice of clusters apart, since Slurm's other commands need that too.
/// </summary>
/// <param name="Clusters">Names between commas, or "all"; null for the cluster of this machine.</param>
internal sealed partial record SbatchOptions(IReadOnlyList<string> Words, string? Clusters)
{
    /// <summary>sbatch reads both, and the other commands only the second.</summary>
    public static readonly string[] ClusterVariables = ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"];

    // With those of the first line, the array would not be submitted, or not be found again. The others would be
    // overridden.
    private static readonly string[] Unfit =
    [
        "--wrap",
        "--wait",
        "--test-only",
        "--quiet",
        "--uid",
        "--help",
        "--usage",
        "--version",
        "--clusters",
        "--array",
        "--job-name",
        "--output",
        "--requeue",
    ];

    /// <summary>The clusters that are known before a job has been submitted. Null is that of this machine.</summary>
    public IEnumerable<string?> Named =>
        (Clusters?.Split(',', StringSplitOptions.TrimEntries) ?? new string?[1]).Where(name =>
            name?.ToUpperInvariant() is not ("ALL" or "")
        );

    /// <exception cref="Equations.EqSimException">An option would lose the jobs.</exception>
    public static SbatchOptions Read(IReadOnlyList<string> given)
    {
        string[] words = [.. given.Where(word => !ClusterOption().IsMatch(word))];

        // sbatch takes the start of an option for the whole.
        if (
            Array.Find(words, word =>
                !word.StartsWith("--", StringComparison.Ordinal)
                || Array.Exists(Unfit, option => option.StartsWith(word.Split('=')[0], StringComparison.Ordinal))
            ) is
            { } unfit
        )
        {
            throw new EqSimException(
                ToolCodes.BadArgument,
                $"{unfit} cannot be passed on to sbatch",
                hint: "give long options such as partition=short, time=30 or clusters=NAME"
            );
        }

        string? chosen = given
            .Select(word => ClusterOption().Match(word))
            .LastOrDefault(match => match.Success)
            ?.Groups["names"]
            .Value;
        string? inherited = ClusterVariables
            .Select(Environment.GetEnvironmentVariable)
            .FirstOrDefault(names => !string.IsNullOrWhiteSpace(names));
        return new SbatchOptions(words, chosen ?? inherited);
    }

    [GeneratedRegex(@"\A(--clusters?[= ]|--?M[= ]|-M)(?<names>[^= ].*)\z")]
    private static partial Regex ClusterOption();
}

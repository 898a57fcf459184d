using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Studies.Slurm;

/// <summary>
/// Slurm's commands, for the jobs of one name. A cluster of null is that of this machine. No shell is involved.
/// </summary>
internal sealed partial class SlurmClient(string jobName)
{
    // slurm.conf(5).
    private const int DefaultArraySize = 1001;

    /// <summary>The most tasks that one array may have, with indices from 0.</summary>
    public static int LargestArray(string? cluster)
    {
        try
        {
            return ArrayLimit()
                .Matches(Run("scontrol", cluster, "show", "config"))
                .Select(limit => int.Parse(limit.Groups[1].Value, CultureInfo.InvariantCulture))
                .DefaultIfEmpty(DefaultArraySize)
                .Min();
        }
        catch (EqSimException)
        {
            // A site may keep its configuration to itself. If the default is too much there, sbatch says so.
            return DefaultArraySize;
        }
    }

    /// <summary>
    /// Later options win, so the user's come first. Of several clusters, sbatch chooses one, and names it.
    /// </summary>
    public SlurmJob Submit(int tasks, SbatchOptions options, string script, params string[] words)
    {
        string answer = Run(
            "sbatch",
            options.Clusters,
            [
                .. options.Words,
                "--parsable",
                $"--array=0-{Text.Of(tasks - 1)}",
                $"--job-name={jobName}",
                "--no-requeue",
                "--output=/dev/null",
                script,
                .. words,
            ]
        );
        return JobNumber().Match(answer) is { Success: true, Groups: [_, var number, var cluster] }
            ? new SlurmJob(cluster.Success ? cluster.Value : options.Named.FirstOrDefault(), number.Value)
            : throw Failure($"sbatch gave no job number, but '{answer.Trim()}'");
    }

    /// <summary>
    /// A task that has ended is listed only for some minutes, and one that was cancelled before it began perhaps not at
    /// all.
    /// </summary>
    /// <remarks>Asking by name, unlike by number, is no error once Slurm has forgotten a job.</remarks>
    public IEnumerable<SlurmTask> Tasks(string? cluster)
    {
        string[] words = ["--noheader", "--array", "--all", "--states=all", "--me", $"--name={jobName}"];
        string listing = Run("squeue", cluster, [.. words, "--format=%F|%K|%T|%r|%P"]);
        return listing
            .Split('\n')
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries))
            .Where(fields => fields.Length >= 3)
            .Select(fields => new SlurmTask(
                new SlurmJob(cluster, fields[0]),
                fields[1],
                fields[2],
                fields.ElementAtOrDefault(3) ?? "",
                fields[^1]
            ));
    }

    public void CancelAll(string? cluster) => Run("scancel", cluster, "--quiet", "--me", $"--name={jobName}");

    private static string Run(string command, string? clusters, params string[] words)
    {
        var start = new ProcessStartInfo(command, clusters is null ? words : [$"--clusters={clusters}", .. words])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // These would hide our jobs, ask questions, or make sbatch wait for the end.
        static bool IsHarmful(string name) =>
            name.Split('_')[0] is "SQUEUE" or "SCANCEL"
            || name == "SBATCH_WAIT"
            || SbatchOptions.ClusterVariables.Contains(name);
        start.Environment.Keys.Where(IsHarmful).ToList().ForEach(name => start.Environment.Remove(name));
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0
                ? output
                : throw Failure($"{command} failed: {errors.Result.Trim().ReplaceLineEndings("; ")}");
        }
        catch (Win32Exception)
        {
            throw Failure($"{command} is not on the path");
        }
    }

    private static EqSimException Failure(string message) =>
        new(
            StudyCodes.SlurmFailed,
            message,
            hint: "start the sweep on a node that can submit jobs, and pass what the cluster asks for with --sbatch, as in --sbatch partition=short"
        );

    [GeneratedRegex(@"\b(?:MaxArraySize|max_array_tasks) *= *([0-9]{1,9})", RegexOptions.IgnoreCase)]
    private static partial Regex ArrayLimit();

    [GeneratedRegex(@"^([0-9]+)(?:;(\S+))?\s*$", RegexOptions.Multiline)]
    private static partial Regex JobNumber();
}

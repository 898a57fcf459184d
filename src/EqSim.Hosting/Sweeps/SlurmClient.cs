using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Hosting;

/// <summary>Slurm's commands, for the jobs of one name. Each word goes to them as it is; no shell is involved.</summary>
internal sealed partial class SlurmClient(string jobName)
{
    // slurm.conf(5).
    private const int DefaultArraySize = 1001;

    // squeue(1), "Job state codes". From any other state, a job goes on or can.
    private static readonly string[] FinalStates = ["BOOT_FAIL", "CANCELLED", "COMPLETED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "REVOKED", "TIMEOUT"];

    public static bool IsFinal(string state) => FinalStates.Contains(state);

    /// <summary>The most tasks that one array may have, with indices from 0.</summary>
    public static int LargestArray()
    {
        try
        {
            return ArrayLimit().Matches(Run("scontrol", "show", "config")).Select(limit => int.Parse(limit.Groups[1].Value, CultureInfo.InvariantCulture)).DefaultIfEmpty(DefaultArraySize).Min();
        }
        catch (EqSimException)
        {
            // A site may keep its configuration to itself. If the default is too much there, sbatch says so.
            return DefaultArraySize;
        }
    }

    /// <summary>Gives the array's job number. Later options win, so the user's come first.</summary>
    public string Submit(int tasks, IEnumerable<string> options, string script, params string[] words)
    {
        string answer = Run("sbatch",
            [.. options, "--parsable", FormattableString.Invariant($"--array=0-{tasks - 1}"), $"--job-name={jobName}", "--no-requeue", "--output=/dev/null", script, .. words]);
        return JobNumber().Match(answer) is { Success: true } number ? number.Groups[1].Value : throw Failure($"sbatch gave no job number, but '{answer.Trim()}'");
    }

    /// <summary>By job number and index. A task that has ended is listed only for some minutes, and one that was cancelled before it began perhaps not at all.</summary>
    /// <remarks>Asking by name, unlike by number, is no error once Slurm has forgotten a job.</remarks>
    public Dictionary<(string Job, string Index), string> States() => Run("squeue", "--noheader", "--array", "--all", "--states=all", "--me", $"--name={jobName}", "--format=%F|%K|%T")
        .Split('\n').Select(line => line.Split('|', StringSplitOptions.TrimEntries)).Where(fields => fields.Length == 3)
        .DistinctBy(fields => (fields[0], fields[1])).ToDictionary(fields => (fields[0], fields[1]), fields => fields[2]);

    public void CancelAll() => Run("scancel", "--quiet", "--me", $"--name={jobName}");

    private static string Run(string command, params string[] words)
    {
        var start = new ProcessStartInfo(command, words) { RedirectStandardOutput = true, RedirectStandardError = true };

        // These would hide our jobs, ask questions, or make sbatch wait for the end.
        start.Environment.Keys.Where(name => name.Split('_')[0] is "SQUEUE" or "SCANCEL" || name == "SBATCH_WAIT").ToList().ForEach(name => start.Environment.Remove(name));
        try
        {
            using Process process = Process.Start(start)!;
            Task<string> errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return process.ExitCode == 0 ? output : throw Failure($"{command} failed: {errors.Result.Trim().ReplaceLineEndings("; ")}");
        }
        catch (Win32Exception)
        {
            throw Failure($"{command} is not on the path");
        }
    }

    private static EqSimException Failure(string message) => new(
        StudyCodes.SlurmFailed, message, hint: "start the sweep on a node that can submit jobs, and pass what the cluster asks for with --sbatch, as in --sbatch partition=short");

    [GeneratedRegex(@"\b(?:MaxArraySize|max_array_tasks) *= *([0-9]{1,9})", RegexOptions.IgnoreCase)]
    private static partial Regex ArrayLimit();

    [GeneratedRegex(@"^([0-9]+)(;.*)?$", RegexOptions.Multiline)]
    private static partial Regex JobNumber();
}

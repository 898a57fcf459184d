using System.Collections.Concurrent;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Externals;
using EqSim.Studio.Files;

namespace EqSim.Studio.Workers;

/// <summary>The files besides the sources that a worker's jobs may use, and those that they have depended on.</summary>
internal sealed class WorkerFiles(Workspace workspace) : IFileWatch
{
    private readonly ConcurrentDictionary<string, string> code = new(StringComparer.Ordinal);
    private readonly ConcurrentDictionary<string, (long, DateTime)> data = new(StringComparer.Ordinal);
    private bool hasFailedToBuild;

    /// <summary>
    /// A process keeps the external code that it has loaded, or failed to build, so only another can run it as it is
    /// now.
    /// </summary>
    public bool IsCodeStale => hasFailedToBuild || code.Any(file => FileDigest.Of(file.Key) != file.Value);

    /// <summary>Merely opening a model checks it, so a check changes no file.</summary>
    public bool IsChecking { get; set; }

    public void NoteAccess(string path, bool changes) => data.TryAdd(path, FileDigest.StampOf(path));

    public void NoteCode(string path, string digest) => code[path] = digest;

    public void NoteOutcome(IEnumerable<Diagnostic> diagnostics) =>
        hasFailedToBuild |= diagnostics.Any(diagnostic => diagnostic.Code == FunctionCodes.BadExternalCode);

    /// <summary>
    /// Does some work, and gives a test of whether the data files that it has read are still the same.
    /// </summary>
    public Func<bool> WatchData(Action work)
    {
        data.Clear();
        work();
        KeyValuePair<string, (long, DateTime)>[] read = [.. data];
        return () => Array.TrueForAll(read, file => FileDigest.StampOf(file.Key) == file.Value);
    }

    public string? ObjectionTo(string path, bool changes) =>
        changes && IsChecking ? "a check changes no files"
        : (changes ? workspace.MayWrite(path) : workspace.MayRead(path)) ? null
        : "it lies outside the studio's folder";
}

using System.Collections.Concurrent;
using EqSim.Equations;
using EqSim.Externals;
using EqSim.Runtime;

namespace EqSim.Studies.Sweeps;

/// <summary>A file that a model has touched, or that its external code came from.</summary>
/// <param name="Path">As the model names it.</param>
/// <param name="Digest">Of what it held; null if the model changes it.</param>
internal sealed record DataFile(string Path, string? Digest);

/// <summary>The files that a sweep's rows depend on besides the sources. Only a run can tell which they are.</summary>
/// <param name="outer">The caller's own watch, which is asked and told too.</param>
internal sealed class DataFiles(IFileWatch? outer = null) : IFileWatch
{
    private readonly ConcurrentDictionary<string, Digested> looks = new(StringComparer.Ordinal);
    private readonly HashSet<DataFile> known = [];
    private readonly List<DataFile> inOrder = [];

    public string? ObjectionTo(string path, bool changes) => outer?.ObjectionTo(path, changes);

    public void NoteAccess(string path, bool changes)
    {
        Add(new DataFile(path, changes ? null : PresentDigest(path)));
        outer?.NoteAccess(path, changes);
    }

    public void NoteCode(string path, string digest)
    {
        Add(new DataFile(path, digest));
        outer?.NoteCode(path, digest);
    }

    /// <summary>Also takes in what another process has noted.</summary>
    public void Add(DataFile file)
    {
        lock (known)
        {
            if (known.Add(file))
            {
                inOrder.Add(file);
            }
        }
    }

    /// <summary>The notes after the first so many.</summary>
    public List<DataFile> After(int count)
    {
        lock (known)
        {
            return inOrder[count..];
        }
    }

    /// <summary>
    /// The files that are no longer as they were read, apart from those that the model itself changes.
    /// </summary>
    public string[] Changed() =>
        NotWritten(After(0).Where(file => file.Digest is not null && file.Digest != PresentDigest(file.Path)));

    /// <summary>The runs that had ended before a call that returns have all read the same.</summary>
    /// <exception cref="EqSimException">A file has changed.</exception>
    public void RequireUnchanged()
    {
        // A file that is missing here may lie on a cluster's nodes. If it has been removed, the next run that asks for
        // it notes that.
        IEnumerable<DataFile> differing = After(0)
            .Where(file => file.Digest is not null)
            .GroupBy(file => file.Path, StringComparer.Ordinal)
            .Where(notes =>
                notes.Count() > 1
                || (PresentDigest(notes.Key) is not FileDigest.Missing and var now && now != notes.First().Digest)
            )
            .Select(notes => notes.First());
        if (NotWritten(differing) is [_, ..] changed)
        {
            throw Failure($"the sweep was stopped, because {FailureReports.Listed(changed)} changed while it ran");
        }
    }

    public static EqSimException Failure(string message) =>
        new(
            StudyCodes.DataChanged,
            message,
            hint: "restore what the first runs have read and repeat the command to resume, or add --restart to begin anew"
        );

    private static string FullPath(DataFile file) =>
        file.Path.Length == 0 || file.Path.Contains('\0')
            ? file.Path
            : Path.TrimEndingDirectorySeparator(Path.GetFullPath(file.Path));

    // A model's change is noted before it is made, so the files are looked at first.
    private string[] NotWritten(IEnumerable<DataFile> files)
    {
        DataFile[] suspects = [.. files];
        if (suspects.Length == 0)
        {
            return [];
        }

        var written = After(0).Where(file => file.Digest is null).Select(FullPath).ToHashSet(StringComparer.Ordinal);
        return
        [
            .. suspects
                .Where(file => !written.Contains(FullPath(file)))
                .Select(file => file.Path)
                .Distinct()
                .Order(StringComparer.Ordinal),
        ];
    }

    private string PresentDigest(string path)
    {
        (long, DateTime) stamp = FileDigest.StampOf(path);
        if (!looks.TryGetValue(path, out Digested? look) || look.Stamp != stamp)
        {
            look = new Digested(stamp, FileDigest.Of(path));
            looks[path] = look;
        }

        return look.Digest;
    }

    private sealed record Digested((long Length, DateTime Written) Stamp, string Digest);
}

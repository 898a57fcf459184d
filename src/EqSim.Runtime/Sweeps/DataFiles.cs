using System.Collections.Concurrent;
using System.Globalization;
using EqSim.Equations;
using EqSim.Equations.Externals;

namespace EqSim.Runtime.Sweeps;

/// <summary>A file that a model has touched.</summary>
/// <param name="Path">As the model names it.</param>
/// <param name="Digest">Of what it held when it was first looked at; null if the model changes it.</param>
internal sealed record DataFile(string Path, string? Digest);

/// <summary>
/// The files that a sweep's rows depend on besides the sources. Only a run can tell which they are, so until this is disposed, it notes what models
/// touch on the thread that made it, and on those started from there.
/// </summary>
internal sealed class DataFiles : IDisposable
{
    private static readonly AsyncLocal<DataFiles?> Current = new();
    private static readonly Lock Gate = new();
    private static Func<string, bool, string?>? hook;

    private readonly DataFiles? outer = Current.Value;
    private readonly ConcurrentDictionary<string, DataFile> seen = new(StringComparer.Ordinal);
    private readonly HashSet<DataFile> known = [];
    private readonly List<DataFile> inOrder = [];

    public DataFiles()
    {
        // Every access asks for objections first. Those of a host that confines its models stand.
        lock (Gate)
        {
            if (FileLibrary.Objection is var earlier && (earlier is null || earlier != hook))
            {
                FileLibrary.Objection = hook = (path, changes) => earlier?.Invoke(path, changes) ?? Admit(path, changes);
            }
        }

        Current.Value = this;
    }

    /// <summary>Takes in what another process has noted.</summary>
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

    /// <summary>The files that are no longer as they were read, apart from those that the model itself changes.</summary>
    public string[] Changed()
    {
        static string Full(DataFile file) => file.Path.Length == 0 || file.Path.Contains('\0') ? file.Path : Path.GetFullPath(file.Path);
        List<DataFile> files = After(0);
        var written = files.Where(file => file.Digest is null).Select(Full).ToHashSet(StringComparer.Ordinal);
        return [.. files.Where(file => !written.Contains(Full(file)) && file.Digest != DigestOf(file.Path)).Select(file => file.Path).Distinct().Order(StringComparer.Ordinal)];
    }

    public void Dispose() => Current.Value = outer;

    private static string? Admit(string path, bool changes)
    {
        if (Current.Value is { } files)
        {
            files.Add(changes ? new DataFile(path, null) : files.seen.GetOrAdd(path, static path => new DataFile(path, DigestOf(path))));
        }

        return null;
    }

    // FNV-1a, since SHA-256 would need OpenSSL on a cluster's nodes. Stored states depend on it, so it must not change.
    private static string DigestOf(string path)
    {
        try
        {
            if (!File.Exists(path))
            {
                return Directory.Exists(path) ? "folder" : "missing";
            }

            // A pipe would be emptied by looking at it, and reports no length.
            if (new FileInfo(File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName ?? path).Length == 0)
            {
                return "empty";
            }

            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            (ulong hash, byte[] buffer) = (0xCBF29CE484222325, new byte[1 << 16]);
            for (int count; (count = file.Read(buffer)) > 0;)
            {
                foreach (byte next in buffer.AsSpan(0, count))
                {
                    hash = (hash ^ next) * 0x100000001B3;
                }
            }

            return hash.ToString("x16", CultureInfo.InvariantCulture);
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            return "unreadable";
        }
    }
}

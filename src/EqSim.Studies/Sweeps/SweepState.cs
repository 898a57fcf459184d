using System.Text.Json;
using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Runtime.Output;

namespace EqSim.Studies.Sweeps;

/// <summary>
/// The folder in which a sweep notes its finished runs, and keeps what its Slurm tasks need. docs/studies.md describes
/// the format.
/// </summary>
internal sealed partial class SweepState : IDisposable
{
    private const int Version = 1;
    private const string Format = "eqsim-sweep";
    private const string Manifest = "sweep.json";
    private const string LockFile = "sweep.lock";

    private readonly Dictionary<string, JournalReader> readers = new(StringComparer.Ordinal);
    private readonly FileStream guard;

    /// <param name="identity">Differs for sweeps whose runs may differ.</param>
    /// <param name="restarts">Whether to discard what the folder holds.</param>
    /// <exception cref="EqSimException">The folder is not for this sweep, or cannot be written.</exception>
    public SweepState(string folder, string identity, string model, int runs, bool restarts)
    {
        Folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));
        Identity = identity;
        Guarded(Folder, () => Directory.CreateDirectory(Folder));
        if (!File.Exists(PathOf(Manifest)) && Directory.EnumerateFileSystemEntries(Folder).Any(path => !IsOwn(path)))
        {
            throw Refusal("holds other files", "name a folder that is new or empty");
        }

        try
        {
            guard = new FileStream(PathOf(LockFile), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw Refusal(
                failure is IOException ? "is in use" : "cannot be written",
                "another sweep may still be running; wait for it, or give this one another summary"
            );
        }

        string? objection = restarts || !Journals.Any() ? "" : Objection();
        if (objection is { Length: > 0 })
        {
            guard.Dispose();
            throw Refusal(objection, "repeat that sweep's command to resume it, or add --restart to discard it");
        }

        if (objection is not null)
        {
            Clear();
            Write(
                Manifest,
                JsonValues.Object(json =>
                {
                    json.WriteString("format", Format);
                    json.WriteNumber("version", Version);
                    json.WriteString("identity", identity);
                    json.WriteString("model", model);
                    json.WriteNumber("runs", runs);
                })
            );
        }
    }

    public string Folder { get; }

    public string Identity { get; }

    private IEnumerable<string> Journals =>
        Directory.EnumerateFiles(Folder, "*.jsonl").Where(IsOwn).Order(StringComparer.Ordinal);

    /// <summary>Words a failure of the file system.</summary>
    public static void Guarded(string path, Action work)
    {
        try
        {
            work();
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            throw new EqSimException(ToolCodes.UnwritableFile, $"cannot write {path}: {failure.Message}");
        }
    }

    /// <summary>For the files of one process or one array of tasks.</summary>
    public static string NewName() => "part-" + Guid.NewGuid().ToString("N")[..12];

    /// <summary>Of the native executable of one translation.</summary>
    /// <param name="release">
    /// Twelve hexadecimal digits that tell the tool, since the executable of another may give other results.
    /// </param>
    public static string ExecutableName(int variant, string release) => $"model-{Text.Of(variant)}-{release}";

    public string PathOf(string name) => Path.Join(Folder, name);

    public void Write(string name, ReadOnlySpan<byte> contents)
    {
        using var file = new OutputFile(PathOf(name));
        file.Write(contents);
        file.Commit();
    }

    /// <summary>The runs that any process has noted since the last call.</summary>
    /// <param name="data">Is told of the files that they have read.</param>
    public List<SweepRun> ReadNew(DataFiles data)
    {
        List<SweepRun> runs = [];
        foreach (string path in Journals)
        {
            if (!readers.TryGetValue(path, out JournalReader? reader))
            {
                reader = new JournalReader(Identity, data, Folder);
                readers[path] = reader;
            }

            runs.AddRange(reader.ReadNew(path));
        }

        return runs;
    }

    /// <summary>Removes the state, and the folder unless it holds something else.</summary>
    public void Delete() => Guarded(Folder, () =>
        {
            Clear();
            guard.Dispose();
            File.Delete(PathOf(LockFile));
            if (!Directory.EnumerateFileSystemEntries(Folder).Any())
            {
                Directory.Delete(Folder);
            }
        });

    public void Dispose() => guard.Dispose();

    private static bool IsOwn(string path) => OwnName().IsMatch(Path.GetFileName(path)) || OutputFile.IsTemporary(path);

    [GeneratedRegex(
        @"\A(sweep\.(json|lock)|model-[0-9]+(-[0-9a-f]{12})?|part-[0-9a-f]{12}(-[0-9]+)?\.(jsonl|json|log|sh|cluster))\z"
    )]
    private static partial Regex OwnName();

    private void Clear() =>
        Guarded(Folder, () =>
            Directory
                .GetFiles(Folder)
                .Where(path => IsOwn(path) && path != PathOf(LockFile))
                .ToList()
                .ForEach(File.Delete)
        );

    // Null if the state is that of this sweep.
    private string? Objection()
    {
        try
        {
            using var document = JsonDocument.Parse(File.ReadAllBytes(PathOf(Manifest)));
            JsonElement found = document.RootElement;
            return found.GetProperty("format").GetString() != Format
                || found.GetProperty("version").GetInt32() != Version
                    ? "holds the state of another version of EqSim"
                : found.GetProperty("identity").GetString() != Identity
                    ? $"holds the state of a different sweep, of {found.GetProperty("model").GetString()}: the model, the cases or the options have changed"
                : null;
        }
        catch (Exception failure) when (JsonValues.IsMalformed(failure) || Bug.IsOfFile(failure))
        {
            return $"has no readable {Manifest}";
        }
    }

    private EqSimException Refusal(string what, string hint) =>
        new(StudyCodes.BadSweepState, $"{Folder} {what}", hint: hint);
}

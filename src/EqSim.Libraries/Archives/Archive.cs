using System.IO.Compression;
using System.IO.Hashing;
using EqSim.Equations;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>
/// A zip that someone else has made. It gives plain files, within limits, and only where it is asked to.
/// </summary>
internal sealed class Archive : IDisposable
{
    private const int LongestName = 1000;
    private const int MostLinks = 8;
    private const int LongestText = 256 << 20;

    private readonly ZipArchive zip;
    private readonly Errand errand;
    private readonly Dictionary<string, ZipArchiveEntry> files = new(StringComparer.Ordinal);
    private readonly HashSet<string> folders = new(StringComparer.Ordinal);
    private readonly byte[] buffer = new byte[1 << 16];
    private long bytesWritten;
    private int filesWritten;

    /// <param name="label">What messages call it.</param>
    /// <exception cref="EqSimException">It is damaged, too large, or has a name that leads out of it.</exception>
    public Archive(string path, string label, Errand errand)
    {
        this.errand = errand;
        Label = label;
        RequireAtMost(new FileInfo(path).Length, errand.MostArchiveBytes, "is larger than");
        zip = Guarded(() => ZipFile.OpenRead(path));
        try
        {
            foreach (ZipArchiveEntry entry in Guarded(() => zip.Entries))
            {
                Admit(entry);
            }

            if (files.Keys.FirstOrDefault(folders.Contains) is { } twice)
            {
                throw Bad($"has {Errand.Printable(twice)} both as a file and as a folder");
            }
        }
        catch
        {
            zip.Dispose();
            throw;
        }
    }

    public string Label { get; }

    /// <summary>As <see cref="ArchiveNames"/> has them.</summary>
    public IReadOnlyCollection<string> Files => files.Keys;

    public bool Has(string name) => files.ContainsKey(name);

    public EqSimException Bad(string fault, string? hint = null) =>
        new(LibraryCodes.BadArchive, $"{Label} {fault}", hint: hint);

    public SourceFile ReadText(string name)
    {
        ZipArchiveEntry entry = Resolve(name) ?? throw Bad($"has {name} as a link to no file within it");
        RequireAtMost(entry.Length, LongestText, "has a Modelica file larger than");
        return new SourceFile($"{Label}/{name}", TextDecoder.Decode(Read(entry)));
    }

    /// <summary>A link to a file within the archive becomes a copy, and any other link is left out.</summary>
    /// <param name="targets">For each file to write, its name in the archive and its name in the folder.</param>
    public void Extract(IEnumerable<(string Name, string Target)> targets, string folder)
    {
        List<(string Name, string Target, ZipArchiveEntry? Entry)> all =
        [
            .. targets.Select(file => (file.Name, file.Target, Resolve(file.Name))),
        ];
        long start = bytesWritten;
        long total = all.Sum(file => Math.Clamp(file.Entry?.Length ?? 0, 0, errand.MostUnpackedBytes + 1));
        RequireAtMost(start + total, errand.MostUnpackedBytes, "unpacks to more than");
        foreach (var (_, target, entry) in all.Where(file => file.Entry is not null))
        {
            Write(entry!, PathIn(folder, target), () =>
                errand.Progress($"unpacking {Label}", bytesWritten - start, total)
            );
        }

        if (all.FindAll(file => file.Entry is null) is [var first, ..] links)
        {
            string others = links.Count > 1 ? FormattableString.Invariant($", and {links.Count - 1} more like it") : "";
            errand.Warn(
                LibraryCodes.LeftOut,
                $"{first.Name} was left out of {Label}{others}: it is a link to no file within the archive"
            );
        }
    }

    public void Dispose() => zip.Dispose();

    // The upper half of the attributes is the mode of a Unix file.
    private static bool IsLink(ZipArchiveEntry entry) => ((entry.ExternalAttributes >> 16) & 0xF000) == 0xA000;

    private static bool IsProgram(ZipArchiveEntry entry) =>
        ((UnixFileMode)(entry.ExternalAttributes >> 16)).HasFlag(UnixFileMode.UserExecute);

    private void Admit(ZipArchiveEntry entry)
    {
        RequireFewEntries(zip.Entries.Count);
        string shown = Errand.Printable(entry.FullName);
        string name =
            entry.FullName.Length > LongestName
                ? throw Bad(FormattableString.Invariant($"has a name of more than {LongestName} characters"))
                : ArchiveNames.Clean(entry.FullName)
                    ?? throw Bad($"has the name {shown}, which leads out of its folder");
        if (entry.FullName is "" or [.., '/' or '\\'] || name == "" || name.Split('/').Contains("__MACOSX"))
        {
            return;
        }

        if (name.Any(char.IsControl))
        {
            errand.Warn(LibraryCodes.LeftOut, $"{shown} was left out of {Label}: its name has a control character");
            return;
        }

        if (entry.IsEncrypted)
        {
            throw Bad("is encrypted", "unpack it yourself, and name its folder");
        }

        if (!files.TryAdd(name, entry))
        {
            throw Bad($"has {shown} twice");
        }

        string folder = ArchiveNames.FolderOf(name);
        while (folder.Length > 0 && folders.Add(folder))
        {
            folder = ArchiveNames.FolderOf(folder);
        }

        RequireFewEntries(files.Count + folders.Count);
    }

    private ZipArchiveEntry? Resolve(string name)
    {
        for (int links = 0; links <= MostLinks && files.TryGetValue(name, out ZipArchiveEntry? entry); links++)
        {
            if (!IsLink(entry))
            {
                return entry;
            }

            if (
                entry.Length > LongestName
                || ArchiveNames.Follow(name, TextDecoder.Decode(Read(entry))) is not { } next
            )
            {
                break;
            }

            name = next;
        }

        return null;
    }

    // Windows takes some names for devices, wherever they stand.
    private string PathIn(string folder, string target) =>
        Path.GetFullPath(Path.Combine(folder, target)) is var path
        && path.StartsWith(Path.GetFullPath(folder) + Path.DirectorySeparatorChar, StringComparison.Ordinal)
            ? path
            : throw Bad($"has the name {target}, which leads out of its folder");

    private void Write(ZipArchiveEntry entry, string path, Action showProgress)
    {
        RequireFewEntries(++filesWritten);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var file = new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        Inflate(entry, count =>
        {
            bytesWritten += count;
            RequireAtMost(bytesWritten, errand.MostUnpackedBytes, "unpacks to more than");
            file.Write(buffer, 0, count);
            showProgress();
        });
        if (IsProgram(entry) && !OperatingSystem.IsWindows())
        {
            const UnixFileMode Runs = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
            File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(file.SafeFileHandle) | Runs);
        }
    }

    private byte[] Read(ZipArchiveEntry entry)
    {
        using var bytes = new MemoryStream();
        Inflate(entry, count => bytes.Write(buffer, 0, count));
        return bytes.ToArray();
    }

    // .NET does not look at an entry's checksum.
    private void Inflate(ZipArchiveEntry entry, Action<int> takeBuffer)
    {
        using Stream input = Guarded(entry.Open);
        var checksum = new Crc32();
        long length = 0;
        while (Guarded(() => input.Read(buffer)) is > 0 and var count && (length += count) <= entry.Length)
        {
            errand.Cancellation.ThrowIfCancellationRequested();
            checksum.Append(buffer.AsSpan(0, count));
            takeBuffer(count);
        }

        if (length != entry.Length || checksum.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            throw Bad($"is damaged: {Errand.Printable(entry.FullName)} does not fit its checksum", "get it again");
        }
    }

    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception failure)
            when (failure is InvalidDataException or EndOfStreamException or NotSupportedException)
        {
            throw Bad($"is no zip, or is damaged: {failure.Message}");
        }
    }

    private void RequireAtMost(long bytes, long limit, string fault)
    {
        if (bytes > limit)
        {
            throw TooLarge($"{fault} {Errand.Size(limit)}");
        }
    }

    private void RequireFewEntries(int count)
    {
        if (count > errand.MostEntries)
        {
            throw TooLarge(FormattableString.Invariant($"has more than {errand.MostEntries} files and folders"));
        }
    }

    private EqSimException TooLarge(string fault) =>
        new(LibraryCodes.TooLarge, $"{Label} {fault}", hint: "if you trust it, unpack it yourself and name its folder");
}

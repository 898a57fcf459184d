using System.IO.Hashing;
using EqSim.Equations;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>
/// The zips that were given in place of a folder. Each is unpacked once, because C compilers and external functions
/// need real files.
/// </summary>
internal sealed class UnpackedArchives(string? store, Errand errand)
{
    private const string ListFile = ".places";
    private const int AlwaysKept = 8;

    private static readonly TimeSpan KeptAfterUse = TimeSpan.FromDays(1);

    private readonly string root = Path.Combine(LibraryStore.Require(store), ".unpacked");

    /// <summary>The package folders and files that a zip stands for as a PATH.</summary>
    public IEnumerable<string> PathsOf(string zip)
    {
        // Named as a path, one that is written for another tool would not be passed over.
        List<string> all = Unpack(zip);
        return all.Where(path => all.Count == 1 || Path.GetFileName(path).Split(' ', '.')[0] != ToolServices.Name);
    }

    /// <summary>The folders that it stands for after <c>-L</c>.</summary>
    public IEnumerable<string> FoldersOf(string zip) =>
        Unpack(zip).Select(path => Path.GetDirectoryName(path)!).Distinct();

    // A library is found by the name of its folder, which a host names after the repository.
    private static string WithProperName(ArchivedLibrary library, string files)
    {
        string path = Path.TrimEndingDirectorySeparator(Path.Combine(files, library.Place));
        if (library.IsFile)
        {
            return path;
        }

        string name = library.ReadClass().Name;
        string proper = Path.Combine(Path.GetDirectoryName(path)!, name);
        if (Path.GetFileName(path).Split(' ')[0] == name || Path.Exists(proper))
        {
            return path;
        }

        Directory.Move(path, proper);
        return proper;
    }

    private static void NoteUse(string list)
    {
        try
        {
            File.SetLastWriteTimeUtc(list, DateTime.UtcNow);
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            // Nothing is dropped from a store that cannot be written.
        }
    }

    private List<string> Unpack(string zip)
    {
        string folder = Path.Combine(root, FolderNameOf(zip));
        string list = Path.Combine(folder, ListFile);
        if (!File.Exists(list))
        {
            using var held = new FolderLock(root, errand);
            if (!File.Exists(list))
            {
                Create(zip, folder, held);
                DropUnused(held);
            }
        }

        NoteUse(list);
        return [.. File.ReadAllLines(list).Select(place => Path.Combine(folder, place))];
    }

    private string FolderNameOf(string zip)
    {
        var file = new FileInfo(zip);

        // One that is too large is refused when it is opened, and need not be read first.
        var hash = new XxHash128();
        using Stream bytes = file.Length > errand.MostArchiveBytes ? Stream.Null : file.OpenRead();
        hash.Append(bytes);
        return $"{LibraryNames.Label(file.Name).TrimStart('.')}-{Convert.ToHexStringLower(hash.GetCurrentHash())}";
    }

    private void Create(string zip, string folder, FolderLock held)
    {
        using var archive = new Archive(zip, zip, errand);
        List<ArchivedLibrary> libraries = ArchivedLibrary.AllIn(archive);
        string staged = held.NewPath();
        string files = Path.Combine(staged, "zip");
        archive.Extract(archive.Files.Select(name => (name, name)), files);
        string[] places =
        [
            .. libraries.Select(library => Path.GetRelativePath(staged, WithProperName(library, files))),
        ];
        File.WriteAllLines(Path.Combine(staged, ListFile), places);
        if (Directory.Exists(folder))
        {
            Directory.Move(folder, held.NewPath());
        }

        Directory.Move(staged, folder);
    }

    private void DropUnused(FolderLock held)
    {
        IEnumerable<FileInfo> unused = Directory
            .GetDirectories(root)
            .Select(folder => new FileInfo(Path.Combine(folder, ListFile)))
            .Where(list => list.Exists)
            .OrderByDescending(list => list.LastWriteTimeUtc)
            .Skip(AlwaysKept)
            .Where(list => DateTime.UtcNow - list.LastWriteTimeUtc > KeptAfterUse);
        foreach (FileInfo list in unused)
        {
            Directory.Move(list.DirectoryName!, held.NewPath());
        }
    }
}

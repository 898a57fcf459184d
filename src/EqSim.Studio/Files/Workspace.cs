using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Language.Loading;

namespace EqSim.Studio.Files;

/// <summary>The texts that a request works on.</summary>
/// <param name="Path">The file in the editor, if any. It is a full path, or that of a built-in file.</param>
/// <param name="Texts">That file's text and all unsaved ones, by path.</param>
internal sealed record Sources(string? Path, Dictionary<string, string> Texts);

/// <summary>
/// The folder that the studio may change and the libraries that it may read. Links count as the places that they lead
/// to.
/// </summary>
internal sealed class Workspace : IDisposable
{
    private const int MostLinks = 40;

    private readonly string[] readable;
    private readonly SourceCache cache = new();
    private PinnedPath? lastPinned;

    public Workspace(string folder, IEnumerable<string> libraries)
        : this(folder, new LibraryPath([.. libraries])) { }

    public Workspace(string folder, LibraryPath libraries)
    {
        Folder = RealPath(folder);
        Libraries = libraries with
        {
            Named = [.. libraries.Named.Where(Directory.Exists).Select(RealPath)],
            OfModelicaPath = [.. libraries.OfModelicaPath.Where(Directory.Exists).Select(RealPath)],
        };

        // A folder of libraries often holds only links to them.
        string[] folders = [.. Libraries.Named, .. Libraries.OfModelicaPath, .. Libraries.Installed.Select(RealPath)];
        readable = [Folder, .. folders, .. folders.SelectMany(Entries).Where(IsClass).Select(RealPath)];
    }

    public string Folder { get; }

    /// <summary>But for what the folder's project pins.</summary>
    public LibraryPath Libraries { get; }

    /// <summary>The top-level classes, as the names of files and folders tell them.</summary>
    public IEnumerable<string> Roots
    {
        get
        {
            LibraryPath path = Pinned();
            string[] folders = [Folder, .. path.Named, .. path.Pinned, .. path.OfModelicaPath, .. path.Installed];
            return folders
                .SelectMany(folder => IsPackage(folder) ? [folder] : Entries(folder).Where(IsClass).Order().ToList())
                .Select(entry => Path.GetFileName(entry).Split(' ', '.')[0])
                .Prepend("EqSim")
                .Distinct();
        }
    }

    public bool MayRead(string path)
    {
        string real = RealPath(path);
        return Array.Exists(readable, root => Holds(root, real));
    }

    public bool MayWrite(string path) => Holds(Folder, RealPath(path));

    /// <summary>
    /// What the command line would load for <c>eqsim simulate FILE -L FOLDER</c>, with the file's own folder as one
    /// more library.
    /// </summary>
    public ModelSources Load(Sources sources, bool isStrict = false)
    {
        string? home = Path.IsPathRooted(sources.Path) ? Path.GetDirectoryName(sources.Path) : null;
        while (home is not null && IsPackage(home))
        {
            home = Path.GetDirectoryName(home);
        }

        // Loaded by name, the head of a built-in package would lose the files beside it.
        bool isBuiltIn = sources.Path is { } path && Path.GetFileName(path) == "package.mo" && !Path.IsPathRooted(path);
        string?[] paths = [isBuiltIn ? null : sources.Path, IsPackage(Folder) ? Folder : null];
        string?[] folders = [home, Folder, .. Libraries.Named];
        return new ModelSources(
            [.. paths.OfType<string>()],
            Pinned() with
            {
                Named = [.. folders.OfType<string>().Distinct()],
            },
            StoreOf(sources, isStrict)
        );
    }

    public EditorStore StoreOf(Sources sources, bool isStrict = false) =>
        new(sources.Texts.ToDictionary(file => file.Key, file => TextDecoder.Normalise(file.Value)), MayRead, cache)
        {
            IsStrict = isStrict,
        };

    public void Dispose() => cache.Dispose();

    private static IEnumerable<string> Entries(string folder) =>
        Directory.Exists(folder) ? Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions()) : [];

    private static bool IsPackage(string folder) => File.Exists(Path.Combine(folder, "package.mo"));

    private static bool IsClass(string path) => path.EndsWith(".mo", StringComparison.Ordinal) || IsPackage(path);

    private static bool Holds(string root, string path) =>
        path == root
        || path.StartsWith(
            Path.EndsInDirectorySeparator(root) ? root : root + Path.DirectorySeparatorChar,
            StringComparison.Ordinal
        );

    /// <summary>The full path without links. Its end need not exist.</summary>
    private static string RealPath(string path)
    {
        string full = Path.GetFullPath(path);
        string real = Path.GetPathRoot(full)!;
        var pending = new Stack<string>(full[real.Length..].Split(Path.DirectorySeparatorChar).Reverse());
        for (int links = 0; pending.TryPop(out string? part); )
        {
            string next = Path.GetFullPath(Path.Join(real, part == "" ? "." : part));
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                real = next;
                continue;
            }

            // Links that go round in a circle lead nowhere.
            if (++links > MostLinks)
            {
                return "";
            }

            real = Path.IsPathRooted(target) ? Path.GetPathRoot(target)! : real;
            Array.ForEach(
                [.. target[Path.GetPathRoot(target)!.Length..].Split(Path.DirectorySeparatorChar).Reverse()],
                pending.Push
            );
        }

        return real;
    }

    // Checking the pins looks at every file of their libraries, which is too much for each key that is typed.
    private LibraryPath Pinned()
    {
        if (PinFile.Above(Folder) is not { } file)
        {
            return Libraries;
        }

        var pins = PinFile.Read(file);
        PinnedPath? last = lastPinned;
        if (last is null || (last.Path.PinFilePath, last.Text) != (file, pins.Text) || !last.Path.Pinned.All(IsPackage))
        {
            lastPinned = last = new PinnedPath(pins.Text, Libraries.With(pins));
        }

        return last.Path;
    }

    private sealed record PinnedPath(string Text, LibraryPath Path);
}

using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Loading;

/// <summary>Where source files come from: the disk, or text that is already in memory.</summary>
public abstract class FileStore
{
    public static FileStore Disk { get; } = new DiskStore();

    /// <summary>Holds these files and no others. Their paths imply the folders.</summary>
    public static FileStore InMemory(IEnumerable<KeyValuePair<string, string>> textsByPath) =>
        new MemoryStore(
            textsByPath.Select(file => (file.Key, new Func<string>(() => TextDecoder.Normalise(file.Value))))
        );

    /// <summary>The packages embedded in this assembly, in the folders <c>stdlib</c> and <c>fallback</c>.</summary>
    internal static FileStore Embedded { get; } =
        new MemoryStore(
            typeof(FileStore)
                .Assembly.GetManifestResourceNames()
                .Select(name => (name, new Func<string>(() => ReadResource(name))))
        );

    /// <summary>These files, and where there is none, those of the disk.</summary>
    internal FileStore OverDisk() => new LayeredStore(this);

    internal abstract bool IsFile(string path);

    internal abstract bool IsFolder(string path);

    /// <summary>The names of a folder's files and folders.</summary>
    internal abstract IEnumerable<string> Entries(string folder);

    internal abstract string ReadText(string path);

    /// <summary>One spelling for each file, from which its folders can be read off.</summary>
    internal abstract string FullPath(string path);

    /// <summary>A store that serves many libraries may remember the trees.</summary>
    internal virtual StoredDefinitionSyntax Parse(SourceFile file, bool defersAnnotations) =>
        SourceParser.ParseFile(file, defersAnnotations);

    /// <summary>For a file of a library, in whose unused parts nobody needs to be told of an error.</summary>
    internal virtual StoredDefinitionSyntax ParseOutline(SourceFile file) => SourceParser.ParseOutline(file);

    private static string ReadResource(string name)
    {
        using Stream resource = typeof(FileStore).Assembly.GetManifestResourceStream(name)!;
        using var bytes = new MemoryStream();
        resource.CopyTo(bytes);
        return TextDecoder.Decode(bytes.ToArray());
    }

    private sealed class DiskStore : FileStore
    {
        internal override bool IsFile(string path) => File.Exists(path);

        internal override bool IsFolder(string path) => Directory.Exists(path);

        internal override IEnumerable<string> Entries(string folder) =>
            Directory.EnumerateFileSystemEntries(folder).Select(entry => Path.GetFileName(entry));

        internal override string ReadText(string path) => TextDecoder.Decode(File.ReadAllBytes(path));

        internal override string FullPath(string path)
        {
            string full = Path.GetFullPath(path);
            return full == Path.GetPathRoot(full) ? full : full.TrimEnd(Path.DirectorySeparatorChar);
        }
    }

    private sealed class LayeredStore(FileStore upper) : FileStore
    {
        internal override bool IsFile(string path) => upper.IsFile(path) || Disk.IsFile(path);

        internal override bool IsFolder(string path) => upper.IsFolder(path) || Disk.IsFolder(path);

        internal override IEnumerable<string> Entries(string folder) =>
            new[] { upper, Disk }
                .Where(store => store.IsFolder(folder))
                .SelectMany(store => store.Entries(folder))
                .Distinct();

        internal override string ReadText(string path) => (upper.IsFile(path) ? upper : Disk).ReadText(path);

        internal override string FullPath(string path) => Disk.FullPath(path);
    }

    private sealed class MemoryStore : FileStore
    {
        private readonly Dictionary<string, Func<string>> files = [];
        private readonly Dictionary<string, HashSet<string>> folders = [];

        public MemoryStore(IEnumerable<(string Path, Func<string> Read)> contents)
        {
            foreach ((string given, Func<string> read) in contents)
            {
                string path = FullPath(given);
                files[path] = read;
                while (path.Length > 0)
                {
                    int slash = path.LastIndexOf('/');
                    string name = path.Substring(slash + 1);
                    path = path.Substring(0, Math.Max(0, slash));
                    folders.TryAdd(path, []);
                    folders[path].Add(name);
                }
            }
        }

        internal override bool IsFile(string path) => files.ContainsKey(FullPath(path));

        internal override bool IsFolder(string path) => folders.ContainsKey(FullPath(path));

        internal override IEnumerable<string> Entries(string folder) => folders[FullPath(folder)];

        internal override string ReadText(string path) => files[FullPath(path)]();

        internal override string FullPath(string path) => path.Replace('\\', '/').TrimEnd('/');
    }
}

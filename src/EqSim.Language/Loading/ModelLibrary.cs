using EqSim.Equations;
using EqSim.Language.Conversion;
using EqSim.Language.Loading;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language;

/// <summary>
/// The classes of some files and package folders, and the libraries that they can reach. The files named are parsed at
/// once, and all others when first needed. Safe for use from several threads.
/// </summary>
public sealed class ModelLibrary
{
    private readonly SourceReader reader;
    private readonly LibrarySearch libraries;
    private readonly PlacedClasses placed = new(default);
    private readonly List<IReadOnlyList<string>> named = [];
    private readonly List<(IReadOnlyList<string> Within, ClassSyntax Class)> placedDefinitions = [];
    private readonly ModelLibrary? below;
    private readonly List<string> namedPaths = [];

    private ModelLibrary(IEnumerable<string> paths, LibraryPath libraryPath, FileStore store, bool takesNewest = false)
    {
        reader = new SourceReader(store) { IsOfLibrary = IsFromLibraryFolder };
        libraries = new LibrarySearch(reader, libraryPath) { TakesNewest = takesNewest };
        foreach (string path in paths)
        {
            string full = store.FullPath(FileOf(path));
            namedPaths.Add(IsPackageFile(full) ? Path.GetDirectoryName(full)! : full);
            StoredDefinitionSyntax definition = Place(FileOf(path), defersAnnotations: false);
            named.AddRange(
                definition
                    .Classes.Select(added => (IReadOnlyList<string>)[.. definition.Within?.Parts ?? [], added.Name])
                    .Where(name => !named.Any(name.SequenceEqual))
                    .ToList()
            );
        }

        Conversions = new ConvertedClasses(placed.Over(libraries), placedDefinitions, libraries, new Scripts(reader));
    }

    private ModelLibrary(ModelLibrary below, SourceFile file)
    {
        this.below = below;
        reader = below.reader;
        namedPaths = [.. below.namedPaths, reader.Store.FullPath(file.Path)];
        libraries = below.libraries;
        StoredDefinitionSyntax definition = SourceParser.ParseFile(file);
        foreach (ClassSyntax added in definition.Classes)
        {
            placed.Add(definition.Within, added);
            placedDefinitions.Add((definition.Within?.Parts ?? [], added));
        }

        Conversions = new ConvertedClasses(
            placed.Over(below.Classes),
            placedDefinitions,
            libraries,
            below.Conversions.Scripts
        );
    }

    /// <summary>
    /// The full names, part by part, of the classes that the paths stand for. Their enclosing packages are not among
    /// them.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<string>> NamedClasses => named;

    /// <summary>
    /// With <see cref="FoldersRead"/>, all that has so far gone into the classes, apart from what is built in.
    /// </summary>
    public IReadOnlyList<SourceFile> FilesRead => [.. reader.FilesRead];

    /// <summary>
    /// Those of <see cref="FilesRead"/> that do not belong to a library version which was passed over.
    /// </summary>
    public IReadOnlyList<SourceFile> FilesUsed =>
        [.. reader.FilesRead.Where(file => !libraries.IsPassedOver(file.Path))];

    /// <summary>The folders whose lists of entries were consulted, as full paths. They need not exist.</summary>
    public IReadOnlyList<string> FoldersRead => [.. reader.FoldersRead];

    /// <summary>About the libraries loaded so far.</summary>
    public IReadOnlyList<Diagnostic> Warnings => libraries.Warnings;

    /// <summary>Converted, if they use an older version of a library than the one at hand.</summary>
    internal IClassSource Classes => Conversions;

    internal ConvertedClasses Conversions { get; }

    /// <summary>False if every file <see cref="IsFromLibraryFolder"/>.</summary>
    internal bool HasNamedPaths => namedPaths.Count > 0;

    /// <param name="paths">Each a .mo file or a package folder.</param>
    /// <param name="libraryFolders">Searched in order. See <see cref="FoldersOfModelicaPath"/>.</param>
    /// <param name="store">The disk, if null.</param>
    /// <exception cref="EqSimException">A path is missing or malformed.</exception>
    public static ModelLibrary Load(
        IEnumerable<string> paths,
        IEnumerable<string> libraryFolders,
        FileStore? store = null
    ) => Load(paths, new LibraryPath([.. libraryFolders]), store);

    /// <summary>The same, with installed or pinned libraries too.</summary>
    public static ModelLibrary Load(IEnumerable<string> paths, LibraryPath libraryPath, FileStore? store = null) =>
        new(paths, libraryPath, store ?? FileStore.Disk);

    public static ModelLibrary FromText(string text, string path = "Test.mo") => FromTexts([new(path, text)]);

    /// <summary>
    /// Loads every file given, and touches the disk only for library folders. Those in a package's folder are parsed
    /// when needed.
    /// </summary>
    public static ModelLibrary FromTexts(
        IReadOnlyCollection<KeyValuePair<string, string>> textsByPath,
        IReadOnlyList<string>? libraryFolders = null
    ) => FromTexts(textsByPath, new LibraryPath(libraryFolders ?? []));

    /// <summary>The same, with installed or pinned libraries too.</summary>
    public static ModelLibrary FromTexts(
        IReadOnlyCollection<KeyValuePair<string, string>> textsByPath,
        LibraryPath libraryPath
    )
    {
        var store = FileStore.InMemory(textsByPath);
        IEnumerable<string> outermost = textsByPath
            .Select(file => file.Key)
            .Where(path =>
                Path.GetFileName(path) != "package.order"
                && !IsResource(path, store)
                && !(
                    EnclosingFolder(path, store) is { } folder
                    && store.IsFile(Path.Combine(folder, SourceReader.PackageFile))
                )
            );
        return new ModelLibrary(outermost, libraryPath, libraryPath.ToWords() is [] ? store : store.OverDisk());
    }

    /// <summary>The folders that the environment variable MODELICAPATH names.</summary>
    public static IReadOnlyList<string> FoldersOfModelicaPath() =>
        (Environment.GetEnvironmentVariable("MODELICAPATH") ?? "").Split(
            [Path.PathSeparator, ';'],
            StringSplitOptions.RemoveEmptyEntries
        );

    /// <summary>A library with the classes of one more text, which shares all that this one has parsed.</summary>
    public ModelLibrary With(string text, string path) => new(this, new SourceFile(path, text));

    /// <summary>
    /// For a top-level name that was not found: the error to give if it is known to be a library's, otherwise null.
    /// </summary>
    public Diagnostic? ExplainMissing(string name, SourceSpan span) => libraries.ExplainMissing(name, span);

    /// <summary>How to get the library that a full name starts with; null if that is at hand, or can be none.</summary>
    public string? HintToGet(string fullName) =>
        fullName.Split('.')[0] is [>= 'A' and <= 'Z', ..] name
        && Classes.Find(name) is null
        && libraries.CommandToGet(name, version: null) is { } command
            ? $"If {name} is a public library, run '{command}'."
            : null;

    /// <summary>With the newest version of each library, whichever the classes use.</summary>
    internal static ModelLibrary LoadForConversion(
        IEnumerable<string> paths,
        LibraryPath libraryPath,
        FileStore store
    ) => new(paths, libraryPath, store, takesNewest: true);

    /// <summary>The warnings and errors of a class's conversion, without those of the classes in it.</summary>
    internal IReadOnlyList<Diagnostic> RemarksOn(ClassSyntax converted) =>
        Conversions.RemarksOn(converted) ?? below?.RemarksOn(converted) ?? [];

    // Such as a conversion script, which may lie deep in its library or beside it.
    private static bool IsResource(string path, FileStore store)
    {
        bool IsInPackage(string? folder) =>
            folder is { Length: > 0 }
            && (
                store.IsFile(Path.Combine(folder, SourceReader.PackageFile))
                || IsInPackage(Path.GetDirectoryName(folder))
            );
        return Path.GetExtension(path) is not PackageFolder.Extension and var extension
            && (extension == ".mos" || IsInPackage(Path.GetDirectoryName(store.FullPath(path))));
    }

    /// <summary>Whether a file was only found as part of a library, and lies in none of the paths.</summary>
    internal bool IsFromLibraryFolder(string file)
    {
        string full = reader.Store.FullPath(file);
        return !namedPaths.Exists(path =>
            full.StartsWith(path, StringComparison.Ordinal) && (full == path || full[path.Length] is '/' or '\\')
        );
    }

    private static bool IsPackageFile(string path) => Path.GetFileName(path) == SourceReader.PackageFile;

    private static string? EnclosingFolder(string file, FileStore store)
    {
        string? folder = Path.GetDirectoryName(store.FullPath(file));
        if (!IsPackageFile(file))
        {
            return folder;
        }

        return folder is null or "" ? null : Path.GetDirectoryName(folder);
    }

    private string FileOf(string path) =>
        reader.Store.IsFile(path) ? path
        : path.Length > 0 && reader.IsPackageFolder(path) ? Path.Combine(path, SourceReader.PackageFile)
        : reader.Store.IsFolder(path)
            ? throw new EqSimException(
                SyntaxCodes.UnreadableFile,
                $"The folder {path} is not a package: it has no package.mo.",
                hint: "Name its .mo files, or use -L if it holds libraries."
            )
        : throw new EqSimException(
            SyntaxCodes.UnreadableFile,
            $"There is no file or folder {path}.",
            hint: "Name a .mo file or a package folder. A class is chosen with --model."
        );

    private StoredDefinitionSyntax Place(string file, bool defersAnnotations)
    {
        StoredDefinitionSyntax definition = reader.Parse(file, defersAnnotations);
        string within = definition.Within?.ToString() ?? "";
        if (within.Length > 0 && EnclosingFolder(file, reader.Store) is { } folder && reader.IsPackageFolder(folder))
        {
            StoredDefinitionSyntax package = Place(
                Path.Combine(folder, SourceReader.PackageFile),
                defersAnnotations: true
            );
            SourceReader.CheckWithin(
                definition,
                SourceReader.Join(package.Within?.ToString() ?? "", package.Classes[0].Name)
            );
        }

        string ownFolder = Path.GetDirectoryName(file) is { Length: > 0 } given
            ? given
            : Path.GetDirectoryName(reader.Store.FullPath(file))!;
        foreach (
            ClassSyntax added in IsPackageFile(file)
                ? [reader.WithFolder(SourceReader.OnlyClass(definition), ownFolder, within)]
                : definition.Classes
        )
        {
            placed.Add(definition.Within, added);
            placedDefinitions.Add((definition.Within?.Parts ?? [], added));
            libraries.AddUser(added);
        }

        return definition;
    }
}

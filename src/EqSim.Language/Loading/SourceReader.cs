using System.Collections.Concurrent;
using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Loading;

/// <summary>
/// Reads and parses each file of a store once, and remembers what it looked at. Safe for use from several threads.
/// </summary>
internal sealed class SourceReader(FileStore store)
{
    public const string PackageFile = "package.mo";

    private readonly ConcurrentDictionary<string, SourceFile> texts = new();
    private readonly ConcurrentDictionary<string, string[]> listings = new();
    private readonly ConcurrentDictionary<string, Lazy<StoredDefinitionSyntax>> definitions = new();

    public FileStore Store { get; } = store;

    /// <summary>The files that are parsed only as far as they are used.</summary>
    public Func<string, bool> IsOfLibrary { get; init; } = _ => false;

    public IEnumerable<SourceFile> FilesRead =>
        texts.OrderBy(entry => entry.Key, StringComparer.Ordinal).Select(entry => entry.Value);

    public IEnumerable<string> FoldersRead => listings.Keys.OrderBy(path => path, StringComparer.Ordinal);

    public bool IsPackageFolder(string folder) => Store.IsFile(Path.Combine(folder, PackageFile));

    public SourceFile Read(string path) =>
        texts.GetOrAdd(Store.FullPath(path), _ => new SourceFile(path, Guarded(path, () => Store.ReadText(path))));

    /// <summary>
    /// The text of a class's file, or of its package.mo, which does not count as read. Empty if it cannot be read.
    /// </summary>
    public string Glance(string path)
    {
        try
        {
            return Store.ReadText(Store.IsFolder(path) ? Path.Combine(path, PackageFile) : path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    /// <summary>Sorted by name; empty if there is no such folder.</summary>
    public string[] List(string folder) =>
        listings.GetOrAdd(Store.FullPath(folder), full =>
            Store.IsFolder(full)
                ? Guarded(folder, () => Store.Entries(full).OrderBy(name => name, StringComparer.Ordinal).ToArray())
                : []
        );

    public StoredDefinitionSyntax Parse(string path, bool defersAnnotations = true) =>
        definitions
            .GetOrAdd(Store.FullPath(path), _ => new Lazy<StoredDefinitionSyntax>(() =>
                Guarded(path, () =>
                    defersAnnotations && IsOfLibrary(path)
                        ? Store.ParseOutline(Read(path))
                        : Store.Parse(Read(path), defersAnnotations)
                )
            ))
            .Value;

    /// <summary>
    /// The class stored as this file or package folder, which must be the one that its place implies (section 13.4).
    /// </summary>
    public ClassSyntax ReadClass(string path, string name, string within)
    {
        bool isFolder = Store.IsFolder(path);
        StoredDefinitionSyntax definition = Parse(isFolder ? Path.Combine(path, PackageFile) : path);
        CheckWithin(definition, within);
        ClassSyntax found = OnlyClass(definition);
        if (found.Name != name)
        {
            throw new EqSimException(
                SyntaxCodes.WrongFileContents,
                $"This {(isFolder ? "folder" : "file")} is named for {name}, but holds {found.Name}.",
                found.Span with
                {
                    Length = found.Name.Length,
                },
                "Rename one of the two."
            );
        }

        return isFolder ? WithFolder(found, path, within) : found;
    }

    public ClassSyntax WithFolder(ClassSyntax package, string folder, string within)
    {
        var members = new PackageFolder(this, folder, Join(within, package.Name));
        if (package.Body is not CompositionSyntax composition)
        {
            return members.Names.Count == 0
                ? package
                : throw new EqSimException(
                    SyntaxCodes.WrongFileContents,
                    $"{package.Name} has classes in files of their own, so it cannot be defined with =.",
                    package.Span,
                    $"Write: package {package.Name} extends … end {package.Name};"
                );
        }

        return composition.Named.FirstOrDefault(element => members.PathOf(element.Name) is not null) is { } twice
            ? throw new EqSimException(
                SyntaxCodes.DuplicateClass,
                $"{twice.Name} is defined here, and also in {members.PathOf(twice.Name)}.",
                twice.Span,
                "Remove one of the two."
            )
            : package with
            {
                Folder = members,
            };
    }

    public static string Join(string within, string name) => within.Length == 0 ? name : $"{within}.{name}";

    public static ClassSyntax OnlyClass(StoredDefinitionSyntax definition) =>
        definition.Classes is [var only]
            ? only
            : throw new EqSimException(
                SyntaxCodes.WrongFileContents,
                FormattableString.Invariant(
                    $"A file of a package or library must hold one class, and this holds {definition.Classes.Count}."
                ),
                definition.Classes.Count > 1 ? definition.Classes[1].Span : new SourceSpan(definition.File, 0, 0),
                "Give each class a file of its own name."
            );

    public static void CheckWithin(StoredDefinitionSyntax definition, string expected)
    {
        if ((definition.Within?.ToString() ?? "") != expected)
        {
            throw new EqSimException(
                SyntaxCodes.WrongWithin,
                expected.Length == 0
                    ? "This file is a library of its own, but its within clause says otherwise."
                    : $"This file lies in the package {expected}, but does not say so.",
                definition.Within?.Span ?? new SourceSpan(definition.File, 0, 0),
                expected.Length == 0
                    ? "Remove the clause, or name the folder that holds the whole library."
                    : $"Start it with: within {expected};"
            );
        }
    }

    private static T Guarded<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new EqSimException(
                SyntaxCodes.UnreadableFile,
                $"Cannot read {path}: {error.Message}",
                hint: "Check that it exists and that you may read it."
            );
        }
        catch (OutOfMemoryException)
        {
            throw new EqSimException(
                new Diagnostic(
                    LimitCodes.TranslationOutOfMemory,
                    "Reading this file needs more memory than there is.",
                    new SourceLocation(path, 1, 1, 0, ""),
                    "Keep large tables in data files."
                )
            );
        }
    }
}

using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Loading;

/// <summary>
/// Finds libraries by name and version in the library folders (sections 13.3 and 18.8.3), and among those built in.
/// </summary>
internal sealed class LibrarySearch(SourceReader reader, IReadOnlyList<string> folders) : IClassSource
{
    private readonly SourceReader builtIn = new(FileStore.Embedded);
    private readonly Dictionary<string, ClassSyntax?> libraries = [];
    private readonly List<ClassSyntax> users = [];
    private readonly List<Diagnostic> warnings = [];

    public IReadOnlyList<string> Names => [];

    public IReadOnlyList<Diagnostic> Warnings
    {
        get
        {
            lock (libraries)
            {
                return [.. warnings];
            }
        }
    }

    /// <summary>Its <c>uses</c> annotation will choose versions, unless an earlier user's does.</summary>
    public void AddUser(ClassSyntax user) => users.Add(user);

    public ClassSyntax? Find(string name)
    {
        lock (libraries)
        {
            if (!libraries.TryGetValue(name, out ClassSyntax? library))
            {
                library =
                    name == ToolServices.Name
                        ? FindServices()
                        : FindBuiltIn("stdlib", name) ?? FindInFolders(name) ?? FindBuiltIn("fallback", name);
                libraries[name] = library;
                if (library is not null)
                {
                    users.Add(library);
                }
            }

            return library;
        }
    }

    public Diagnostic? ExplainMissing(string name, SourceSpan span)
    {
        lock (libraries)
        {
            ElementModificationSyntax? use = UseOf(name);
            if (use is null && name is not ("Modelica" or "Complex"))
            {
                return null;
            }

            string version = VersionIn(use?.Modification) is { } wanted ? " " + wanted : "";
            string origin = name is "Modelica" or "Complex"
                ? " It is part of the Modelica Standard Library, which EqSim does not include."
                : "";
            return new Diagnostic(
                SyntaxCodes.MissingLibrary,
                $"The library {name}{version} was not found.{origin}",
                span.Locate(),
                $"Name the folder that holds {name}/ or {name}.mo with -L, or in MODELICAPATH."
            )
            {
                Notes =
                [
                    .. folders.Select(folder => new DiagnosticNote(
                        !reader.Store.IsFolder(folder) ? $"The library folder {folder} does not exist."
                        : reader.IsPackageFolder(folder) ? $"{folder} is itself a package: name the folder above it."
                        : $"It is not in {folder}."
                    )),
                ],
            };
        }
    }

    private static string? VersionIn(ModificationSyntax? annotation) =>
        (annotation?.Find("version")?.Value as StringSyntax)?.Value;

    private static bool NeedsNoConversionFrom(ClassSyntax library, string version) =>
        (library.Annotation?.Find("conversion")?.Named("noneFromVersion") ?? []).Any(entry =>
            VersionNumber.Matches((entry.Modification?.Value as StringSyntax)?.Value, version)
        );

    private ElementModificationSyntax? UseOf(string name) =>
        users
            .Select(user => user.Annotation?.Find("uses")?.Named(name).FirstOrDefault())
            .FirstOrDefault(use => use is not null);

    private ClassSyntax? FindBuiltIn(string folder, string name) =>
        Candidates(builtIn, folder, name)
            .Select(candidate => builtIn.ReadClass(candidate.Path, name, ""))
            .FirstOrDefault();

    private ClassSyntax FindServices() =>
        FindInFolders(ToolServices.Name) is { } found && !ToolServices.IsForAnotherTool(found)
            ? found
            : builtIn.ReadClass(
                ToolServices.BuiltInFor(VersionIn(UseOf(ToolServices.Name)?.Modification)),
                ToolServices.Name,
                ""
            );

    private ClassSyntax? FindInFolders(string name)
    {
        List<(string Path, string Version)> candidates =
        [
            .. folders.SelectMany(folder => Candidates(reader, folder, name)),
        ];
        if (candidates.Count == 0)
        {
            return null;
        }

        ElementModificationSyntax? use = UseOf(name);
        if (VersionIn(use?.Modification) is not { } wanted)
        {
            return reader.ReadClass(candidates[0].Path, name, "");
        }

        ClassSyntax Read((string Path, string Version) candidate) => reader.ReadClass(candidate.Path, name, "");

        string? VersionOf((string Path, string Version) candidate) =>
            candidate.Version.Length > 0 ? candidate.Version : VersionIn(Read(candidate).Annotation?.Modification);

        ClassSyntax? fitting = candidates
            .Where(candidate => VersionNumber.Matches(VersionOf(candidate), wanted))
            .Select(Read)
            .FirstOrDefault()
            ?? candidates.Select(Read).FirstOrDefault(library => NeedsNoConversionFrom(library, wanted));
        if (fitting is null && VersionOf(candidates[0]) is { } actual)
        {
            warnings.Add(
                new Diagnostic(
                    SyntaxCodes.OtherLibraryVersion,
                    $"{name} {wanted} was not found, so {name} {actual} is used.",
                    use!.Span.Locate(),
                    $"Put '{name} {wanted}' in a library folder, or update the annotation."
                )
                {
                    Severity = Severity.Warning,
                }
            );
        }

        return fitting ?? Read(candidates[0]);
    }

    /// <summary>The one without a version in its name comes first, then the newest.</summary>
    private static IEnumerable<(string Path, string Version)> Candidates(
        SourceReader source,
        string folder,
        string name
    ) =>
        Entries(source, folder, name)
            .OrderBy(entry => entry.Version.Length > 0)
            .ThenByDescending(entry => entry.Version, VersionNumber.Order);

    private static IEnumerable<(string Path, string Version)> Entries(
        SourceReader source,
        string folder,
        string name
    ) =>
        from entry in source.List(folder)
        let isFile = entry.EndsWith(PackageFolder.Extension, StringComparison.Ordinal)
        let stem = isFile ? entry.Substring(0, entry.Length - PackageFolder.Extension.Length) : entry
        where stem == name || stem.StartsWith(name + " ", StringComparison.Ordinal)
        let path = Path.Combine(folder, entry)
        where isFile || source.IsPackageFolder(path)
        select (path, stem.Substring(name.Length).Trim());
}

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
    private readonly Dictionary<string, (ClassSyntax Library, string? Version)> chosen = [];

    /// <summary>Whether the newest version of each library is taken, whichever its users ask for.</summary>
    public bool TakesNewest { get; init; }

    public IReadOnlyList<string> Names => [];

    public IReadOnlyList<Diagnostic> Warnings
    {
        get
        {
            lock (libraries)
            {
                return
                [
                    .. users
                        .SelectMany(VersionAnnotations.UsesOf)
                        .Select(WarningAbout)
                        .OfType<Diagnostic>()
                        .GroupBy(warning => warning.Message, (_, same) => same.First()),
                ];
            }
        }
    }

    /// <summary>Its <c>uses</c> annotation will choose versions, unless another user asks for a newer one.</summary>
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

    /// <summary>
    /// False if no version of a library can have a conversion script. Nothing is parsed, and nothing counts as read:
    /// the answer matters only to a model that goes on to load the library.
    /// </summary>
    public bool MayHaveConversions(string name) =>
        folders
            .SelectMany(folder => Candidates(reader, folder, name))
            .Any(candidate => UpgradePath.MayBeIn(reader.Glance(candidate.Path)));

    public Diagnostic? ExplainMissing(string name, SourceSpan span)
    {
        lock (libraries)
        {
            LibraryUse? use = UseOf(name, users);
            if (use is null && name is not ("Modelica" or "Complex"))
            {
                return null;
            }

            string version = use?.Version is { } wanted ? " " + wanted : "";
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

    /// <summary>The one that asks for the newest version, to which the other users can be converted.</summary>
    private static LibraryUse? UseOf(string name, IEnumerable<ClassSyntax> users) =>
        users
            .SelectMany(VersionAnnotations.UsesOf)
            .Where(use => use.Name == name)
            .OrderByDescending(use => use.Version ?? "", VersionNumber.Order)
            .FirstOrDefault();

    private Diagnostic? WarningAbout(LibraryUse use)
    {
        if (
            use.Version is not { } wanted
            || chosen.GetValueOrDefault(use.Name) is not ({ } library, { } actual)
            || VersionNumber.Matches(actual, wanted)
            || UpgradePath.From(wanted, library).IsComplete
        )
        {
            return null;
        }

        bool isOutbid = UseOf(use.Name, users)?.Version != wanted;
        return new Diagnostic(
            SyntaxCodes.OtherLibraryVersion,
            isOutbid
                ? $"{use.Name} {actual} is used, since a newer version is needed too. It has no conversion from {wanted}."
                : $"{use.Name} {wanted} was not found, so {use.Name} {actual} is used.",
            use.Syntax.Span.Locate(),
            isOutbid
                ? "Check the results, and update the annotation."
                : $"Put '{use.Name} {wanted}' in a library folder, or update the annotation."
        )
        {
            Severity = Severity.Warning,
        };
    }

    private ClassSyntax? FindBuiltIn(string folder, string name) =>
        Candidates(builtIn, folder, name)
            .Select(candidate => builtIn.ReadClass(candidate.Path, name, ""))
            .FirstOrDefault();

    private ClassSyntax FindServices() =>
        FindInFolders(ToolServices.Name) is { } found && !ToolServices.IsForAnotherTool(found)
            ? found
            : builtIn.ReadClass(
                ToolServices.BuiltInFor(UseOf(ToolServices.Name, users)?.Version),
                ToolServices.Name,
                ""
            );

    private ClassSyntax? FindInFolders(string name)
    {
        bool hasChoice = folders.SelectMany(folder => Candidates(reader, folder, name)).Skip(1).Any();
        if (Choose(name, hasChoice ? UsersToCome(name) : users) is not { } choice)
        {
            return null;
        }

        chosen[name] = choice;
        return choice.Library;
    }

    /// <summary>The users so far, and the libraries that they use in turn, apart from the one named.</summary>
    private List<ClassSyntax> UsersToCome(string name)
    {
        List<ClassSyntax> all = [.. users];
        HashSet<string> seen = [name, .. libraries.Keys, .. users.Select(user => user.Name)];
        for (int index = 0; index < all.Count; index++)
        {
            foreach (LibraryUse use in VersionAnnotations.UsesOf(all[index]))
            {
                if (seen.Add(use.Name) && Choose(use.Name, all) is { } choice)
                {
                    all.Add(choice.Library);
                }
            }
        }

        return all;
    }

    private (ClassSyntax Library, string? Version)? Choose(string name, List<ClassSyntax> askers)
    {
        List<(string Path, string Version)> candidates =
        [
            .. folders.SelectMany(folder => Candidates(reader, folder, name)),
        ];
        if (candidates.Count == 0)
        {
            return null;
        }

        ClassSyntax Read((string Path, string Version) candidate) => reader.ReadClass(candidate.Path, name, "");

        string? VersionOf((string Path, string Version) candidate) =>
            candidate.Version.Length > 0 ? candidate.Version : VersionAnnotations.VersionOf(Read(candidate));

        IEnumerable<(string Path, string Version)> Fitting(string wanted) =>
            candidates
                .Where(candidate => VersionNumber.Matches(VersionOf(candidate), wanted))
                .Concat(candidates.Where(candidate => UpgradePath.From(wanted, Read(candidate)) is ([], true)))
                .Concat(candidates.Where(candidate => UpgradePath.From(wanted, Read(candidate)).IsComplete));

        IEnumerable<(string Path, string Version)> preferred =
            TakesNewest ? candidates.OrderByDescending(candidate => VersionOf(candidate) ?? "", VersionNumber.Order)
            : UseOf(name, askers)?.Version is { } version ? Fitting(version)
            : [];
        (string Path, string Version) best = preferred.Concat(candidates).First();
        return (Read(best), VersionOf(best));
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

using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Loading;

/// <summary>
/// Finds libraries by name and version on the library path (sections 13.3 and 18.8.3), and among those built in.
/// </summary>
internal sealed class LibrarySearch(SourceReader reader, LibraryPath path) : IClassSource
{
    private readonly SourceReader builtIn = new(FileStore.Embedded) { IsOfLibrary = _ => true };
    private readonly Dictionary<string, ClassSyntax?> libraries = [];
    private readonly List<ClassSyntax> users = [];
    private readonly Dictionary<string, (ClassSyntax Library, string? Version)> chosen = [];
    private readonly Dictionary<string, string> pathsChosen = [];
    private readonly HashSet<string> pathsConsidered = [];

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
                        .Concat(pathsChosen.Keys.Select(WarningAboutPin))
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
    public bool MayHaveConversions(string name)
    {
        lock (libraries)
        {
            return users.Exists(loaded => loaded.Name == name)
                || Candidates(name).Any(candidate => UpgradePath.MayBeIn(reader.Glance(candidate.Path)));
        }
    }

    /// <summary>Whether a file was read only to choose a version, and belongs to one that is not in use.</summary>
    public bool IsPassedOver(string file)
    {
        lock (libraries)
        {
            return new[] { file, Path.GetDirectoryName(file) ?? "" }.Any(candidate =>
                pathsConsidered.Contains(candidate) && !pathsChosen.ContainsValue(candidate)
            );
        }
    }

    /// <summary>The command that gets a library, if there is one.</summary>
    public string? CommandToGet(string name, string? version) =>
        LibraryCommandText.Get(name, version, path.PinFilePath);

    public Diagnostic? ExplainMissing(string name, SourceSpan span)
    {
        lock (libraries)
        {
            LibraryUse? use = UseOf(name, users);
            return use is null && !MissingLibrary.IsStandard(name)
                ? null
                : MissingLibrary.Explain(name, use?.Version, span, path, reader);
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

        bool cameLate =
            VersionNumber.IsEarlier(actual, wanted)
            && Candidates(use.Name).Any(candidate => VersionNumber.Matches(candidate.Version, wanted));
        (string message, string hint) =
            UseOf(use.Name, users)?.Version != wanted
                ? (
                    $"{use.Name} {actual} is used, since a newer version is needed too. It has no conversion from {wanted}.",
                    "Check the results, and update the annotation."
                )
            : cameLate
                ? (
                    $"{use.Name} {actual} is used, since it was loaded before this library asked for {wanted}.",
                    "Name this library in the uses annotation of your model or package."
                )
            : (
                $"{use.Name} {wanted} was not found, so {use.Name} {actual} is used.",
                CommandToGet(use.Name, wanted) is { } command
                    ? $"Run '{command}', or update the annotation."
                    : $"Put '{use.Name} {wanted}' in a library folder, or update the annotation."
            );
        return new Diagnostic(SyntaxCodes.OtherLibraryVersion, message, use.Syntax.Span.Locate(), hint)
        {
            Severity = Severity.Warning,
        };
    }

    private Diagnostic? WarningAboutPin(string name) =>
        LibraryCandidate.Pinned(path, name).FirstOrDefault() is { } pinned && pinned.Path != pathsChosen[name]
            ? new Diagnostic(
                LibraryCodes.PinOverridden,
                $"{pathsChosen[name]} is used, and not the {name} that {path.PinFilePath} pins.",
                Hint: "To use the pinned one, do not name the folder that holds the other."
            )
            {
                Severity = Severity.Warning,
            }
            : null;

    private ClassSyntax? FindBuiltIn(string folder, string name) =>
        LibraryCandidate
            .In(builtIn, folder, name)
            .Select(candidate => builtIn.ReadClass(candidate.Path, name, ""))
            .FirstOrDefault();

    private ClassSyntax FindServices()
    {
        if (FindInFolders(ToolServices.Name) is { } found && !ToolServices.IsForAnotherTool(found))
        {
            return found;
        }

        pathsChosen.Remove(ToolServices.Name);
        string own = ToolServices.BuiltInFor(UseOf(ToolServices.Name, users)?.Version);
        return builtIn.ReadClass(own, ToolServices.Name, "");
    }

    private ClassSyntax? FindInFolders(string name)
    {
        bool hasChoice = Candidates(name).Skip(1).Any();
        if (Choose(name, hasChoice ? UsersToCome(name) : users) is not { } choice)
        {
            return null;
        }

        chosen[name] = (choice.Library, choice.Version);
        pathsChosen[name] = choice.Path;
        return choice.Library;
    }

    /// <summary>The users so far, and the libraries that they use in turn, apart from the one named.</summary>
    private List<ClassSyntax> UsersToCome(string name)
    {
        List<ClassSyntax> all = [.. users];
        HashSet<string> seen = [name, .. libraries.Keys, .. users.Select(user => user.Name)];
        for (int index = 0; index < all.Count; index++)
        {
            // A model that was written by hand often does not list the libraries that it names.
            IEnumerable<string> needed = VersionAnnotations
                .UsesOf(all[index])
                .Select(use => use.Name)
                .Concat(
                    libraries.ContainsKey(all[index].Name) || index >= users.Count
                        ? []
                        : Tokens.StartsOfDottedNames(all[index].Span)
                );
            foreach (string used in needed)
            {
                if (seen.Add(used) && Choose(used, all) is { } choice)
                {
                    all.Add(choice.Library);
                }
            }
        }

        return all;
    }

    private (ClassSyntax Library, string? Version, string Path)? Choose(string name, List<ClassSyntax> askers)
    {
        var (given, installed) = Tiers(name);
        List<LibraryCandidate> candidates = [.. given, .. installed];
        if (candidates.Count == 0)
        {
            return null;
        }

        pathsConsidered.UnionWith(candidates.Select(candidate => candidate.Path));

        ClassSyntax Read(LibraryCandidate candidate) => reader.ReadClass(candidate.Path, name, "");

        string? VersionOf(LibraryCandidate candidate) =>
            candidate.Version.Length > 0 ? candidate.Version : VersionAnnotations.VersionOf(Read(candidate));

        // An earlier version is not even parsed: it may be written in an older Modelica.
        IEnumerable<LibraryCandidate> Reached(List<LibraryCandidate> tier, string wanted, bool mayConvert) =>
            from candidate in tier
            where !VersionNumber.IsEarlier(candidate.Version, wanted)
            let upgrade = UpgradePath.From(wanted, Read(candidate))
            where upgrade.IsComplete && (mayConvert || upgrade.Steps.Count == 0)
            select candidate;

        IEnumerable<LibraryCandidate> Unconverted(List<LibraryCandidate> tier, string wanted) =>
            tier.Where(candidate => VersionNumber.Matches(VersionOf(candidate), wanted))
                .Concat(Reached(tier, wanted, mayConvert: false));

        IEnumerable<LibraryCandidate> Fitting(string wanted) =>
            Unconverted(given, wanted)
                .Concat(given.Take(1).Where(candidate => installed.Count > 0 && VersionOf(candidate) is null))
                .Concat(Unconverted(installed, wanted))
                .Concat(Reached(candidates, wanted, mayConvert: true));

        IEnumerable<LibraryCandidate> preferred =
            TakesNewest ? given.OrderByDescending(candidate => VersionOf(candidate) ?? "", VersionNumber.Order)
            : UseOf(name, askers)?.Version is { } version ? Fitting(version)
            : [];
        LibraryCandidate best = preferred.Concat(candidates).First();
        return (Read(best), VersionOf(best), best.Path);
    }

    private IEnumerable<LibraryCandidate> Candidates(string name)
    {
        var (given, installed) = Tiers(name);
        return given.Concat(installed);
    }

    /// <summary>Those that the user has pointed at, and those that are only installed.</summary>
    private (List<LibraryCandidate> Given, List<LibraryCandidate> Installed) Tiers(string name)
    {
        List<LibraryCandidate> In(IEnumerable<string> folders) =>
            [
                .. folders
                    .Where(folder => folder.Length > 0)
                    .SelectMany(folder => LibraryCandidate.In(reader, folder, name)),
            ];

        List<LibraryCandidate> named = In(path.Named);
        if (LibraryCandidate.Pinned(path, name).FirstOrDefault() is { } pinned)
        {
            return (named.Count > 0 ? named : [pinned], []);
        }

        // Whoever has installed ModelicaServices has not done so for EqSim.
        return (
            [.. named, .. In(path.OfModelicaPath)],
            name == ToolServices.Name ? [] : [.. LibraryCandidate.Installed(reader, path, name)]
        );
    }
}

using EqSim.Equations;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>
/// Adds, pins and restores libraries. Nothing changes until all that a command needs has been fetched and checked.
/// </summary>
internal sealed class Installer : IDisposable
{
    private readonly LibraryPath path;
    private readonly Errand errand;
    private readonly Credentials credentials = new();
    private readonly LibraryStore store;
    private readonly Fetcher fetcher;

    /// <param name="index">The address or the path of the package index.</param>
    public Installer(LibraryPath path, string index, Errand errand)
    {
        this.path = path;
        this.errand = errand;
        store = new LibraryStore(path.Store, errand);
        fetcher = new Fetcher(store, index, credentials, errand);
    }

    /// <summary>Whether what a library uses comes with it.</summary>
    public bool BringsUses { get; init; } = true;

    /// <summary>
    /// Where the library lies in each repository or zip that is named, if it is not to be searched for.
    /// </summary>
    public string? PathInSource { get; init; }

    /// <param name="words">Each NAME, NAME@VERSION, the address of a repository, or a zip.</param>
    public void Add(IEnumerable<string> words)
    {
        List<List<Offer>> asked = [.. Parse(words).Select(request => Fetch(request, prefersInstalled: false))];
        List<Offer> roots = [.. asked.SelectMany(offers => offers)];
        List<Offer> used = [];
        var resolver = new UseResolver(fetcher, store, [.. path.OfModelicaPath, .. OpenModelicaFolder()], errand);
        foreach (List<Offer> offers in BringsUses ? asked : [])
        {
            used.AddRange(resolver.Resolve(offers, [], [.. roots, .. used]));
        }

        errand.Cancellation.ThrowIfCancellationRequested();
        foreach (Offer library in used.ExceptBy(roots.Select(HashOf), HashOf).Reverse())
        {
            Install(library, isPreferred: false);
        }

        foreach (Offer library in roots.DistinctBy(HashOf))
        {
            if (!Install(library, isPreferred: true))
            {
                errand.Say($"{library.Pin} is installed already");
            }
        }

        foreach (Offer library in roots.DistinctBy(HashOf))
        {
            SayIfOutranked(library.Pin);
        }
    }

    /// <summary>
    /// Installs all that a project pins, and pins these too. It writes the file only if that changes.
    /// </summary>
    /// <param name="pinFile">It need not exist.</param>
    /// <param name="files">Those of the project whose uses are to be pinned. What is pinned already stays.</param>
    public void Pin(string pinFile, IEnumerable<string> words, IReadOnlyList<Offer> files)
    {
        var project = new PinnedProject(pinFile);
        List<Offer> roots = [.. Parse(words).SelectMany(request => Fetch(request, prefersInstalled: true))];
        roots = [.. roots.DistinctBy(HashOf)];
        if (roots.CountBy(offer => offer.Pin.Name).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw new EqSimException(
                ToolCodes.BadArgument,
                $"a project can pin only one version of {twice}",
                hint: "name one, with --path if they lie in one archive"
            );
        }

        List<Offer> settled = [];
        foreach (Pin pin in project.Pins(credentials).ExceptBy(roots.Select(offer => offer.Pin.Name), pin => pin.Name))
        {
            (pin.Hash is null ? roots : settled).Add(Restore(pin, project.AsWritten(pin)));
        }

        Offer own = Offer.OfProject([.. files.SelectMany(file => file.Uses)]);
        List<Offer> followed = BringsUses ? roots : [];
        var resolver = new UseResolver(fetcher, store, [], errand);
        List<Offer> used = resolver.Resolve([own, .. followed], [.. roots, .. settled], []);
        List<Offer> chosen = [.. roots, .. settled, .. used];
        Offer converted = Offer.OfProject([
            .. files
                .Concat(followed)
                .Concat(used)
                .SelectMany(user => resolver.NeedsOfConverted(user, chosen))
                .Distinct(),
        ]);
        used.AddRange(resolver.Resolve([converted], chosen, []));
        List<Offer> added = [.. roots, .. used];
        if (!File.Exists(pinFile))
        {
            CheckFirstPins(added, [own, converted, .. followed, .. used]);
        }

        PinFile changed = project.With(added.Select(offer => offer.Pin));
        errand.Cancellation.ThrowIfCancellationRequested();
        foreach (Offer library in settled.Concat(added))
        {
            Install(library, isPreferred: false);
        }

        foreach (Pin pin in changed.Pins)
        {
            store.NoteSource(pin);
        }

        project.Write(changed);
        added.ForEach(library => errand.Say($"Pinned {library.Pin}{project.RemarkOn(library.Pin)}"));
        errand.Say($"All that {pinFile} pins is installed");
    }

    public void Dispose()
    {
        fetcher.Dispose();
        store.Dispose();
    }

    private static string HashOf(Offer offer) => offer.Pin.Hash!;

    private string[] OpenModelicaFolder() => path.OpenModelica is null ? [] : [path.OpenModelica];

    // A pin file hides the installed libraries that it does not pin, which must not break a project that works.
    private void CheckFirstPins(List<Offer> pinned, IEnumerable<Offer> users)
    {
        var reader = new SourceReader(FileStore.Disk);
        foreach (Need need in users.SelectMany(user => user.Uses).Where(need => !need.IsBuiltIn))
        {
            bool staysAtHand =
                pinned.Exists(offer => offer.Pin.Name == need.Name)
                || path.OfModelicaPath.Any(folder => LibraryCandidate.In(reader, folder, need.Name).Any());
            if (!staysAtHand && LibraryCandidate.Installed(reader, path, need.Name).FirstOrDefault() is { } hidden)
            {
                throw new EqSimException(
                    LibraryCodes.UnknownLibrary,
                    $"there is no source to pin for {need}, and a project with pins would no longer find {hidden.Path}. Nothing was pinned",
                    hint: HowToPin(hidden)
                );
            }
        }

        if (pinned.Count == 0)
        {
            throw new EqSimException(
                LibraryCodes.UnknownLibrary,
                "there is nothing to pin, so no pin file was written",
                hint: "name a library's repository or zip, as in: eqsim library pin FILE.zip"
            );
        }
    }

    private static string HowToPin(LibraryCandidate library) =>
        $"name its repository or a zip of it, as in 'eqsim library pin FILE.zip'; or put {Path.GetDirectoryName(library.Path)} in MODELICAPATH to use it without a pin";

    private IndexEntry FindInIndex(Need need)
    {
        try
        {
            return fetcher.Index.Find(need);
        }
        catch (EqSimException failure) when (HintBeyondIndex(need, failure.Error) is { } hint)
        {
            throw new EqSimException(failure.Error with { Hint = hint });
        }
    }

    private string? HintBeyondIndex(Need need, Diagnostic error)
    {
        if (need.Version == "" && LibraryRequest.IsRepository(need.Name))
        {
            return $"for the repository in the folder of that name, write ./{need.Name}";
        }

        if (
            error.Code != LibraryCodes.UnknownLibrary
            || fetcher.Index.Names.Contains(need.Name, StringComparer.OrdinalIgnoreCase)
        )
        {
            return null;
        }

        var reader = new SourceReader(FileStore.Disk);
        return OpenModelicaFolder()
                .SelectMany(folder => LibraryCandidate.In(reader, folder, need.Name))
                .FirstOrDefault()
                is { } theirs
                ? $"models find OpenModelica's {theirs.Path}, unless their project has pins. There, {HowToPin(theirs)}"
            : Directory.Exists(need.Name)
                ? $"the folder ./{need.Name} is no git repository: add a zip of it, or use it where it is with -L"
            : null;
    }

    private List<LibraryRequest> Parse(IEnumerable<string> words) =>
        [.. words.Select(word => LibraryRequest.Parse(word, PathInSource, credentials))];

    private List<Offer> Fetch(LibraryRequest request, bool prefersInstalled)
    {
        if (request.Named is not { } need)
        {
            return fetcher.Explore(request.Source!).ConvertAll(fetcher.Fetch);
        }

        if (need.IsBuiltIn)
        {
            errand.Say($"{need.Name} is built in");
            return [];
        }

        if (
            prefersInstalled
            && store.Named(need.Name).Find(library => LibraryRemover.Fits(library, need)) is { } installed
        )
        {
            return [fetcher.Fetch(Unread(installed.Pin))];
        }

        IndexEntry entry = FindInIndex(need);
        if (need.Version is not "" && need.Version != entry.Key && entry.FitFor(need.Version) != Fit.Exact)
        {
            errand.Say($"The index has no {need}. {entry.Pin} can stand in for it");
        }

        return [fetcher.Fetch(Offer.Of(entry))];
    }

    private static Offer Unread(Pin pin) => new(pin, [], _ => Fit.None);

    /// <summary>A person may have left out the source, the hash or the version.</summary>
    private Offer Restore(Pin pin, Pin written)
    {
        var need = new Need(pin.Name, pin.Version);
        if (need.IsBuiltIn)
        {
            throw new EqSimException(LibraryCodes.BadPinFile, $"{pin.Name} is built in.", pin.Place, "Remove its pin.");
        }

        bool hasSource = pin.Zip is not null || pin.Git is not null;
        if (pin.Hash is not null)
        {
            InstalledLibrary? installed = InstalledLibrary.Find(store.Folder, pin);
            bool isInstalled = installed is not null && installed.MayComeFrom(written) && installed.IsUnchanged();
            Pin source = hasSource && !isInstalled ? pin : installed?.Pin ?? fetcher.Index.Find(need).Pin;
            return fetcher.Fetch(Unread(source with { Version = pin.Version, Hash = pin.Hash, Place = pin.Place }));
        }

        Offer? found = hasSource
            ? fetcher.Explore(pin).Find(offer => offer.Pin.Name == pin.Name)
            : Fetch(new LibraryRequest(need, null), prefersInstalled: true).Find(offer => offer.Pin.Name == pin.Name);
        if (found is null)
        {
            throw new EqSimException(
                LibraryCodes.UnknownLibrary,
                $"There is no library of the name {pin.Name} at its source.",
                pin.Place,
                "Check the name, and its capitals."
            );
        }

        if (!hasSource || pin.Version == "")
        {
            return fetcher.Fetch(found);
        }

        // The index adds a build or a branch to the version that the library gives itself.
        bool isSameVersion =
            found.Pin.Version == ""
            || VersionNumber.Matches(pin.Version, found.Pin.Version)
            || VersionNumber.Matches(pin.Version.Split('-')[0], found.Pin.Version);
        return isSameVersion
            ? fetcher.Fetch(found with { Pin = found.Pin with { Version = pin.Version } })
            : throw new EqSimException(
                LibraryCodes.BadPinFile,
                $"The source of this pin holds {found.Pin}, and not {pin.Version}.",
                pin.Place,
                "Correct the version or the source. To ask the package index, remove all lines of this pin but the version."
            );
    }

    private void SayIfOutranked(Pin added)
    {
        LibraryCandidate first = LibraryCandidate.Installed(new SourceReader(FileStore.Disk), path, added.Name).First();
        if (first.Version != added.Version)
        {
            Pin other = new(added.Name, first.Version);
            errand.Say($"A model gets {other}, which is installed too, unless it uses or pins {added}");
        }
    }

    private bool Install(Offer library, bool isPreferred)
    {
        bool isNew = store.Install(library, isPreferred);
        if (isNew)
        {
            errand.Say($"Installed {library.Pin}");
        }

        return isNew;
    }
}

using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Language.Syntax;

namespace EqSim.Libraries;

/// <summary>
/// Brings the files of libraries into the store's work folder. It gets each archive, and the index, once.
/// </summary>
internal sealed partial class Fetcher : IDisposable
{
    private readonly LibraryStore store;
    private readonly Credentials credentials;
    private readonly Errand errand;
    private readonly Downloader downloader;
    private readonly string indexSource;
    private readonly Dictionary<string, (Archive Archive, string? Commit)> archives = [];
    private readonly Dictionary<Pin, Offer> fetched = [];

    public Fetcher(LibraryStore store, string index, Credentials credentials, Errand errand)
    {
        this.store = store;
        this.credentials = credentials;
        this.errand = errand;
        downloader = new Downloader(credentials, store.Work, errand);
        indexSource =
            !Credentials.IsAddress(index) ? Path.GetFullPath(index)
            : Uri.TryCreate(index, UriKind.Absolute, out Uri? address) && address.IsFile ? address.LocalPath
            : credentials.Keep(index);
    }

    /// <summary>It is got when first asked for.</summary>
    public PackageIndex Index =>
        field ??= new IndexReader(indexSource, credentials).Read(
            File.ReadAllBytes(downloader.Get(indexSource, errand.MostIndexBytes))
        );

    /// <summary>The libraries of a zip or a repository.</summary>
    public List<Offer> Explore(Pin source)
    {
        var (archive, commit) = Open(source);
        List<ArchivedLibrary> places = Places(archive, source);
        List<Offer> offers = [];
        foreach (ArchivedLibrary place in places)
        {
            if (ClassOf(place, isOptional: place.IsFile && places.Count > 1) is { } found)
            {
                string version = LibraryNames.Label(VersionAnnotations.VersionOf(found) ?? "");
                Pin pin = source with { Name = found.Name, Version = version, Commit = commit };
                offers.Add(Offer.Of(pin with { Path = place.PathBelowWrapper }, found));
            }
        }

        offers.RemoveAll(offer => new Need(offer.Pin.Name, null).IsBuiltIn);
        return offers.Count > 0
            ? offers
            : throw archive.Bad("holds no library to install", "if it lies deeper, say where with --path");
    }

    /// <summary>The offer with all that its files say, if those are at hand already.</summary>
    public Offer Known(Offer offer) => fetched.GetValueOrDefault(offer.Pin, offer);

    /// <summary>Those that are installed serve, if they are unchanged.</summary>
    /// <exception cref="EqSimException">They cannot be had, or do not have the pin's hash.</exception>
    public Offer Fetch(Offer offer)
    {
        if (offer.Folder is not null)
        {
            return offer;
        }

        if (!fetched.TryGetValue(offer.Pin, out Offer? known))
        {
            Offer found = FindInstalled(offer.Pin) ?? Unpack(offer.Pin);
            known = found with
            {
                Uses = [.. found.Uses.Concat(offer.Uses).DistinctBy(need => need.Name)],
                FitFor = wanted => (Fit)Math.Max((int)found.FitFor(wanted), (int)offer.FitFor(wanted)),
            };
            fetched[offer.Pin] = known;
        }

        return known;
    }

    public void Dispose()
    {
        foreach (var (archive, _) in archives.Values.Distinct())
        {
            archive.Dispose();
        }
    }

    private static List<ArchivedLibrary> Places(Archive archive, Pin source) =>
        source.Path is null ? ArchivedLibrary.AllIn(archive) : [ArchivedLibrary.At(archive, source.Path)];

    private static string KeyOf(Pin source) => source.Git is null ? source.Zip! : $"{source.Git}#{source.Commit}";

    // Beside a library lie scripts and trials, which need not even parse.
    private ClassSyntax? ClassOf(ArchivedLibrary place, bool isOptional)
    {
        try
        {
            return place.ReadClass();
        }
        catch (EqSimException failure) when (isOptional && failure.Error.Location is not null)
        {
            errand.Warn(LibraryCodes.LeftOut, $"{place.Place} was left out, being no library: {failure.Error.Message}");
            return null;
        }
    }

    // Without a hash, only the index's word that the address and the commit are the same spares the download.
    private Offer? FindInstalled(Pin pin)
    {
        InstalledLibrary? installed =
            pin.Hash is not null ? InstalledLibrary.Find(store.Folder, pin)
            : archives.ContainsKey(KeyOf(pin)) || !Credentials.IsHttp(pin.Zip ?? "") ? null
            : store.Named(pin.Name).Find(known => known.Pin with { Hash = null, Mirror = pin.Mirror } == pin);

        // A pin whose source was edited must not go on with the files of the old one.
        return installed is not null && installed.MayComeFrom(pin) && installed.IsUnchanged()
            ? Offer.Read(pin with { Hash = installed.Pin.Hash }, installed.Folder) with
            {
                Folder = installed.Folder,
            }
            : null;
    }

    private Offer Unpack(Pin pin)
    {
        var (archive, commit) = Open(pin);
        List<ArchivedLibrary> places = Places(archive, pin);
        var (place, found) = places
            .Select(place => (Place: place, Class: ClassOf(place, isOptional: place.IsFile && places.Count > 1)))
            .FirstOrDefault(library => library.Class?.Name == pin.Name);
        if (found is null)
        {
            throw archive.Bad($"does not hold the library {pin.Name}{(pin.Path is null ? "" : " where it should")}");
        }

        if (pin.Hash is null)
        {
            CheckVersion(pin, LibraryNames.Label(VersionAnnotations.VersionOf(found) ?? ""), archive);
        }

        string folder = store.Work.NewPath();
        place.Extract(folder);
        errand.Progress($"checking {pin}", 0, null);
        string hash = ContentHash.Of(pin, folder, errand.Cancellation);
        if (pin.Hash is not null && pin.Hash != hash)
        {
            throw new EqSimException(
                LibraryCodes.HashDiffers,
                $"The {pin} of {archive.Label} has the hash {hash}, and not the pinned one. Nothing was installed.",
                pin.Place,
                "Its source or its pin has changed. If you trust the source as it is now, remove the pin's hash line and restore again."
            );
        }

        return Offer.Of(pin with { Commit = commit ?? pin.Commit, Hash = hash }, found) with
        {
            Folder = folder,
        };
    }

    // The index names some releases after their tags, where the authors have forgotten the annotation. It gives those
    // by their commits, so the archive cannot be another than the one that it means.
    private void CheckVersion(Pin listed, string own, Archive archive)
    {
        if (!VersionNumber.Contradicts(listed.Version, own))
        {
            return;
        }

        if (!CommitInAddress().IsMatch(listed.Zip ?? ""))
        {
            throw new EqSimException(
                LibraryCodes.BadIndex,
                $"the package index lists {archive.Label} as {listed}, but it holds {listed.Name} {own}. Nothing was installed",
                hint: $"correct the index, or add that zip itself to get {listed.Name} {own}"
            );
        }

        errand.Say($"The commit that the index lists as {listed} calls itself {own}. It counts as {listed.Version}");
    }

    [GeneratedRegex("(?<![0-9a-f])[0-9a-f]{40}(?![0-9a-f])")]
    private static partial Regex CommitInAddress();

    private (Archive Archive, string? Commit) Open(Pin source)
    {
        if (archives.TryGetValue(KeyOf(source), out var known))
        {
            return known;
        }

        if (source.Git is null)
        {
            return archives[KeyOf(source)] = (FromMirror(source) ?? Download(source.Zip!), null);
        }

        var (zip, commit) = new GitExport(source.Git, credentials, store.Work, errand).Export(source.Commit);
        known = (new Archive(zip, Errand.Printable(source.Git), errand), commit);
        archives[KeyOf(source)] = known;
        archives.TryAdd(KeyOf(source with { Commit = commit }), known);
        return known;
    }

    // A mirror need not have everything.
    private Archive? FromMirror(Pin source)
    {
        try
        {
            return source.Mirror is null ? null : Download(source.Mirror);
        }
        catch (EqSimException failure) when (failure.Error.Code is LibraryCodes.FetchFailed or LibraryCodes.BadArchive)
        {
            return null;
        }
    }

    private Archive Download(string source) =>
        new(downloader.Get(source, errand.MostArchiveBytes), Errand.Printable(source), errand);
}

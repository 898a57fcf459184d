using EqSim.Equations;
using EqSim.Language.Conversion;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>
/// Finds and fetches what libraries use. A model can load one version of a library, and as there, the newest that
/// anyone asks for decides.
/// </summary>
/// <param name="others">Folders of libraries that EqSim has not installed, but that a run would find.</param>
internal sealed class UseResolver(Fetcher fetcher, LibraryStore store, IReadOnlyList<string> others, Errand errand)
{
    private const int MostLibraries = 500;

    private readonly Dictionary<Need, Offer?> picks = [];

    /// <param name="roots">Those whose uses are followed.</param>
    /// <param name="settled">Those for which no other version is taken, and whose uses are not followed.</param>
    /// <param name="atHand">Those that are being installed anyway.</param>
    /// <returns>What the roots need beyond all these, with its files.</returns>
    public List<Offer> Resolve(IReadOnlyList<Offer> roots, IReadOnlyList<Offer> settled, IReadOnlyList<Offer> atHand)
    {
        Dictionary<string, Need> newest = [];
        while (true)
        {
            Dictionary<string, Offer?> chosen = roots
                .Concat(settled)
                .DistinctBy(offer => offer.Pin.Name)
                .ToDictionary(offer => offer.Pin.Name, Offer? (offer) => offer);
            if (Walk(roots, chosen, newest, atHand) is not { } needed)
            {
                continue;
            }

            // The files may tell of uses that the index does not know.
            List<Offer> missing = needed.FindAll(offer => offer.Folder is null && offer.Pin.Zip + offer.Pin.Git != "");
            if (missing.Count == 0)
            {
                WarnOfUnmet([.. roots, .. needed], chosen);
                return needed.FindAll(offer => offer.Folder is not null);
            }

            missing.ForEach(offer => fetcher.Fetch(offer));
        }
    }

    /// <summary>The libraries that only the converted text of a user names.</summary>
    /// <param name="chosen">With their files.</param>
    public List<Need> NeedsOfConverted(Offer user, IReadOnlyList<Offer> chosen)
    {
        List<Offer> used =
        [
            .. chosen.Where(offer => offer != user && user.Uses.Any(need => need.Name == offer.Pin.Name)),
        ];
        bool isConverted = user.Uses.Any(need =>
            used.Exists(offer => offer.Pin.Name == need.Name && offer.FitFor(need.Version) == Fit.Converted)
        );
        if (!isConverted)
        {
            return [];
        }

        // Such a library tends to be released along with the one whose script names it.
        return
        [
            .. ConversionNeeds
                .Of(user.Folder!, used.Select(offer => offer.Folder!))
                .Where(named => !chosen.Any(offer => offer.Pin.Name == named.Library))
                .GroupBy(named => named.Library, named => new Need(named.Library, named.Version))
                .Select(versions => versions.LastOrDefault(IsOffered) ?? new Need(versions.Key, null)),
        ];
    }

    private bool IsOffered(Need need) => Pick(need, [])?.FitFor(need.Version) == Fit.Exact;

    /// <returns>Null if someone has turned up who asks for a newer version than one that was chosen.</returns>
    private List<Offer>? Walk(
        IReadOnlyList<Offer> roots,
        Dictionary<string, Offer?> chosen,
        Dictionary<string, Need> newest,
        IReadOnlyList<Offer> atHand
    )
    {
        HashSet<string> given = [.. chosen.Keys];
        List<Offer> all = [.. roots];
        for (int next = 0; next < all.Count; next++)
        {
            foreach (Need need in all[next].Uses.Where(need => !need.IsBuiltIn && !given.Contains(need.Name)))
            {
                if (!newest.TryGetValue(need.Name, out Need? before) || IsNewer(need, before))
                {
                    newest[need.Name] = need;
                    if (chosen.ContainsKey(need.Name))
                    {
                        return null;
                    }
                }

                if (!chosen.ContainsKey(need.Name) && (chosen[need.Name] = Pick(newest[need.Name], atHand)) is { } pick)
                {
                    all.Add(pick);
                }
            }

            if (all.Count - roots.Count > MostLibraries)
            {
                throw new EqSimException(
                    LibraryCodes.TooLarge,
                    FormattableString.Invariant($"{roots[0].Pin} needs more than {MostLibraries} libraries")
                );
            }
        }

        return all[roots.Count..];
    }

    private static bool IsNewer(Need need, Need other) => VersionNumber.Order.Compare(need.Version, other.Version) > 0;

    private Offer? Pick(Need need, IReadOnlyList<Offer> atHand)
    {
        if (!picks.TryGetValue(need, out Offer? pick))
        {
            pick = LibraryNames.IsName(need.Name) ? Choose(need, atHand) : null;
            picks[need] = pick;
        }

        return pick is null ? null : fetcher.Known(pick);
    }

    private Offer? Choose(Need need, IReadOnlyList<Offer> atHand)
    {
        Offer? near = atHand
            .Where(offer => offer.Pin.Name == need.Name)
            .Concat(OnThisMachine(need))
            .MaxBy(offer => offer.FitFor(need.Version));
        if (near?.FitFor(need.Version) >= Fit.Unconverted)
        {
            return near;
        }

        IndexEntry? entry = IndexFor(need).FindForUse(need);
        return entry is null || near?.FitFor(need.Version) >= entry.FitFor(need.Version) ? near : Offer.Of(entry);
    }

    // One of another folder has no source, so nothing is fetched or installed for it.
    private IEnumerable<Offer> OnThisMachine(Need need)
    {
        var reader = new SourceReader(FileStore.Disk);
        IEnumerable<Offer> own =
            from installed in store.Named(need.Name)
            where !VersionNumber.IsEarlier(installed.Pin.Version, need.Version) && installed.IsUnchanged()
            select Offer.Read(installed.Pin, installed.Folder) with
            {
                Folder = installed.Folder,
            };
        IEnumerable<Offer> foreign =
            from candidate in others.SelectMany(folder => LibraryCandidate.In(reader, folder, need.Name))
            where !VersionNumber.IsEarlier(candidate.Version, need.Version)
            let found = reader.ReadClass(candidate.Path, need.Name, "")
            select Offer.Of(new Pin(need.Name, VersionAnnotations.VersionOf(found) ?? ""), found);
        return own.Concat(foreign);
    }

    private PackageIndex IndexFor(Need need)
    {
        try
        {
            return fetcher.Index;
        }
        catch (EqSimException failure)
        {
            throw new EqSimException(
                failure.Error with
                {
                    Notes = [new DiagnosticNote($"The index is needed for {need}. --no-uses goes on without that.")],
                }
            );
        }
    }

    private void WarnOfUnmet(IEnumerable<Offer> users, Dictionary<string, Offer?> chosen)
    {
        foreach (Offer user in users)
        {
            foreach (Need need in user.Uses.Where(need => !need.IsBuiltIn))
            {
                if (chosen[need.Name] is not { } used)
                {
                    errand.Warn(
                        LibraryCodes.UnmetUse,
                        $"{user.Pin} uses {need}, which the package index does not have",
                        "get it by the address of its repository, or as a zip"
                    );
                }
                else if (used.FitFor(need.Version) == Fit.None)
                {
                    errand.Warn(
                        LibraryCodes.UnmetUse,
                        $"{user.Pin} uses {need}, but gets {used.Pin}, which has no conversion from that",
                        "get that version if you can, or check the results"
                    );
                }
            }
        }
    }
}

using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>Deletes libraries that EqSim has installed, and no others.</summary>
/// <param name="pins">Of the project that the user is in, if any.</param>
internal sealed class LibraryRemover(LibraryPath path, PinFile? pins, Errand errand)
{
    /// <summary>
    /// By its version, with or without the build, or with the hash too, as in the name of its folder.
    /// </summary>
    public static bool Fits(InstalledLibrary library, Need need) =>
        need.Version == ""
        || need.Version == library.Pin.Version
        || need.Version == $"{library.Pin.Version}+{library.ShortHash}"
        || (!need.Version.Contains('+') && VersionNumber.Matches(library.Pin.Version, need.Version));

    /// <param name="words">Each NAME or NAME@VERSION.</param>
    public void Remove(IEnumerable<string> words)
    {
        using var store = new LibraryStore(path.Store, errand);
        List<InstalledLibrary> doomed = [.. words.SelectMany(word => Find(word, store)).Distinct()];
        foreach (InstalledLibrary library in doomed)
        {
            store.Remove(library);
            errand.Say($"Removed {library.Pin}");
        }

        WarnOfUsers([.. doomed.Select(library => library.Pin.Name)], store);
        foreach (Pin pin in pins?.Pins.Where(pin => doomed.Exists(library => library.Pin.Hash == pin.Hash)) ?? [])
        {
            errand.Warn(
                LibraryCodes.UnmetUse,
                $"{pins!.Path} still pins {pin}",
                $"'{LibraryCommandText.Restore(pins.Path)}' gets it back, and 'eqsim library unpin {pin.Name}' drops the pin"
            );
        }
    }

    // One whose package.mo someone has broken must not stand in the way.
    private static Offer? Read(Pin pin, string folder)
    {
        try
        {
            return Offer.Read(pin, folder);
        }
        catch (EqSimException)
        {
            return null;
        }
    }

    private List<InstalledLibrary> Find(string word, LibraryStore store)
    {
        Need need = LibraryRequest.NameIn(word)
            ?? throw new EqSimException(
                ToolCodes.BadArgument,
                $"'{Errand.Printable(Credentials.StripAll(word))}' is not the name of a library",
                hint: "write NAME or NAME@VERSION; eqsim library list shows them"
            );
        List<InstalledLibrary> all = store.Named(need.Name);
        List<InstalledLibrary> fitting = all.FindAll(library => Fits(library, need));
        string versions = string.Join(
            ", ",
            all.Select(library => $"{need.Name}@{library.Pin.Version}+{library.ShortHash}")
        );
        if (fitting.Count == 0)
        {
            var reader = new SourceReader(FileStore.Disk);
            throw new EqSimException(
                LibraryCodes.UnknownLibrary,
                $"EqSim has not installed {need}",
                hint: all.Count > 0 ? $"it has installed {versions}"
                    : LibraryCandidate.Installed(reader, path, need.Name).FirstOrDefault() is { } other
                        ? $"{other.Path} was put there in another way, and is left alone"
                    : Spelling.Hint(need.Name, InstalledLibrary.All(store.Folder).Select(library => library.Pin.Name))
                        ?? "eqsim library list shows what it has"
            );
        }

        return need.Version == "" && fitting.DistinctBy(library => library.Pin.Version).Count() > 1
            ? throw new EqSimException(
                ToolCodes.BadArgument,
                $"several versions of {need.Name} are installed",
                hint: $"name those to remove: {versions}"
            )
            : fitting;
    }

    private void WarnOfUsers(HashSet<string> removed, LibraryStore store)
    {
        var reader = new SourceReader(FileStore.Disk);
        bool IsServed(Need need) =>
            LibraryCandidate
                .Installed(reader, path, need.Name)
                .Any(other =>
                    Read(new Pin(need.Name, other.Version), other.Path)?.FitFor(need.Version) > Fit.Converted
                );
        foreach (
            InstalledLibrary user in InstalledLibrary
                .All(store.Folder)
                .OrderBy(user => user.Folder, StringComparer.Ordinal)
        )
        {
            foreach (Need need in Read(user.Pin, user.Folder)?.Uses ?? [])
            {
                if (removed.Contains(need.Name) && !IsServed(need))
                {
                    errand.Warn(
                        LibraryCodes.UnmetUse,
                        $"{user.Pin} still uses {need}",
                        $"remove that too, or run: {LibraryCommandText.Get(need.Name, need.Version, pinFile: null)}"
                    );
                }
            }
        }
    }
}

using EqSim.Equations;

namespace EqSim.Language.Loading;

/// <summary>
/// A package folder that EqSim has installed. Its name ends in the start of its hash, so two contents of one version
/// can stand side by side, and a path never comes to mean other files.
/// </summary>
internal sealed record InstalledLibrary(string Folder, Pin Pin)
{
    /// <summary>Holds the time at which the user last asked for it.</summary>
    public const string AddedFile = ContentHash.OwnFiles + "added";

    /// <summary>A pin file of this library alone.</summary>
    public const string RecordFile = ContentHash.OwnFiles + "source";

    /// <summary>The stamp that its files had when they were last found to have their hash.</summary>
    public const string StampFile = ContentHash.OwnFiles + "stamp";

    /// <summary>A line for each source that has been found to give its hash. See <see cref="LineOfSource"/>.</summary>
    public const string SourcesFile = ContentHash.OwnFiles + "sources";

    private const int DigitsInName = 12;

    public string ShortHash => ShortHashOf(Pin);

    public static string FolderOf(string store, Pin pin) =>
        Path.Combine(store, $"{pin.Name} {pin.Version}+{ShortHashOf(pin)}");

    /// <summary>The version without the digits that a folder's name adds to it.</summary>
    public static string VersionIn(string suffix) =>
        suffix.Length > DigitsInName && suffix[suffix.Length - DigitsInName - 1] == '+'
            ? suffix.Substring(0, suffix.Length - DigitsInName - 1)
            : suffix;

    /// <summary>The one with the pin's name, version and hash, from whichever source.</summary>
    public static InstalledLibrary? Find(string? store, Pin pin) =>
        store is not null
        && pin.Hash is not null
        && Read(FolderOf(store, pin)) is { } found
        && found.Pin.Hash == pin.Hash
            ? found
            : null;

    public static IReadOnlyList<InstalledLibrary> All(string? store) =>
        store is not null && Directory.Exists(store)
            ? [.. Directory.GetDirectories(store).Select(Read).OfType<InstalledLibrary>()]
            : [];

    /// <summary>A digest, since an address that was written by hand may hold a password.</summary>
    public static string LineOfSource(Pin pin) =>
        ContentHash.StampOfText(string.Join("\n", pin.Zip, pin.Git, pin.Git is null ? null : pin.Commit, pin.Path));

    /// <summary>False if the pin names a source that is not known to give these files.</summary>
    public bool MayComeFrom(Pin pin)
    {
        string line = LineOfSource(pin);
        string known = Path.Combine(Folder, SourcesFile);
        return (pin.Zip ?? pin.Git) is null
            || line == LineOfSource(Pin)
            || (File.Exists(known) && File.ReadAllLines(known).Contains(line));
    }

    /// <summary>Reads the files only if their sizes or times are not what they were.</summary>
    public bool IsUnchanged()
    {
        string stamp = ContentHash.StampOf(Folder);
        string stampPath = Path.Combine(Folder, StampFile);
        if (File.Exists(stampPath) && File.ReadAllText(stampPath) == stamp)
        {
            return true;
        }

        if (ContentHash.Of(Pin, Folder) != Pin.Hash)
        {
            return false;
        }

        try
        {
            File.WriteAllText(stampPath, stamp);
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            // A store that cannot be written is only slower to check.
        }

        return true;
    }

    private static string ShortHashOf(Pin pin) => pin.Hash!.Substring(ContentHash.Prefix.Length, DigitsInName);

    // A copy under another name is the user's own, and a folder whose record is damaged is as good as absent.
    private static InstalledLibrary? Read(string folder)
    {
        string record = Path.Combine(folder, RecordFile);
        try
        {
            return
                File.Exists(record)
                && PinFile.Read(record).Pins.FirstOrDefault() is { Hash: not null } pin
                && FolderOf(Path.GetDirectoryName(folder)!, pin) == folder
                ? new InstalledLibrary(folder, pin with { Place = default })
                : null;
        }
        catch (EqSimException)
        {
            return null;
        }
    }
}

using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>The table of <c>eqsim library list</c>.</summary>
internal static class LibraryListing
{
    /// <summary>
    /// By name, and each name's versions in the order in which they are tried. Empty if there are none.
    /// </summary>
    public static IEnumerable<string> Lines(LibraryPath path, PinFile? pins)
    {
        List<string[]> rows =
        [
            .. Installed(path, pins).Concat(Missing(path, pins)).OrderBy(row => row[0], StringComparer.Ordinal),
        ];
        int Width(int column) => rows.Max(row => row[column].Length);
        return rows.Select(row =>
            string.Join("  ", row.Select((cell, column) => cell.PadRight(Width(column))).Where(cell => cell != ""))
                .TrimEnd()
        );
    }

    private static IEnumerable<string[]> Installed(LibraryPath path, PinFile? pins)
    {
        var reader = new SourceReader(FileStore.Disk);
        var own = InstalledLibrary.All(path.Store).ToDictionary(library => library.Folder);
        string State(Pin? library) =>
            pins is null ? ""
            : library is not null && pins.Pins.Any(pin => pin.Hash == library.Hash) ? "pinned"
            : "not pinned";
        return from name in path.Installed.SelectMany(reader.List).Select(entry => entry.Split(' ', '.')[0]).Distinct()
            where LibraryNames.IsName(name) && name != ToolServices.Name
            from candidate in LibraryCandidate.Installed(reader, path, name)
            let library = own.GetValueOrDefault(candidate.Path)
            select new[]
            {
                name,
                candidate.Version,
                library?.ShortHash ?? "",
                State(library?.Pin),
                library is null ? candidate.Path : SourceOf(library.Pin),
            };
    }

    private static IEnumerable<string[]> Missing(LibraryPath path, PinFile? pins) =>
        from pin in pins?.Pins ?? []
        where InstalledLibrary.Find(path.Store, pin) is null
        select new[] { pin.Name, pin.Version, "", "pinned, not installed", SourceOf(pin) };

    private static string SourceOf(Pin pin) =>
        pin.Git is null ? Credentials.Strip(pin.Zip ?? "") : $"{Credentials.Strip(pin.Git)}#{pin.Commit}".TrimEnd('#');
}

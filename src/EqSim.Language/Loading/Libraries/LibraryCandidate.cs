namespace EqSim.Language.Loading;

/// <summary>A file or package folder that is named for a library (section 18.8.3).</summary>
/// <param name="Version">What its name says; empty if that says none.</param>
internal sealed record LibraryCandidate(string Path, string Version)
{
    /// <summary>The one without a version in its name comes first, then the newest.</summary>
    public static IEnumerable<LibraryCandidate> In(SourceReader source, string folder, string name) =>
        Entries(source, folder, name)
            .OrderBy(entry => entry.Version.Length > 0)
            .ThenByDescending(entry => entry.Version, VersionNumber.Order);

    /// <summary>Releases first, and the newest of those. Of one version, that which was added last.</summary>
    public static IEnumerable<LibraryCandidate> Installed(SourceReader source, LibraryPath path, string name)
    {
        List<LibraryCandidate> all =
        [
            .. from folder in path.Installed
            from entry in Entries(source, folder, name)
            select folder == path.Store ? entry with { Version = InstalledLibrary.VersionIn(entry.Version) } : entry,
        ];

        // It is read as a source, so that the cache notices when it changes.
        string TimeAdded(LibraryCandidate candidate) =>
            all.Count(other => VersionNumber.Order.Compare(other.Version, candidate.Version) == 0) > 1
            && System.IO.Path.Combine(candidate.Path, InstalledLibrary.AddedFile) is var file
            && source.Store.IsFile(file)
                ? source.Read(file).Text
                : "";
        return all.OrderByDescending(entry => VersionNumber.IsRelease(entry.Version))
            .ThenByDescending(entry => entry.Version, VersionNumber.Order)
            .ThenByDescending(TimeAdded, StringComparer.Ordinal);
    }

    public static IEnumerable<LibraryCandidate> Pinned(LibraryPath path, string name) =>
        from folder in path.Pinned
        let entry = System.IO.Path.GetFileName(folder)
        where entry.StartsWith(name + " ", StringComparison.Ordinal)
        select new LibraryCandidate(folder, InstalledLibrary.VersionIn(entry.Substring(name.Length + 1)));

    private static IEnumerable<LibraryCandidate> Entries(SourceReader source, string folder, string name) =>
        from entry in source.List(folder)
        let isFile = entry.EndsWith(PackageFolder.Extension, StringComparison.Ordinal)
        let stem = isFile ? entry.Substring(0, entry.Length - PackageFolder.Extension.Length) : entry
        where stem == name || stem.StartsWith(name + " ", StringComparison.Ordinal)
        let path = System.IO.Path.Combine(folder, entry)
        where isFile || source.IsPackageFolder(path)
        select new LibraryCandidate(path, stem.Substring(name.Length).Trim());
}

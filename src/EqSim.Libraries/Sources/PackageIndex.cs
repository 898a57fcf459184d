using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>The libraries that can be had by name, and which version of each to take.</summary>
internal sealed class PackageIndex(IReadOnlyList<string> names, Func<string, List<IndexEntry>> entriesOf)
{
    public const string Variable = "EQSIM_LIBRARY_INDEX";

    private const string PublicAddress = "https://libraries.openmodelica.org/index/v1/index.json";
    private const int MostListed = 30;

    private static readonly Comparer<string> Builds = Comparer<string>.Create(VersionNumber.CompareBuilds);

    /// <summary>The address or the path of the index that the user wants.</summary>
    public static string SourceOfUser =>
        Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } chosen ? chosen : PublicAddress;

    public IReadOnlyList<string> Names => names;

    /// <summary>What the user has asked for: that version, or one that can stand in for it.</summary>
    /// <exception cref="EqSimException">There is none.</exception>
    public IndexEntry Find(Need asked)
    {
        string name = names.FirstOrDefault(known => known == asked.Name)
            ?? names.FirstOrDefault(known => known.Equals(asked.Name, StringComparison.OrdinalIgnoreCase))
            ?? throw new EqSimException(
                LibraryCodes.UnknownLibrary,
                $"the package index has no library {asked.Name}",
                hint: Spelling.Hint(asked.Name, names) ?? "give the address of its repository, or a zip of it"
            );
        List<IndexEntry> all = Ranked(name);
        IndexEntry? found =
            asked.Version.Length == 0
                ? all.FirstOrDefault()
                : all.Find(entry => entry.Key == asked.Version)
                    ?? all.Find(entry => !asked.Version.Contains('+') && entry.FitFor(asked.Version) == Fit.Exact)
                    ?? all.Find(entry =>
                        !asked.Version.Contains('+') && entry.FitFor(asked.Version) == Fit.Unconverted
                    );
        string converting = all.Find(entry => entry.FitFor(asked.Version) == Fit.Converted) is { } later
            ? $"{later.Pin} converts from it, so ask for {name}@{later.Key} to run such models. In all, "
            : "";
        return found
            ?? throw new EqSimException(
                LibraryCodes.UnknownLibrary,
                $"the package index has no {asked with { Name = name }}",
                hint: all.Count == 0
                    ? null
                    : $"{converting}it has {string.Join(", ", all.Take(MostListed).Select(entry => entry.Key))}{(all.Count > MostListed ? ", …" : "")}"
            );
    }

    /// <summary>
    /// What serves a library that uses this one: the very version, unless that is obsolete; then one that needs no
    /// conversion, one that has one, or the next. Null if the index lacks the library.
    /// </summary>
    public IndexEntry? FindForUse(Need need)
    {
        List<IndexEntry> all = names.Contains(need.Name) ? Ranked(need.Name) : [];
        IndexEntry? Best(Func<IndexEntry, bool> isFit, Fit least) =>
            all.Find(entry => isFit(entry) && entry.FitFor(need.Version) >= least);
        static bool IsKeptUp(IndexEntry entry) => entry.IsRelease && entry.Support != SupportLevel.Obsolete;
        return Best(IsKeptUp, Fit.Exact)
            ?? Best(IsKeptUp, Fit.Unconverted)
            ?? Best(_ => true, Fit.Exact)
            ?? Best(_ => true, Fit.Unconverted)
            ?? Best(_ => true, Fit.Converted)
            ?? all.FindLast(entry => entry.IsRelease && !VersionNumber.IsEarlier(entry.Pin.Version, need.Version))
            ?? all.FirstOrDefault();
    }

    /// <summary>
    /// The newest release comes first. A branch or a pre-release does only if all releases are obsolete and it is not.
    /// </summary>
    private List<IndexEntry> Ranked(string name)
    {
        List<IndexEntry> all = entriesOf(name);
        bool areReleasesLeft = all.Exists(entry => entry.IsRelease && entry.Support != SupportLevel.Obsolete);
        return
        [
            .. all.OrderByDescending(entry => !areReleasesLeft && entry.Support > SupportLevel.Obsolete)
                .ThenByDescending(entry => entry.IsRelease)
                .ThenByDescending(entry => entry.Pin.Version, VersionNumber.Order)
                .ThenByDescending(entry => entry.Support)
                .ThenByDescending(entry => entry.Pin.Version, Builds),
        ];
    }
}

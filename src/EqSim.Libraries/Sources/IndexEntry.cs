using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>How well OpenModelica runs a version, from worst to best. It says little of how EqSim does.</summary>
internal enum SupportLevel
{
    NoSupport,
    Unknown,
    Obsolete,
    Experimental,
    Support,
    FullSupport,
}

/// <summary>One version of a library in the package index.</summary>
/// <param name="Key">The version, or the name of a branch, which the index also lists under its version.</param>
/// <param name="Provides">The versions whose users can use this one as it is.</param>
/// <param name="ConvertsFrom">Those whose users it has a conversion for.</param>
internal sealed record IndexEntry(
    string Key,
    Pin Pin,
    SupportLevel Support,
    IReadOnlyList<Need> Uses,
    IReadOnlyList<string> Provides,
    IReadOnlyList<string> ConvertsFrom
)
{
    public bool IsRelease => VersionNumber.IsRelease(Pin.Version);

    public Fit FitFor(string wanted) =>
        VersionNumber.Matches(Pin.Version, wanted) ? Fit.Exact
        : wanted.Length == 0 || Holds(Provides, wanted) || IsPreviewOf(wanted) ? Fit.Unconverted
        : Holds(ConvertsFrom, wanted) ? Fit.Converted
        : Fit.None;

    private static bool Holds(IEnumerable<string> versions, string wanted) =>
        versions.Any(version => VersionNumber.Matches(version, wanted));

    // The index calls a branch whose annotation says 2.0.0 "2.0.0-master".
    private bool IsPreviewOf(string wanted) =>
        VersionNumber.IsRelease(wanted) && VersionNumber.Matches(Pin.Version.Split('-')[0], wanted);
}

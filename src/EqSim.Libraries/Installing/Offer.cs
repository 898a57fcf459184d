using EqSim.Language.Loading;
using EqSim.Language.Syntax;

namespace EqSim.Libraries;

/// <summary>A library that is installed or could be, with what is known of it so far.</summary>
internal sealed record Offer(Pin Pin, IReadOnlyList<Need> Uses, Func<string, Fit> FitFor)
{
    /// <summary>Where its files are, once they are at hand and known to have the pin's hash.</summary>
    public string? Folder { get; init; }

    public static Offer OfProject(IReadOnlyList<Need> uses) => new(new Pin("the project", ""), uses, _ => Fit.None);

    public static Offer Of(IndexEntry entry) => new(entry.Pin, entry.Uses, entry.FitFor);

    public static Offer Of(Pin pin, ClassSyntax library) =>
        new(pin, [.. Need.Of(library)], wanted => VersionNumber.Matches(pin.Version, wanted) ? Fit.Exact
            : wanted.Length == 0 || pin.Version.Length == 0 ? Fit.Unconverted
            : UpgradePath.From(wanted, library) switch
            {
                (_, IsComplete: false) => Fit.None,
                ([], _) => Fit.Unconverted,
                _ => Fit.Converted,
            });

    /// <exception cref="Equations.EqSimException">The file or the package.mo is malformed.</exception>
    public static Offer Read(Pin pin, string path) =>
        Of(pin, new SourceReader(FileStore.Disk).ReadClass(path, pin.Name, ""));
}

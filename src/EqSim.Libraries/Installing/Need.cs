using EqSim.Language.Loading;
using EqSim.Language.Syntax;

namespace EqSim.Libraries;

/// <summary>How well a version serves those who ask for another, from worst to best.</summary>
internal enum Fit
{
    None,
    Converted,
    Unconverted,
    Exact,
}

/// <summary>A library that the user or another library asks for.</summary>
internal sealed record Need
{
    public Need(string name, string? version)
    {
        Name = Errand.Printable(name);
        Version = LibraryNames.Label(version ?? "");
    }

    public string Name { get; init; }

    /// <summary>Empty for any.</summary>
    public string Version { get; }

    public bool IsBuiltIn => Name is "EqSim" or ToolServices.Name;

    public static IEnumerable<Need> Of(ClassSyntax user) =>
        VersionAnnotations.UsesOf(user).Select(use => new Need(use.Name, use.Version));

    public override string ToString() => $"{Name} {Version}".TrimEnd();
}

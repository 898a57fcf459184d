using EqSim.Equations;

namespace EqSim.Language.Loading;

/// <summary>One library: which it is, where to get it, and what its files are.</summary>
/// <param name="Version">As <see cref="LibraryNames.Label"/> gives it. Empty if the library has none.</param>
internal sealed record Pin(string Name, string Version)
{
    /// <summary>An address, or the path of a file.</summary>
    public string? Zip { get; init; }

    /// <summary>Another address of <see cref="Zip"/>, which is tried first.</summary>
    public string? Mirror { get; init; }

    public string? Git { get; init; }

    public string? Commit { get; init; }

    /// <summary>The library's folder or file in the archive, below the folder that a host wraps around it.</summary>
    public string? Path { get; init; }

    /// <summary>See <see cref="ContentHash"/>. Null in a pin that a person has begun.</summary>
    public string? Hash { get; init; }

    public SourceSpan Place { get; init; }

    public override string ToString() => $"{Name} {Version}".TrimEnd();
}

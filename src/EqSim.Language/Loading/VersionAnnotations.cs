using EqSim.Language.Syntax;

namespace EqSim.Language.Loading;

/// <summary>An entry of a <c>uses</c> annotation.</summary>
/// <param name="Version">Null if it names none.</param>
internal sealed record LibraryUse(string Name, string? Version, ElementModificationSyntax Syntax);

/// <summary>Reads what a top-level class says about versions (section 18.8.2).</summary>
internal static class VersionAnnotations
{
    public static string? VersionOf(ClassSyntax library) => TextOf(library.Annotation?.Find("version"));

    public static IEnumerable<LibraryUse> UsesOf(ClassSyntax user) =>
        from entry in user.Annotation?.Find("uses")?.Arguments.OfType<ElementModificationSyntax>() ?? []
        select new LibraryUse(entry.Name.ToString(), TextOf(entry.Modification?.Find("version")), entry);

    public static string? TextOf(ModificationSyntax? entry) => (entry?.Value as StringSyntax)?.Value;
}

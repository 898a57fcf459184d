using EqSim.Language.Loading;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>One script of one library, as a class needs it.</summary>
/// <param name="Version">The one that the class uses afterwards.</param>
internal sealed record ConversionStep(ClassSyntax Library, Upgrade Upgrade, string Version)
{
    /// <summary>Whether it is the same script, whichever class needs it.</summary>
    public bool IsSameAs(ConversionStep other) => Upgrade.Entry.Span == other.Upgrade.Entry.Span;

    public static IEnumerable<ConversionStep> From(string version, ClassSyntax library)
    {
        UpgradePath path = UpgradePath.From(version, library);
        return path.Steps.Select(
            (upgrade, index) =>
                new ConversionStep(
                    library,
                    upgrade,
                    path.IsComplete && index == path.Steps.Count - 1
                        ? VersionAnnotations.VersionOf(library)!
                        : upgrade.To
                )
        );
    }

    /// <summary>A library comes after those that it uses, since its scripts may write their new names.</summary>
    public static List<ConversionStep> InOrder(IReadOnlyList<ConversionStep> steps)
    {
        List<ClassSyntax> libraries = [.. steps.GroupBy(step => step.Library.Name, (_, same) => same.First().Library)];
        int Height(ClassSyntax library, int most) =>
            most == 0
                ? 0
                : VersionAnnotations
                    .UsesOf(library)
                    .SelectMany(use => libraries.Where(used => used.Name == use.Name))
                    .Select(used => 1 + Height(used, most - 1))
                    .DefaultIfEmpty(0)
                    .Max();
        return
        [
            .. steps
                .OrderBy(step => Height(step.Library, libraries.Count))
                .ThenBy(step => step.Library.Name, StringComparer.Ordinal),
        ];
    }
}

using EqSim.Language.Syntax;

namespace EqSim.Language.Loading;

/// <summary>A <c>from</c> entry of a library's <c>conversion</c> annotation.</summary>
internal sealed record Upgrade(IReadOnlyList<string> From, string To, ModificationSyntax Entry);

/// <summary>The conversions that lead from an older version of a library to the one at hand (section 18.8.2).</summary>
/// <param name="Steps">Empty if nothing has to change, or if nothing is known of that version.</param>
/// <param name="IsComplete">Whether they end at the version at hand, or at one that needs no conversion.</param>
internal sealed record UpgradePath(IReadOnlyList<Upgrade> Steps, bool IsComplete)
{
    /// <summary>The one with the fewest steps. If none is complete, the one that gets furthest.</summary>
    public static UpgradePath From(string version, ClassSyntax library)
    {
        if (IsCurrent(version, library))
        {
            return new UpgradePath([], IsComplete: true);
        }

        List<Upgrade> untried = UpgradesOf(library);
        var reached = new Queue<(string Version, Upgrade[] Steps)>([(version, [])]);
        (string Version, Upgrade[] Steps) furthest = (version, []);
        while (reached.TryDequeue(out var place))
        {
            if (IsCurrent(place.Version, library))
            {
                return new UpgradePath(place.Steps, IsComplete: true);
            }

            furthest = VersionNumber.Order.Compare(place.Version, furthest.Version) > 0 ? place : furthest;
            foreach (Upgrade next in untried.FindAll(upgrade => Holds(upgrade.From, place.Version)))
            {
                untried.Remove(next);
                reached.Enqueue((next.To, [.. place.Steps, next]));
            }
        }

        return new UpgradePath(furthest.Steps, IsComplete: false);
    }

    /// <summary>False if a library with this text cannot have a <c>from</c> entry.</summary>
    public static bool MayBeIn(string text)
    {
        const string Entry = "from";
        int start = text.IndexOf("conversion", StringComparison.Ordinal);
        while (start >= 0 && (start = text.IndexOf(Entry, start, StringComparison.Ordinal)) >= 0)
        {
            start += Entry.Length;

            // A slash may start a comment.
            if (text.AsSpan(start).TrimStart() is ['(' or '/', ..])
            {
                return true;
            }
        }

        return false;
    }

    public static List<Upgrade> UpgradesOf(ClassSyntax library)
    {
        if (VersionAnnotations.VersionOf(library) is not { } current)
        {
            return [];
        }

        List<ModificationSyntax> entries = [.. Entries(library, "from")];
        List<string> starts = [.. entries.SelectMany(VersionsIn)];
        return entries.ConvertAll(entry => new Upgrade(
            [.. VersionsIn(entry)],
            VersionAnnotations.TextOf(entry.Find("to")) ?? TargetInScriptName(entry, starts) ?? current,
            entry
        ));
    }

    // Libraries forget to add "to" to their older entries when they release, and the later scripts would be skipped.
    private static string? TargetInScriptName(ModificationSyntax entry, List<string> starts)
    {
        const string Before = "_to_";
        const string After = ".mos";
        string script = VersionAnnotations.TextOf(entry.Find("script")) ?? "";
        int start = script.LastIndexOf(Before, StringComparison.Ordinal);
        if (start < 0 || !script.EndsWith(After, StringComparison.Ordinal))
        {
            return null;
        }

        string target = script.Substring(0, script.Length - After.Length).Substring(start + Before.Length);
        return Holds(VersionsIn(entry), target) ? null : starts.Find(version => VersionNumber.Matches(version, target));
    }

    private static bool IsCurrent(string version, ClassSyntax library) =>
        VersionNumber.Matches(VersionAnnotations.VersionOf(library), version)
        || Holds(Entries(library, "noneFromVersion").SelectMany(entry => TextsIn(entry.Value)), version);

    private static bool Holds(IEnumerable<string> versions, string version) =>
        versions.Any(listed => VersionNumber.Matches(listed, version));

    private static IEnumerable<ModificationSyntax> Entries(ClassSyntax library, string name) =>
        (library.Annotation?.Find("conversion")?.Named(name) ?? [])
            .Select(entry => entry.Modification)
            .OfType<ModificationSyntax>();

    private static IEnumerable<string> VersionsIn(ModificationSyntax entry) => TextsIn(entry.Find("version")?.Value);

    private static IEnumerable<string> TextsIn(ExpressionSyntax? value) =>
        ((value as ArraySyntax)?.Elements ?? [value!]).OfType<StringSyntax>().Select(text => text.Value);
}

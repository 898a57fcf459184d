using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Loading;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>Tells from a library's conversion scripts what has become of a name that it lacks.</summary>
internal static class OldNames
{
    /// <summary>Null if no script knows the name.</summary>
    /// <param name="span">The name as it is written, which may go on after the part that is missing.</param>
    public static string? Hint(ClassNode container, string name, SourceSpan span)
    {
        string[] after =
        [
            .. ModelCatalog.Split(span.Text).Select(part => part.Trim()).SkipWhile(part => part != name).Skip(1),
        ];
        ConvertedClasses classes = container.Global.Library.Conversions;
        return container
            .Lineage.Select(node => (string[])[.. ModelCatalog.Split(node.FullName)])
            .Select(holder => Hint(classes, holder, name, after))
            .FirstOrDefault(hint => hint is not null);
    }

    private static string? Hint(ConvertedClasses classes, string[] holder, string name, string[] after)
    {
        if (classes.Written.Find(holder[0]) is not { } library)
        {
            return null;
        }

        foreach (
            Upgrade upgrade in UpgradePath
                .UpgradesOf(library)
                .OrderByDescending(upgrade => upgrade.To, VersionNumber.Order)
        )
        {
            if (
                upgrade.From.Count > 0
                && Readable(classes, library, upgrade) is { } rules
                && Fate(rules, holder, name, after) is var (old, fate)
            )
            {
                string version = upgrade.From.OrderBy(from => from, VersionNumber.Order).Last();
                string[] renamed = UpgradePath
                    .From(upgrade.To, library)
                    .Steps.Aggregate(rules.Convert(old), (now, later) =>
                        Readable(classes, library, later)?.Convert(now) ?? now
                    );
                bool isElement =
                    holder.Length > 1
                    && renamed.Length == holder.Length + 1
                    && renamed.Take(holder.Length).SequenceEqual(holder);
                string change = fate
                    ?? (isElement ? $"It is now '{renamed[^1]}'." : $"It is now {string.Join(".", renamed)}.");
                return $"That is a name of {library.Name} {version}. {change} A model that is written for that version needs annotation(uses({library.Name}(version=\"{version}\"))).";
            }
        }

        return null;
    }

    /// <summary>The old full name, and what to say if it has no new one.</summary>
    private static (string[] Old, string? Fate)? Fate(
        ConversionRules rules,
        string[] holder,
        string name,
        string[] after
    )
    {
        foreach (string[] old in rules.OldNamesOf(holder).Prepend(holder))
        {
            string[] whole = [.. old, name, .. after];
            if (rules.LongestRule(whole).Length > old.Length)
            {
                return (whole, null);
            }

            if (rules.Root.Find([.. old, name])?.Message is { } message)
            {
                return (whole, $"Its conversion script says: \"{message}\"");
            }

            if (
                rules.Root.Find(old)?.Modifiers.Find(rule => rule.Olds.Any(modifier => modifier.Name == name)) is
                { } rule
            )
            {
                string news = string.Join(", ", rule.News.Select(added => added.Name + added.Rest));
                return (whole, news.Length == 0 ? "It has been removed." : $"Its modifier becomes {news}.");
            }
        }

        return null;
    }

    // The error at hand is the unknown name, whatever is wrong with a script.
    private static ConversionRules? Readable(ConvertedClasses classes, ClassSyntax library, Upgrade upgrade)
    {
        try
        {
            return classes.Scripts.RulesOf(library, upgrade);
        }
        catch (EqSimException)
        {
            return null;
        }
    }
}

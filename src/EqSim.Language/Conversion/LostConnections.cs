using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>
/// Refuses connections that would vanish (section 4.4.5) since a script has put a class with other defaults in the
/// place of a component's. The old defaults are not at hand, so only the user can tell whether the connector was on.
/// </summary>
internal sealed class LostConnections(ConversionDraft draft, NameRewriter names)
{
    private readonly OldNameResolver resolver = draft.Resolver;
    private readonly ConversionRules rules = draft.Rules;

    public void Check(ConnectSyntax connection, NameSite site)
    {
        foreach (ReferenceSyntax end in new[] { connection.Left, connection.Right })
        {
            string[] parts = NameRewriter.PartsOf(end);
            IReadOnlyList<Facet> own = resolver.FacetsOf(site.Scope);
            if (
                DeclarationOf(own, parts[0]) is { } component
                && component.Has(Prefixes.Outer)
                && !component.Has(Prefixes.Inner)
            )
            {
                // Its modifiers are those of an inner component, which cannot be seen from here.
                continue;
            }

            for (int index = 0; index < parts.Length; index++)
            {
                IReadOnlyList<Facet> holder = index == 0 ? own : names.Find([.. parts.Take(index)], end.IsGlobal, site);
                Check(holder, parts[index], end, end.Span);
            }
        }
    }

    /// <summary>The connections to a redeclared component, or to those of a redeclared class.</summary>
    /// <param name="holder">Has the connections, and the redeclaration.</param>
    public void CheckRedeclared(NamedElementSyntax element, IReadOnlyList<Facet> holder)
    {
        foreach (
            ReferenceSyntax end in holder.OfType<TextFacet>().SelectMany(text => PortConditions.Ends(text.Scope, []))
        )
        {
            if (end.Parts is not [var component, var port, ..])
            {
                continue;
            }

            if (component.Name == element.Name)
            {
                Check(resolver.Member(holder, component.Name), port.Name, end, DeclarationRewriter.NameOf(element));
            }
            else if (DeclarationOf(holder, component.Name)?.Type.Parts is [var type] && type == element.Name)
            {
                IEnumerable<Facet> modifiers = resolver
                    .Member(holder, component.Name)
                    .TakeWhile(facet => facet is ModifierFacet);
                Check(
                    [.. modifiers, .. resolver.Member(holder, type)],
                    port.Name,
                    end,
                    DeclarationRewriter.NameOf(element)
                );
            }
        }
    }

    private static ComponentSyntax? DeclarationOf(IReadOnlyList<Facet> holder, string name) =>
        holder.OfType<TextFacet>().Select(text => text.Scope.Element(name)).OfType<ComponentSyntax>().FirstOrDefault();

    private void Check(IReadOnlyList<Facet> holder, string port, ReferenceSyntax end, SourceSpan place)
    {
        List<ModifierFacet> given =
        [
            .. holder.OfType<ModifierFacet>().Where(layer => layer.Modification?.Value is not null),
        ];
        foreach (OldFacet old in holder.OfType<OldFacet>())
        {
            if (Replacement(old.Name, given) is not { } replacement)
            {
                continue;
            }

            var settings = Settings(
                rules,
                old.Name,
                given.ConvertAll(layer => (layer.Name!, layer.Modification!.Value))
            );
            var (condition, connector) = InNewestVersion(replacement, NewNameIn(rules, old.Name, port), settings);
            if (condition.MayBeOffByDefault(connector))
            {
                draft.Refuse(
                    place,
                    $"{old.Name[^1]} has become {string.Join(".", replacement)}, whose defaults do not switch '{port}' on, so the connection to '{end}' would be lost",
                    condition.Hint
                );
            }
        }
    }

    /// <summary>Null if the class is still the same, whichever package it now lies in.</summary>
    private string[]? Replacement(string[] old, List<ModifierFacet> given)
    {
        RuleNode? node = rules.Root.Find(old);
        ClassChoice? chosen = node?.Choices.Find(choice =>
            given.Exists(layer =>
                layer.Name == choice.Element && ModifierRewriter.Chooses(layer.Modification!.Value!, choice)
            )
        );
        string[]? renamed = chosen?.NewClass ?? (node?.Renamings is [{ Kept: 0 } rule, ..] ? rule.NewName : null);
        return renamed is null || renamed[^1] == old[^1] || IsRenamedWithPackage(old, renamed) ? null : renamed;
    }

    // A script that renames a package along with its classes lists the classes, and has no rule for the package.
    private bool IsRenamedWithPackage(string[] old, string[] renamed)
    {
        static string[] Enclosing(string[] name) => [.. name.Take(name.Length - 1)];
        string[] package = rules.Convert(Enclosing(old));
        return Enclosing(package).SequenceEqual(Enclosing(Enclosing(renamed)))
            && !rules.IsMerged(renamed)
            && resolver.InNewVersion(package).Count == 0;
    }

    // Only the newest version is at hand, and further scripts may lie before it.
    private (ConnectorCondition Condition, string Connector) InNewestVersion(
        string[] name,
        string connector,
        Dictionary<string, ExpressionSyntax?> settings
    )
    {
        foreach (ConversionStep step in ConversionStep.From(resolver.Step.Upgrade.To, resolver.Step.Library))
        {
            ConversionRules later = resolver.Classes.ResolverFor(step).Rules;
            settings = Settings(later, name, [.. settings.Select(setting => (setting.Key, setting.Value))]);
            connector = NewNameIn(later, name, connector);
            name = later.Convert(name);
        }

        return (new ConnectorCondition(resolver, resolver.InNewVersion(name), settings), connector);
    }

    private static string NewNameIn(ConversionRules script, string[] holder, string name) =>
        script.Root.Find([.. holder, name])?.Renamings is [{ NewName: [var renamed] }, ..] ? renamed : name;

    /// <summary>What the converted text sets, by the new names. The value is null where the script gives it.</summary>
    private static Dictionary<string, ExpressionSyntax?> Settings(
        ConversionRules script,
        string[] old,
        List<(string Name, ExpressionSyntax? Value)> given
    )
    {
        Dictionary<string, ExpressionSyntax?> settings = [];
        given.ForEach(setting => settings.TryAdd(NewNameIn(script, old, setting.Name), setting.Value));
        IEnumerable<NewModifier> added = (script.Root.Find(old)?.Modifiers ?? [])
            .Where(rule =>
                rule.Olds.Count == 0 || rule.Olds.Any(taken => given.Exists(setting => setting.Name == taken.Name))
            )
            .SelectMany(rule => rule.News);
        foreach (NewModifier modifier in added)
        {
            settings.TryAdd(modifier.Name, null);
        }

        return settings;
    }
}

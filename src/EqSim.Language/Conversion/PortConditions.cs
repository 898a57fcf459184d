using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>Decides the <c>cardinality</c> conditions of rules for modifiers.</summary>
internal static class PortConditions
{
    public static bool Hold(ModifierConversion rule, Modified subject, SourceSpan place, ConversionDraft draft)
    {
        if (rule.Ports.Count > 0 && subject.Name is null)
        {
            draft.Warn(
                place,
                $"The conversion to {draft.Target} depends on whether '{rule.Ports[0].Name}' is connected, which the users of this class decide.",
                "Check the new modifiers for each of its components."
            );
        }

        return rule.Ports.All(port =>
        {
            string[] path = subject.Name is null ? [port.Name] : [subject.Name, port.Name];
            List<ReferenceSyntax> ends =
            [
                .. subject.Holder.OfType<TextFacet>().SelectMany(text => Ends(text.Scope, path)),
            ];
            if (subject.Name is not null && ends.Find(end => end.Parts[0].Subscripts.Count > 0) is { } partial)
            {
                draft.Warn(
                    partial.Span,
                    $"For {draft.Target}, '{port.Name}' counts as connected in all elements of '{subject.Name}'.",
                    "If only some are connected, change the new modifiers."
                );
            }

            return ends.Count > 0 == port.IsConnected;
        });
    }

    /// <summary>
    /// Refuses a connection to an inherited component that has been converted as if it had none. The new version may
    /// drop it in silence.
    /// </summary>
    public static void CheckLateConnection(ConnectSyntax connection, ClassScope scope, ConversionDraft draft)
    {
        foreach (ReferenceSyntax end in new[] { connection.Left, connection.Right })
        {
            if (
                end.Parts is not [var component, var port, ..]
                || !draft.Rules.Words.Contains(port.Name)
                || scope.Declares(component.Name)
            )
            {
                continue;
            }

            IReadOnlyList<Facet> holder = draft.Resolver.FacetsOf(scope);
            bool dependsOnPort = draft
                .Resolver.Member(holder, component.Name)
                .OfType<OldFacet>()
                .SelectMany(old => draft.Rules.Root.Find(old.Name)?.Modifiers ?? [])
                .Any(rule => rule.Ports.Any(condition => condition.Name == port.Name));
            if (
                dependsOnPort
                && holder.OfType<TextFacet>().FirstOrDefault(text => text.Scope.Declares(component.Name)) is { } owner
                && !draft
                    .Resolver.FacetsOf(owner.Scope)
                    .OfType<TextFacet>()
                    .Any(text => Ends(text.Scope, [component.Name, port.Name]).Any())
            )
            {
                draft.Refuse(
                    end.Span,
                    $"the modifiers of '{component.Name}' depend on this connection, but it is declared in {owner.Scope.Syntax.Name}",
                    "Take the connection out, convert, and put it back with the modifier that enables the connector."
                );
            }
        }
    }

    /// <summary>The connectors of a class's own connections whose names start with the path.</summary>
    public static IEnumerable<ReferenceSyntax> Ends(ClassScope scope, string[] path) =>
        SyntaxWalker
            .Descendants(
                ((scope.Syntax.Body as CompositionSyntax)?.Sections ?? []).SelectMany(section => section.Clauses)
            )
            .OfType<ConnectSyntax>()
            .SelectMany(connection => new[] { connection.Left, connection.Right })
            .Where(end => NameRewriter.PartsOf(end).Take(path.Length).SequenceEqual(path));
}

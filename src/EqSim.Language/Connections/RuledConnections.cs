using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;

namespace EqSim.Language.Connections;

/// <summary>
/// A connector class may name a model as its rule: one with a parameter n and n connectors named ports. Each set of
/// such connectors is then joined through an instance of it, whose equations take the place of equality and sum-to-zero
/// among them.
/// </summary>
internal sealed class RuledConnections(InstanceTree tree)
{
    private const string RuleName = "__EqSim_rule";
    private const string JoinsMembers = "a connection rule joins its members";

    private readonly Dictionary<ComponentNode, ClassNode?> rules = [];

    /// <summary>
    /// Takes out the connections that have a rule, and gives the instances that it adds, with their connections.
    /// </summary>
    public List<Instance> Apply(List<Connection> connections)
    {
        List<Connection> ruled = connections.FindAll(HasRule);
        if (ruled.Count == 0)
        {
            return [];
        }

        ruled.ForEach(connection => connection.Branch?.KeepSwitch("a branch connects by a rule"));
        ruled.ForEach(connection => connection.Tie?.Roster.AskToUnroll(JoinsMembers));
        connections.RemoveAll(HasRule);
        var numbers = new Dictionary<(ComponentElement Place, bool IsOutside), int>();
        int NumberOf(ComponentElement place, bool isOutside) =>
            numbers.TryAdd((place, isOutside), numbers.Count) ? numbers.Count - 1 : numbers[(place, isOutside)];
        var sets = new DisjointSets();
        ruled.ForEach(connection =>
            sets.Join(
                NumberOf(connection.Left, connection.LeftIsOutside),
                NumberOf(connection.Right, connection.RightIsOutside)
            )
        );
        int known = tree.WithSections.Count;
        foreach (var set in ruled.GroupBy(connection => sets.Find(NumberOf(connection.Left, connection.LeftIsOutside))))
        {
            Join(
                [
                    .. set.SelectMany(connection =>
                            new[]
                            {
                                (connection.Left, connection.LeftIsOutside),
                                (connection.Right, connection.RightIsOutside),
                            }
                        )
                        .Distinct(),
                ],
                set.First().Origin,
                connections
            );
        }

        return [.. tree.WithSections.Skip(known)];
    }

    public static bool IsRuled(ComponentNode connector) => RuleOf(connector) is not null;

    private static void RequireSpeltOut(Slot connectors)
    {
        if (connectors.Domain.HasAxes)
        {
            throw new ElementsDifferException(connectors.Domain.Iterators, "its connectors have a rule of their own");
        }
    }

    private static bool IsPartOfRule(Slot? slot) =>
        slot is not null
        && (slot.Component is { Name: RuleName, GivenClass: not null } || IsPartOfRule(slot.Parent.Owner));

    private static ClassNode? RuleOf(ComponentNode connector) =>
        !connector.IsConnector
            ? null
            : connector
                .DeclaredClass.Lineage.Select(node =>
                    node.Syntax.Annotation?.Find(RuleName)?.Value is not { } name
                        ? null
                        : ReferenceTyper.ClassNamed(name, new TypingScope(node))
                            ?? throw new EqSimException(
                                SemanticCodes.InvalidConnector,
                                "A connection rule must be the name of a model.",
                                name.Span,
                                "Check the name."
                            )
                )
                .FirstOrDefault(rule => rule is not null);

    private static ComponentNode? PartWithRule(ComponentNode connector) =>
        connector.IsPrimitive
            ? null
            : connector
                .Class.Components.Where(part => part.IsConnector)
                .Select(part => RuleOf(part) is null ? PartWithRule(part) : part)
                .FirstOrDefault(part => part is not null);

    private bool HasRule(Connection connection) =>
        (RuleOf(connection.Left) ?? RuleOf(connection.Right)) is not null && !IsPartOfRule(connection.Left.Slot);

    private ClassNode? RuleOf(ComponentElement connector)
    {
        ComponentNode component = connector.Slot.Component;
        if (!rules.TryGetValue(component, out ClassNode? rule))
        {
            rule = RuleOf(component);
            rules[component] = rule;
            if (rule is null && PartWithRule(component) is { } part)
            {
                throw new EqSimException(
                    SemanticCodes.UnsupportedConstruct,
                    $"'{part.Name}' has a connection rule, which is not supported inside another connector.",
                    part.Span,
                    "Connect it by itself."
                );
            }
        }

        return rule;
    }

    private void Join(List<(ComponentElement Place, bool IsOutside)> ends, Origin origin, List<Connection> into)
    {
        List<RosterDraft?> rosters = [.. ends.Select(end => end.Place.Slot.EnclosingRoster).Distinct()];
        if (rosters.Count > 1)
        {
            // The number of a rule's ports is a size.
            rosters.OfType<RosterDraft>().First().AskToUnroll(JoinsMembers);
            return;
        }

        ends.ForEach(end => RequireSpeltOut(end.Place.Slot));
        ComponentElement first = ends[0].Place;
        ClassNode? rule = RuleOf(first);
        if (ends.Find(end => !ReferenceEquals(RuleOf(end.Place)?.Syntax, rule?.Syntax)).Place is { } other)
        {
            throw new EqSimException(
                SemanticCodes.InvalidConnection,
                $"'{first.Name}' and '{other.Name}' cannot be connected: they have different connection rules.",
                origin,
                "Connect connectors of the same kind."
            );
        }

        if (rule!.Find("n") is not ComponentNode || rule.Find("ports") is not ComponentNode { Rank: 1 })
        {
            throw new EqSimException(
                SemanticCodes.InvalidConnector,
                $"The connection rule '{rule.Name}' must have a parameter n and a vector of n connectors named ports.",
                rule.Syntax.Span,
                "Declare both."
            );
        }

        Slot node = Instantiate(rule, ends.Count, first, origin.Span);
        Slot ports = tree.SlotOf(node.Elements[0], (ComponentNode)node.Component.Class.Find("ports")!);
        RequireSpeltOut(ports);
        if (ports.Count != ends.Count)
        {
            throw ValueShapes.Mismatch(
                $"The ports of '{rule.Name}' and the connectors joined",
                ports.Sizes,
                [ends.Count],
                origin.Span
            );
        }

        for (int i = 0; i < ends.Count; i++)
        {
            var port = new ComponentElement(ports, i);
            into.Add(new Connection(port, LeftIsOutside: false, ends[i].Place, ends[i].IsOutside, origin));
        }
    }

    private Slot Instantiate(ClassNode rule, int count, ComponentElement first, SourceSpan span)
    {
        var size = new ElementModificationSyntax(
            new NameSyntax(["n"], false, span),
            new ModificationSyntax([], new NumberSyntax(count, IsInteger: true, span), span),
            span
        );
        var syntax = new ComponentSyntax(RuleName, new NameSyntax([RuleName], false, span), span)
        {
            Modification = new ModificationSyntax([size], null, span),
        };
        Instance holder = first.Slot.EnclosingRoster?.Slot.Elements[0] ?? tree.Top;
        var node = new Slot(tree.Typed(new ComponentNode(syntax, holder.Class) { GivenClass = rule }), holder)
        {
            GivenName = first.Name + ".rule",
        };
        tree.Instantiate(node);
        return node;
    }
}

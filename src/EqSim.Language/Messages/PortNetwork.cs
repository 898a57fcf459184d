using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Connections;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Messages;

/// <summary>
/// Connects message ports, and describes them for the flat model. Unlike other connections, these have a direction and
/// form no sets.
/// </summary>
internal sealed class PortNetwork(Ports ports, ReferenceEvaluator references, Rosters rosters, PortTies ties)
{
    public List<PortTie> Ties => ties.All;

    public void Connect(ComponentElement left, ComponentElement right, Connection connection)
    {
        ComponentNode first = left.Slot.Component;
        ComponentNode second = right.Slot.Component;
        bool leftSends = first.Direction == Prefixes.Input == connection.LeftIsOutside;
        bool rightSends = second.Direction == Prefixes.Input == connection.RightIsOutside;
        if (leftSends == rightSends && first.Direction != second.Direction)
        {
            // A model's own port faces its component: the model itself sends or receives.
            leftSends = first.Direction != Prefixes.Input;
            rightSends = first.Direction == Prefixes.Input;
        }

        var (problem, hint) =
            first.IsPort != second.IsPort
                ? ("only one is a message port", "Connect message ports with each other only.")
            : !AreAlike(first.Class.ElementType, second.Class.ElementType) || ScalarCount(left) != ScalarCount(right)
                ? (
                    $"one carries {first.Class.Name} and the other {second.Class.Name}",
                    "Declare both with the same type."
                )
            : leftSends == rightSends
                ? ($"both {(leftSends ? "send" : "receive")} here", "Connect each sender with each of its receivers.")
            : (null, "");
        if (problem is not null)
        {
            throw new EqSimException(
                SemanticCodes.InvalidConnection,
                $"'{left.Name}' and '{right.Name}' cannot be connected: {problem}.",
                connection.Origin.Span,
                hint
            );
        }

        var (source, target) = leftSends ? (left, right) : (right, left);
        if (connection.Tie is { } tie)
        {
            ties.Add(ports.NumberOf(source), ports.NumberOf(target), leftSends ? tie : tie.Turned, connection.Origin);
        }
        else
        {
            Link(source, target, connection.Origin.Domain);
        }
    }

    public List<PortNode> Network()
    {
        var types = new MessageTypes(references);
        bool areNumbersFinal = !rosters.All.Exists(roster => roster.Rows.HasAxes);
        return ports.All.ConvertAll(port =>
        {
            string name = port.Place.Name;
            Instance owner = port.Place.Slot.Parent;
            string openOwner = InstanceIdentity.OpenName(owner);
            return new PortNode(
                name,
                openOwner == owner.Name ? name : openOwner + name[owner.Name.Length..],
                types.Of(port.Place.Slot),
                port.InputNumber,
                port.Next
            )
            {
                Roster = areNumbersFinal ? owner.Roster?.Number ?? 0 : 0,
                Box = port.Place.Slot.Domain.Box,
                Links = port.Links,
            };
        });
    }

    public int ScalarCount(ComponentElement port) =>
        references.ShapeOfElement(port.Slot, port.Slot.Component.Span).Scalars().Count;

    /// <summary>Also tells the rosters among the inboxes their inputs.</summary>
    public List<FlatPort> ToFlat() =>
        ports.Inputs.ConvertAll(port =>
        {
            Slot inbox = port.Inbox!;
            List<int> fields =
            [
                .. references
                    .Whole(inbox, new Activation(inbox.Parent), ReadMode.Variable, inbox.Component.Span)
                    .Scalars()
                    .Select(field => field.Op == Op.Variable ? field.Index : -1),
            ];
            inbox.Roster?.Inputs.AddRange(fields);
            return new FlatPort(inbox.Name, port.Size!.Index, inbox.Roster?.Number ?? 0, fields);
        });

    private void Link(ComponentElement source, ComponentElement target, Domain domain)
    {
        Port from = ports[ports.NumberOf(source)];
        int rank = source.Subscripts.Length;
        if (rank + target.Subscripts.Length == 0)
        {
            from.Next.Add(ports.NumberOf(target));
            return;
        }

        var parts = SetDomains.Resolve(domain, [.. source.Subscripts, .. target.Subscripts])
            ?? throw new ElementsDifferException(
                [.. source.Slot.Domain.Iterators, .. target.Slot.Domain.Iterators],
                "its connections follow no simple pattern"
            );
        foreach (var (box, both) in parts)
        {
            var toSource = new IndexMap([.. both.Subscripts.Take(rank)]);
            var toTarget = new IndexMap([.. both.Subscripts.Skip(rank)]);
            from.Links.Add(new PortLink(box, toSource, ports.NumberOf(target), toTarget));
        }
    }

    private static bool AreAlike(ElementType first, ElementType second) =>
        first is RecordType left && second is RecordType right
            ? left.Fields.Count == right.Fields.Count
                && Enumerable
                    .Range(0, left.Fields.Count)
                    .All(i =>
                        left.Fields[i].Name == right.Fields[i].Name
                        && left.Fields[i].Type.Rank == right.Fields[i].Type.Rank
                        && AreAlike(left.Fields[i].Type.Element, right.Fields[i].Type.Element)
                    )
            : Typing.TypeRules.IsAssignable(first, second) && Typing.TypeRules.IsAssignable(second, first);
}

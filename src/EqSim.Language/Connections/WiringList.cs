using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Syntax;

namespace EqSim.Language.Connections;

/// <summary>Needs a scalar model that is flattened. Gives its <see cref="FlatWiring"/>.</summary>
internal sealed class WiringList(InstanceTree tree, List<Connection> connections, Cardinalities cardinalities)
{
    /// <summary>Null if anything but modes can change its structure.</summary>
    public FlatWiring? Make(FlatModel model)
    {
        bool isFixed =
            model.Structure is null or { Switches: [], Populations: [], Units: [], Network: [], Rosters: [] };
        if (!isFixed || model.Variables.Any(variable => variable.IsOfPart))
        {
            return null;
        }

        Dictionary<ComponentElement, FlatConnector> plain = [];
        foreach (ComponentElement connector in Connectors())
        {
            if (Describe(connector) is { } described)
            {
                plain[connector] = described;
            }
        }

        List<Connection> own = connections.FindAll(connection => connection.Origin.Component == "");
        DropIrregular(plain, own);
        Dictionary<ComponentElement, int> positions = [];
        foreach (ComponentElement connector in plain.Keys)
        {
            positions[connector] = positions.Count;
        }

        return new FlatWiring(
            [.. tree.Top.Class.Contents.Members.Keys],
            [.. plain.Values],
            [
                .. own.Where(connection => positions.ContainsKey(Stored(connection.Left)))
                    .Select(connection => new FlatWire(
                        positions[Stored(connection.Left)],
                        positions[Stored(connection.Right)],
                        connection.Origin.Span
                    )),
            ]
        );
    }

    private static ComponentElement Stored(ComponentElement place) => new(place.Slot, place.Offset);

    // The outermost connector that is or holds an end of a connection.
    private static ComponentElement Outermost(ComponentElement end) =>
        end.Slot.Parent.Owner is { Component.IsInConnector: true } owner
            ? Outermost(new ComponentElement(owner, end.Slot.Parent.Offset))
            : Stored(end);

    // A connection to a part of a connector, or to one that is not plain, spoils all that are joined to it.
    private static void DropIrregular(Dictionary<ComponentElement, FlatConnector> plain, List<Connection> own)
    {
        bool IsRegular(Connection connection) =>
            connection.Branch is null
            && plain.TryGetValue(Stored(connection.Left), out FlatConnector? left)
            && plain.TryGetValue(Stored(connection.Right), out FlatConnector? right)
            && left.Kind == right.Kind;
        ILookup<ComponentElement, ComponentElement> neighbours = own.SelectMany(connection =>
                new[] { (From: connection.Left, To: connection.Right), (From: connection.Right, To: connection.Left) }
            )
            .ToLookup(pair => Outermost(pair.From), pair => Outermost(pair.To));
        Stack<ComponentElement> spoilt = new(
            own.Where(connection => !IsRegular(connection))
                .SelectMany(connection => new[] { Outermost(connection.Left), Outermost(connection.Right) })
        );
        while (spoilt.Count > 0)
        {
            ComponentElement connector = spoilt.Pop();
            foreach (ComponentElement neighbour in plain.Remove(connector) ? neighbours[connector] : [])
            {
                spoilt.Push(neighbour);
            }
        }
    }

    private IEnumerable<ComponentElement> PartsOf(Instance instance) =>
        from component in instance.Class.Components
        where !component.IsDeselected
        let slot = tree.SlotOf(instance, component)
        where tree.IsPresent(slot)
        from offset in Enumerable.Range(0, Math.Max(0, slot.Count))
        select new ComponentElement(slot, offset);

    private IEnumerable<ComponentElement> Connectors() =>
        PartsOf(tree.Top)
            .Where(part => part.Slot.Component is { IsPrimitive: false, IsConnector: false, IsPort: false })
            .SelectMany(part => PartsOf(part.Instance))
            .Where(part => part.Slot.Component.IsConnector);

    private FlatConnector? Describe(ComponentElement connector)
    {
        List<ComponentElement> leaves = [];
        if (!Gather(connector, leaves) || leaves.Count == 0)
        {
            return null;
        }

        string name = connector.Name;
        leaves.Sort((first, second) => string.CompareOrdinal(first.Name, second.Name));
        string KindOf(ComponentElement leaf) =>
            $"{leaf.Name.Substring(name.Length)} {leaf.Slot.Component.Type.Element} {leaf.Slot.Component.FlowKind} {leaf.Slot.Component.Direction != Prefixes.None}";
        return new FlatConnector(name, string.Join(";", leaves.Select(KindOf)), leaves.ConvertAll(VariableOf));
    }

    private static ConnectorVariable VariableOf(ComponentElement leaf) =>
        new(
            leaf.Slot.FirstVariable + leaf.Offset,
            leaf.Slot.Component.FlowKind == Prefixes.Flow,
            leaf.Slot.Component.Direction switch
            {
                Prefixes.Input => PortDirection.Input,
                Prefixes.Output => PortDirection.Output,
                _ => PortDirection.None,
            }
        );

    // Gives false unless all of it is plain.
    private bool Gather(ComponentElement part, List<ComponentElement> leaves)
    {
        ComponentNode component = part.Slot.Component;
        if (
            component is { IsHidden: true } or { IsPort: true } or { Class.IsExpandable: true }
            || component.FlowKind == Prefixes.Stream
            || part.Slot.Typed.EqualityConstraint is not null
            || ConnectionRestrictions.IsAnnotated(component)
            || cardinalities.IsCounted(part)
            || RuledConnections.IsRuled(component)
        )
        {
            return false;
        }

        if (!component.IsPrimitive)
        {
            return PartsOf(part.Instance).All(inner => Gather(inner, leaves));
        }

        leaves.Add(part);
        return component.Variability > Variability.Parameter;
    }
}

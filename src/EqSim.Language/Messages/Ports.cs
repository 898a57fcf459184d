using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Connections;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Messages;

/// <summary>One message port: an element of a component with the prefix <c>message</c>.</summary>
internal sealed class Port(Place place, int number)
{
    public Place Place { get; } = place;

    public int Number { get; } = number;

    /// <summary>Of an input: this round's messages, as a population.</summary>
    public Slot? Inbox { get; init; }

    /// <summary>Of an input: its number among the flat model's ports.</summary>
    public int InputNumber { get; init; } = -1;

    /// <summary>Of an input: how many messages this round delivers.</summary>
    public Expr? Size { get; init; }

    /// <summary>Where its messages go next.</summary>
    public List<int> Next => field ??= [];
}

/// <summary>The message ports of a model, and the ways between them. Unlike other connections, these have a direction and form no sets.</summary>
internal sealed class Ports(Translation translation)
{
    private readonly List<Port> all = [];
    private readonly List<Port> inputs = [];
    private readonly Dictionary<Slot, int> firstOf = [];
    private readonly HashSet<Expr> sizes = [];
    private readonly VariableFinder finder = new();

    public Port this[int number] => all[number];

    /// <summary>Makes the ports of a component whose sizes are known.</summary>
    public void Add(Slot slot)
    {
        firstOf[slot] = all.Count;
        translation.Configuration.IsDynamic = true;
        for (int offset = 0; offset < slot.Count; offset++)
        {
            var place = new Place(slot, offset);
            if (slot.Component.Direction != Prefixes.Input)
            {
                all.Add(new Port(place, all.Count));
                continue;
            }

            Slot inbox = NewInbox(place);
            translation.Tree.Instantiate(inbox);
            inputs.Add(new Port(place, all.Count) { Inbox = inbox, InputNumber = inputs.Count, Size = inbox.Table?.Size ?? translation.RunVariables.Size(inbox) });
            all.Add(inputs[^1]);
            sizes.Add(inputs[^1].Size!);
        }
    }

    public int NumberOf(Place place) => firstOf[place.Slot] + place.Offset;

    public Slot InboxOf(Place place) => place.Slot.Parent.IsStatic ? NewInbox(place) : all[NumberOf(place)].Inbox!;

    /// <summary>True while any port that a condition asks about delivers.</summary>
    public Expr DeliveriesIn(Expr condition) => sizes.Count == 0 ? translation.Pool.Zero : finder.All(condition).Select(translation.Pool.Variable)
        .Where(sizes.Contains).Aggregate(translation.Pool.Zero, (any, size) => any | Delivers(size));

    public Expr Delivers(Expr size) => translation.Pool.Apply(Op.Less, translation.Pool.Zero, size);

    public void Connect(Place left, Place right, Connection connection)
    {
        ComponentNode first = left.Slot.Component, second = right.Slot.Component;
        bool leftSends = first.Direction == Prefixes.Input == connection.LeftIsOutside, rightSends = second.Direction == Prefixes.Input == connection.RightIsOutside;
        if (leftSends == rightSends && first.Direction != second.Direction)
        {
            // A model's own port faces its component: the model itself sends or receives.
            (leftSends, rightSends) = (first.Direction != Prefixes.Input, first.Direction == Prefixes.Input);
        }

        var (problem, hint) =
            first.IsPort != second.IsPort ? ("only one is a message port", "Connect message ports with each other only.")
            : !AreAlike(first.Class.ElementType, second.Class.ElementType) || ScalarCount(left) != ScalarCount(right)
                ? ($"one carries {first.Class.Name} and the other {second.Class.Name}", "Declare both with the same type.")
            : leftSends == rightSends ? ($"both {(leftSends ? "send" : "receive")} here", "Connect each sender with each of its receivers.")
            : (null, "");
        if (problem is not null)
        {
            throw new EqSimException(SemanticCodes.InvalidConnection, $"'{left.Name}' and '{right.Name}' cannot be connected: {problem}.", connection.Origin.Span, hint);
        }

        all[NumberOf(leftSends ? left : right)].Next.Add(NumberOf(leftSends ? right : left));
    }

    /// <summary>The inputs that a message put into a port reaches, each once.</summary>
    public int[] ReceiversOf(Port port) => [.. PortNode.Reach(port.Number, number => all[number].Next).Select(number => all[number].InputNumber).Where(number => number >= 0)];

    public List<PortNode> Network()
    {
        var types = new MessageTypes(translation);
        return all.ConvertAll(port =>
        {
            var (name, owner) = (port.Place.Name, port.Place.Slot.Parent);
            string openOwner = Structure.InstanceIdentity.OpenName(owner);
            return new PortNode(name, openOwner == owner.Name ? name : openOwner + name[owner.Name.Length..], types.Of(port.Place.Slot), port.InputNumber, port.Next);
        });
    }

    public int ScalarCount(Place port) => translation.References.ShapeOfElement(port.Slot, port.Slot.Component.Span).Scalars().Count;

    /// <summary>Also tells the tables among the inboxes their inputs.</summary>
    public List<FlatPort> ToFlat() => inputs.ConvertAll(port =>
    {
        Slot inbox = port.Inbox!;
        List<int> fields = [.. translation.References.Whole(inbox, new Activation(inbox.Parent), ReadMode.Variable, inbox.Component.Span).Scalars()
            .Select(field => field.Op == Op.Variable ? field.Index : -1)];
        inbox.Table?.Inputs.AddRange(fields);
        return new FlatPort(inbox.Name, port.Size!.Index, inbox.Table?.Number ?? 0, fields);
    });

    private static bool AreAlike(ElementType first, ElementType second) => first is RecordType left && second is RecordType right
        ? left.Fields.Count == right.Fields.Count && Enumerable.Range(0, left.Fields.Count).All(i =>
            left.Fields[i].Name == right.Fields[i].Name && left.Fields[i].Type.Rank == right.Fields[i].Type.Rank && AreAlike(left.Fields[i].Type.Element, right.Fields[i].Type.Element))
        : Typing.TypeRules.IsAssignable(first, second) && Typing.TypeRules.IsAssignable(second, first);

    private Slot NewInbox(Place port) => new(translation.Tree.Typed(port.Slot.Component.Inbox), port.Slot.Parent) { GivenName = port.Name };
}

using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Messages;

/// <summary>One message port: an element of a component with the prefix <c>message</c>.</summary>
internal sealed class Port(ComponentElement place, int number)
{
    public ComponentElement Place { get; } = place;

    public int Number { get; } = number;

    /// <summary>Of an input: this round's messages, as a population.</summary>
    public Slot? Inbox { get; init; }

    /// <summary>Of an input: its number among the flat model's ports.</summary>
    public int InputNumber { get; init; } = -1;

    /// <summary>Of an input: how many messages this round delivers.</summary>
    public Expr? Size { get; init; }

    /// <summary>Where its messages go next.</summary>
    public List<int> Next => field ??= [];

    /// <summary>The same, where either end is in an array that is kept whole.</summary>
    public List<PortLink> Links => field ??= [];
}

/// <summary>The message ports of a model.</summary>
internal sealed class Ports(ExprPool pool, InstanceTree tree, RunVariables runVariables)
{
    private readonly Dictionary<Slot, int> firstOf = [];
    private readonly HashSet<Expr> sizes = [];
    private readonly VariableFinder finder = new();

    public List<Port> All { get; } = [];

    public List<Port> Inputs { get; } = [];

    /// <summary>Whether any stands for the ports of all elements of an array.</summary>
    public bool AnyHasAxes { get; private set; }

    public Port this[int number] => All[number];

    /// <summary>Makes the ports of a component whose sizes are known.</summary>
    public void Add(Slot slot)
    {
        firstOf[slot] = All.Count;
        AnyHasAxes |= slot.Domain.HasAxes;
        for (int offset = 0; offset < slot.Count; offset++)
        {
            var place = new ComponentElement(slot, offset);
            if (slot.Component.Direction != Prefixes.Input)
            {
                All.Add(new Port(place, All.Count));
                continue;
            }

            Slot inbox = NewInbox(place);
            tree.Instantiate(inbox);
            Inputs.Add(
                new Port(place, All.Count)
                {
                    Inbox = inbox,
                    InputNumber = Inputs.Count,
                    Size = inbox.Roster?.Size ?? runVariables.Size(inbox),
                }
            );
            All.Add(Inputs[^1]);
            sizes.Add(Inputs[^1].Size!);
        }
    }

    public int NumberOf(ComponentElement place) => firstOf[place.Slot] + place.Offset;

    public Slot InboxOf(ComponentElement place) =>
        place.Slot.Parent.IsStatic ? NewInbox(place) : All[NumberOf(place)].Inbox!;

    /// <summary>True while any port that a condition asks about delivers.</summary>
    public Expr DeliveriesIn(Expr condition) =>
        sizes.Count == 0
            ? pool.Zero
            : finder
                .All(condition)
                .Select(pool.Variable)
                .Where(sizes.Contains)
                .Aggregate(pool.Zero, (any, size) => any | Delivers(size));

    public Expr Delivers(Expr size) => pool.Apply(Op.Less, pool.Zero, size);

    /// <summary>
    /// The inputs that a message put into a port reaches, each once. With axes, the layout finds them.
    /// </summary>
    public int[] ReceiversOf(Port port) =>
        AnyHasAxes
            ? []
            :
            [
                .. PortNode
                    .Reach(port.Number, number => All[number].Next)
                    .Select(number => All[number].InputNumber)
                    .Where(number => number >= 0),
            ];

    private Slot NewInbox(ComponentElement port) =>
        new(tree.Typed(port.Slot.Component.Inbox), port.Slot.Parent) { GivenName = port.Name };
}

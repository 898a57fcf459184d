using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>An input port for messages, at each point of its roster's axes.</summary>
/// <param name="Size">The variable that holds how many this round delivers.</param>
/// <param name="Roster">Its inbox; 0 if the configuration has variables for each message instead.</param>
/// <param name="Fields">Those variables, message after message; -1 for a constant field.</param>
public sealed record FlatPort(string Name, int Size, int Roster, IReadOnlyList<int> Fields);

/// <summary>One level of the way to a component: the place of its declaration, and of the element.</summary>
/// <param name="Population">Set if the element is a member, whose serial number then counts.</param>
public readonly record struct DeclarationStep(int Index, int Offset, string? Population)
{
    /// <summary>Null outside arrays. For each axis of the sender, what the next element adds to the offset.</summary>
    public int[]? Strides { get; init; }
}

/// <summary>Where the messages of one send go.</summary>
/// <param name="Port">The name of the port that they leave by.</param>
/// <param name="PortNumber">Its place in <see cref="FlatStructure.Network"/>.</param>
/// <param name="Receivers">Numbers of input ports. If any port has axes, they are left for the layout to find.</param>
/// <param name="Sender">The way to the sending component, by which simultaneous messages are ordered.</param>
/// <param name="IsText">For each scalar of the message.</param>
public sealed record Route(string Port, int PortNumber, int[] Receivers, DeclarationStep[] Sender, bool[] IsText)
{
    /// <summary>From the domain of the send to the box of its port.</summary>
    public IndexMap ToPort { get; init; } = IndexMap.ToScalar;

    /// <summary>From there to the subscripts of the sending component on its axes, which count from 1.</summary>
    public IndexMap ToSender { get; init; } = IndexMap.ToScalar;
}

/// <param name="Priority">
/// A message with a positive one waits until the event has otherwise settled. Lower numbers go first.
/// </param>
public sealed record SendAction(
    Expr Guard,
    Route Route,
    IReadOnlyList<Expr> Values,
    Expr Delay,
    Expr Priority,
    Origin Origin
) : FlatAction(Guard, Origin)
{
    /// <summary>The position of the member whose port it is; null for the row at hand or its owner.</summary>
    public Expr? Member { get; init; }

    public override FlatAction Of(IndexMap map) =>
        this with
        {
            Route = Route with
            {
                Port = IndexedText.Of(Route.Port, map),
                ToPort = Route.ToPort.Of(map),
                ToSender = Route.ToSender.Of(map),
            },
        };

    public override FlatAction Map(Func<Expr, Expr> rewrite) =>
        this with
        {
            Guard = rewrite(Guard),
            Values = [.. Values.Select(rewrite)],
            Delay = rewrite(Delay),
            Priority = rewrite(Priority),
            Member = Member is null ? null : rewrite(Member),
        };
}

/// <summary>One scalar of a message, such as <c>born</c> or <c>stamps[2]</c>.</summary>
public sealed record MessageField(string Name, ScalarType Type, IReadOnlyList<string> Literals);

/// <summary>What a port carries, in the order in which its scalars travel.</summary>
public sealed record MessageType(string Name, bool IsRecord, IReadOnlyList<MessageField> Fields);

/// <summary>A connection for each point of a box, from an element of one port to an element of another.</summary>
/// <param name="Target">Its place in <see cref="FlatStructure.Network"/>.</param>
public sealed record PortLink(IndexBox Box, IndexMap ToSource, int Target, IndexMap ToTarget);

/// <summary>
/// A connection of ports that singles out members: one for each row of a roster, or just one. The positions are
/// variables in a flat model, and slots in a plan. That of a port outside the rosters is 1.
/// </summary>
/// <param name="Source">Its place in <see cref="FlatStructure.Network"/>, as is the target.</param>
/// <param name="From">The position of the member that sends; <see cref="None"/> in a row that connects nothing.</param>
public sealed record PortTie(int Source, int Target, int Roster, int From, int To)
{
    public const int None = 0;
}

/// <summary>Any message port, with the ways from it, for components that join a run from outside the model.</summary>
/// <param name="OpenName">With <c>[:]</c> for the subscripts of members.</param>
/// <param name="InputNumber">Its number among the input ports, or -1.</param>
/// <param name="Next">The numbers of the ports that its messages go on to.</param>
public sealed record PortNode(string Name, string OpenName, MessageType Type, int InputNumber, IReadOnlyList<int> Next)
{
    /// <summary>The roster each of whose members has it; 0 if there is none, or any roster has axes.</summary>
    public int Roster { get; init; }

    /// <summary>It stands for one port at each point, and its names are texts over them.</summary>
    public IndexBox Box { get; init; } = IndexBox.Scalar;

    /// <summary>
    /// The ways from it that begin or end at a port with axes. They follow those of <see cref="Next"/>.
    /// </summary>
    public IReadOnlyList<PortLink> Links { get; init; } = [];

    /// <summary>The ports that a message put into one passes through, each once.</summary>
    public static List<int> Reach(int first, Func<int, IEnumerable<int>> next)
    {
        List<int> reached = [first];
        HashSet<int> seen = [first];
        for (int i = 0; i < reached.Count; i++)
        {
            reached.AddRange([.. next(reached[i]).Where(seen.Add)]);
        }

        return reached;
    }
}

using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>Evaluates the connect-equations and the graph statements of instances.</summary>
internal sealed class ConnectionCollector(
    TypedSections sections,
    ParameterEvaluator parameters,
    ReferenceEvaluator references,
    RosterLoops rosterLoops,
    Modes modes,
    ConnectionGraph graph,
    ExpandableConnectors expandables,
    SetDomains domains,
    MemberPositions positions,
    Unrolling unrolling
)
{
    /// <summary>Without those that name members of expandable connectors, which are deferred.</summary>
    public List<Connection> Connections { get; } = [];

    public void Collect(List<Instance> instances)
    {
        Action<Instance> collect = Collect;
        foreach (Instance instance in instances.TakeWhile(_ => unrolling.Checkpoint()))
        {
            Blame.On(instance, collect);
        }
    }

    private void Collect(Instance instance)
    {
        Activation? frame = null;
        foreach (TypedStatement statement in sections.ConnectionsOf(instance.Class))
        {
            frame ??= new Activation(instance);
            Collect([statement], frame);
            unrolling.Checkpoint();
        }
    }

    private static void CheckInRoster(RosterDraft roster, List<Slot> ends)
    {
        if (ends.Count > 0 && !ends.Exists(end => end.EnclosingRoster == roster))
        {
            roster.AskToUnroll("a loop over it connects what is not part of its members");
        }
    }

    private void Collect(IReadOnlyList<TypedStatement> statements, Activation frame)
    {
        foreach (TypedStatement statement in statements)
        {
            switch (statement)
            {
                case ConnectStatement connect when modes.Any:
                    ConnectAmongModes(connect, frame);
                    break;
                case ConnectStatement connect:
                    Connect(connect, frame);
                    break;
                case GraphStatement when frame.Branch is { } branch:
                    branch.KeepSwitch("a branch is part of a connection graph");
                    break;
                case GraphStatement
                    when frame.Roster is { } roster && (roster != frame.Scope.Roster || roster.Owners is not null):
                    roster.AskToUnroll("a loop over it adds to a connection graph");
                    break;
                case GraphStatement when frame.Domain.HasAxes:
                    throw new ElementsDifferException(frame.Domain.Iterators, "it is part of a connection graph");
                case GraphStatement graphStatement:
                    graph.Add(graphStatement, frame);
                    break;
                case IfStatement { Condition: ModelOperation { Operator: ModelOperator.Switch } dynamic } choice:
                    modes.Choose(dynamic.Arguments[0], choice.Span, frame, mayMerge: true, holds =>
                        Collect(holds ? choice.Then : choice.Else, frame)
                    );
                    break;
                case IfStatement choice when rosterLoops.TryChoose(choice, frame, branch => Collect(branch, frame)):
                    break;
                case IfStatement choice:
                    domains.ForEachCase(Known(choice.Condition, frame), frame, holds =>
                        Collect(holds ? choice.Then : choice.Else, frame)
                    );
                    break;
                case ForStatement loop:
                    Collect(loop, frame);
                    break;
            }
        }
    }

    private void Collect(ForStatement loop, Activation frame) =>
        rosterLoops.Loop(loop, frame, Connections, () => Collect(loop.Body, frame));

    private Expr Known(TypedExpression condition, Activation frame) =>
        VariabilityRules.Of(condition) <= Variability.Parameter
            ? parameters.Resolve(condition, frame, "A condition around a connection")
            : throw new EqSimException(
                SemanticCodes.TooVariable,
                "A condition around a connection must not change during the run.",
                condition.Span,
                "Write 'dynamic if', an extension, to make and break the connection during the run."
            );

    /// <summary>
    /// A connection to what is absent goes away whole (section 4.4.5), so its other end need not name anything.
    /// </summary>
    private SymbolicValue ReadEnd(ComponentReference end, ComponentReference other, Activation frame)
    {
        try
        {
            return references.Read(end, frame, ReadMode.Place);
        }
        catch (EqSimException)
        {
            if (!Connection.IsAbsent(references.Read(other, frame, ReadMode.Place)))
            {
                throw;
            }

            return default;
        }
    }

    // A connection is made while the branch around it is active, and both its ends exist.
    private void ConnectAmongModes(ConnectStatement statement, Activation frame)
    {
        ModeBranch? Beyond(ModeBranch? branch) => branch == frame.Scope.Branch ? null : branch;
        ModeBranch? PartOf(ComponentReference end) => references.SlotOf(end, 1, frame)?.Branch;
        int first = Connections.Count;
        Connect(statement, frame);
        if (statement.Left.Last.Class.IsExpandable || statement.Left.Tail.Count + statement.Right.Tail.Count > 0)
        {
            Array.ForEach([Beyond(frame.Branch), PartOf(statement.Left), PartOf(statement.Right)], branch =>
                branch?.KeepSwitch("a branch connects to an expandable connector")
            );
        }

        for (int i = first; i < Connections.Count; i++)
        {
            Connection made = Connections[i];
            ModeBranch?[] conditions =
            [
                Beyond(frame.Branch),
                Beyond(made.Left.Slot.Parent.Branch),
                Beyond(made.Right.Slot.Parent.Branch),
            ];
            Connections[i] = made with
            {
                Branch = conditions.Aggregate((all, next) => modes.Both(all, next, made.Origin, frame.Sweep)),
            };
        }
    }

    private void Connect(ConnectStatement statement, Activation frame)
    {
        var (left, leftMember) = OtherMembers.Locate(frame, () => ReadEnd(statement.Left, statement.Right, frame));
        var (right, rightMember) = OtherMembers.Locate(frame, () => ReadEnd(statement.Right, statement.Left, frame));
        Origin origin = frame.OriginOf(statement.Span);
        Tie? tie =
            frame.Pair is { } pair && (leftMember ?? rightMember) is not null
                ? Tie.Of(leftMember, rightMember, pair)
                : Tie.Of(leftMember, rightMember, frame.Roster, frame.Members, positions);
        if (tie is not null)
        {
            List<Tie>? ring = RingOf(tie, frame);
            (ring ?? [tie]).ForEach(part => AddTie(left, right, statement, frame, part, isOfRing: ring is not null));
            return;
        }

        if (frame.Roster is { } roster && !left.IsNone && !right.IsNone)
        {
            CheckInRoster(
                roster,
                [.. left.Elements.Concat(right.Elements).Select(end => end.Place?.Slot).OfType<Slot>()]
            );
        }

        if (statement.Left.Tail.Count + statement.Right.Tail.Count == 0)
        {
            domains.ForEachPair(left, right, origin.Domain, (first, second, domain) =>
                Pair(first, second, statement, origin with { Domain = domain })
            );
        }
        else if (frame.Domain.HasAxes)
        {
            throw new ElementsDifferException(frame.Domain.Iterators, "it connects to an expandable connector");
        }
        else if (!left.IsNone && !right.IsNone)
        {
            expandables.Defer(left, right, statement, frame, origin);
        }
    }

    private List<Tie>? RingOf(Tie tie, Activation frame) =>
        tie is { Pairs: null, Left.Member: { } left, Right.Member: { } right }
        && (tie.Left.IsChosen || tie.Right.IsChosen)
        && (left.Roster, right.Roster, frame.Members) == (frame.Roster, frame.Roster, MemberRange.All)
        && frame.Branch is null
            ? new RingTies(positions, left.Roster).Split(left, right)
            : null;

    private void AddTie(
        SymbolicValue left,
        SymbolicValue right,
        ConnectStatement statement,
        Activation frame,
        Tie tie,
        bool isOfRing
    )
    {
        List<Connection> made = [];
        Connection.Pair(left, right, statement, frame.OriginOf(statement.Span) with { Domain = tie.Roster.Rows }, made);
        bool IsAtItsEnd(ComponentElement place, TieEnd end) =>
            place.Slot.EnclosingRoster == end.Roster && !place.Slot.Component.Class.IsExpandable;
        bool isPlain =
            !frame.Domain.HasAxes
            && (frame.Roster?.Owners ?? tie.Left.Roster?.Owners ?? tie.Right.Roster?.Owners) is null
            && statement.Left.Tail.Count + statement.Right.Tail.Count == 0
            && (
                tie.Pairs is null
                    ? frame.Roster is null || isOfRing || tie.Left.Moves || tie.Right.Moves
                    : made.TrueForAll(one => one.Left.Slot.Component.IsPort)
            )
            && made.TrueForAll(one => IsAtItsEnd(one.Left, tie.Left) && IsAtItsEnd(one.Right, tie.Right));
        if (!isPlain)
        {
            tie.Roster.AskToUnroll($"'{statement.Span.Text}' singles out members");
        }

        Connections.AddRange(made.Select(connection => connection with { Tie = tie }));
    }

    private void Pair(SymbolicValue left, SymbolicValue right, ConnectStatement statement, Origin origin)
    {
        int before = Connections.Count;
        Connection.Pair(left, right, statement, origin, Connections);
        if (
            origin.Domain.HasAxes
            && Connections.Skip(before).Any(made => made is { Left.Subscripts: [], Right.Subscripts: [] })
        )
        {
            throw new ElementsDifferException(
                origin.Domain.Iterators,
                "it connects the same two connectors many times"
            );
        }
    }
}

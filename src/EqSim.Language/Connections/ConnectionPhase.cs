using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Structure;
using EqSim.Language.Typing;

namespace EqSim.Language.Connections;

/// <summary>Two scalar connectors that are connected, and from which side each is seen.</summary>
internal sealed record Connection(Place Left, bool LeftIsOutside, Place Right, bool RightIsOutside, Origin Origin);

/// <summary>Gathers the connections of all instances, and turns them into equations (chapter 9).</summary>
internal sealed class ConnectionPhase
{
    private readonly Translation translation;
    private readonly List<Connection> connections = [];
    private readonly ExpandableConnectors expandables;
    private readonly ConnectionSets sets;
    private Dictionary<Place, int>? cardinalities;

    public ConnectionPhase(Translation translation)
    {
        this.translation = translation;
        Graph = new ConnectionGraph(translation);
        sets = new ConnectionSets(translation, Graph);
        Streams = new Streams(translation, sets);
        expandables = new ExpandableConnectors(translation, connections);
    }

    public ConnectionGraph Graph { get; }

    public Streams Streams { get; }

    public bool IsComplete { get; private set; }

    /// <summary>Pairs up the elements of two arrays of connectors. A connection to what is absent is dropped (section 4.4.5).</summary>
    public static void Pair(Value left, Value right, ConnectStatement statement, Origin origin, List<Connection> into)
    {
        if (IsAbsent(left) || IsAbsent(right))
        {
            return;
        }

        if (!Shapes.Agree(left.Sizes, right.Sizes))
        {
            throw Shapes.Mismatch("The connectors", left.Sizes, right.Sizes, statement.Span);
        }

        Value[] lefts = left.Elements, rights = right.Elements;
        for (int i = 0; i < lefts.Length; i++)
        {
            if (lefts[i].Place is { } first && rights[i].Place is { } second)
            {
                into.Add(new Connection(first, statement.Left.IsOutside, second, statement.Right.IsOutside, origin));
            }
        }
    }

    public void Run()
    {
        Action[] steps =
        [
            () => Collect([.. translation.Tree.WithSections]),
            () => Collect(new RuledConnections(translation).Apply(connections)),
            expandables.Elaborate,
            new ConnectorRules(translation).Check,
            () => connections.ForEach(Join),
            new ConnectionRestrictions(translation, sets).Check,
            () => Graph.Resolve(sets),
            Finish,
        ];
        foreach (Action step in steps.TakeWhile(_ => !translation.Report.IsStopped))
        {
            step();
            translation.Unrolling.ClearSuspicion();
        }
    }

    public int Cardinality(Value connector)
    {
        if (cardinalities is null && connections.Find(connection => connection.Left.Slot.EnclosingTable != connection.Right.Slot.EnclosingTable) is { } shared)
        {
            translation.Tables.All[shared.Origin.Table - 1].AskToUnroll("the model counts connections");
        }

        cardinalities ??= connections.SelectMany(connection => new[] { connection.Left, connection.Right }).GroupBy(place => place)
            .ToDictionary(group => group.Key, group => group.Count());
        int count = 0;
        for (Place? place = connector.Place; place is { Slot.Component.IsConnector: true };)
        {
            count += cardinalities.GetValueOrDefault(place);
            place = place.Slot.Parent.Owner is { } owner ? new Place(owner, place.Slot.Parent.Offset) : null;
        }

        return count;
    }

    // A connector that every element of an array lacks has no sizes of its own.
    private static bool IsAbsent(Value side) => side.IsNone
        || (side.Array is { Elements: [{ IsNone: true }, ..] elements } && Array.TrueForAll(elements, element => element.IsNone));

    private void Join(Connection connection)
    {
        try
        {
            sets.Add(connection);
        }
        catch (EqSimException failure)
        {
            (connection.Left.Slot.EnclosingTable ?? connection.Right.Slot.EnclosingTable)?.Suspect();
            throw new EqSimException(failure.Error with { Instance = connection.Origin.Component });
        }
    }

    private void Finish()
    {
        IsComplete = true;
        sets.EmitFlows();
        Streams.EmitOutsideEquations();
    }

    private void Collect(List<Instance> instances)
    {
        Action<Instance> collect = instance =>
        {
            Activation? frame = null;
            foreach (TypedStatement statement in translation.Sections.ConnectionsOf(instance.Class))
            {
                Collect([statement], frame ??= new Activation(instance));
                translation.Unrolling.ClearSuspicion();
            }
        };
        foreach (Instance instance in instances.TakeWhile(_ => !translation.Report.IsStopped))
        {
            Flattening.Blame.On(instance, collect);
        }
    }

    private void Collect(IReadOnlyList<TypedStatement> statements, Activation frame)
    {
        foreach (TypedStatement statement in statements)
        {
            switch (statement)
            {
                case ConnectStatement connect:
                    Connect(connect, frame);
                    break;
                case GraphStatement when frame.Table is { } table:
                    table.AskToUnroll("its members are part of a connection graph");
                    break;
                case GraphStatement graph:
                    Graph.Add(graph, frame);
                    break;
                case IfStatement choice:
                    Collect(Holds(choice.Condition, frame) ? choice.Then : choice.Else, frame);
                    break;
                case ForStatement loop:
                    Collect(loop, frame);
                    break;
            }
        }
    }

    private void Collect(ForStatement loop, Activation frame) => translation.Tables.Loop(loop, frame, () => Collect(loop.Body, frame));

    private bool Holds(TypedExpression condition, Activation frame) =>
        condition is ModelOperation { Operator: ModelOperator.Switch } || VariabilityRules.Of(condition) <= Variability.Parameter
            ? translation.Scalariser.Known(condition, frame, "A condition around a connection") != 0
            : throw new EqSimException(SemanticCodes.TooVariable, "A condition around a connection must not change during the run.", condition.Span,
                "Write 'dynamic if', an extension, to make and break the connection during the run.");

    private static void CheckInTable(Table table, List<Slot> ends)
    {
        if (ends.Count > 0 && !ends.Exists(end => end.EnclosingTable == table))
        {
            table.AskToUnroll("a loop over it connects what is not part of its members");
        }

        if (ends.Exists(end => end.Component.Class.IsExpandable))
        {
            table.AskToUnroll("its members use an expandable connector");
        }
    }

    /// <summary>A connection to what is absent goes away whole (section 4.4.5), so its other end need not name anything.</summary>
    private Value ReadEnd(ComponentReference end, ComponentReference other, Activation frame)
    {
        try
        {
            return translation.References.Read(end, frame, ReadMode.Place);
        }
        catch (EqSimException)
        {
            if (!IsAbsent(translation.References.Read(other, frame, ReadMode.Place)))
            {
                throw;
            }

            return default;
        }
    }

    private void Connect(ConnectStatement statement, Activation frame)
    {
        Value left = ReadEnd(statement.Left, statement.Right, frame);
        Value right = ReadEnd(statement.Right, statement.Left, frame);
        Origin origin = frame.OriginOf(statement.Span);
        if (frame.Table is { } table && !left.IsNone && !right.IsNone)
        {
            CheckInTable(table, [.. left.Elements.Concat(right.Elements).Select(end => end.Place?.Slot).OfType<Slot>()]);
        }

        if (statement.Left.Tail.Count + statement.Right.Tail.Count == 0)
        {
            Pair(left, right, statement, origin, connections);
        }
        else if (!left.IsNone && !right.IsNone)
        {
            expandables.Defer(left, right, statement, frame, origin);
        }
    }
}

using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Clocks;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Messages;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>A variable as seen from inside or outside its component.</summary>
internal readonly record struct Face(int Variable, bool IsOutside)
{
    public int Key => (2 * Variable) + (IsOutside ? 1 : 0);

    public static Face Of(int key) => new(key / 2, key % 2 == 1);
}

/// <summary>Builds the connection sets, and the equations of their potentials (sections 9.2 and 9.3).</summary>
internal sealed class ConnectionSets(
    ExprPool pool,
    InstanceTree tree,
    ReferenceEvaluator references,
    Rosters rosters,
    PortNetwork portNetwork,
    ClockUses clockUses,
    ConnectionGraph graph,
    DisjointSets sets,
    ArrayConnections arrays,
    FlowBalances flows,
    Ties ties,
    ModeConnections inModes,
    Indexer indexer,
    SetDomains domains,
    FlatOutput output
)
{
    private readonly List<(Face Left, Face Right, Connection Connection)> ofArrays = [];

    private readonly Dictionary<int, Face> sources = [];
    private readonly HashSet<(ComponentNode, ComponentNode)> matching = [];

    /// <summary>The stream variables that are connected, with the first connection of each.</summary>
    public Dictionary<Face, Origin> StreamFaces { get; } = [];

    public int SetOf(Face face) => sets.Find(face.Key);

    /// <inheritdoc cref="Ties.SidesOf"/>
    public List<TieSide> TiesOf(Face face) => rosters.All.Count == 0 ? [] : ties.SidesOf(SetOf(face));

    public void Add(Connection connection) => Join(connection.Left, connection.Right, connection, isResolved: false);

    /// <summary>Joins the parts of an overdetermined connection that the graph keeps.</summary>
    public void AddKept(Slot left, int leftOffset, Slot right, int rightOffset, Connection connection) =>
        Join(
            new ComponentElement(left, leftOffset),
            new ComponentElement(right, rightOffset),
            connection,
            isResolved: true
        );

    /// <summary>
    /// Makes the connections of arrays that are kept whole, once those among scalars have been added.
    /// </summary>
    public void JoinArrays()
    {
        foreach (var (left, right, connection) in ofArrays)
        {
            JoinArrays(left, right, connection);
        }

        inModes.JoinArrays();
        arrays.Classes.ForEach(CheckSources);
    }

    private static EqSimException Mismatch(Connection connection, string reason) =>
        new(
            SemanticCodes.InvalidConnection,
            $"'{connection.Left.Name}' and '{connection.Right.Name}' cannot be connected: {reason}.",
            connection.Origin.Span,
            "Connect connectors of the same kind."
        );

    private void Join(ComponentElement first, ComponentElement second, Connection connection, bool isResolved)
    {
        Slot left = first.Slot;
        Slot right = second.Slot;
        bool isPlain =
            !left.Component.IsPort
            && left.Typed.EqualityConstraint is null
            && left.Component.FlowKind != Prefixes.Stream;
        if (connection.Branch is { } branch && (!isPlain || left.Component.Class.IsExpandable))
        {
            branch.KeepSwitch("a branch connects message ports, or stream, expandable or overdetermined connectors");
            return;
        }

        if (left.Component.IsPort || right.Component.IsPort)
        {
            portNetwork.Connect(first, second, connection);
            return;
        }

        if (
            matching.Add((left.Component, right.Component))
            && ConnectorMatch.WhyNot(left.Component, right.Component) is { } reason
        )
        {
            throw Mismatch(connection, reason);
        }

        if (!isResolved && left.Typed.EqualityConstraint is not null)
        {
            graph.AddOptional(first, second, connection);
        }
        else if (left.Component.IsPrimitive)
        {
            JoinVariables(
                FaceOf(first, connection.LeftIsOutside),
                FaceOf(second, connection.RightIsOutside),
                connection
            );
        }
        else
        {
            JoinParts(first, second, connection, isResolved);
        }
    }

    private Face FaceOf(ComponentElement place, bool isOutside) =>
        new(indexer.Element(place.Slot.FirstVariable + place.Offset, place.Subscripts).Index, isOutside);

    private void JoinParts(
        ComponentElement leftPlace,
        ComponentElement rightPlace,
        Connection connection,
        bool isResolved
    )
    {
        Instance left = leftPlace.Instance;
        Instance right = rightPlace.Instance;
        IReadOnlyList<ComponentNode> parts = left.Class.Components;
        for (int i = 0; i < parts.Count; i++)
        {
            Slot first = tree.SlotOf(left, parts[i]);
            Slot? second = right.Class.Find(parts[i].Name) is ComponentNode other ? tree.SlotOf(right, other) : null;
            if (second is null || !tree.IsPresent(first) || !tree.IsPresent(second))
            {
                continue;
            }

            if (!ValueShapes.Agree(first.Sizes, second.Sizes))
            {
                throw Mismatch(
                    connection,
                    $"'{parts[i].Name}' has the sizes {ValueShapes.Describe(first.Sizes)} and {ValueShapes.Describe(second.Sizes)}"
                );
            }

            if (first.Layout is not null || second.Layout is not null)
            {
                JoinAll(Places(first, leftPlace), Places(second, rightPlace), connection, isResolved);
                continue;
            }

            for (int offset = 0; offset < first.Count; offset++)
            {
                Join(PartOf(leftPlace, first, offset), PartOf(rightPlace, second, offset), connection, isResolved);
            }
        }

        SymbolicValue Places(Slot part, ComponentElement connector) =>
            references.Whole(
                part,
                connector.Subscripts,
                new Activation(part.Parent),
                ReadMode.Place,
                connection.Origin.Span
            );

        static ComponentElement PartOf(ComponentElement connector, Slot part, int offset) =>
            new(part, offset) { Subscripts = connector.Subscripts };
    }

    private void JoinAll(SymbolicValue left, SymbolicValue right, Connection connection, bool isResolved) =>
        domains.ForEachPair(left, right, connection.Origin.Domain, (firsts, seconds, domain) =>
        {
            Origin origin = connection.Origin with { Domain = domain };
            for (int i = 0; i < firsts.Elements.Length; i++)
            {
                Join(
                    firsts.Elements[i].Place!,
                    seconds.Elements[i].Place!,
                    connection with
                    {
                        Origin = origin,
                    },
                    isResolved
                );
            }
        });

    private void JoinInMode(Face left, Face right, Connection connection)
    {
        if (tree.OwnerOf(left.Variable).Component.Variability <= Variability.Parameter)
        {
            Equate(left, right, connection);
        }
        else
        {
            inModes.Add(left, right, connection);
        }
    }

    private void JoinVariables(Face left, Face right, Connection connection)
    {
        if (arrays.IsInArray(left) || arrays.IsInArray(right))
        {
            if (connection.Origin.Roster > 0)
            {
                Slot array = tree.OwnerOf(arrays.IsInArray(left) ? left.Variable : right.Variable);
                throw new ElementsDifferException(
                    array.Domain.Iterators,
                    "it is connected to the members of a population"
                );
            }
        }

        if (connection is { Branch: not null, Tie: null })
        {
            JoinInMode(left, right, connection);
            return;
        }

        if (arrays.IsInArray(left) || arrays.IsInArray(right))
        {
            ofArrays.Add((left, right, connection));
            return;
        }

        if (connection.Tie is not null)
        {
            ties.Add(left, right, connection);
            NoteStream(left, connection.Origin);
            NoteStream(right, connection.Origin);
            return;
        }

        ComponentNode component = tree.OwnerOf(left.Variable).Component;
        int leftSet = SetOf(left);
        int rightSet = SetOf(right);
        if (!sets.Join(leftSet, rightSet))
        {
            return;
        }

        if (component.FlowKind != Prefixes.None)
        {
            NoteScalar(left, connection.Origin);
            NoteScalar(right, connection.Origin);
        }
        else if (component.Variability > Variability.Parameter)
        {
            CheckSources(SourceOf(left, leftSet), SourceOf(right, rightSet), SetOf(left), connection);
        }

        Equate(left, right, connection);
    }

    private void JoinArrays(Face left, Face right, Connection connection)
    {
        Origin origin = connection.Origin;
        if (!arrays.IsInArray(left) || !arrays.IsInArray(right))
        {
            NoteScalar(arrays.IsInArray(left) ? right : left, origin);
        }

        foreach (IndexBox part in arrays.Join(left, right, origin))
        {
            Face InPart(Face face) =>
                new(arrays.ValueIn(origin.Domain, part, pool.Variable(face.Variable)).Index, face.IsOutside);
            Origin ofPart = ArrayConnections.OriginIn(origin.Domain, part, origin);
            Equate(InPart(left), InPart(right), connection with { Origin = ofPart });
        }
    }

    /// <summary>Notes that a scalar is connected.</summary>
    private void NoteScalar(Face face, Origin origin)
    {
        Origin plain = origin.Domain.HasAxes
            ? new Origin(origin.Span, SetPolicy.AtFirstElement(origin.Component))
            : origin;
        switch (tree.OwnerOf(face.Variable).Component.FlowKind)
        {
            case Prefixes.Flow:
                flows.NoteConnected(face, plain);
                break;
            case Prefixes.Stream:
                NoteStream(face, plain);
                break;
        }
    }

    private void NoteStream(Face face, Origin origin)
    {
        Slot slot = tree.OwnerOf(face.Variable);
        if (slot.Component.FlowKind == Prefixes.Stream)
        {
            StreamFaces.TryAdd(
                face,
                origin.Roster == 0 ? origin : origin with { Domain = slot.EnclosingRoster?.Rows ?? Domain.Point }
            );
        }
    }

    /// <summary>Says that two potentials or two parameters, which were in different sets, are equal.</summary>
    private void Equate(Face left, Face right, Connection connection)
    {
        ComponentNode component = tree.OwnerOf(left.Variable).Component;
        if (component.FlowKind != Prefixes.None)
        {
            return;
        }

        if (component.Variability <= Variability.Parameter)
        {
            AssertEqual(Read(left.Variable), Read(right.Variable), component, connection);
        }
        else
        {
            output.Equations.Add(
                new FlatEquation(
                    pool.Variable(left.Variable),
                    pool.Variable(right.Variable),
                    connection.Origin,
                    EquationKind.Connection
                )
            );
        }

        Expr Read(int variable)
        {
            Slot slot = tree.OwnerOf(variable);
            int offset = tree.Variables.ArrayOf(variable) - slot.FirstVariable;
            return references
                .Element(
                    slot,
                    offset,
                    [.. indexer.SubscriptsOf(variable)],
                    new Activation(slot.Parent),
                    ReadMode.Value,
                    connection.Origin.Span
                )
                .Scalar;
        }
    }

    private Face? SourceOf(Face face, int set)
    {
        ComponentNode component = tree.OwnerOf(face.Variable).Component;
        bool isSource = face.IsOutside
            ? component.Direction == Prefixes.Input && !IsProtectedConnector(component)
            : component.Direction == Prefixes.Output;
        return sources.Count > 0 && sources.TryGetValue(set, out Face known) ? known
            : isSource && !component.IsInExpandable ? face
            : null;

        static bool IsProtectedConnector(ComponentNode? part) =>
            part is { IsInConnector: true } && (part.IsProtected || IsProtectedConnector(part.Parent));
    }

    /// <summary>Section 9.3: a signal has at most one source.</summary>
    private void CheckSources(Face? left, Face? right, int set, Connection connection)
    {
        if (left is { } first && right is { } second && !clockUses.TryJoinOutputs(first.Variable, second.Variable))
        {
            var violation = new EqSimException(
                SemanticCodes.InvalidConnection,
                $"This joins two sources of one signal: '{tree.NameOf(first.Variable)}' and '{tree.NameOf(second.Variable)}'.",
                connection.Origin.Span,
                "An output can feed many inputs, but never another output."
            );
            ComponentNode signal = tree.OwnerOf(first.Variable).Component;
            bool isBesideFlow =
                signal.Parent is { IsConnector: true } connector
                && connector.Class.Components.Any(part => part.FlowKind == Prefixes.Flow);
            Leniency.Report(signal.Global, isBesideFlow ? signal.Span : throw violation, violation);
        }

        if ((left ?? right) is { } source)
        {
            sources[set] = source;
        }
    }

    /// <summary>Which two sources meet first is left for the scalars to tell.</summary>
    private void CheckSources(UnionClasses joined)
    {
        long SourcesIn(UnionMember member) =>
            tree.Variables.OwnerOf(Face.Of(member.Array).Variable) is null
            || SourceOf(Face.Of(member.Array), member.Array) is null
                ? 0
                : member.Box.Count / joined.Box.Count;
        if (joined.Members.Sum(SourcesIn) > 1)
        {
            throw new ElementsDifferException(
                [.. joined.Members.SelectMany(member => arrays.DomainOf(member.Array).Iterators)],
                "a signal has two sources"
            );
        }
    }

    private void AssertEqual(Expr left, Expr right, ComponentNode component, Connection connection)
    {
        string problem = $"'{component.Name}' has different values on the two sides";
        Expr isEqual = left == right ? pool.One : pool.Apply(Op.Equal, left, right);
        if (!isEqual.Is(1))
        {
            output.Actions.Add(
                isEqual.IsZero
                    ? throw Mismatch(connection, problem)
                    : new AssertAction(
                        connection.Branch?.IsActive ?? pool.One,
                        isEqual,
                        pool.Text(problem),
                        pool.Zero,
                        connection.Origin
                    )
            );
        }
    }
}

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
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>A variable as seen from inside or outside its component.</summary>
internal readonly record struct Face(int Variable, bool IsOutside)
{
    public int Key => (2 * Variable) + (IsOutside ? 1 : 0);

    public static Face Of(int key) => new(key / 2, key % 2 == 1);
}

/// <summary>Builds the connection sets and their equations (sections 9.2 and 9.3).</summary>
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
    Indexer indexer,
    SetDomains domains,
    FlatOutput output
)
{
    private readonly List<(Face Left, Face Right, Connection Connection)> ofArrays = [];
    private readonly Dictionary<int, Origin> flowOrigins = [];
    private readonly Dictionary<int, Face> sources = [];
    private readonly HashSet<(ComponentNode, ComponentNode)> matching = [];

    /// <summary>The stream variables that are connected, with the first connection of each.</summary>
    public Dictionary<Face, Origin> StreamFaces { get; } = [];

    public int SetOf(Face face) => sets.Find(face.Key);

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
            Origin origin = connection.Origin;
            Array.ForEach(Array.FindAll([left, right], face => !arrays.IsInArray(face)), face =>
                NoteScalar(face, origin)
            );
            foreach (IndexBox part in arrays.Join(left, right, origin))
            {
                Face In(Face face) =>
                    face with
                    {
                        Variable = arrays.ValueIn(origin.Domain, part, pool.Variable(face.Variable)).Index,
                    };
                Equate(
                    In(left),
                    In(right),
                    connection with
                    {
                        Origin = ArrayConnections.OriginIn(origin.Domain, part, origin),
                    }
                );
            }
        }

        arrays.Classes.ForEach(CheckSources);
    }

    /// <summary>
    /// Every set of flows sums to zero, and every flow is in a set as an inside variable, if only by itself. One that
    /// was added to an expandable connector is in a set as an outside variable too, because its component may know
    /// nothing of it.
    /// </summary>
    public void EmitFlows()
    {
        Dictionary<int, List<Expr>> terms = [];
        foreach (
            Slot slot in tree.Primitives.Where(slot =>
                slot.Component is { FlowKind: Prefixes.Flow, IsInConnector: true }
            )
        )
        {
            for (int variable = slot.FirstVariable; variable < slot.FirstVariable + slot.Count; variable++)
            {
                Face inside = new(variable, false);
                Face outside = new(variable, true);
                if (slot.Domain.HasAxes)
                {
                    output.Equations.AddRange(
                        arrays.Holds(inside)
                            ? []
                            : [Balance([pool.Variable(variable)], Unconnected(slot) with { Domain = slot.Domain })]
                    );
                    continue;
                }

                EnsureSet(inside, slot);
                if (IsAddedToExpandable(slot.Component))
                {
                    EnsureSet(outside, slot);
                }

                AddTerm(inside, pool.Variable(variable));
                if (flowOrigins.ContainsKey(SetOf(outside)))
                {
                    AddTerm(outside, -pool.Variable(variable));
                }
            }
        }

        arrays.Classes.ForEach(joined => EmitFlows(joined, terms));
        foreach (var (set, flows) in terms)
        {
            Origin origin = flowOrigins[set];
            output.Equations.Add(rosters.All.Count == 0 ? Balance(flows, origin) : BalanceWithRosters(flows, origin));
        }

        void EnsureSet(Face face, Slot slot)
        {
            if (!flowOrigins.ContainsKey(SetOf(face)))
            {
                flowOrigins[face.Key] = Unconnected(slot);
            }
        }

        void AddTerm(Face face, Expr term)
        {
            var set = SetOf(face);
            if (!terms.TryGetValue(set, out List<Expr>? sum))
            {
                sum = new List<Expr>(2);
                terms[set] = sum;
            }

            sum.Add(term);
        }
    }

    private static Origin Unconnected(Slot flow) =>
        new((flow.Parent.Owner ?? flow).Component.Span, flow.Parent.Parent?.Name ?? "");

    private static EqSimException Mismatch(Connection connection, string reason) =>
        new(
            SemanticCodes.InvalidConnection,
            $"'{connection.Left.Name}' and '{connection.Right.Name}' cannot be connected: {reason}.",
            connection.Origin.Span,
            "Connect connectors of the same kind."
        );

    private static bool IsInExpandable(ComponentNode? component) =>
        component is not null && (component.Owner.IsExpandable || IsInExpandable(component.Parent));

    private static bool IsAddedToExpandable(ComponentNode? component) =>
        component is not null
        && (component is { Owner.IsExpandable: true, GivenClass: not null } || IsAddedToExpandable(component.Parent));

    /// <summary>
    /// Why two connectors, or two like-named parts of them, do not match at their own level; null if they do.
    /// </summary>
    public static string? WhyNot(ComponentNode left, ComponentNode right)
    {
        if (left.IsPrimitive != right.IsPrimitive)
        {
            return $"only one of '{left.Name}' and '{right.Name}' has parts";
        }

        if (left.Class.IsExpandable != right.Class.IsExpandable)
        {
            return "only one is expandable";
        }

        if (left.IsPrimitive)
        {
            return WhyNotPrimitives(left, right);
        }

        return left.Class.IsExpandable ? null : Missing(left, right) ?? Missing(right, left);
    }

    private static string? WhyNotPrimitives(ComponentNode left, ComponentNode right)
    {
        if (left.FlowKind != right.FlowKind)
        {
            return $"'{left.Name}' is a flow or a stream on one side only";
        }

        if (
            !TypeRules.IsAssignable(left.Type.Element, right.Type.Element)
            || !TypeRules.IsAssignable(right.Type.Element, left.Type.Element)
        )
        {
            return $"'{left.Name}' is {left.Type.Element} and '{right.Name}' is {right.Type.Element}";
        }

        if (
            left.Variability != right.Variability
            && (left.Variability <= Variability.Parameter || right.Variability <= Variability.Parameter)
        )
        {
            return $"'{left.Name}' is a constant or a parameter on one side only";
        }

        bool isDirectedOnOneSide = (left.Direction == Prefixes.None) != (right.Direction == Prefixes.None);
        return isDirectedOnOneSide && !IsInExpandable(left) && !IsInExpandable(right)
            ? $"'{left.Name}' is an input or an output on one side only"
            : null;
    }

    private static string? Missing(ComponentNode from, ComponentNode to) =>
        from.Class.Components.FirstOrDefault(part => to.Class.Find(part.Name) is not ComponentNode) is { } lone
            ? $"only one has '{lone.Name}'"
            : null;

    /// <param name="ofScalars">The flows in each set of scalars. Those that are used here are taken out.</param>
    private void EmitFlows(UnionClasses joined, Dictionary<int, List<Expr>> ofScalars)
    {
        Face root = Face.Of(joined.RootArray);
        Slot slot = tree.OwnerOf(root.Variable);
        bool isAlone = joined.Members.Count == 1;
        if (slot.Component.FlowKind != Prefixes.Flow || (isAlone && root.IsOutside))
        {
            return;
        }

        List<Expr> flows = [];
        foreach (UnionMember member in joined.Members.OrderBy(member => member.Array))
        {
            flows.AddRange(
                member.Box.Rank == 0 ? ofScalars[member.Array]
                : Face.Of(member.Array).IsOutside ? [-arrays.Sum(joined, member)]
                : [arrays.Sum(joined, member)]
            );
            ofScalars.Remove(member.Array);
        }

        Origin origin = arrays.OriginOf(joined)
            ?? ArrayConnections.OriginIn(slot.Domain, joined.Box, Unconnected(slot));
        output.Equations.Add(
            rosters.All.Count == 0 || origin.Domain.HasAxes ? Balance(flows, origin) : BalanceWithRosters(flows, origin)
        );
    }

    private FlatEquation Balance(IReadOnlyList<Expr> flows, Origin origin) =>
        new(pool.Sum(flows), pool.Zero, origin, EquationKind.Connection);

    /// <summary>
    /// A set within one member has a balance in each row. Any other has one, with the flows of all rows.
    /// </summary>
    private FlatEquation BalanceWithRosters(List<Expr> flows, Origin origin)
    {
        var byRoster = flows.GroupBy(flow => rosters.Of(flow.Op == Op.Negate ? flow[0] : flow)).ToList();
        return byRoster is [{ Key: { } only }]
            ? Balance(flows, origin with { Domain = only.Rows })
            : Balance(
                [
                    .. byRoster.Select(group =>
                        group.Key is { } roster
                            ? DomainFunction.Total(Op.Add, roster.Rows, roster.Size, pool.Sum([.. group]))
                            : pool.Sum([.. group])
                    ),
                ],
                origin with
                {
                    Domain = Domain.Point,
                }
            );
    }

    private void Join(ComponentElement first, ComponentElement second, Connection connection, bool isResolved)
    {
        Slot left = first.Slot;
        Slot right = second.Slot;
        if (left.Component.IsPort || right.Component.IsPort)
        {
            portNetwork.Connect(first, second, connection);
            return;
        }

        if (
            connection.Origin.Roster > 0
            && (left.Typed.EqualityConstraint is not null || left.Component.FlowKind == Prefixes.Stream)
        )
        {
            rosters
                .All[connection.Origin.Roster - 1]
                .AskToUnroll("its members have stream or overdetermined connectors");
            return;
        }

        if (matching.Add((left.Component, right.Component)) && WhyNot(left.Component, right.Component) is { } reason)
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

            domains.ForEachPair(
                Places(first, leftPlace),
                Places(second, rightPlace),
                connection.Origin.Domain,
                JoinAll
            );
        }

        SymbolicValue Places(Slot part, ComponentElement connector) =>
            references.Whole(
                part,
                connector.Subscripts,
                new Activation(part.Parent),
                ReadMode.Place,
                connection.Origin.Span
            );

        void JoinAll(SymbolicValue firsts, SymbolicValue seconds, Domain domain)
        {
            Connection within =
                domain == connection.Origin.Domain
                    ? connection
                    : connection with
                    {
                        Origin = connection.Origin with { Domain = domain },
                    };
            SymbolicValue[] partners = seconds.Elements;
            for (int i = 0; i < partners.Length; i++)
            {
                Join(firsts.Elements[i].Place!, partners[i].Place!, within, isResolved);
            }
        }
    }

    private void JoinVariables(Face left, Face right, Connection connection)
    {
        if (arrays.IsInArray(left) || arrays.IsInArray(right))
        {
            ofArrays.Add(
                connection.Origin.Roster == 0
                    ? (left, right, connection)
                    : throw new ElementsDifferException(
                        tree.OwnerOf((arrays.IsInArray(left) ? left : right).Variable).Domain.Iterators,
                        "it is connected to the members of a population"
                    )
            );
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

    /// <summary>Notes that a scalar is connected.</summary>
    private void NoteScalar(Face face, Origin origin)
    {
        Origin plain = origin.Domain.HasAxes
            ? new Origin(origin.Span, SetPolicy.AtFirstElement(origin.Component))
            : origin;
        switch (tree.OwnerOf(face.Variable).Component.FlowKind)
        {
            case Prefixes.Flow:
                flowOrigins.TryAdd(SetOf(face), plain);
                break;
            case Prefixes.Stream:
                StreamFaces.TryAdd(face, plain);
                break;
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
            : isSource && !IsInExpandable(component) ? face
            : null;

        static bool IsProtectedConnector(ComponentNode? part) =>
            part is { IsInConnector: true } && (part.IsProtected || IsProtectedConnector(part.Parent));
    }

    /// <summary>Section 9.3: a signal has at most one source.</summary>
    private void CheckSources(Face? left, Face? right, int set, Connection connection)
    {
        if (left is { } first && right is { } second && !clockUses.TryJoinOutputs(first.Variable, second.Variable))
        {
            throw new EqSimException(
                SemanticCodes.InvalidConnection,
                $"This joins two sources of one signal: '{tree.NameOf(first.Variable)}' and '{tree.NameOf(second.Variable)}'.",
                connection.Origin.Span,
                "An output can feed many inputs, but never another output."
            );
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
            SourceOf(Face.Of(member.Array), member.Array) is null ? 0 : member.Box.Count / joined.Box.Count;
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
                    : new AssertAction(pool.One, isEqual, pool.Text(problem), pool.Zero, connection.Origin)
            );
        }
    }
}

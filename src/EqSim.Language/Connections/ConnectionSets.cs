using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Clocks;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Messages;
using EqSim.Language.Scalars;
using EqSim.Language.Structure;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>A variable as seen from inside or outside its component.</summary>
internal readonly record struct Face(int Variable, bool IsOutside)
{
    public int Key => (2 * Variable) + (IsOutside ? 1 : 0);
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
    FlatOutput output
)
{
    private readonly DisjointSets sets = new();
    private readonly Dictionary<int, Origin> flowOrigins = [];
    private readonly Dictionary<int, Face> sources = [];
    private readonly HashSet<(ComponentNode, ComponentNode)> matching = [];

    /// <summary>The stream variables that are connected, with the first connection of each.</summary>
    public Dictionary<Face, Origin> StreamFaces { get; } = [];

    public int SetOf(Face face) => sets.Find(face.Key);

    public void Add(Connection connection) =>
        Join(
            connection.Left.Slot,
            connection.Left.Offset,
            connection.Right.Slot,
            connection.Right.Offset,
            connection,
            isResolved: false
        );

    /// <summary>Joins the parts of an overdetermined connection that the graph keeps.</summary>
    public void AddKept(Slot left, int leftOffset, Slot right, int rightOffset, Connection connection) =>
        Join(left, leftOffset, right, rightOffset, connection, isResolved: true);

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

        foreach (var (set, flows) in terms)
        {
            Origin origin = flowOrigins[set];
            output.Equations.Add(rosters.All.Count == 0 ? Balance(flows, origin) : BalanceWithRosters(flows, origin));
        }

        void EnsureSet(Face face, Slot slot)
        {
            if (!flowOrigins.ContainsKey(SetOf(face)))
            {
                flowOrigins[face.Key] = new Origin(
                    (slot.Parent.Owner ?? slot).Component.Span,
                    slot.Parent.Parent?.Name ?? ""
                );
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

    private void Join(Slot left, int leftOffset, Slot right, int rightOffset, Connection connection, bool isResolved)
    {
        if (left.Component.IsPort || right.Component.IsPort)
        {
            portNetwork.Connect(
                new ComponentElement(left, leftOffset),
                new ComponentElement(right, rightOffset),
                connection
            );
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
            graph.AddOptional(
                new ComponentElement(left, leftOffset),
                new ComponentElement(right, rightOffset),
                connection
            );
        }
        else if (left.Component.IsPrimitive)
        {
            JoinVariables(
                left,
                new Face(left.FirstVariable + leftOffset, connection.LeftIsOutside),
                right,
                new Face(right.FirstVariable + rightOffset, connection.RightIsOutside),
                connection
            );
        }
        else
        {
            JoinParts(left.Elements[leftOffset], right.Elements[rightOffset], connection, isResolved);
        }
    }

    private void JoinParts(Instance left, Instance right, Connection connection, bool isResolved)
    {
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

            for (int offset = 0; offset < first.Count; offset++)
            {
                Join(first, offset, second, offset, connection, isResolved);
            }
        }
    }

    private void JoinVariables(Slot leftSlot, Face left, Slot rightSlot, Face right, Connection connection)
    {
        ComponentNode component = leftSlot.Component;
        int leftSet = SetOf(left);
        int rightSet = SetOf(right);
        if (!sets.Join(leftSet, rightSet))
        {
            return;
        }

        if (component.FlowKind == Prefixes.Flow)
        {
            flowOrigins.TryAdd(SetOf(left), connection.Origin);
        }
        else if (component.FlowKind == Prefixes.Stream)
        {
            StreamFaces.TryAdd(left, connection.Origin);
            StreamFaces.TryAdd(right, connection.Origin);
        }
        else if (component.Variability <= Variability.Parameter)
        {
            AssertEqual(Read(leftSlot, left), Read(rightSlot, right), component, connection);
        }
        else
        {
            CheckSources(
                SourceOf(leftSlot, left, leftSet),
                SourceOf(rightSlot, right, rightSet),
                SetOf(left),
                connection
            );
            output.Equations.Add(
                new FlatEquation(
                    pool.Variable(left.Variable),
                    pool.Variable(right.Variable),
                    connection.Origin,
                    EquationKind.Connection
                )
            );
        }

        Expr Read(Slot slot, Face face) =>
            references
                .Element(
                    slot,
                    face.Variable - slot.FirstVariable,
                    new Activation(slot.Parent),
                    ReadMode.Value,
                    connection.Origin.Span
                )
                .Scalar;
    }

    private Face? SourceOf(Slot slot, Face face, int set)
    {
        ComponentNode component = slot.Component;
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

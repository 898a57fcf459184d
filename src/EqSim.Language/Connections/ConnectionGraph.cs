using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>
/// Cuts the loops of overdetermined connections, by growing spanning trees from the roots (section 9.4.2). The one
/// member of a roster is joined last, to what has its root already, so that every row is cut alike.
/// </summary>
internal sealed class ConnectionGraph(
    ExprPool pool,
    FunctionTyper functions,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    ReferenceEvaluator references,
    FlatOutput output
)
{
    private readonly Dictionary<ComponentElement, int> numbers = [];
    private readonly List<Branch> branches = [];
    private readonly List<(int Node, double Priority, SourceSpan Span)> candidates = [];
    private readonly HashSet<int> roots = [];
    private readonly List<(int From, int To)> treeEdges = [];
    private readonly UniqueRoots uniqueRoots = new();
    private List<GraphEdge> optional = [];
    private Dictionary<int, int>? depths;

    /// <summary>
    /// The nodes that are declared as roots or potential roots, each with the component that says so.
    /// </summary>
    public List<(ComponentElement Node, Instance Component)> Declared { get; } = [];

    public void Add(GraphStatement statement, Activation frame)
    {
        SymbolicValue place = references.Read(statement.Node, frame, ReadMode.Place);
        SymbolicValue other = statement is { Operator: GraphOperator.Branch, Second: ComponentReference second }
            ? references.Read(second, frame, ReadMode.Place)
            : place;
        if (place.IsNone || other.IsNone || place.Elements.Length == 0)
        {
            return;
        }

        if (statement.Operator == GraphOperator.UniqueRoot)
        {
            AddUniqueRoots(place, statement, frame);
            return;
        }

        int node = NodeOf(place, statement.Span);
        if (statement.Operator == GraphOperator.Branch)
        {
            branches.Add(new Branch(node, NodeOf(other, statement.Span), frame.OriginOf(statement.Span)));
        }
        else
        {
            double priority = statement.Second is null ? 0 : parameters.Known(statement.Second, frame, "A priority");
            candidates.Add(
                (node, statement.Operator == GraphOperator.Root ? double.NegativeInfinity : priority, statement.Span)
            );
            Declared.Add((place.Elements[0].Place!, frame.Scope));
        }
    }

    public void AddOptional(ComponentElement left, ComponentElement right, Connection connection)
    {
        // An overdetermined array type is one node, which its first element stands for.
        if (left.Offset % WidthOf(left.Slot) == 0)
        {
            optional.Add(new GraphEdge(left, right, connection));
        }
    }

    public bool IsRoot(SymbolicValue place, SourceSpan span) =>
        place.Elements.Length > 0 && roots.Contains(NodeOf(place, span));

    public bool IsRoot(ComponentElement node) => roots.Contains(numbers[node]);

    /// <summary>Whether the start of a branch is closer to the root than its end.</summary>
    public bool IsRooted(SymbolicValue place, SourceSpan span)
    {
        int node = NodeOf(place, span);
        depths ??= FindDepths();
        foreach (
            var (from, to, _) in branches
                .Where(branch => branch.From == node)
                .Concat(branches.Where(branch => branch.To == node))
        )
        {
            return depths.GetValueOrDefault(node) < depths.GetValueOrDefault(node == from ? to : from);
        }

        throw new EqSimException(
            SemanticCodes.InvalidConnectionGraph,
            "'rooted' needs the start of a 'Connections.branch'.",
            span,
            "Declare the branch in the same model."
        );
    }

    public void Resolve(ConnectionSets sets)
    {
        List<GraphEdge> tied = optional.FindAll(edge => edge.Connection.Tie is not null);
        List<GraphEdge> entries = GraphTies.EntriesOf(tied);
        optional = [.. optional.Except(tied.Except(entries)).OrderBy(edge => edge.Connection.Origin.Roster > 0)];
        List<(int Left, int Right)> edges = [.. optional.Select(edge => (Number(edge.Left), Number(edge.Right)))];
        var parts = new DisjointSets();
        edges
            .Concat(branches.Select(branch => (branch.From, branch.To)))
            .ToList()
            .ForEach(edge => parts.Join(edge.Item1, edge.Item2));
        uniqueRoots.Check(parts);

        // All roots are joined to one ground node, so that a path between two of them is a loop too.
        var forest = new DisjointSets();
        int ground = numbers.Count;
        HashSet<int> rootedParts = [];
        HashSet<int> columns =
        [
            .. numbers.Where(entry => entry.Key.Slot.EnclosingRoster is not null).Select(entry => entry.Value),
        ];
        foreach (var (node, priority, _) in candidates.OrderBy(one => (one.Priority, columns.Contains(one.Node))))
        {
            if (rootedParts.Add(parts.Find(node)) || double.IsNegativeInfinity(priority))
            {
                roots.Add(node);
                forest.Join(node, ground);
            }
        }

        foreach (var (from, to, origin) in branches)
        {
            treeEdges.Add(
                forest.Join(from, to)
                    ? (from, to)
                    : throw new EqSimException(
                        SemanticCodes.InvalidConnectionGraph,
                        "This branch closes a loop, or joins two roots, with no connection to cut.",
                        origin,
                        "Remove a branch or a root."
                    )
            );
            if (!rootedParts.Contains(parts.Find(from)))
            {
                throw new EqSimException(
                    SemanticCodes.InvalidConnectionGraph,
                    $"'{numbers.First(entry => entry.Value == from).Key.Name}' is not connected to any root.",
                    origin,
                    "Connect it to a component that gives a reference, such as a world, a body or a source."
                );
            }
        }

        // A connection between two members of one set says nothing new, whether or not the set is cut.
        var joined = new DisjointSets();
        foreach (int i in Enumerable.Range(0, edges.Count).Where(i => joined.Join(edges[i].Left, edges[i].Right)))
        {
            bool IsAdrift(int node) => !columns.Contains(node) && forest.Find(node) != forest.Find(ground);
            RosterDraft? roster = optional[i].Roster;
            bool leansOnMembers = roster is not null && (IsAdrift(edges[i].Left) || IsAdrift(edges[i].Right));
            bool isKept = forest.Join(edges[i].Left, edges[i].Right);
            if (leansOnMembers || (!isKept && optional[i].Connection.Tie is not null))
            {
                roster!.AskToUnroll("its members give the connection graph a root, or close loops with each other");
            }
            else if (isKept)
            {
                treeEdges.Add(edges[i]);
                Keep(optional[i], sets);
            }
            else
            {
                EmitResidues(optional[i].Left, optional[i].Right, optional[i].Connection.Origin);
            }
        }

        foreach (GraphEdge edge in tied.Except(entries))
        {
            Keep(edge, sets);
        }
    }

    /// <summary>
    /// How many elements of a slot make one node: as many dimensions as its class has, or as its constraint takes.
    /// </summary>
    public static int WidthOf(Slot slot)
    {
        int rank = Math.Max(
            slot.Component.Class.Dimensions.Count,
            slot.Typed.EqualityConstraint?.Class.Components is [var input, ..] ? input.Rank : 0
        );
        return ValueShapes.Count(slot.Sizes.AsSpan(Math.Max(0, slot.Sizes.Length - rank)));
    }

    private static void Keep(GraphEdge edge, ConnectionSets sets)
    {
        var (left, right, connection) = edge;
        for (int part = 0; part < WidthOf(left.Slot); part++)
        {
            sets.AddKept(left.Slot, left.Offset + part, right.Slot, right.Offset + part, connection);
        }
    }

    private void AddUniqueRoots(SymbolicValue places, GraphStatement statement, Activation frame)
    {
        foreach (SymbolicValue place in places.Elements)
        {
            int node = NodeOf(place, statement.Span);
            candidates.Add((node, double.NegativeInfinity, statement.Span));
            Declared.Add((place.Place!, frame.Scope));
            uniqueRoots.Add(
                node,
                place.Place!.Name,
                (statement.Second as StringLiteral)?.Value,
                frame.OriginOf(statement.Span)
            );
        }
    }

    private int Number(ComponentElement place)
    {
        if (!numbers.TryGetValue(place, out int number))
        {
            number = numbers.Count;
            numbers[place] = number;
        }

        return number;
    }

    private int NodeOf(SymbolicValue value, SourceSpan span) =>
        value.Elements is [{ Place: { Slot.Typed.EqualityConstraint: not null } first }, ..] all
        && all.Length == WidthOf(first.Slot)
            ? Number(first)
            : throw new EqSimException(
                SemanticCodes.InvalidConnectionGraph,
                "This must name one overdetermined part of a connector.",
                span,
                "Its class needs a function 'equalityConstraint'."
            );

    private void EmitResidues(ComponentElement left, ComponentElement right, Origin origin)
    {
        TypedFunction constraint = functions.Of(left.Slot.Typed.EqualityConstraint!.Class).Typed;
        if (constraint is not { Inputs.Count: 2, Outputs: [{ Type.Rank: 1 }] })
        {
            throw new EqSimException(
                SemanticCodes.InvalidConnectionGraph,
                "'equalityConstraint' must have two inputs and one vector as its output.",
                constraint.Span,
                "Change its declaration."
            );
        }

        var frame = new Activation(left.Slot.Parent);
        Bind(constraint.Inputs[0], left);
        Bind(constraint.Inputs[1], right);
        CallExpression call = Build.Call(
            constraint,
            [.. constraint.Inputs.Select(input => new LocalExpression(input, origin.Span))],
            origin.Span
        );
        foreach (Expr residue in evaluator.Evaluate(call, frame).Scalars())
        {
            output.Equations.Add(new FlatEquation(residue, pool.Zero, origin, EquationKind.Connection));
        }

        void Bind(Local input, ComponentElement place)
        {
            SymbolicValue whole = references.Whole(place.Slot, frame, ReadMode.Value, origin.Span);
            frame.Bind(
                input,
                ValueShapes.Slice(whole, whole.Sizes.Length - input.Type.Rank, place.Offset / WidthOf(place.Slot))
            );
        }
    }

    private Dictionary<int, int> FindDepths()
    {
        ILookup<int, int> neighbours = treeEdges
            .Concat(treeEdges.Select(edge => (From: edge.To, To: edge.From)))
            .ToLookup(edge => edge.From, edge => edge.To);
        Dictionary<int, int> found = roots.ToDictionary(root => root, _ => 0);
        var pending = new Queue<int>(roots);
        while (pending.TryDequeue(out int node))
        {
            foreach (int next in neighbours[node].Where(next => found.TryAdd(next, found[node] + 1)))
            {
                pending.Enqueue(next);
            }
        }

        return found;
    }

    /// <summary>An edge between two nodes that cannot be cut.</summary>
    private readonly record struct Branch(int From, int To, Origin Origin);
}

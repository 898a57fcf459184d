namespace EqSim.Symbolic;

/// <summary>Builds expressions, simplified, and keeps one node for each distinct expression. Not thread-safe.</summary>
public sealed class ExprPool
{
    private readonly NodeIndex nodes;
    private readonly List<Expr> variables = [];
    private readonly List<Callable> functions = [];
    private readonly Dictionary<Callable, int> functionNumbers = [];

    public ExprPool()
    {
        nodes = new NodeIndex(this);
        Zero = Constant(0);
        One = Constant(1);
        Time = Node(Op.Time);
        Initial = Node(Op.Initial);
        Terminal = Node(Op.Terminal);
    }

    /// <summary>Also false.</summary>
    public Expr Zero { get; }

    /// <summary>Also true.</summary>
    public Expr One { get; }

    public Expr Time { get; }

    public Expr Initial { get; }

    public Expr Terminal { get; }

    public StringPool Strings { get; } = new();

    public int Count => nodes.Count;

    /// <summary>
    /// Told every thousand nodes or so how many there are, and how deep the deepest of the new ones is. It may throw,
    /// to stop the growth.
    /// </summary>
    public Action<int, int>? OnGrowth { get; init; }

    public Expr Constant(double value) => nodes.Intern(Op.Constant, value == 0 ? 0 : value, []);

    public Expr Constant(bool value) => value ? One : Zero;

    public Expr Text(string text) => nodes.Intern(Op.Text, Strings.Intern(text), []);

    public Expr Variable(int index)
    {
        while (variables.Count <= index)
        {
            variables.Add(nodes.Create(Op.Variable, variables.Count, []));
        }

        return variables[index];
    }

    /// <summary>A unary operation, or der, pre or an event.</summary>
    public Expr Apply(Op op, Expr operand) => Simplifier.Unary(op, operand) ?? Node(op, operand);

    /// <summary>A binary operation, or sample or homotopy. For a &gt; b, ask for b &lt; a.</summary>
    public Expr Apply(Op op, Expr left, Expr right) =>
        Simplifier.Binary(op, left, right) ?? SharedUpToOrder(op, left, right);

    public Expr If(Expr condition, Expr then, Expr otherwise) =>
        Simplifier.If(condition, then, otherwise) ?? Node(Op.If, condition, then, otherwise);

    /// <summary>Kept even for a constant, which may have been something else in an earlier configuration.</summary>
    public Expr Delay(Expr input, Expr delayTime, Expr greatestDelay) =>
        delayTime.IsZero ? input : Node(Op.Delay, input, delayTime, greatestDelay);

    /// <summary>
    /// Equal calls share one node, so give each call site of an impure function a callable of its own.
    /// </summary>
    public Expr Call(Callable function, IReadOnlyList<Expr> arguments)
    {
        if (!functionNumbers.TryGetValue(function, out int number))
        {
            number = functions.Count;
            functionNumbers[function] = number;
            functions.Add(function);
        }

        return nodes.Intern(Op.Call, number, arguments.ToArray());
    }

    public Expr Output(Expr call, int index) => nodes.Intern(Op.Output, index, [call]);

    /// <summary>Adds pairwise, which keeps a long sum shallow.</summary>
    public Expr Sum(IReadOnlyList<Expr> terms) => terms.Count == 0 ? Zero : Reduce(Op.Add, terms);

    /// <summary>Combines one or more operands of an associative operation pairwise.</summary>
    public Expr Reduce(Op op, IReadOnlyList<Expr> operands) => Reduce(op, operands, 0, operands.Count);

    /// <summary>The operation of <paramref name="node"/> on other arguments.</summary>
    public Expr Rebuild(Expr node, ReadOnlySpan<Expr> arguments) =>
        node.Op switch
        {
            Op.If => If(arguments[0], arguments[1], arguments[2]),
            Op.Delay => Delay(arguments[0], arguments[1], arguments[2]),
            Op.Call or Op.Output => nodes.Intern(node.Op, node.Value, arguments),
            _ when arguments.Length == 0 => node,
            _ when arguments.Length == 1 => Apply(node.Op, arguments[0]),
            _ => Apply(node.Op, arguments[0], arguments[1]),
        };

    internal Expr NodeAt(int id) => nodes[id];

    internal Callable FunctionAt(int number) => functions[number];

    private Expr Node(Op op, params ReadOnlySpan<Expr> arguments) => nodes.Intern(op, 0, arguments);

    // Sorting the operands instead would give the members of an array different shapes.
    private Expr SharedUpToOrder(Op op, Expr left, Expr right) =>
        op switch
        {
            Op.Add or Op.Multiply when nodes.Find(op, 0, [right, left]) is { } swapped => swapped,
            Op.Subtract when left != right && nodes.Find(op, 0, [right, left]) is { } opposite => -opposite,
            _ => Node(op, left, right),
        };

    private Expr Reduce(Op op, IReadOnlyList<Expr> operands, int start, int count)
    {
        if (count == 1)
        {
            return operands[start];
        }

        // Splitting at a power of two makes most subtrees the same shape.
        int half = 1;
        while (2 * half < count)
        {
            half *= 2;
        }

        return Apply(op, Reduce(op, operands, start, half), Reduce(op, operands, start + half, count - half));
    }
}

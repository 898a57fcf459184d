namespace EqSim.Symbolic;

/// <summary>
/// Applies <see cref="DerivativeRules"/> to expressions, in one direction, which the derivatives of the leaves define.
/// </summary>
/// <param name="kind">Along time, or partial.</param>
/// <param name="ofVariable">The derivative of a variable node; null where it is zero.</param>
public sealed class Differentiator(DerivativeKind kind, Func<Expr, Expr?> ofVariable, bool timeVaries)
{
    private readonly ExprMap<Expr?> done = new();
    private readonly ExprMap<IReadOnlyList<Expr>?> calls = new();

    /// <summary>The first node met that has no known derivative.</summary>
    public Expr? Obstacle { get; private set; }

    public static Expr? Partial(Expr expr, Expr variable, DerivativeKind kind = DerivativeKind.Partial) =>
        new Differentiator(kind, leaf => leaf == variable ? expr.Pool.One : null, timeVaries: false).Derive(expr);

    /// <summary>The derivative, or null if some part has none that is known.</summary>
    public Expr? Derive(Expr node)
    {
        if (!node.Has(Contents.Variable | Contents.Time) || node.Op.IsStepwise() || node.Op == Op.Pre)
        {
            return node.Pool.Zero;
        }

        if (!done.TryGet(node, out Expr? derivative))
        {
            derivative = Compute(node);
            done[node] = derivative;
            Obstacle ??= derivative is null ? node : null;
        }

        return derivative;
    }

    /// <summary>Call this when the direction has changed.</summary>
    public void Forget()
    {
        done.Clear();
        calls.Clear();
        Obstacle = null;
    }

    private static Expr Unary(Expr node, Expr dx) =>
        dx.IsZero ? dx : DerivativeRules.Unary<ExprOperand>(node.Op, new(node), new(node[0]), new(dx)).Expr;

    private static Expr Binary(Expr node, Expr da, Expr db) =>
        DerivativeRules.Binary<ExprOperand>(node.Op, new(node), new(node[0]), new(node[1]), new(da), new(db)).Expr;

    private Expr? Compute(Expr node)
    {
        ExprPool pool = node.Pool;
        switch (node.Op)
        {
            case Op.Variable:
                return ofVariable(node) ?? pool.Zero;
            case Op.Time:
                return pool.Constant(timeVaries);
            case Op.If:
                return Derive(node[1]) is { } then && Derive(node[2]) is { } otherwise
                    ? pool.If(node[0], then, otherwise)
                    : null;
            case Op.Output:
                return DeriveOutputs(node[0])?[node.Index];
            case Op.History:
                return Derive(node[1]) is { } growth
                    ? pool.Apply(Op.History, HistoryKey.DerivativeOf(node[0]), node[1])
                        * (pool.Constant(timeVaries) - growth)
                    : null;
            case Op.Homotopy:
                return Derive(node[0]) is { } actual && Derive(node[1]) is { } simplified
                    ? pool.Apply(Op.Homotopy, actual, simplified)
                    : null;
            case var op when op.IsUnary():
                return Derive(node[0]) is { } dx ? Unary(node, dx) : null;
            case var op when op.IsBinary():
                return Derive(node[0]) is { } da && Derive(node[1]) is { } db ? Binary(node, da, db) : null;
            default:
                return null;
        }
    }

    /// <summary>The derivative of each output of a call, or null if they are not known.</summary>
    internal IReadOnlyList<Expr>? DeriveOutputs(Expr call)
    {
        if (!calls.TryGet(call, out IReadOnlyList<Expr>? outputs))
        {
            Expr[] tangents =
            [
                .. call
                    .Arguments.Select(
                        (argument, input) => call.Function.NeedsTangent(input, kind) ? Derive(argument) : call.Pool.Zero
                    )
                    .OfType<Expr>(),
            ];
            bool ignoresChange =
                timeVaries
                && call.Arguments.Where((argument, input) => !call.Function.NeedsTangent(input, kind))
                    .Any(argument => argument.Has(Contents.Variable | Contents.Time));
            outputs =
                tangents.Length < call.Arguments.Length ? null
                : !ignoresChange && tangents.All(tangent => tangent.IsZero)
                    ? [.. Enumerable.Repeat(call.Pool.Zero, call.Function.OutputCount)]
                : call.Function.Differentiate(call.Arguments, tangents, kind);
            calls[call] = outputs;
        }

        return outputs;
    }

    /// <summary>
    /// Tests no change for zero as it runs: an equation must stay linear in the derivatives that it is solved for.
    /// </summary>
    private readonly record struct ExprOperand(Expr Expr) : IOperand<ExprOperand>
    {
        public double? Literal => Expr.IsConstant ? Expr.Value : null;

        public ExprOperand Constant(double value) => new(Expr.Pool.Constant(value));

        public ExprOperand Apply(Op op) => new(Expr.Pool.Apply(op, Expr));

        public ExprOperand Apply(Op op, ExprOperand right) => new(Expr.Pool.Apply(op, Expr, right.Expr));

        public ExprOperand Choose(ExprOperand ifTrue, ExprOperand ifFalse) =>
            new(Expr.Pool.If(Expr, ifTrue.Expr, ifFalse.Expr));

        public ExprOperand TimesSteep(ExprOperand slope) => slope * this;

        public ExprOperand OverSteep(ExprOperand divisor) => this / divisor;
    }
}

namespace EqSim.Symbolic;

/// <summary>
/// The local rules applied as a node is built; null means that none fits. Signs move outwards, so that expressions are
/// shared up to sign. No rule changes where a value is defined, with one exception: a factor or a numerator of exactly
/// zero removes its term, because the structure of a model depends on that.
/// </summary>
internal static class Simplifier
{
    public static Expr? Unary(Op op, Expr x)
    {
        ExprPool pool = x.Pool;
        if (x.IsConstant && op.IsUnary())
        {
            return Folded(pool, Arithmetic.Apply(op, x.Value));
        }

        return (op, x.Op) switch
        {
            (Op.Negate, Op.Negate) or (Op.Not, Op.Not) => x[0],
            (Op.Abs, Op.Abs) => x,
            (Op.Abs or Op.Cos or Op.Cosh, Op.Negate) => pool.Apply(op, x[0]),
            (Op.Sin or Op.Tan or Op.Asin or Op.Atan or Op.Sinh or Op.Tanh or Op.Sign or Op.Der or Op.Pre, Op.Negate) =>
                -pool.Apply(op, x[0]),
            (Op.Der, Op.Constant) => pool.Zero,
            (Op.Der, Op.Time) => pool.One,
            (Op.Pre, Op.Constant or Op.Text) => x,
            (Op.Event, _) when !x.Op.IsRelation() && !x.Op.IsRounding() => x,
            _ => null,
        };
    }

    public static Expr? Binary(Op op, Expr x, Expr y)
    {
        ExprPool pool = x.Pool;
        if (x.IsConstant && y.IsConstant && op.IsBinary())
        {
            return Folded(pool, Arithmetic.Apply(op, x.Value, y.Value));
        }

        return op switch
        {
            Op.Add => Add(x, y),
            Op.Subtract => Subtract(x, y),
            Op.Multiply => Multiply(x, y),
            Op.Divide => Divide(x, y),
            Op.Power => Power(x, y),
            Op.Min or Op.Max or Op.Homotopy or Op.And or Op.Or when x == y => x,
            Op.Equal or Op.NotEqual when x.Op == Op.Text && y.Op == Op.Text => pool.Constant(
                (x == y) == (op == Op.Equal)
            ),
            Op.And when x.IsConstant => x.IsZero ? x : y,
            Op.And when y.IsConstant => y.IsZero ? y : x,
            Op.Or when x.IsConstant => x.IsZero ? y : x,
            Op.Or when y.IsConstant => y.IsZero ? x : y,
            _ => null,
        };
    }

    public static Expr? If(Expr condition, Expr then, Expr otherwise)
    {
        ExprPool pool = condition.Pool;
        if (condition.IsConstant)
        {
            return condition.IsZero ? otherwise : then;
        }

        if (then == otherwise)
        {
            return then;
        }

        if (condition.Op == Op.Not)
        {
            return pool.If(condition[0], otherwise, then);
        }

        if (then.Op == Op.If && then[0] == condition)
        {
            return pool.If(condition, then[1], otherwise);
        }

        return otherwise.Op == Op.If && otherwise[0] == condition ? pool.If(condition, then, otherwise[2]) : null;
    }

    // An undefined constant stays an operation, so that the error is raised only if it is reached, and can be shown.
    private static Expr? Folded(ExprPool pool, double value) => double.IsFinite(value) ? pool.Constant(value) : null;

    // The negation of an infinite constant is not folded, so it would be negative too.
    private static bool IsNegative(Expr x) =>
        x.Op == Op.Negate || (x.IsConstant && x.Value is < 0 and > double.NegativeInfinity);

    private static bool Cancels(Expr x, Expr y) => x == y && !x.Has(Contents.PartialOperation);

    private static Expr? Add(Expr x, Expr y) =>
        x.IsZero ? y
        : y.IsZero ? x
        : IsNegative(y) ? x - (-y)
        : IsNegative(x) ? y - (-x)
        : x.Op == Op.Subtract && Cancels(x[1], y) ? x[0]
        : y.Op == Op.Subtract && Cancels(y[1], x) ? y[0]
        : null;

    private static Expr? Subtract(Expr x, Expr y) =>
        y.IsZero ? x
        : x.IsZero ? -y
        : Cancels(x, y) ? x.Pool.Zero
        : IsNegative(y) ? x + (-y)
        : IsNegative(x) ? -(-x + y)
        : x.Op == Op.Add && Cancels(x[0], y) ? x[1]
        : x.Op == Op.Add && Cancels(x[1], y) ? x[0]
        : x.Op == Op.Subtract && Cancels(x[0], y) ? -x[1]
        : y.Op == Op.Add && Cancels(y[0], x) ? -y[1]
        : y.Op == Op.Add && Cancels(y[1], x) ? -y[0]
        : y.Op == Op.Subtract && Cancels(y[0], x) ? y[1]
        : null;

    private static Expr? Multiply(Expr x, Expr y) =>
        y.IsConstant ? y * x
        : x.IsZero ? x
        : x.Is(1) ? y
        : IsNegative(x) ? -(-x * y)
        : IsNegative(y) ? -(x * -y)
        : x.IsConstant
        && y.Op == Op.Multiply
        && y[0].IsConstant
        && x * y[0] is { IsConstant: true, IsZero: false } factor
            ? factor * y[1]
        : null;

    private static Expr? Divide(Expr x, Expr y) =>
        y.Is(1) || x.IsZero ? x
        : IsNegative(x) ? -(-x / y)
        : IsNegative(y) ? -(x / -y)
        : null;

    private static Expr? Power(Expr x, Expr y) =>
        y.Is(1) ? x
        : y.IsZero && !x.Has(Contents.PartialOperation) ? x.Pool.One
        : x.Op == Op.Negate && y.IsConstant && y.Value % 2 == 0 ? x.Pool.Apply(Op.Power, x[0], y)
        : null;
}

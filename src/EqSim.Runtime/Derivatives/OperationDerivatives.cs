using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>The partial derivatives of each arithmetic operation, as the symbolic differentiator gives them.</summary>
internal static class OperationDerivatives
{
    private static readonly Dictionary<Op, (Expr ByFirst, Expr BySecond)> Partials = Derive();

    /// <summary>The gradient of op(a, b), from those of its operands.</summary>
    public static Gradient? Apply(Op op, double a, Gradient? ofA, double b = 0, Gradient? ofB = null)
    {
        if ((ofA is null && ofB is null) || op.IsStepwise())
        {
            return null;
        }

        double ValueOf(Expr partial) => partial.IsConstant ? partial.Value
            : partial.Op == Op.Variable ? (partial.Index == 0 ? a : b)
            : new Evaluator(leaf => leaf.Index == 0 ? a : b).Evaluate(partial);
        var (byFirst, bySecond) = Partials[op];
        return Gradient.Combine(ofA is null ? 0 : ValueOf(byFirst), ofA, ofB is null ? 0 : ValueOf(bySecond), ofB);
    }

    private static Dictionary<Op, (Expr, Expr)> Derive()
    {
        var pool = new ExprPool();
        Expr first = pool.Variable(0), second = pool.Variable(1);
        return Enum.GetValues<Op>().Where(op => op.IsUnary() || op.IsBinary()).ToDictionary(op => op, op =>
        {
            Expr result = op.IsUnary() ? pool.Apply(op, first) : pool.Apply(op, first, second);
            return (Differentiator.Partial(result, first)!, Differentiator.Partial(result, second)!);
        });
    }
}

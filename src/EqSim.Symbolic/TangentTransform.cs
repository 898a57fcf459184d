namespace EqSim.Symbolic;

/// <summary>A partial derivative, which multiplies the tangent of a variable.</summary>
/// <param name="Partial">
/// What holds its value, perhaps negated. Null if it has no known form, as for C code without a derivative.
/// </param>
public readonly record struct TangentTerm(int Variable, Expr? Partial);

/// <summary>
/// Forward-mode differentiation of statements. For target := f(a, b) it gives two things: statements that compute ∂f/∂a
/// and ∂f/∂b, and the terms of the tangent, d(target) = ∂f/∂a d(a) + ∂f/∂b d(b). The partial derivatives are computed
/// once at a point, and serve every direction. They are exact: operations follow <see cref="DerivativeRules"/>, and a
/// call goes to its function's tangent.
/// </summary>
/// <param name="varies">
/// Whether a variable has a tangent: it is one of the caller's seeds, or has been assigned from one.
/// </param>
/// <param name="isFixed">
/// Tells of expressions in which nothing varies, so that long sums can be taken apart. It may miss some.
/// </param>
/// <param name="hold">Adds a statement that computes a partial derivative, and gives what holds its value.</param>
public sealed class TangentTransform(
    ExprPool pool,
    Func<int, bool> varies,
    Func<Expr, bool> isFixed,
    Func<Expr, Expr> hold
)
{
    private readonly PartialDerivatives partials = new(pool, isFixed, DerivativeKind.Partial);

    /// <summary>The terms of a value's tangent. There are none if it depends on no seed.</summary>
    public List<TangentTerm> Of(Expr value)
    {
        List<TangentTerm> terms = [];
        foreach (var (variable, partial) in partials.Of(value, varies))
        {
            terms.Add(new TangentTerm(variable, partial is null ? null : Held(partial)));
        }

        return terms;
    }

    // The sign stays outside, so that opposite derivatives share a statement.
    private Expr Held(Expr partial) =>
        partial.Op == Op.Negate ? -Held(partial[0])
        : partial.Arguments.Length == 0 ? partial
        : hold(partial);
}

using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Indicator functions: how far a condition is from changing, and negative exactly when its held value is out of date.
/// </summary>
internal static class IndicatorFunctions
{
    // Makes the margin negative even where the two sides of a relation are equal.
    private const double Least = 1e-300;

    public static Expr Of(Expr held, Expr literal)
    {
        ExprPool pool = held.Pool;
        Expr distance = pool.Apply(
            Op.Abs,
            literal.Op.IsRelation() ? literal[0] - literal[1]
                : literal.Op.IsRounding() ? ToNextStep(held, literal)
                : pool.One
        );
        return pool.If(pool.Apply(Op.Equal, literal, held), distance, -(distance + pool.Constant(Least)));
    }

    private static Expr ToNextStep(Expr held, Expr rounding)
    {
        ExprPool pool = held.Pool;
        Expr Between(Expr low, Expr high) => pool.Apply(Op.Min, rounding[0] - low, high - rounding[0]);
        Expr below = held - pool.One;
        Expr above = held + pool.One;
        return rounding.Op switch
        {
            Op.Floor => Between(held, above),
            Op.Ceiling => Between(below, held),
            _ => Between(
                pool.If(pool.Apply(Op.Less, pool.Zero, held), held, below),
                pool.If(pool.Apply(Op.Less, held, pool.Zero), held, above)
            ),
        };
    }
}

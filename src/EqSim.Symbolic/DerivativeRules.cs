namespace EqSim.Symbolic;

/// <summary>
/// The derivative of each operation of <see cref="Arithmetic"/>. This is the only place that knows them.
/// <see cref="Differentiator"/> applies them to expressions, which serves kernels and series in time too, and the
/// function compiler to the terms of routines. An operation that <see cref="Arithmetic.IsStepwise"/> has the derivative
/// zero, also at its jumps, and needs no rule.
/// </summary>
public static class DerivativeRules
{
    /// <summary>The change of y = op(x) when x changes by dx.</summary>
    public static T Unary<T>(Op op, T y, T x, T dx)
        where T : IOperand<T> =>
        op switch
        {
            Op.Negate => -dx,
            Op.Sqrt => dx.OverSteep(2 * y),
            Op.Sin => x.Apply(Op.Cos) * dx,
            Op.Cos => -x.Apply(Op.Sin) * dx,
            Op.Tan => (1 + Square(y)) * dx,
            Op.Asin => dx.OverSteep((1 - Square(x)).Apply(Op.Sqrt)),
            Op.Acos => (-dx).OverSteep((1 - Square(x)).Apply(Op.Sqrt)),
            Op.Atan => dx / (1 + Square(x)),
            Op.Sinh => x.Apply(Op.Cosh) * dx,
            Op.Cosh => x.Apply(Op.Sinh) * dx,
            Op.Tanh => (1 - Square(y)) * dx,
            Op.Exp => y * dx,
            Op.Log => dx / x,
            Op.Log10 => dx / (Math.Log(10) * x),

            // At zero, the slope is that of the positive side.
            Op.Abs => x.Apply(Op.Less, x.Constant(0)).Choose(-dx, dx),
            _ => throw NoRule(op),
        };

    /// <summary>The change of y = op(a, b) when a changes by da, and b by db.</summary>
    public static T Binary<T>(Op op, T y, T a, T b, T da, T db)
        where T : IOperand<T> =>
        op switch
        {
            Op.Add => da + db,
            Op.Subtract => da - db,
            Op.Multiply => (da * b) + (a * db),
            Op.Divide => (da - (y * db)) / b,
            Op.Power => ByBase(a, b, da) + ByExponent(y, a, db),
            Op.Atan2 => ((b * da) - (a * db)).OverSteep(Square(a) + Square(b)),

            // At a tie, a counts as the greater.
            Op.Min => a.Apply(Op.Less, b).Choose(da, db),
            Op.Max => a.Apply(Op.Less, b).Choose(db, da),
            _ => throw NoRule(op),
        };

    // b a^(b - 1) da. For 0^0, which the terms of a polynomial meet, the exponent is not lowered, so that the slope is
    // 0 and not 0 × ∞.
    private static T ByBase<T>(T a, T b, T da)
        where T : IOperand<T>
    {
        if (da.Literal == 0 || b.Literal == 0)
        {
            return da.Constant(0);
        }

        T lowering = b.Literal is null ? IsNotZero(b).Apply(Op.Or, IsNotZero(a)) : b.Constant(1);
        return da.TimesSteep(b * a.Apply(Op.Power, b - lowering));
    }

    // y log(a) db. At a base of zero the slope is 0, and not 0 × ∞.
    private static T ByExponent<T>(T y, T a, T db)
        where T : IOperand<T> =>
        db.Literal == 0 ? db : db.TimesSteep(y * IsNotZero(a).Choose(a, a.Constant(1)).Apply(Op.Log));

    private static T Square<T>(T x)
        where T : IOperand<T> => x.Apply(Op.Power, x.Constant(2));

    private static T IsNotZero<T>(T x)
        where T : IOperand<T> => x.Apply(Op.NotEqual, x.Constant(0));

    private static ArgumentOutOfRangeException NoRule(Op op) =>
        new(nameof(op), op, "The operation has no rule of differentiation.");
}

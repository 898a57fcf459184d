using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>
/// Turns a relation between Reals that depends on one iterator alone, such as <c>i*0.1 &lt; 2.55</c>, into one between
/// whole numbers, by which a set can be cut.
/// </summary>
internal sealed class IteratorConditions(ExprPool pool, SetDependencies dependencies)
{
    /// <summary>Any other expression stays as it is.</summary>
    public Expr Normalise(Expr value)
    {
        if (value.Op == Op.Event && dependencies.IsIndexExpression(value[0]))
        {
            return Normalise(value[0]);
        }

        return value.Op is Op.Less or Op.LessOrEqual && dependencies.IsIndexExpression(value) && IsMonotonic(value)
            ? AsBound(value)
            : value;
    }

    // Rounding keeps the order of numbers, so each of these operations with a constant does too, or reverses it.
    private static bool IsMonotonic(Expr value) =>
        value.Op switch
        {
            Op.Variable => true,
            Op.Negate => IsMonotonic(value[0]),
            Op.Divide => value[1] is { IsConstant: true, IsZero: false } && IsMonotonic(value[0]),
            Op.Add or Op.Subtract or Op.Multiply or Op.Less or Op.LessOrEqual => value[0].IsConstant
                ? IsMonotonic(value[1])
                : value[1].IsConstant && IsMonotonic(value[0]),
            _ => false,
        };

    private Expr AsBound(Expr relation)
    {
        bool HoldsAt(long position) => new Evaluator(_ => position).Evaluate(relation) != 0;
        long low = -int.MaxValue;
        long high = int.MaxValue;
        bool holdsBelow = HoldsAt(low);
        if (holdsBelow == HoldsAt(high))
        {
            return pool.Constant(holdsBelow);
        }

        while (high - low > 1)
        {
            long middle = (low + high) / 2;
            (low, high) = HoldsAt(middle) == holdsBelow ? (middle, high) : (low, middle);
        }

        Expr iterator = pool.Variable(dependencies.IteratorsIn(relation)[0]);
        return holdsBelow
            ? pool.Apply(Op.LessOrEqual, iterator, pool.Constant(low))
            : pool.Apply(Op.Less, pool.Constant(low), iterator);
    }
}

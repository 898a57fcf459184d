using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>
/// A function's relations cause no events, so a discrete variable that takes its result would go out of date between
/// them. This watches the result itself.
/// </summary>
internal static class StepwiseResults
{
    /// <summary>The same value, with an event wherever it changes, unless it is a Real.</summary>
    public static Expr WithEvents(Expr result, ElementType type)
    {
        ExprPool pool = result.Pool;
        Expr half = pool.Constant(0.5);
        return type.Scalar switch
        {
            ScalarType.Boolean => pool.Apply(Op.Event, pool.Apply(Op.Less, half, result)),
            ScalarType.Integer or ScalarType.Enumeration => pool.Apply(Op.Event, pool.Apply(Op.Floor, result + half)),
            _ => result,
        };
    }
}

using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Sums, products, least and greatest values.</summary>
internal static class Totals
{
    /// <summary>Reduces scalars; section 10.3.4 gives the results for none.</summary>
    public static Expr Combine(ExprPool pool, Op op, IReadOnlyList<Expr> operands, ElementType type)
    {
        var (least, greatest) = type switch
        {
            EnumerationType enumeration => (1, enumeration.Literals.Count),
            { Scalar: ScalarType.Boolean } => (0, 1),
            { Scalar: ScalarType.Integer } => (-int.MaxValue, int.MaxValue),
            _ => (-double.MaxValue, double.MaxValue),
        };
        return operands.Count > 0
            ? pool.Reduce(op, operands)
            : pool.Constant(
                op switch
                {
                    Op.Add => 0,
                    Op.Multiply => 1,
                    Op.Min => greatest,
                    _ => least,
                }
            );
    }
}

using EqSim.Numerics;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// The operations of <see cref="Arithmetic"/> on series in time. Series add, multiply and divide as polynomials do.
/// Any other operation follows its <see cref="SeriesFormula"/>.
/// </summary>
internal static class TaylorArithmetic
{
    private static readonly SeriesFormula?[] Formulas = FormulasFor(secondVaries: true);

    // A constant exponent must not bring in the logarithm of the base.
    private static readonly SeriesFormula?[] FormulasWithConstantSecond = FormulasFor(secondVaries: false);

    public static Taylor Apply(Op op, Taylor x) =>
        x.IsConstant || op.IsStepwise()
            ? new Taylor(Arithmetic.Apply(op, x.Value))
            : Formulas[(int)op]!.Evaluate(x, default);

    public static Taylor Apply(Op op, Taylor a, Taylor b) =>
        (a.IsConstant && b.IsConstant) || op.IsStepwise()
            ? new Taylor(Arithmetic.Apply(op, a.Value, b.Value))
            : op switch
            {
                Op.Add => a + b,
                Op.Subtract => a - b,
                Op.Multiply => a * b,
                Op.Divide => a / b,
                _ => (b.IsConstant ? FormulasWithConstantSecond : Formulas)[(int)op]!.Evaluate(a, b),
            };

    private static SeriesFormula?[] FormulasFor(bool secondVaries)
    {
        var pool = new ExprPool();
        return Array.ConvertAll(Enum.GetValues<Op>(), op =>
            op.IsUnary() || op.IsBinary() ? new SeriesFormula(pool, op, secondVaries) : null
        );
    }
}

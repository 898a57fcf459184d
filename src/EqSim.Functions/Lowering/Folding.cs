using EqSim.Equations;
using EqSim.Functions.Code;
using EqSim.Functions.Tree;
using EqSim.Symbolic;
using static EqSim.Functions.Code.RoutineBuilder;

namespace EqSim.Functions.Lowering;

/// <summary>The sum, the product, the least or the greatest of scalars, also of none (section 10.3.4.1).</summary>
internal static class Folding
{
    /// <param name="addLoop">Adds a loop, in whose body it hands over each scalar.</param>
    public static Variable Lower(RoutineBuilder code, Reduction reduction, DataType type, Action<Action<Term>> addLoop)
    {
        (double least, double greatest) = type.Element switch
        {
            EnumerationType enumeration => (1, enumeration.Literals.Count),
            { Scalar: ScalarType.Boolean } => (0, 1),
            _ => (double.MinValue, double.MaxValue),
        };
        (Op op, Term start) = reduction switch
        {
            Reduction.Sum => (Op.Add, NumberTerm.Zero),
            Reduction.Product => (Op.Multiply, NumberTerm.One),
            Reduction.Min => (Op.Min, Number(greatest)),
            _ => (Op.Max, Number(least)),
        };
        Variable result = code.Capture(start);
        addLoop(scalar => code.Assign(result, Apply(op, null, result, scalar)));
        if (type.Element.Scalar == ScalarType.Integer && op is Op.Min or Op.Max)
        {
            // The result for no Integers cannot be the start, because an Integer may lie beyond it.
            code.Assign(
                result,
                new ChoiceTerm(
                    Apply(Op.Equal, null, result, start),
                    Number(op == Op.Min ? int.MaxValue : -int.MaxValue),
                    result
                )
            );
        }

        return result;
    }
}

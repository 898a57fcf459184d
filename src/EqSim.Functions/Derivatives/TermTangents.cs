using EqSim.Functions.Code;
using EqSim.Symbolic;
using static EqSim.Functions.Code.RoutineBuilder;

namespace EqSim.Functions.Derivatives;

/// <summary>A value and its tangent, both cheap to read. A null tangent is zero.</summary>
internal readonly record struct Dual(Term Value, Term? Tangent)
{
    public Term TangentOrZeros => Tangent ?? ZerosLike(Value);
}

/// <summary>
/// The tangent of one term of a routine, for scalars and arrays alike. At least one operand has a tangent.
/// </summary>
internal static class TermTangents
{
    public static Term OfOperation(Op op, Term y, Dual[] operands)
    {
        // A function keeps its operands as they were written, so a tie can follow the second: the bound in max(x, 0).
        if (op == Op.Max)
        {
            operands = [operands[1], operands[0]];
        }

        TermOperand[] values = Array.ConvertAll(operands, operand => new TermOperand(operand.Value));
        TermOperand[] changes = Array.ConvertAll(operands, operand => new TermOperand(
            operand.Tangent ?? NumberTerm.Zero
        ));
        Term tangent =
            operands.Length == 1
                ? DerivativeRules.Unary(op, new TermOperand(y), values[0], changes[0]).Term
                : DerivativeRules.Binary(op, new TermOperand(y), values[0], values[1], changes[0], changes[1]).Term;
        return tangent.Rank < y.Rank ? Apply(Op.Add, null, ZerosLike(y), tangent) : tangent;
    }

    /// <summary>
    /// A primitive needs no rule: it is linear in the operands that its <see cref="Linearity"/> names.
    /// </summary>
    public static Term OfPrimitive(PrimitiveTerm call, Dual[] operands)
    {
        Term With(IEnumerable<Term> arguments) =>
            new PrimitiveTerm(call.Primitive, call.Rank, call.Place, [.. arguments]);

        Linearity linearity = call.Primitive.Linearity;
        if (linearity == Linearity.Product)
        {
            Dual a = operands[0];
            Dual b = operands[1];
            var byFirst = new TermOperand(a.Tangent is null ? NumberTerm.Zero : With([a.Tangent, b.Value]));
            var bySecond = new TermOperand(b.Tangent is null ? NumberTerm.Zero : With([a.Value, b.Tangent]));
            return byFirst.Apply(Op.Add, bySecond).Term;
        }

        return With(
            operands.Select(
                (operand, index) =>
                    linearity switch
                    {
                        Linearity.First when index > 0 => operand.Value,
                        Linearity.FirstTwo when index > 1 => operand.Value,
                        Linearity.AllButFirst when index == 0 => operand.Value,
                        _ => operand.TangentOrZeros,
                    }
            )
        );
    }

    /// <summary>
    /// Builds unchecked terms, and leaves out what a zero removes. A scalar zero stands for an array of zeros too.
    /// </summary>
    private readonly record struct TermOperand(Term Term) : IOperand<TermOperand>
    {
        public double? Literal => (Term as NumberTerm)?.Value;

        public TermOperand Constant(double value) => new(Number(value));

        public TermOperand Apply(Op op) => new(RoutineBuilder.Apply(op, null, Term));

        public TermOperand Apply(Op op, TermOperand right)
        {
            if (Literal is { } a && right.Literal is { } b)
            {
                double value = Arithmetic.Apply(op, a, b);
                if (double.IsFinite(value))
                {
                    return Constant(value);
                }
            }

            return (op, Literal, right.Literal) switch
            {
                (Op.Add or Op.Subtract, _, 0) or (Op.Multiply or Op.Divide, 0, _) or (Op.Power, _, 1) => this,
                (Op.Add, 0, _) or (Op.Multiply, _, 0) => right,
                (Op.Subtract, 0, _) => right.Apply(Op.Negate),
                (Op.Power, _, 2) => Apply(Op.Multiply, this),
                _ => new(RoutineBuilder.Apply(op, null, Term, right.Term)),
            };
        }

        public TermOperand Choose(TermOperand ifTrue, TermOperand ifFalse)
        {
            if (Term.Rank + ifTrue.Term.Rank + ifFalse.Term.Rank == 0)
            {
                return new(new ChoiceTerm(Term, ifTrue.Term, ifFalse.Term));
            }

            // Each element has a condition of its own.
            TermOperand isFalse = Apply(Op.Equal, Constant(0));
            return Apply(Op.Multiply, ifTrue).Apply(Op.Add, isFalse.Apply(Op.Multiply, ifFalse));
        }

        /// <summary>
        /// One routine serves every direction, so it finds only as it runs that an operand does not change. The result
        /// then does not either.
        /// </summary>
        public TermOperand TimesSteep(TermOperand slope) =>
            Term.Rank + slope.Term.Rank == 0
                ? new(new PrimitiveTerm(Primitive.Chain, 0, "", slope.Term, Term))
                : slope.Apply(Op.Multiply, this);

        public TermOperand OverSteep(TermOperand divisor) => TimesSteep(Constant(1).Apply(Op.Divide, divisor));
    }
}

using EqSim.Functions.Code;
using EqSim.Symbolic;
using static EqSim.Functions.Code.RoutineBuilder;

namespace EqSim.Functions.Derivatives;

/// <summary>A value and its tangent, both cheap to read. A null tangent is zero.</summary>
internal readonly record struct Dual(Term Value, Term? Tangent)
{
    public Term TangentOrZeros => Tangent ?? ZerosLike(Value);
}

/// <summary>The derivatives of the operations, for scalars and arrays alike. At least one operand has a tangent.</summary>
internal static class TangentRules
{
    public static Term OfOperation(Op op, Term y, Dual[] operands)
    {
        Term tangent = operands is [var only] ? Unary(op, y, only.Value, only.Tangent!) : Binary(op, y, operands[0], operands[1]);
        return tangent.Rank < y.Rank ? Add(ZerosLike(y), tangent)! : tangent;
    }

    public static Term OfPrimitive(PrimitiveTerm call, Dual[] operands)
    {
        Term With(IEnumerable<Term> arguments) => new PrimitiveTerm(call.Primitive, call.Rank, call.Place, [.. arguments]);

        Linearity linearity = call.Primitive.Linearity;
        if (linearity == Linearity.Product)
        {
            (Dual a, Dual b) = (operands[0], operands[1]);
            return Add(a.Tangent is null ? null : With([a.Tangent, b.Value]), b.Tangent is null ? null : With([a.Value, b.Tangent]))!;
        }

        return With(operands.Select((operand, index) => linearity switch
        {
            Linearity.First when index > 0 => operand.Value,
            Linearity.FirstTwo when index > 1 => operand.Value,
            Linearity.AllButFirst when index == 0 => operand.Value,
            _ => operand.TangentOrZeros,
        }));
    }

    private static Term Unary(Op op, Term y, Term x, Term dx) => op switch
    {
        Op.Negate => Of(Op.Negate, dx),
        Op.Abs => Times(Of(Op.Subtract, NumberTerm.One, Of(Op.Multiply, Number(2), Of(Op.Less, x, NumberTerm.Zero))), dx)!,
        Op.Sqrt => Chain(Of(Op.Divide, Number(0.5), y), dx)!,
        Op.Sin => Times(Of(Op.Cos, x), dx)!,
        Op.Cos => Times(Of(Op.Negate, Of(Op.Sin, x)), dx)!,
        Op.Tan => Times(Of(Op.Add, NumberTerm.One, Square(y)), dx)!,
        Op.Asin or Op.Acos => Chain(Of(Op.Divide, Number(op == Op.Asin ? 1 : -1), Of(Op.Sqrt, Of(Op.Subtract, NumberTerm.One, Square(x)))), dx)!,
        Op.Atan => Of(Op.Divide, dx, Of(Op.Add, NumberTerm.One, Square(x))),
        Op.Sinh => Times(Of(Op.Cosh, x), dx)!,
        Op.Cosh => Times(Of(Op.Sinh, x), dx)!,
        Op.Tanh => Times(Of(Op.Subtract, NumberTerm.One, Square(y)), dx)!,
        Op.Exp => Times(y, dx)!,
        Op.Log => Of(Op.Divide, dx, x),
        Op.Log10 => Of(Op.Divide, dx, Of(Op.Multiply, Number(Math.Log(10)), x)),
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Its derivative is zero."),
    };

    private static Term Binary(Op op, Term y, Dual left, Dual right)
    {
        ((Term a, Term? da), (Term b, Term? db)) = (left, right);
        return op switch
        {
            Op.Add => Add(da, db)!,
            Op.Subtract => Subtract(da, db),
            Op.Multiply => Add(Times(b, da), Times(a, db))!,
            Op.Divide => Of(Op.Divide, Subtract(da, Times(y, db)), b),
            Op.Power => Add(Chain(PowerSlope(a, b), da), Chain(Of(Op.Multiply, y, Of(Op.Log, Of(Op.Add, a, Of(Op.Equal, a, NumberTerm.Zero)))), db))!,
            Op.Atan2 => Chain(Of(Op.Divide, NumberTerm.One, Of(Op.Add, Square(a), Square(b))), Subtract(Times(b, da), Times(a, db)))!,
            Op.Min or Op.Max when y.Rank == 0 =>
                new ChoiceTerm(op == Op.Min ? Of(Op.Less, a, b) : Of(Op.Less, b, a), left.TangentOrZeros, right.TangentOrZeros),
            Op.Min or Op.Max => Add(Times(Of(Op.Equal, y, a), da), Times(Of(Op.NotEqual, y, a), db))!,
            _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Its derivative is zero."),
        };
    }

    // b a^(b - 1), arranged to be zero for b = 0 even at a = 0, which the terms of a polynomial meet.
    private static Term PowerSlope(Term a, Term b) => b switch
    {
        NumberTerm { Value: 0 } => Of(Op.Multiply, NumberTerm.Zero, a),
        NumberTerm { Value: 2 } => Of(Op.Multiply, b, a),
        NumberTerm constant => Of(Op.Multiply, b, Of(Op.Power, a, Number(constant.Value - 1))),
        _ => Of(Op.Multiply, b, Of(Op.Power, a, Of(Op.Subtract, b, Of(Op.Or, Of(Op.NotEqual, b, NumberTerm.Zero), Of(Op.NotEqual, a, NumberTerm.Zero))))),
    };

    private static Term Of(Op op, params Term[] operands) => Apply(op, null, operands);

    private static Term Square(Term x) => Of(Op.Multiply, x, x);

    private static Term? Times(Term factor, Term? tangent) => tangent is null ? null : Of(Op.Multiply, factor, tangent);

    private static Term? Chain(Term slope, Term? tangent) =>
        tangent is { Rank: 0 } && slope.Rank == 0 ? new PrimitiveTerm(Primitive.Chain, 0, "", slope, tangent) : Times(slope, tangent);

    private static Term? Add(Term? left, Term? right) => left is null ? right : right is null ? left : Of(Op.Add, left, right);

    private static Term Subtract(Term? left, Term? right) => left is null ? Of(Op.Negate, right!) : right is null ? left : Of(Op.Subtract, left, right);
}

using System.Runtime.CompilerServices;
using EqSim.Numerics;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// The operations of <see cref="Arithmetic"/> on series in time. Series add, multiply and divide as polynomials do. For any other
/// operation, <see cref="DerivativeRules"/> gives the result's rate as a series of first order, whose operations apply the rules again.
/// </summary>
internal static class TaylorArithmetic
{
    public static Taylor Apply(Op op, Taylor x) =>
        x.IsConstant || op.IsStepwise() ? new Taylor(Arithmetic.Apply(op, x.Value)) : ByRule(op, x);

    public static Taylor Apply(Op op, Taylor a, Taylor b) =>
        (a.IsConstant && b.IsConstant) || op.IsStepwise() ? new Taylor(Arithmetic.Apply(op, a.Value, b.Value)) : op switch
        {
            Op.Add => a + b,
            Op.Subtract => a - b,
            Op.Multiply => a * b,
            Op.Divide => a / b,
            _ => ByRule(op, a, b),
        };

    private static Taylor ByRule(Op op, Taylor x)
    {
        FirstOrder y = new FirstOrder(x).Apply(op);
        return Integral(y, DerivativeRules.Unary(op, y, new FirstOrder(x), RateOf(x)));
    }

    private static Taylor ByRule(Op op, Taylor a, Taylor b)
    {
        FirstOrder y = new FirstOrder(a).Apply(op, new FirstOrder(b));
        return Integral(y, DerivativeRules.Binary(op, y, new FirstOrder(a), new FirstOrder(b), RateOf(a), RateOf(b)));
    }

    private static FirstOrder RateOf(Taylor x) => new(x.Slope, 2 * x.Curve);

    private static Taylor Integral(FirstOrder start, FirstOrder rate) => new(start.Value, rate.Value, 0.5 * rate.Slope);

    /// <param name="Curve">Only the operands of a rule have it, for comparing them.</param>
    private readonly record struct FirstOrder(double Value, double Slope, double Curve = 0) : IOperand<FirstOrder>
    {
        public FirstOrder(Taylor series)
            : this(series.Value, series.Slope, series.Curve)
        {
        }

        public double? Literal => Slope == 0 ? Value : null;

        public FirstOrder Constant(double value) => new(value, 0);

        public FirstOrder Apply(Op op) => op == Op.Negate ? new(-Value, -Slope) : Chained(op, Arithmetic.Apply(op, Value), default);

        // The rules name their operations, so only one arm is left where this is inlined.
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public FirstOrder Apply(Op op, FirstOrder right) => op switch
        {
            Op.Add => new(Value + right.Value, Slope + right.Slope),
            Op.Subtract => new(Value - right.Value, Slope - right.Slope),
            Op.Multiply => Times(right),
            Op.Power when right is { Value: 2, Slope: 0 } => Times(this),
            Op.Less => Constant(IsAboutToBeLess(right) ? 1 : 0),
            _ => Chained(op, Arithmetic.Apply(op, Value, right.Value), right),
        };

        public FirstOrder Choose(FirstOrder ifTrue, FirstOrder ifFalse) => Value != 0 ? ifTrue : ifFalse;

        public FirstOrder TimesSteep(FirstOrder slope) => slope.Times(this);

        public FirstOrder OverSteep(FirstOrder divisor) => Apply(Op.Divide, divisor);

        private FirstOrder Times(FirstOrder right) => new(Value * right.Value, (Value * right.Slope) + (Slope * right.Value));

        private FirstOrder Chained(Op op, double y, FirstOrder right) =>
            new(y, op.IsStepwise() ? 0 : NumberOperand.Change(op, y, Value, right.Value, Slope, right.Slope));

        // A series holds for the time to come. So a rule compares as of just after now, and at a kink takes the side that time moves to.
        private bool IsAboutToBeLess(FirstOrder right) =>
            Value != right.Value ? Value < right.Value : Slope != right.Slope ? Slope < right.Slope : Curve < right.Curve;
    }
}

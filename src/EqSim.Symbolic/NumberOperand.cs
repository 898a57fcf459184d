using System.Runtime.CompilerServices;

namespace EqSim.Symbolic;

/// <summary>Has <see cref="DerivativeRules"/> give the value of a derivative at one point.</summary>
public readonly record struct NumberOperand(double Value) : IOperand<NumberOperand>
{
    public double? Literal => Value;

    /// <summary>The change of y = op(a, b), or of y = op(a).</summary>
    public static double Change(Op op, double y, double a, double b, double da, double db) => op.IsUnary()
        ? DerivativeRules.Unary<NumberOperand>(op, new(y), new(a), new(da)).Value
        : DerivativeRules.Binary<NumberOperand>(op, new(y), new(a), new(b), new(da), new(db)).Value;

    public NumberOperand Constant(double value) => new(value);

    public NumberOperand Apply(Op op) => new(op == Op.Negate ? -Value : Arithmetic.Apply(op, Value));

    // The rules name their operations, so only one arm is left where this is inlined.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public NumberOperand Apply(Op op, NumberOperand right) => new(op switch
    {
        Op.Add => Value + right.Value,
        Op.Subtract => Value - right.Value,
        Op.Multiply => Value * right.Value,
        Op.Power when right.Value == 2 => Value * Value,
        _ => Arithmetic.Apply(op, Value, right.Value),
    });

    public NumberOperand Choose(NumberOperand ifTrue, NumberOperand ifFalse) => Value != 0 ? ifTrue : ifFalse;

    public NumberOperand TimesSteep(NumberOperand slope) => new(slope.Value * Value);

    public NumberOperand OverSteep(NumberOperand divisor) => new(Value / divisor.Value);
}

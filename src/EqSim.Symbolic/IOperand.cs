namespace EqSim.Symbolic;

/// <summary>What <see cref="DerivativeRules"/> computes with: an expression, or a term of a routine.</summary>
public interface IOperand<T>
    where T : IOperand<T>
{
    /// <summary>Its value, if it is known to be one number.</summary>
    double? Literal { get; }

    /// <summary>A number, as an operand of the same kind.</summary>
    T Constant(double value);

    T Apply(Op op);

    T Apply(Op op, T right);

    /// <summary>Takes this as the condition.</summary>
    T Choose(T ifTrue, T ifFalse);

    /// <summary>
    /// This change times a slope that is infinite at some point of the operation's domain. An infinite slope times no
    /// change is undefined, unless the kind of operand says otherwise.
    /// </summary>
    T TimesSteep(T slope);

    /// <summary>As <see cref="TimesSteep"/>, for the slope 1/<paramref name="divisor"/>.</summary>
    T OverSteep(T divisor);
}

/// <summary>Lets the rules be written as formulas.</summary>
internal static class OperandOperators
{
    extension<T>(T)
        where T : IOperand<T>
    {
        public static T operator -(T operand) => operand.Apply(Op.Negate);

        public static T operator +(T left, T right) => left.Apply(Op.Add, right);

        public static T operator -(T left, T right) => left.Apply(Op.Subtract, right);

        public static T operator *(T left, T right) => left.Apply(Op.Multiply, right);

        public static T operator /(T left, T right) => left.Apply(Op.Divide, right);

        public static T operator +(double left, T right) => right.Constant(left) + right;

        public static T operator -(double left, T right) => right.Constant(left) - right;

        public static T operator *(double left, T right) => right.Constant(left) * right;
    }
}

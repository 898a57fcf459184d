namespace EqSim.Symbolic;

/// <summary>The value of each operation on numbers. Outside its domain an operation gives NaN or an infinity.</summary>
public static class Arithmetic
{
    public static bool IsUnary(this Op op) => op is >= Op.Negate and <= Op.Truncate;

    public static bool IsBinary(this Op op) => op is >= Op.Add and <= Op.Or;

    public static bool IsRelation(this Op op) => op is >= Op.Less and <= Op.NotEqual;

    public static bool IsRounding(this Op op) => op is Op.Floor or Op.Ceiling or Op.Truncate;

    public static bool IsLogical(this Op op) => op.IsRelation() || op is Op.And or Op.Or or Op.Not;

    /// <summary>Whether the result is constant between jumps, whatever the arguments do.</summary>
    public static bool IsStepwise(this Op op) =>
        op.IsLogical() || op.IsRounding() || op is Op.Sign or Op.Event or Op.Sample;

    public static double Apply(Op op, double x) =>
        op switch
        {
            Op.Negate => -x,
            Op.Not => x == 0 ? 1 : 0,
            Op.Abs => Math.Abs(x),
            Op.Sign => Sign(x),
            Op.Sqrt => Math.Sqrt(x),
            Op.Sin => Math.Sin(x),
            Op.Cos => Math.Cos(x),
            Op.Tan => Math.Tan(x),
            Op.Asin => Math.Asin(x),
            Op.Acos => Math.Acos(x),
            Op.Atan => Math.Atan(x),
            Op.Sinh => Math.Sinh(x),
            Op.Cosh => Math.Cosh(x),
            Op.Tanh => Math.Tanh(x),
            Op.Exp => Math.Exp(x),
            Op.Log => Math.Log(x),
            Op.Log10 => Math.Log10(x),
            Op.Floor => Math.Floor(x),
            Op.Ceiling => Math.Ceiling(x),
            Op.Truncate => Math.Truncate(x),
            _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Not a unary operation."),
        };

    public static double Apply(Op op, double x, double y) =>
        op switch
        {
            Op.Add => x + y,
            Op.Subtract => x - y,
            Op.Multiply => x * y,
            Op.Divide => x / y,
            Op.Power => Math.Pow(x, y),
            Op.Atan2 => Math.Atan2(x, y),
            Op.Min => Math.Min(x, y),
            Op.Max => Math.Max(x, y),
            Op.Less => x < y ? 1 : 0,
            Op.LessOrEqual => x <= y ? 1 : 0,
            Op.Equal => x == y ? 1 : 0,
            Op.NotEqual => x != y ? 1 : 0,
            Op.And => x != 0 && y != 0 ? 1 : 0,
            Op.Or => x != 0 || y != 0 ? 1 : 0,
            _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Not a binary operation."),
        };

    /// <summary>Unlike <see cref="Math.Sign(double)"/>, passes NaN on instead of throwing.</summary>
    public static double Sign(double x) =>
        x > 0 ? 1
        : x < 0 ? -1
        : x;
}

using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Execution.Values;

/// <summary>
/// The operations that are undefined for some arguments. In a function they are errors at once, since a comparison
/// further on would turn a NaN into a plausible result.
/// </summary>
public static class Scalars
{
    /// <summary>Whether this class has a method of the operation's name.</summary>
    public static bool IsChecked(Op op) =>
        op is Op.Divide or Op.Power or Op.Sqrt or Op.Log or Op.Log10 or Op.Asin or Op.Acos;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Divide(string place, double x, double y) =>
        y != 0 ? x / y : throw Undefined(place, Op.Divide, x, y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Power(string place, double x, double y) =>
        y == 2 ? x * x
        : (x < 0 && Math.Floor(y) < y) || (x == 0 && y < 0) ? throw Undefined(place, Op.Power, x, y)
        : Math.Pow(x, y);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sqrt(string place, double x) => x < 0 ? throw Undefined(place, Op.Sqrt, x) : Math.Sqrt(x);

    public static double Log(string place, double x) => x <= 0 ? throw Undefined(place, Op.Log, x) : Math.Log(x);

    public static double Log10(string place, double x) => x <= 0 ? throw Undefined(place, Op.Log10, x) : Math.Log10(x);

    public static double Asin(string place, double x) =>
        Math.Abs(x) > 1 ? throw Undefined(place, Op.Asin, x) : Math.Asin(x);

    public static double Acos(string place, double x) =>
        Math.Abs(x) > 1 ? throw Undefined(place, Op.Acos, x) : Math.Acos(x);

    /// <summary>The chain rule's product: no change gives no change, even where the slope is infinite.</summary>
    public static double Chain(double slope, double change) => change == 0 ? 0 : slope * change;

    /// <summary>An element of 1:last, which is the subscript itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Position(string place, double index, double last) =>
        index >= 1 && index <= last ? index : throw NoPosition(place, index, last);

    public static double Literal(string place, double number, double count) =>
        number >= 1 && number <= count
            ? number
            : throw Place.Error(
                place,
                FunctionCodes.IndexOutOfRange,
                $"An enumeration of {count} literals has no literal number {number}."
            );

    /// <param name="place">Null for no check.</param>
    public static double Apply(string? place, Op op, double x) =>
        place is null
            ? Arithmetic.Apply(op, x)
            : op switch
            {
                Op.Sqrt => Sqrt(place, x),
                Op.Log => Log(place, x),
                Op.Log10 => Log10(place, x),
                Op.Asin => Asin(place, x),
                Op.Acos => Acos(place, x),
                _ => Arithmetic.Apply(op, x),
            };

    public static double Apply(string? place, Op op, double x, double y) =>
        op switch
        {
            Op.Divide when place is not null => Divide(place, x, y),
            Op.Power when place is not null => Power(place, x, y),
            _ => Arithmetic.Apply(op, x, y),
        };

    private static EqSimException NoPosition(string place, double index, double last) =>
        Tensor.OutOfRange(place, [Tensor.SizeFrom(place, Math.Max(0, last))], 0, index);

    private static EqSimException Undefined(string place, Op op, double x, double y = 0) =>
        op switch
        {
            Op.Divide => Place.Error(place, FunctionCodes.OutsideDomain, $"Division by zero: {x}/0."),
            Op.Power => Place.Error(place, FunctionCodes.OutsideDomain, $"The power ({x})^({y}) is undefined."),
            _ => Place.Error(
                place,
                FunctionCodes.OutsideDomain,
                $"{op.ToString().ToLowerInvariant()}({x}) is undefined."
            ),
        };
}

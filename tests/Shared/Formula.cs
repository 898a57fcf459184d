using CsCheck;
using EqSim.Symbolic;

namespace EqSim.Tests;

/// <summary>
/// A random expression as a plain tree, which is evaluated as written and with none of the product's code.
/// </summary>
internal sealed record Formula(Op Op, double Value, Formula[] Parts)
{
    public const int VariableCount = 3;

    private static readonly Op[] Functions =
    [
        Op.Negate,
        Op.Negate,
        Op.Abs,
        Op.Sqrt,
        Op.Sin,
        Op.Cos,
        Op.Tan,
        Op.Asin,
        Op.Acos,
        Op.Atan,
        Op.Sinh,
        Op.Cosh,
        Op.Tanh,
        Op.Exp,
        Op.Log,
        Op.Log10,
    ];
    private static readonly Op[] Operators =
    [
        Op.Add,
        Op.Add,
        Op.Subtract,
        Op.Subtract,
        Op.Multiply,
        Op.Multiply,
        Op.Divide,
        Op.Power,
        Op.Min,
        Op.Max,
        Op.Atan2,
    ];

    public static Gen<double[]> Points { get; } =
        Gen.Int[-2000, 2000].Select(n => (n / 1000.0) + 0.000_37).Array[VariableCount];

    public static Gen<Formula> Any { get; } =
        Gen.Recursive<Formula>(
            (depth, part) =>
            {
                var leaf = Gen.OneOf(
                    Gen.Int[0, VariableCount - 1].Select(index => new Formula(Op.Variable, index, [])),
                    Gen.Int[0, VariableCount - 1].Select(index => new Formula(Op.Variable, index, [])),
                    Gen.OneOfConst(0, 1, -1, 2, 3, 0.5, -1.5).Select(value => new Formula(Op.Constant, value, []))
                );
                return depth >= 4
                    ? leaf
                    : Gen.Frequency(
                        (depth, leaf),
                        (2, Gen.Select(Gen.OneOfConst(Functions), part, (op, x) => new Formula(op, 0, [x]))),
                        (
                            6,
                            Gen.Select(Gen.OneOfConst(Operators), part, part, (op, x, y) => new Formula(op, 0, [x, y]))
                        ),
                        (1, part.Array[4].Select(parts => new Formula(Op.If, 0, parts)))
                    );
            }
        );

    /// <summary>NaN if any part is undefined or large, or so near a jump that rounding could decide.</summary>
    public double At(double[] point)
    {
        double[] x = Array.ConvertAll(Parts, part => part.At(point));
        double value = Op switch
        {
            Op.Constant => Value,
            Op.Variable => point[(int)Value],
            Op.Negate => -x[0],
            Op.Add => x[0] + x[1],
            Op.Subtract => x[0] - x[1],
            Op.Multiply => x[0] * x[1],
            Op.Divide => x[0] / x[1],
            Op.Power => Math.Abs(x[0]) < 1e-6 || (x[0] < 0 && Parts[1].Op != Op.Constant)
                ? double.NaN
                : Math.Pow(x[0], x[1]),
            Op.Atan2 => Math.Abs(x[0]) < 1e-6 ? double.NaN : Math.Atan2(x[0], x[1]),
            Op.If => Math.Abs(x[0] - x[1]) < 1e-3 ? double.NaN
            : x[0] < x[1] ? x[2]
            : x[3],
            Op.Sqrt or Op.Log or Op.Log10 when x[0] < 1e-6 => double.NaN,
            Op.Asin or Op.Acos when Math.Abs(x[0]) > 0.999 => double.NaN,
            _ => (double)
                typeof(Math)
                    .GetMethod(Op.ToString(), [.. x.Select(_ => typeof(double))])!
                    .Invoke(null, [.. x.Cast<object>()])!,
        };
        return Math.Abs(value) < 1e3 && !x.Any(double.IsNaN) ? value : double.NaN;
    }

    public Expr Build(ExprPool pool, int firstVariable = 0)
    {
        Expr[] x = Array.ConvertAll(Parts, part => part.Build(pool, firstVariable));
        return Op switch
        {
            Op.Constant => pool.Constant(Value),
            Op.Variable => pool.Variable(firstVariable + (int)Value),
            Op.If => pool.If(pool.Apply(Op.Less, x[0], x[1]), x[2], x[3]),
            _ => x.Length == 1 ? pool.Apply(Op, x[0]) : pool.Apply(Op, x[0], x[1]),
        };
    }

    public override string ToString() =>
        Parts.Length == 0
            ? $"{(Op == Op.Variable ? "v" : "")}{Value}"
            : $"{Op}({string.Join(", ", Parts.AsEnumerable())})";
}

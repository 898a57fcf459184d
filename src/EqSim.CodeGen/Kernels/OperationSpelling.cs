using EqSim.Symbolic;

namespace EqSim.CodeGen;

internal enum Tightness
{
    Loosest,
    Sum,
    Product,
    Prefix,
    Primary,
}

/// <summary>A C# expression, how tightly it binds, and whether its type is bool.</summary>
internal readonly record struct Phrase(string Text, Tightness Binding = Tightness.Primary, bool IsBoolean = false)
{
    public string Within(Tightness context) => Binding < context ? $"({Text})" : Text;

    // By way of an integer, which takes no branch.
    public Phrase AsNumber() =>
        IsBoolean ? new Phrase($"(double)({Within(Tightness.Sum)} ? 1 : 0)", Tightness.Prefix) : this;

    public Phrase AsBoolean() =>
        IsBoolean ? this : new Phrase($"{Within(Tightness.Sum)} != 0", Tightness.Loosest, IsBoolean: true);
}

/// <summary>
/// How a kernel's operations are spelt in C#. Brackets keep the order of evaluation, and so the rounding.
/// </summary>
internal abstract class OperationSpelling
{
    public abstract Phrase Load(int operand);

    public abstract string Store(int operand, Phrase value);

    public abstract Phrase Constant(double value);

    public abstract Phrase Select(Phrase condition, Phrase then, Phrase otherwise);

    public Phrase Unary(Op op, Phrase x) =>
        op == Op.Negate ? new Phrase("-" + x.AsNumber().Within(Tightness.Primary), Tightness.Prefix) : Function(op, x);

    public Phrase Binary(Op op, Phrase x, Phrase y) =>
        op switch
        {
            Op.Add => Infix(x, "+", y, Tightness.Sum),
            Op.Subtract => Infix(x, "-", y, Tightness.Sum),
            Op.Multiply => Infix(x, "*", y, Tightness.Product),
            Op.Divide => Infix(x, "/", y, Tightness.Product),
            _ => Function(op, x, y),
        };

    protected static Phrase Call(string method, Phrase[] arguments) =>
        new($"{method}({string.Join(", ", arguments.Select(argument => argument.AsNumber().Text))})");

    protected abstract Phrase Function(Op op, params Phrase[] arguments);

    private static Phrase Infix(Phrase x, string symbol, Phrase y, Tightness binding) =>
        new($"{x.AsNumber().Within(binding)} {symbol} {y.AsNumber().Within(binding + 1)}", binding);
}

internal sealed class ScalarSyntax(Func<int, string> place) : OperationSpelling
{
    public override Phrase Load(int operand) => new(place(operand));

    public override string Store(int operand, Phrase value) => $"{place(operand)} = {value.AsNumber().Text};";

    public override Phrase Constant(double value) =>
        new(CSharpText.Literal(value), value < 0 ? Tightness.Prefix : Tightness.Primary);

    public override Phrase Select(Phrase condition, Phrase then, Phrase otherwise) =>
        new(
            $"{condition.AsBoolean().Within(Tightness.Sum)} ? {then.AsNumber().Within(Tightness.Sum)} : {otherwise.AsNumber().Text}",
            Tightness.Loosest
        );

    protected override Phrase Function(Op op, params Phrase[] arguments) =>
        op switch
        {
            Op.Not => new Phrase(
                "!" + arguments[0].AsBoolean().Within(Tightness.Primary),
                Tightness.Prefix,
                IsBoolean: true
            ),
            Op.And => Test(arguments[0].AsBoolean(), "&", arguments[1].AsBoolean()),
            Op.Or => Test(arguments[0].AsBoolean(), "|", arguments[1].AsBoolean()),
            Op.Less => Test(arguments[0].AsNumber(), "<", arguments[1].AsNumber()),
            Op.LessOrEqual => Test(arguments[0].AsNumber(), "<=", arguments[1].AsNumber()),
            Op.Equal => Test(arguments[0].AsNumber(), "==", arguments[1].AsNumber()),
            Op.NotEqual => Test(arguments[0].AsNumber(), "!=", arguments[1].AsNumber()),
            Op.Sign => Call("global::EqSim.Symbolic.Arithmetic.Sign", arguments),
            Op.Power => Call("global::System.Math.Pow", arguments),
            _ => Call($"global::System.Math.{op}", arguments),
        };

    private static Phrase Test(Phrase x, string symbol, Phrase y) =>
        new($"{x.Within(Tightness.Sum)} {symbol} {y.Within(Tightness.Sum)}", Tightness.Loosest, IsBoolean: true);
}

/// <summary>A vector of rows at once, starting at row i.</summary>
/// <param name="lanes">The class that has the operations.</param>
/// <param name="array">
/// Holds the operands at stride 1. If null, each has a reference to its first row, and the others are vectors already.
/// </param>
internal sealed class VectorSyntax(string lanes, int[] strides, string? array = null) : OperationSpelling
{
    public const string Lanes = "global::EqSim.Execution.Lanes";
    public const string NarrowLanes = "global::EqSim.Execution.NarrowLanes";

    public override Phrase Load(int operand) =>
        new(
            strides[operand] == 1 ? $"{lanes}.Load({Place(operand)})"
            : array is null ? $"s{operand}"
            : $"{lanes}.All(v[s{operand}])"
        );

    public override string Store(int operand, Phrase value) => $"{lanes}.Store({Place(operand)}, {value.Text});";

    public override Phrase Constant(double value) => new($"{lanes}.All({CSharpText.Literal(value)})");

    public override Phrase Select(Phrase condition, Phrase then, Phrase otherwise) =>
        Call($"{lanes}.Select", [condition, then, otherwise]);

    protected override Phrase Function(Op op, params Phrase[] arguments) => Call($"{lanes}.{op}", arguments);

    private string Place(int operand) => array is null ? $"ref s{operand}, i" : $"{array}, s{operand} + i";
}

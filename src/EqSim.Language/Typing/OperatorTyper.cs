using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Typing;

/// <summary>The built-in meanings of the operators (sections 3.4, 3.5 and 10.6).</summary>
internal sealed class OperatorTyper(Typer typer)
{
    private static readonly string[] Symbols =
    [
        "+",
        "-",
        "*",
        "/",
        "^",
        ".+",
        ".-",
        ".*",
        "./",
        ".^",
        "<",
        "<=",
        ">",
        ">=",
        "==",
        "<>",
        "and",
        "or",
    ];

    /// <summary>In the order of their signs.</summary>
    public static IReadOnlyList<Op> ArithmeticOps { get; } = [Op.Add, Op.Subtract, Op.Multiply, Op.Divide, Op.Power];

    public static string Symbol(BinarySign sign) => Symbols[(int)sign];

    /// <summary>The sign without its dot.</summary>
    public static BinarySign OnScalars(BinarySign sign) =>
        sign is >= BinarySign.ElementwiseAdd and <= BinarySign.ElementwisePower
            ? sign - BinarySign.ElementwiseAdd + BinarySign.Add
            : sign;

    /// <summary>Whether operands of these ranks are taken element by element.</summary>
    public static bool IsByElement(BinarySign sign, int leftRank, int rightRank) =>
        sign switch
        {
            _ when sign != OnScalars(sign) => leftRank == rightRank || leftRank == 0 || rightRank == 0,
            BinarySign.Multiply => leftRank == 0 || rightRank == 0,
            BinarySign.Divide => rightRank == 0,
            BinarySign.Add or BinarySign.Subtract or BinarySign.And or BinarySign.Or => leftRank == rightRank,
            _ => leftRank + rightRank == 0,
        };

    public static EqSimException Undefined(
        BinarySign sign,
        TypedExpression left,
        TypedExpression right,
        SourceSpan span
    ) =>
        new(
            SemanticCodes.TypeMismatch,
            $"'{Symbol(sign)}' is not defined for {left.Type} and {right.Type}.",
            span,
            sign <= BinarySign.Power && left.Type.IsNumeric && right.Type.IsNumeric
                ? $"To work element by element, use '.{Symbol(sign)}'."
                : "Check the types of the operands."
        );

    public TypedExpression Unary(UnarySign sign, TypedExpression operand, TypingScope scope, SourceSpan span)
    {
        if (operand.Type.Element is RecordType)
        {
            return sign == UnarySign.Plus
                ? operand
                : typer.Overloads.Unary(sign == UnarySign.Not ? "'not'" : "'-'", operand, scope, span);
        }

        if (sign == UnarySign.Not ? operand.Type.Element != PrimitiveType.Boolean : !operand.Type.IsNumeric)
        {
            throw TypeRules.Mismatch(operand, sign == UnarySign.Not ? "Boolean" : "a number", "The operand");
        }

        return sign == UnarySign.Plus ? operand
            : sign == UnarySign.Minus && operand is NumberLiteral literal
                ? literal with
                {
                    Value = 0 - literal.Value,
                    Span = span,
                }
            : Build.Operation(sign == UnarySign.Not ? Op.Not : Op.Negate, operand.Type.Element, span, operand);
    }

    public TypedExpression Binary(
        BinarySign sign,
        TypedExpression left,
        TypedExpression right,
        TypingScope scope,
        SourceSpan span
    )
    {
        if (left.Type.Element is RecordType || right.Type.Element is RecordType)
        {
            return typer.Overloads.Binary(sign, left, right, scope, span);
        }

        ElementType? common = TypeRules.Common(left.Type.Element, right.Type.Element);
        TypedExpression? result =
            common is null ? null
            : sign >= BinarySign.And ? Logical(sign, left, right, common, span)
            : sign >= BinarySign.Less ? Relation(sign, left, right, common, span)
            : Arithmetic(sign, Smoothed(left, sign), Smoothed(right, sign), common, span);
        return result ?? throw Undefined(sign, left, right, span);
    }

    /// <summary>Section 15.3: a flow times its actual stream is continuous, and needs no event.</summary>
    private static TypedExpression Smoothed(TypedExpression operand, BinarySign sign) =>
        sign == BinarySign.Multiply && operand is ModelOperation { Operator: ModelOperator.ActualStream }
            ? new ModelOperation(ModelOperator.NoEvent, [operand], operand.Type, operand.Span)
            : operand;

    private static TypedExpression? Logical(
        BinarySign sign,
        TypedExpression left,
        TypedExpression right,
        ElementType type,
        SourceSpan span
    ) =>
        type == PrimitiveType.Boolean && left.Type.Rank == right.Type.Rank
            ? Build.Operation(sign == BinarySign.And ? Op.And : Op.Or, type, span, left, right)
            : null;

    private static TypedExpression? Relation(
        BinarySign sign,
        TypedExpression left,
        TypedExpression right,
        ElementType type,
        SourceSpan span
    )
    {
        if (left.Type.Rank + right.Type.Rank > 0 || type.Scalar is null or ScalarType.ExternalObject)
        {
            return null;
        }

        Op op = sign switch
        {
            BinarySign.Less or BinarySign.Greater => Op.Less,
            BinarySign.LessOrEqual or BinarySign.GreaterOrEqual => Op.LessOrEqual,
            BinarySign.Equal => Op.Equal,
            _ => Op.NotEqual,
        };
        return Build.Operation(
            op,
            PrimitiveType.Boolean,
            span,
            sign is BinarySign.Greater or BinarySign.GreaterOrEqual ? [right, left] : [left, right]
        );
    }

    private static TypedExpression? Arithmetic(
        BinarySign sign,
        TypedExpression left,
        TypedExpression right,
        ElementType type,
        SourceSpan span
    )
    {
        Op op = ArithmeticOps[(int)OnScalars(sign)];
        int leftRank = left.Type.Rank;
        int rightRank = right.Type.Rank;
        if (!left.Type.IsNumeric && !(op == Op.Add && type == PrimitiveType.String))
        {
            return null;
        }

        return IsByElement(sign, leftRank, rightRank)
                ? Build.Operation(op, op is Op.Divide or Op.Power ? PrimitiveType.Real : type, span, left, right)
            : sign == BinarySign.Multiply && leftRank <= 2 && rightRank <= 2
                ? new BuiltinExpression(
                    Builtin.MatrixProduct,
                    [left, right],
                    new DataType(type, leftRank + rightRank - 2),
                    span
                )
            : sign == BinarySign.Power && leftRank == 2 && right.Type == DataType.Integer
                ? new BuiltinExpression(Builtin.MatrixPower, [left, right], left.Type, span)
            : null;
    }
}

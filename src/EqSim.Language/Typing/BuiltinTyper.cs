using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Language.Typing;

/// <summary>
/// The built-in functions that mean the same in models and in functions (sections 3.7.1 to 3.7.3 and 10.3).
/// </summary>
internal sealed class BuiltinTyper(Typer typer)
{
    private static readonly Dictionary<string, Op> Elementary = new()
    {
        ["sqrt"] = Op.Sqrt,
        ["sin"] = Op.Sin,
        ["cos"] = Op.Cos,
        ["tan"] = Op.Tan,
        ["asin"] = Op.Asin,
        ["acos"] = Op.Acos,
        ["atan"] = Op.Atan,
        ["sinh"] = Op.Sinh,
        ["cosh"] = Op.Cosh,
        ["tanh"] = Op.Tanh,
        ["exp"] = Op.Exp,
        ["log"] = Op.Log,
        ["log10"] = Op.Log10,
        ["floor"] = Op.Floor,
        ["ceil"] = Op.Ceiling,
    };

    private static readonly HashSet<string> Others =
    [
        "abs",
        "sign",
        "integer",
        "atan2",
        "div",
        "mod",
        "rem",
        "Integer",
        "String",
        "size",
        "ndims",
        "fill",
        "zeros",
        "ones",
        "array",
        "cat",
        "promote",
        "scalar",
        "vector",
        "matrix",
        "identity",
        "diagonal",
        "linspace",
        "transpose",
        "outerProduct",
        "symmetric",
        "cross",
        "skew",
        "sum",
        "product",
        "min",
        "max",
        "semiLinear",
    ];

    public static bool Knows(string name) => Elementary.ContainsKey(name) || Others.Contains(name);

    public static bool IsOrdered(DataType type) =>
        type.IsNumeric || type.Element.Scalar is ScalarType.Boolean or ScalarType.Enumeration;

    /// <summary>An argument of any rank, or of the given one, whose elements convert to the type.</summary>
    public static TypedExpression Require(
        TypedExpression argument,
        ElementType type,
        string function,
        int? rank = null
    ) => TypeRules.Coerce(argument, new DataType(type, rank ?? argument.Type.Rank), $"This argument of '{function}'");

    public static TypedExpression Convert(TypedExpression value, ElementType type, SourceSpan span) =>
        Build.Map(
            [value],
            [value.Type.Rank],
            scalar => new BuiltinExpression(Builtin.Convert, scalar, new DataType(type), span),
            span
        );

    /// <summary>Section 12.4.6: scalars go with every element, and the arrays must agree.</summary>
    public static TypedExpression Vectorised(
        string name,
        TypedExpression[] arguments,
        Func<IReadOnlyList<TypedExpression>, TypedExpression> apply,
        SourceSpan span
    )
    {
        int rank = arguments.Max(argument => argument.Type.Rank);
        return Build.Map(
            [
                .. arguments.Select(argument =>
                    Require(argument, PrimitiveType.Real, name, argument.Type.Rank == 0 ? 0 : rank)
                ),
            ],
            [.. arguments.Select(argument => argument.Type.Rank)],
            apply,
            span
        );
    }

    public TypedExpression Type(string name, CallArguments arguments, TypingScope scope)
    {
        SourceSpan span = arguments.Span;
        if (Elementary.TryGetValue(name, out Op op))
        {
            return Build.Operation(op, PrimitiveType.Real, span, Number());
        }

        switch (name)
        {
            case "abs":
                return Build.Operation(Op.Abs, Number().Type.Element, span, Number());
            case "sign" or "integer":
                return Build.Operation(name == "sign" ? Op.Sign : Op.Floor, PrimitiveType.Integer, span, Number());
            case "atan2":
                return Vectorised(
                    name,
                    arguments.Exactly(name, "y", "x"),
                    pair => Build.Operation(Op.Atan2, PrimitiveType.Real, span, pair[0], pair[1]),
                    span
                );
            case "div" or "mod" or "rem":
                Builtin division =
                    name == "div" ? Builtin.Div
                    : name == "mod" ? Builtin.Mod
                    : Builtin.Rem;
                return Vectorised(
                    name,
                    arguments.Exactly(name, "x", "y"),
                    pair => new BuiltinExpression(division, pair, TypeRules.Unify(pair, "The arguments").Type, span),
                    span
                );
            case "semiLinear":
                return Vectorised(
                    name,
                    arguments.Exactly(name, "x", "positiveSlope", "negativeSlope"),
                    scalars => SemiLinear(scalars, scope, span),
                    span
                );
            case "Integer":
                return Ordinal(arguments.Exactly(name, "e")[0], span);
            case "String":
                return Text(arguments, scope);
            case "sum" when arguments.Positional is [{ Type.Element: RecordType } records]:
                return typer.Overloads.Sum(Require(records, records.Type.Element, name, 1), scope, span);
            case "sum" or "product":
                return new BuiltinExpression(
                    name == "sum" ? Builtin.Sum : Builtin.Product,
                    [AnArray(Number(), name, 1)],
                    Number().Type.WithRank(0),
                    span
                );
            case "min" or "max":
                return Extreme(name, arguments);
            case "cat"
                when arguments.Positional is [ComponentReference { Steps: [{ Subscripts: [] }] } dimension, ..]
                    && dimension.Type == DataType.Integer
                    && dimension.Last.Variability <= Variability.Parameter:
                return Type(
                    name,
                    arguments with
                    {
                        Positional = [typer.References.ValueOf(dimension), .. arguments.Positional.Skip(1)],
                    },
                    scope
                );
            default:
                return ArrayFunctionTyper.Type(name, arguments);
        }

        TypedExpression Number() => Require(arguments.Exactly(name, "x")[0], PrimitiveType.Real, name);
    }

    private static TypedExpression Ordinal(TypedExpression literal, SourceSpan span) =>
        literal.Type.Element is EnumerationType
            ? Convert(literal, PrimitiveType.Integer, span)
            : throw new EqSimException(
                SemanticCodes.TypeMismatch,
                $"'Integer' takes an enumeration literal, not {literal.Type}.",
                literal.Span,
                "To round a Real, use integer()."
            );

    public static TypedExpression AnArray(TypedExpression argument, string function, int leastRank) =>
        argument.Type.Rank >= leastRank
            ? argument
            : throw TypeRules.Mismatch(
                argument,
                leastRank == 1 ? "an array" : $"an array of at least {leastRank} dimensions",
                $"The argument of '{function}'"
            );

    private static TypedExpression SemiLinear(
        IReadOnlyList<TypedExpression> scalars,
        TypingScope scope,
        SourceSpan span
    )
    {
        TypedExpression isPositive = Build.Operation(
            Op.LessOrEqual,
            PrimitiveType.Boolean,
            span,
            Build.Integer(0, span),
            scalars[0]
        );
        isPositive = scope.InFunction
            ? isPositive
            : new ModelOperation(ModelOperator.NoEvent, [isPositive], isPositive.Type, span);
        return Build.Operation(
            Op.Multiply,
            PrimitiveType.Real,
            span,
            scalars[0],
            new ConditionalExpression(isPositive, scalars[1], scalars[2], DataType.Real, span)
        );
    }

    private static TypedExpression Extreme(string name, CallArguments arguments)
    {
        var (operands, type) = TypeRules.Unify(
            [.. arguments.Fill(name, 1, "x", "y").OfType<TypedExpression>()],
            $"The arguments of '{name}'"
        );
        if (!IsOrdered(type) || (operands.Count == 1) == (type.Rank == 0))
        {
            throw new EqSimException(
                SemanticCodes.TypeMismatch,
                $"'{name}' takes one array or two scalars that have an order, not {type}.",
                arguments.Span,
                "Check the arguments."
            );
        }

        return operands.Count == 1
            ? new BuiltinExpression(
                name == "min" ? Builtin.Min : Builtin.Max,
                operands,
                type.WithRank(0),
                arguments.Span
            )
            : Build.Operation(name == "min" ? Op.Min : Op.Max, type.Element, arguments.Span, [.. operands]);
    }

    private TypedExpression Text(CallArguments arguments, TypingScope scope)
    {
        const string Name = "String";
        const int DefaultDigits = 6;
        SourceSpan span = arguments.Span;
        if (arguments.Positional is [{ Type.Element: RecordType } record, ..])
        {
            return typer.Overloads.TryCall(
                typer.Overloads.Candidates(record.Type.Element, "'String'"),
                arguments,
                scope
            )
                ?? throw TypeRules.Mismatch(
                    record,
                    "a simple value, or a record with an operator 'String'",
                    "The argument of 'String'"
                );
        }

        TypedExpression?[] slots;
        if (arguments.Positional is [{ Type.Element.Scalar: ScalarType.Real }, ..])
        {
            TypedExpression?[] real = arguments.Fill(
                Name,
                1,
                "x",
                "significantDigits",
                "minimumLength",
                "leftJustified",
                "format"
            );
            slots = [real[0], real[2], real[3], real[1], real[4]];
        }
        else
        {
            slots = arguments.Fill(Name, 1, "x", "minimumLength", "leftJustified", "significantDigits", "format");
        }

        TypedExpression value = IsOrdered(slots[0]!.Type)
            ? slots[0]!
            : throw TypeRules.Mismatch(slots[0]!, "a number, a Boolean or a literal", "The argument of 'String'");
        TypedExpression[] options = slots[4] is { } format
            ? [Require(format, PrimitiveType.String, Name, 0)]
            :
            [
                Require(slots[1] ?? Build.Integer(0, span), PrimitiveType.Integer, Name, 0),
                Require(slots[2] ?? Build.Boolean(true, span), PrimitiveType.Boolean, Name, 0),
                Require(slots[3] ?? Build.Integer(DefaultDigits, span), PrimitiveType.Integer, Name, 0),
            ];
        value = slots[3] is not null && value.Type.IsNumeric ? Convert(value, PrimitiveType.Real, span) : value;
        return Build.Map(
            [value],
            [value.Type.Rank],
            scalar => new BuiltinExpression(
                slots[4] is null ? Builtin.String : Builtin.FormattedString,
                [scalar[0], .. options],
                DataType.String,
                span
            ),
            span
        );
    }
}

using EqSim.Equations;
using EqSim.Functions.Tree;

namespace EqSim.Language.Typing;

/// <summary>Types the built-in functions that make, measure and reshape arrays, and those of matrix algebra.</summary>
internal static class ArrayFunctionTyper
{
    public static TypedExpression Type(string name, CallArguments arguments) =>
        OfShape(name, arguments) ?? OfMatrices(name, arguments);

    private static TypedExpression? OfShape(string name, CallArguments arguments)
    {
        SourceSpan span = arguments.Span;
        IReadOnlyList<TypedExpression> all = arguments.Positional;
        switch (name)
        {
            case "size":
                TypedExpression?[] slots = arguments.Fill(name, 1, "A", "i");
                return slots[1] is { } dimension
                    ? new BuiltinExpression(
                        Builtin.Size,
                        [
                            BuiltinTyper.AnArray(slots[0]!, name, 1),
                            BuiltinTyper.Require(dimension, PrimitiveType.Integer, name, 0),
                        ],
                        DataType.Integer,
                        span
                    )
                    : new BuiltinExpression(Builtin.Size, [slots[0]!], DataType.Integer.WithRank(1), span);
            case "ndims":
                return Build.Integer(Only().Type.Rank, span);
            case "fill":
                return Build.Fill(AtLeast(2)[0], Sizes(all.Skip(1))) with { Span = span };
            case "zeros" or "ones":
                return Build.Fill(Build.Integer(name == "ones" ? 1 : 0, span), Sizes(AtLeast(1)));
            case "array":
                var (elements, elementType) = TypeRules.Unify(AtLeast(1), "The elements of the array");
                return new ArrayExpression(elements, elementType.WithRank(elementType.Rank + 1), span);
            case "cat":
                var (parts, type) = TypeRules.Unify([.. AtLeast(2).Skip(1)], "The arrays of 'cat'");
                return new BuiltinExpression(
                    Builtin.Concatenate,
                    [Dimension(all[0], 1, type.Rank, name), .. parts],
                    type,
                    span
                );
            case "promote":
                TypedExpression[] given = arguments.Exactly(name, "A", "n");
                int rank = (int)Dimension(given[1], given[0].Type.Rank, byte.MaxValue, name).Value;
                return new BuiltinExpression(Builtin.Promote, [given[0]], given[0].Type.WithRank(rank), span);
            case "scalar" or "vector" or "matrix":
                int wanted =
                    name == "scalar" ? 0
                    : name == "vector" ? 1
                    : 2;
                return new BuiltinExpression(Builtin.Scalar + wanted, [Only()], Only().Type.WithRank(wanted), span);
            case "transpose":
                return new BuiltinExpression(
                    Builtin.Transpose,
                    [BuiltinTyper.AnArray(Only(), name, 2)],
                    Only().Type,
                    span
                );
            default:
                return null;
        }

        TypedExpression Only() => arguments.Exactly(name, "A")[0];

        IReadOnlyList<TypedExpression> AtLeast(int count) =>
            all.Count >= count && arguments.Named.Count == 0
                ? all
                : throw arguments.Invalid(name, $"takes {count} or more arguments, without names", ["…"]);

        List<TypedExpression> Sizes(IEnumerable<TypedExpression> sizes) =>
            [.. sizes.Select(size => BuiltinTyper.Require(size, PrimitiveType.Integer, name, 0))];
    }

    private static NumberLiteral Dimension(TypedExpression value, int least, int greatest, string name)
    {
        if (BuiltinTyper.Require(value, PrimitiveType.Integer, name, 0) is not NumberLiteral literal)
        {
            throw new EqSimException(
                SemanticCodes.UnsupportedConstruct,
                $"A dimension for '{name}' that is not a literal or a name is not supported yet.",
                value.Span,
                "Write the number."
            );
        }

        return literal.Value >= least && literal.Value <= greatest
            ? literal
            : throw new EqSimException(
                SemanticCodes.SizeMismatch,
                $"This dimension does not suit the arrays of '{name}'.",
                value.Span,
                $"It must be from {least} to {greatest}."
            );
    }

    private static BuiltinExpression OfMatrices(string name, CallArguments arguments)
    {
        return name switch
        {
            "identity" => new(
                Builtin.Identity,
                [BuiltinTyper.Require(arguments.Exactly(name, "n")[0], PrimitiveType.Integer, name, 0)],
                DataType.Integer.WithRank(2),
                arguments.Span
            ),
            "linspace" => new(
                Builtin.Linspace,
                [
                    .. arguments
                        .Exactly(name, "x1", "x2", "n")
                        .Select(
                            (argument, i) =>
                                BuiltinTyper.Require(
                                    argument,
                                    i == 2 ? PrimitiveType.Integer : PrimitiveType.Real,
                                    name,
                                    0
                                )
                        ),
                ],
                DataType.Real.WithRank(1),
                arguments.Span
            ),
            "diagonal" => Make(Builtin.Diagonal, 1, 2, "v"),
            "outerProduct" => Make(Builtin.OuterProduct, 1, 2, "x", "y"),
            "symmetric" => Make(Builtin.Symmetric, 2, 2, "A"),
            "cross" => Make(Builtin.Cross, 1, 1, "x", "y"),
            _ => Make(Builtin.Skew, 1, 2, "x"),
        };

        BuiltinExpression Make(Builtin builtin, int argumentRank, int resultRank, params string[] inputs)
        {
            var (values, type) = TypeRules.Unify(
                [
                    .. arguments
                        .Exactly(name, inputs)
                        .Select(argument => BuiltinTyper.Require(argument, PrimitiveType.Real, name, argumentRank)),
                ],
                "The arguments"
            );
            return new BuiltinExpression(builtin, values, type.WithRank(resultRank), arguments.Span);
        }
    }
}

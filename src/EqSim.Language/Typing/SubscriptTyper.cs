using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;
using EqSim.Symbolic;

namespace EqSim.Language.Typing;

/// <summary>Types dimensions and subscripts, and makes positions of those that are Booleans.</summary>
internal sealed class SubscriptTyper(Typer typer)
{
    /// <summary>Integer, or the Boolean or enumeration type that a dimension is declared with.</summary>
    public static ElementType IndexType(DimensionSyntax dimension) =>
        ReferenceTyper.ClassNamed(dimension.Size, new TypingScope(dimension.Scope))?.Primitive
            is { Scalar: ScalarType.Boolean or ScalarType.Enumeration } type
            ? type
            : PrimitiveType.Integer;

    /// <summary>Null for <c>:</c>.</summary>
    public TypedExpression? Size(DimensionSyntax dimension, TypingScope scope) =>
        dimension.Size is ColonSyntax
            ? null
            : IndexType(dimension) switch
            {
                EnumerationType enumeration => Build.Integer(enumeration.Literals.Count, dimension.Size.Span),
                { Scalar: ScalarType.Boolean } => Build.Integer(2, dimension.Size.Span),
                _ => typer.Expressions.Type(
                    dimension.Size,
                    scope with
                    {
                        Class = dimension.Scope,
                        Iterators = null,
                    },
                    DataType.Integer,
                    "A size"
                ),
            };

    /// <param name="operand">
    /// What is subscripted; the dimensions that the subscripts apply to are its last, if there is a declaration.
    /// </param>
    /// <param name="declaration">The component that declares those dimensions, if any.</param>
    /// <param name="subscripts">As written.</param>
    /// <param name="scope">Where they stand.</param>
    /// <param name="span">Of the whole.</param>
    public TypedExpression Apply(
        TypedExpression operand,
        ComponentNode? declaration,
        IReadOnlyList<ExpressionSyntax> subscripts,
        TypingScope scope,
        SourceSpan span
    )
    {
        int rank = declaration?.Rank ?? operand.Type.Rank;
        return subscripts.Count == 0
            ? operand
            : Build.Index(
                operand,
                [
                    .. new TypedExpression?[operand.Type.Rank - rank],
                    .. Type(() => operand, declaration, rank, subscripts, scope, span),
                ],
                span
            );
    }

    public TypedExpression?[] Type(
        Func<TypedExpression> operand,
        ComponentNode? declaration,
        int rank,
        IReadOnlyList<ExpressionSyntax> written,
        TypingScope scope,
        SourceSpan span
    )
    {
        if (written.Count > rank)
        {
            string subject = declaration is null ? "This" : $"'{declaration.Name}'";
            throw new EqSimException(
                SemanticCodes.TypeMismatch,
                rank == 0
                    ? $"{subject} is not an array, so it takes no subscripts."
                    : $"{subject} has {rank} dimension(s), but {written.Count} subscripts.",
                span,
                "Give at most one subscript for each dimension."
            );
        }

        var typed = new TypedExpression?[rank];
        for (int i = 0; i < written.Count; i++)
        {
            if (written[i] is not ColonSyntax)
            {
                int fromEnd = rank - 1 - i;
                ElementType? indexType = declaration is null ? null : IndexType(declaration.Dimensions[i]);
                TypedExpression subscript = IteratorTyper.AllOf(
                    ReferenceTyper.ClassNamed(written[i], scope)?.Primitive,
                    written[i].Span
                ) ?? typer.Expressions.Type(written[i], scope with { End = () => Last(operand(), fromEnd, indexType) });
                typed[i] = AsPosition(subscript, indexType);
            }
        }

        return typed;
    }

    private static TypedExpression Last(TypedExpression array, int fromEnd, ElementType? indexType) =>
        indexType switch
        {
            EnumerationType enumeration => new NumberLiteral(
                enumeration.Literals.Count,
                new DataType(enumeration),
                array.Span
            ),
            { Scalar: ScalarType.Boolean } => Build.Boolean(true, array.Span),
            _ => Build.Size(array, array.Type.Rank - fromEnd),
        };

    private static TypedExpression AsPosition(TypedExpression subscript, ElementType? indexType)
    {
        ElementType type = subscript.Type.Element;
        bool fits = indexType is null
            ? type.Scalar is ScalarType.Integer or ScalarType.Boolean or ScalarType.Enumeration
            : TypeRules.IsAssignable(type, indexType);
        if (!fits || subscript.Type.Rank > 1)
        {
            throw TypeRules.Mismatch(subscript, (indexType ?? PrimitiveType.Integer).Name, "A subscript");
        }

        SourceSpan span = subscript.Span;
        return type != PrimitiveType.Boolean
            ? subscript
            : Build.Map(
                [subscript],
                [subscript.Type.Rank],
                truth =>
                    Build.Operation(
                        Op.Add,
                        PrimitiveType.Integer,
                        span,
                        new BuiltinExpression(Builtin.Convert, truth, DataType.Integer, span),
                        Build.Integer(1, span)
                    ),
                span
            );
    }
}

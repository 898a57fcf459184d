using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>Types an expression, handing names, operators and calls on.</summary>
internal sealed class ExpressionTyper(Typer typer)
{
    public TypedExpression Type(ExpressionSyntax syntax, TypingScope scope)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        return syntax switch
        {
            NumberSyntax number => new NumberLiteral(
                number.Value,
                number.IsInteger ? DataType.Integer : DataType.Real,
                number.Span
            ),
            StringSyntax text => new StringLiteral(text.Value, text.Span),
            BooleanSyntax truth => Build.Boolean(truth.Value, truth.Span),
            EndSyntax => scope.End?.Invoke()
                ?? throw Misplaced("'end' can stand only in a subscript.", syntax, "Use size() here."),
            ReferenceSyntax reference => typer.References.Type(reference, scope),
            UnarySyntax unary => typer.Operators.Unary(unary.Sign, Type(unary.Operand, scope), scope, unary.Span),
            BinarySyntax binary => typer.Operators.Binary(
                binary.Sign,
                Type(binary.Left, scope),
                Type(binary.Right, scope),
                scope,
                binary.Span
            ),
            IfExpressionSyntax choice => Conditional(choice, scope),
            RangeSyntax range => Range(range, scope),
            ArraySyntax array => Array(array, scope),
            MatrixSyntax matrix => Matrix(matrix, scope),
            ComprehensionSyntax comprehension => typer.Iterators.Comprehension(comprehension, scope),
            CallSyntax call => Call(call, scope),
            PartialApplicationSyntax application => typer.Calls.PartialApplication(application, scope),
            TupleSyntax => throw Misplaced(
                "A list in parentheses can stand only to the left of a function call.",
                syntax,
                "For an array, use braces."
            ),
            _ => throw Misplaced(
                "':' can stand only as a subscript or a dimension.",
                syntax,
                "Give the range's bounds."
            ),
        };
    }

    public TypedExpression Type(ExpressionSyntax syntax, TypingScope scope, DataType wanted, string what) =>
        TypeRules.Coerce(Type(syntax, scope), wanted, what);

    private static EqSimException Misplaced(string message, ExpressionSyntax syntax, string hint) =>
        new(SemanticCodes.Misplaced, message, syntax.Span, hint);

    private static TypedExpression Concatenate(int dimension, IReadOnlyList<TypedExpression> parts, SourceSpan span)
    {
        var (values, type) = TypeRules.Unify(parts, "The parts of the matrix");
        return parts.Count == 1
            ? parts[0]
            : new BuiltinExpression(Builtin.Concatenate, [Build.Integer(dimension, span), .. values], type, span);
    }

    private TypedExpression Call(CallSyntax syntax, TypingScope scope)
    {
        using Budget.Level level = typer.Budget.Descend(syntax.Span);
        return typer.Calls.Value(syntax, scope);
    }

    private ConditionalExpression Conditional(IfExpressionSyntax syntax, TypingScope scope)
    {
        TypedExpression condition = Type(syntax.Condition, scope, DataType.Boolean, "The condition");
        var (branches, type) = TypeRules.Unify([Type(syntax.Then, scope), Type(syntax.Else, scope)], "The branches");
        return new ConditionalExpression(condition, branches[0], branches[1], type, syntax.Span);
    }

    private RangeExpression Range(RangeSyntax syntax, TypingScope scope)
    {
        ExpressionSyntax[] written = syntax.Step is null
            ? [syntax.Start, syntax.Stop]
            : [syntax.Start, syntax.Stop, syntax.Step];
        var (bounds, type) = TypeRules.Unify(
            [.. written.Select(bound => Type(bound, scope))],
            "The bounds of the range"
        );
        if (
            type.Rank > 0
            || !(
                type.IsNumeric
                || (syntax.Step is null && type.Element.Scalar is ScalarType.Boolean or ScalarType.Enumeration)
            )
        )
        {
            throw TypeRules.Mismatch(
                bounds[0],
                "a number, or without a step a Boolean or a literal",
                "A bound of a range"
            );
        }

        return new RangeExpression(bounds[0], bounds.ElementAtOrDefault(2), bounds[1], type.WithRank(1), syntax.Span);
    }

    private ArrayExpression Array(ArraySyntax syntax, TypingScope scope)
    {
        var (elements, type) = TypeRules.Unify(
            [.. syntax.Elements.Select(element => Type(element, scope))],
            "The elements of the array"
        );
        return new ArrayExpression(elements, type.WithRank(type.Rank + 1), syntax.Span);
    }

    /// <summary>Section 10.4.2.1.</summary>
    private TypedExpression Matrix(MatrixSyntax syntax, TypingScope scope)
    {
        List<List<TypedExpression>> rows =
        [
            .. syntax.Rows.Select(row => row.Select(element => Type(element, scope)).ToList()),
        ];
        int greatest = rows.Max(row => row.Max(element => element.Type.Rank));
        if (greatest == 0 && rows.TrueForAll(row => row.Count == rows[0].Count))
        {
            var (elements, type) = TypeRules.Unify([.. rows.SelectMany(row => row)], "The elements of the matrix");
            int width = rows[0].Count;
            return new ArrayExpression(
                [
                    .. rows.Select(
                        (_, row) =>
                            new ArrayExpression(
                                [.. Enumerable.Range(row * width, width).Select(i => elements[i])],
                                type.WithRank(1),
                                syntax.Span
                            )
                    ),
                ],
                type.WithRank(2),
                syntax.Span
            );
        }

        int rank = Math.Max(2, greatest);
        return Concatenate(
            1,
            [.. rows.Select(row => Concatenate(2, [.. row.Select(Promote)], syntax.Span))],
            syntax.Span
        );

        TypedExpression Promote(TypedExpression part) =>
            part.Type.Rank == rank
                ? part
                : new BuiltinExpression(Builtin.Promote, [part], part.Type.WithRank(rank), part.Span);
    }
}

using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Language.Typing;

/// <summary>Makes typed nodes from operands that are known to fit.</summary>
internal static class Build
{
    public static NumberLiteral Integer(int value, SourceSpan span) => new(value, DataType.Integer, span);

    /// <summary>One statement that stands for several.</summary>
    public static IfStatement Block(IReadOnlyList<TypedStatement> statements) =>
        new(Boolean(true, statements[0].Span), statements, [], statements[0].Span);

    public static NumberLiteral Boolean(bool value, SourceSpan span) => new(value ? 1 : 0, DataType.Boolean, span);

    /// <summary>What a variable holds before it is given a value.</summary>
    public static TypedExpression Zero(ElementType type, SourceSpan span) =>
        type switch
        {
            RecordType record => new RecordExpression(
                [
                    .. record.Fields.Select(field =>
                        Fill(Zero(field.Type.Element, span), [.. Enumerable.Repeat(Integer(0, span), field.Type.Rank)])
                    ),
                ],
                new DataType(type),
                span
            ),
            { Scalar: ScalarType.String } => new StringLiteral("", span),
            _ => new NumberLiteral(type is EnumerationType ? 1 : 0, new DataType(type), span),
        };

    public static TypedExpression Fill(TypedExpression value, IReadOnlyList<TypedExpression> sizes) =>
        sizes.Count == 0
            ? value
            : new BuiltinExpression(
                Builtin.Fill,
                [value, .. sizes],
                value.Type.WithRank(value.Type.Rank + sizes.Count),
                value.Span
            );

    public static TypedExpression Size(TypedExpression array, int dimension) =>
        new BuiltinExpression(Builtin.Size, [array, Integer(dimension, array.Span)], DataType.Integer, array.Span);

    public static TypedExpression Operation(
        Op op,
        ElementType type,
        SourceSpan span,
        params TypedExpression[] operands
    ) => new OperationExpression(op, operands, new DataType(type, operands.Max(operand => operand.Type.Rank)), span);

    public static TypedExpression OneTo(TypedExpression stop) =>
        new RangeExpression(Integer(1, stop.Span), null, stop, DataType.Integer.WithRank(1), stop.Span);

    /// <summary>Subscripts that are left out at the end keep their dimensions.</summary>
    public static TypedExpression Index(
        TypedExpression operand,
        IReadOnlyList<TypedExpression?> subscripts,
        SourceSpan span
    )
    {
        if (subscripts.Count == 0)
        {
            return operand;
        }

        TypedExpression?[] padded = [.. subscripts, .. new TypedExpression?[operand.Type.Rank - subscripts.Count]];
        DataType type = operand.Type.WithRank(padded.Count(subscript => subscript is null || subscript.Type.Rank > 0));
        if (
            operand is ComponentReference reference
            && reference.Steps[^1] is { Subscripts.Count: 0 } last
            && last.Rank == operand.Type.Rank
        )
        {
            return reference with
            {
                Steps = [.. reference.Steps.Take(reference.Steps.Count - 1), last with { Subscripts = padded }],
                Type = type,
            };
        }

        return new IndexExpression(operand, padded, type, span);
    }

    /// <summary>Null if there is no such field.</summary>
    public static TypedExpression? Field(TypedExpression record, string name, SourceSpan span)
    {
        IReadOnlyList<Field> fields = (record.Type.Element as RecordType)?.Fields ?? [];
        int index = TypeRules.IndexOf(fields, name);
        return index < 0
            ? null
            : record switch
            {
                RecordExpression constructed => constructed.Fields[index],
                ComponentReference reference => ComponentReference.To(
                    [
                        .. reference.Steps,
                        new ReferenceStep((Classes.ComponentNode)reference.Last.Class.Find(name)!, []),
                    ],
                    span
                ),
                _ => new FieldExpression(
                    record,
                    index,
                    fields[index].Type.WithRank(record.Type.Rank + fields[index].Type.Rank),
                    span
                ),
            };
    }

    /// <summary>
    /// Applies a function of some operands to their elements, over the given number of leading dimensions of each.
    /// </summary>
    public static TypedExpression Map(
        IReadOnlyList<TypedExpression> operands,
        IReadOnlyList<int> excess,
        Func<IReadOnlyList<TypedExpression>, TypedExpression> apply,
        SourceSpan span
    )
    {
        List<TypedExpression> arrays = [.. operands.Where((_, i) => excess[i] > 0)];
        if (arrays.Count == 0)
        {
            return apply(operands);
        }

        // Adding vectors of the same lengths has the sizes checked against one another.
        TypedExpression sized =
            arrays.Count == 1
                ? arrays[0]
                : arrays
                    .Select(array => Fill(Integer(0, span), [Size(array, 1)]))
                    .Aggregate((left, right) => Operation(Op.Add, PrimitiveType.Integer, span, left, right));
        var iterator = new Local("element", DataType.Integer);
        TypedExpression[] position = [new LocalExpression(iterator, span)];
        TypedExpression body = Map(
            [.. operands.Select((operand, i) => excess[i] > 0 ? Index(operand, position, span) : operand)],
            [.. excess.Select(rank => Math.Max(0, rank - 1))],
            apply,
            span
        );
        return new ReductionExpression(
            Reduction.Array,
            iterator,
            OneTo(Size(sized, 1)),
            body,
            body.Type.WithRank(body.Type.Rank + 1),
            span
        );
    }

    /// <summary>A function of the given inputs whose one output is an expression of them.</summary>
    public static TypedFunction Function(string name, IReadOnlyList<Local> inputs, TypedExpression value)
    {
        var output = new Local("result", value.Type);
        return Function(
            name,
            inputs,
            [output],
            [new AssignStatement(new LocalExpression(output, value.Span), value, value.Span)],
            value.Span
        );
    }

    /// <summary>A function whose locals take their sizes from what is assigned to them.</summary>
    public static TypedFunction Function(
        string name,
        IReadOnlyList<Local> inputs,
        IReadOnlyList<Local> outputs,
        IReadOnlyList<TypedStatement> body,
        SourceSpan span
    )
    {
        return new TypedFunction(
            name,
            inputs,
            outputs,
            () => new FunctionBody([.. inputs.Select(Input), .. outputs.Select(Output)], body),
            span
        );

        Declaration Input(Local local) => new(local, new TypedExpression?[local.Type.Rank], null, span);

        Declaration Output(Local local) =>
            Input(local) with
            {
                Value =
                    local.Type.Element is RecordType
                        ? Fill(
                            Zero(local.Type.Element, span),
                            [.. Enumerable.Repeat(Integer(0, span), local.Type.Rank)]
                        )
                        : null,
            };
    }

    public static FunctionExpression FunctionValue(
        TypedFunction function,
        IReadOnlyList<TypedExpression?> bound,
        SourceSpan span
    )
    {
        var type = new FunctionType(
            function.Name,
            [
                .. function
                    .Inputs.Where((_, i) => bound.Count == 0 || bound[i] is null)
                    .Select(input => new Field(input.Name, input.Type)),
            ],
            [.. function.Outputs.Select(output => new Field(output.Name, output.Type))]
        );
        return new FunctionExpression(function, bound, new DataType(type), span);
    }

    public static CallExpression Call(
        TypedFunction function,
        IReadOnlyList<TypedExpression> arguments,
        SourceSpan span
    ) =>
        new(
            FunctionValue(function, [], span),
            arguments,
            function.Outputs.Count > 0 ? function.Outputs[0].Type : TypeRules.Nothing,
            span
        );
}

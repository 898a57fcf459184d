using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// Writes values that are known at translation, such as the constants that functions read, as literals of the typed
/// tree.
/// </summary>
internal sealed class Literals(ExprPool pool, InstanceTree tree, IEvaluator evaluator, ParameterEvaluator parameters)
{
    /// <summary>
    /// The literal is shared by all elements of the arrays around the constant, so it must be the same in all.
    /// </summary>
    public TypedExpression Of(ComponentReference constant)
    {
        List<SymbolicValue> values =
        [
            .. tree.AllHolding(constant.Steps[0].Component.Owner)
                .DefaultIfEmpty(tree.Top)
                .Select(scope =>
                    evaluator
                        .Evaluate(constant, new Activation(scope))
                        .Map(scalar => parameters.TryEvaluate(scalar) ?? scalar)
                ),
        ];
        return values.TrueForAll(value =>
            value.Sizes.SequenceEqual(values[0].Sizes) && value.Scalars().SequenceEqual(values[0].Scalars())
        )
            ? Of(values[0], constant.Type, constant.Span)
            : throw new EqSimException(
                SemanticCodes.UnsupportedConstruct,
                $"'{constant.Last.Name}' differs between the elements of an array, which is not supported here yet.",
                constant.Span,
                "Pass it to the function as an argument."
            );
    }

    public TypedExpression Of(SymbolicValue whole, DataType wholeType, SourceSpan span)
    {
        return Write(whole, wholeType);

        TypedExpression Write(SymbolicValue value, DataType type)
        {
            if (value.Array is { } array)
            {
                return array.Elements.Length == 0
                    ? Build.Fill(
                        Build.Zero(type.Element, span),
                        [.. array.Sizes.Select(size => Build.Integer(size, span))]
                    )
                    : new ArrayExpression(
                        [
                            .. Enumerable
                                .Range(0, array.Sizes[0])
                                .Select(i => Write(ValueShapes.Slice(value, 1, i), type.WithRank(type.Rank - 1))),
                        ],
                        type,
                        span
                    );
            }

            if (type.Element is RecordType record)
            {
                return new RecordExpression(
                    [.. value.Fields!.Select((field, i) => Write(field, record.Fields[i].Type))],
                    type,
                    span
                );
            }

            Expr known = parameters.Require(value.Scalar, span, "This value");
            return known.Op == Op.Text
                ? new StringLiteral(pool.Strings[known.Value], span)
                : new NumberLiteral(known.Value, type, span);
        }
    }
}

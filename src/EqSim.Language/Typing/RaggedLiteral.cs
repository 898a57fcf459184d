using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Typing;

/// <summary>Pads an array of records that a function's text spells out, or that it reads as a constant.</summary>
internal sealed class RaggedLiteral
{
    // Each variable of this pool stands for the scalar at its position in the list.
    private readonly ExprPool pool = new();
    private readonly List<TypedExpression> scalars = [];
    private bool hasKnownSizes = true;

    /// <summary>Null unless the node's own form shows that its records differ in size.</summary>
    public static TypedExpression? TryPad(TypedExpression node)
    {
        if (node is not (ArrayExpression or RecordExpression) || !PaddedRecordType.MayBeRagged(node.Type))
        {
            return null;
        }

        var literal = new RaggedLiteral();
        SymbolicValue value = literal.Read(node);
        return literal.hasKnownSizes && Padding.IsRagged(value, node.Type)
            ? literal.Write(
                new Padding(literal.pool).Pad(value, node.Type, node.Span),
                PaddedRecordType.Of(node.Type),
                node.Span
            )
            : null;
    }

    private SymbolicValue Read(TypedExpression node)
    {
        switch (node)
        {
            case RecordExpression record:
                return SymbolicValue.Record([.. record.Fields.Select(Read)]);
            case ArrayExpression array:
                SymbolicValue[] items = [.. array.Elements.Select(Read)];
                hasKnownSizes &= Array.TrueForAll(items, item => item.Sizes.SequenceEqual(items[0].Sizes));
                return hasKnownSizes
                    ? ValueShapes.Stack([items.Length], items, node.Type.Rank - 1, node.Span)
                    : default;
            case BuiltinExpression { Builtin: Builtin.Fill } fill
                when fill.Arguments.Skip(1).All(size => size is NumberLiteral):
                return ValueShapes.Fill(
                    Read(fill.Arguments[0]),
                    [.. fill.Arguments.Skip(1).Select(size => (int)((NumberLiteral)size).Value)],
                    node.Span
                );
            default:
                hasKnownSizes &= node.Type is { Rank: 0, Element: not RecordType };
                scalars.Add(node);
                return pool.Variable(scalars.Count - 1);
        }
    }

    private TypedExpression Write(SymbolicValue value, DataType type, SourceSpan span)
    {
        if (value.Array is { } array)
        {
            DataType inner = type.WithRank(type.Rank - 1);
            return array.Elements.Length == 0
                ? Build.Fill(Build.Zero(type.Element, span), [.. array.Sizes.Select(size => Build.Integer(size, span))])
                : new ArrayExpression(
                    [
                        .. Enumerable
                            .Range(0, array.Sizes[0])
                            .Select(i => Write(ValueShapes.Slice(value, 1, i), inner, span)),
                    ],
                    type,
                    span
                );
        }

        return type.Element is RecordType record
                ? new RecordExpression(
                    [.. value.Fields!.Select((field, i) => Write(field, record.Fields[i].Type, span))],
                    type,
                    span
                )
            : value.Scalar.Op == Op.Variable ? scalars[value.Scalar.Index]
            : value.Scalar.Op == Op.Text ? new StringLiteral("", span)
            : new NumberLiteral(value.Scalar.Value, type, span);
    }
}

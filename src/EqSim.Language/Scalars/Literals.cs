using EqSim.Equations;
using EqSim.Equations.Tree;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Writes values that are known at translation, such as the constants that functions read, as literals of the typed tree.</summary>
internal static class Literals
{
    public static TypedExpression Of(ComponentReference constant, Translation translation) =>
        Of(translation.Scalariser.Evaluate(constant, new Activation(translation.Tree.Top)), constant.Type, constant.Span, translation);

    public static TypedExpression Of(Value whole, DataType wholeType, SourceSpan span, Translation translation)
    {
        return Write(whole, wholeType);

        TypedExpression Write(Value value, DataType type)
        {
            if (value.Array is { } array)
            {
                return array.Elements.Length == 0
                    ? Build.Fill(Build.Zero(type.Element, span), [.. array.Sizes.Select(size => Build.Integer(size, span))])
                    : new ArrayExpression([.. Enumerable.Range(0, array.Sizes[0])
                        .Select(i => Write(Shapes.Slice(value, 1, i), type.WithRank(type.Rank - 1)))], type, span);
            }

            if (type.Element is RecordType record)
            {
                return new RecordExpression([.. value.Fields!.Select((field, i) => Write(field, record.Fields[i].Type))], type, span);
            }

            Expr known = translation.Parameters.Require(value.Scalar, span, "This value");
            return known.Op == Op.Text ? new StringLiteral(translation.Pool.Strings[known.Value], span) : new NumberLiteral(known.Value, type, span);
        }
    }
}

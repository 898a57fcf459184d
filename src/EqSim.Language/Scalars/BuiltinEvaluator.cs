using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>The built-in functions, on symbolic values.</summary>
internal sealed class BuiltinEvaluator(Translation translation)
{
    private readonly ExprPool pool = translation.Pool;

    public static Value Fill(Value value, int[] sizes, SourceSpan span)
    {
        int count = Shapes.Count([.. sizes, .. value.Sizes], span);
        Value[] pattern = value.Elements;
        return Value.Of([.. sizes, .. value.Sizes], [.. Enumerable.Range(0, count).Select(offset => pattern[offset % pattern.Length])]);
    }

    public Value Evaluate(BuiltinExpression node, Activation frame)
    {
        Scalariser scalariser = translation.Scalariser;
        IReadOnlyList<TypedExpression> written = node.Arguments;
        switch (node.Builtin)
        {
            case Builtin.Size:
                return written.Count == 1
                    ? Value.Vector(SizesOf(written[0], frame).Select(size => pool.Constant(size)))
                    : SizeOf(node, frame);
            case Builtin.Sum or Builtin.Product or Builtin.Min or Builtin.Max when translation.Tables.Total(OperationOf(node), written[0], frame) is { IsNone: false } total:
                return total;
            case Builtin.NoEvent:
                return scalariser.Evaluate(written[0], frame, hasEvents: false);
            case Builtin.Fill:
                return Fill(scalariser.Evaluate(written[0], frame), [.. written.Skip(1).Select(size => scalariser.Size(size, frame))], node.Span);
            case Builtin.Identity:
                int order = scalariser.Size(written[0], frame);
                return Matrices.Make(order, order, (row, column) => pool.Constant(row == column), node.Span);
            case Builtin.Linspace:
                return Linspace(node, frame);
            case Builtin.MatrixPower:
                return Matrices.Power(translation, scalariser.Evaluate(written[0], frame),
                    scalariser.Known(written[1], frame, "The power of a matrix"), node.Span);
            default:
                return Apply(node, scalariser.All(written, frame), frame);
        }
    }

    public int[] SizesOf(TypedExpression array, Activation frame) =>
        (array is ComponentReference reference
            ? translation.References.Read(reference, frame, ReadMode.Shape)
            : translation.Scalariser.Invariant(array, frame)).Sizes;

    /// <summary>Reduces scalars; section 10.3.4 gives the results for none.</summary>
    public Expr Combine(Op op, IReadOnlyList<Expr> operands, ElementType type)
    {
        var (least, greatest) = type switch
        {
            EnumerationType enumeration => (1, enumeration.Literals.Count),
            { Scalar: ScalarType.Boolean } => (0, 1),
            { Scalar: ScalarType.Integer } => (-int.MaxValue, int.MaxValue),
            _ => (-double.MaxValue, double.MaxValue),
        };
        return operands.Count > 0
            ? pool.Reduce(op, operands)
            : pool.Constant(op switch { Op.Add => 0, Op.Multiply => 1, Op.Min => greatest, _ => least });
    }

    private static Op OperationOf(BuiltinExpression reduction) =>
        reduction.Builtin switch { Builtin.Sum => Op.Add, Builtin.Product => Op.Multiply, Builtin.Min => Op.Min, _ => Op.Max };

    private static Value Reshape(BuiltinExpression node, Value value)
    {
        int[] sizes = value.Sizes;
        int[] result = node.Builtin switch
        {
            Builtin.Vector => [value.Elements.Length],
            _ => [.. sizes.Concat(Enumerable.Repeat(1, node.Type.Rank)).Take(node.Type.Rank)],
        };
        bool fits = node.Builtin == Builtin.Vector ? sizes.Count(size => size > 1) <= 1 : sizes.Skip(node.Type.Rank).All(size => size == 1);
        return fits ? Value.Of(result, value.Elements) : throw new EqSimException(SemanticCodes.SizeMismatch,
            $"An array of size {Shapes.Describe(sizes)} cannot become a {node.Builtin.ToString().ToLowerInvariant()}.", node.Span,
                "Only dimensions of size 1 can be dropped.");
    }

    private Value Apply(BuiltinExpression node, Value[] arguments, Activation frame) => node.Builtin switch
    {
        Builtin.Div or Builtin.Mod or Builtin.Rem => Divide(node, arguments[0].Scalar, arguments[1].Scalar, frame),
        Builtin.Convert => node.Type.Element is EnumerationType enumeration ? ToLiteral(arguments[0].Scalar, enumeration, node.Span) : arguments[0],
        Builtin.String or Builtin.FormattedString => translation.Calls.Helper(
            $"{node.Builtin}.{node.Arguments[0].Type}", [.. arguments.Select((argument, i) => (argument.Scalar, node.Arguments[i].Type))], inputs =>
                node with { Arguments = inputs }),
        Builtin.Concatenate => Matrices.Concatenate((int)arguments[0].Scalar.Value - 1, arguments.AsSpan(1).ToArray(), node.Span),
        Builtin.Promote or Builtin.Scalar or Builtin.Vector or Builtin.Matrix => Reshape(node, arguments[0]),
        Builtin.Sum or Builtin.Product or Builtin.Min or Builtin.Max => Combine(OperationOf(node), arguments[0].Scalars(), node.Type.Element),
        _ => Matrices.Apply(translation, node.Builtin, arguments, node.Span),
    };

    private Expr ToLiteral(Expr position, EnumerationType type, SourceSpan span) =>
        !position.IsConstant ? translation.Calls.CheckedPosition(position, type.Literals.Count, span)
        : position.Value >= 1 && position.Value <= type.Literals.Count ? position
        : throw new EqSimException(SemanticCodes.SubscriptOutOfRange, $"'{type.Name}' has no literal number {position}.", span,
            "Literals count from 1.");

    /// <summary>Section 3.7.2.</summary>
    private Expr Divide(BuiltinExpression node, Expr dividend, Expr divisor, Activation frame)
    {
        Expr quotient = pool.Apply(node.Builtin == Builtin.Mod ? Op.Floor : Op.Truncate, dividend / divisor);
        quotient = frame.HasEvents && node.Type.Element == PrimitiveType.Real ? pool.Apply(Op.Event, quotient) : quotient;
        return node.Builtin == Builtin.Div ? quotient : dividend - (quotient * divisor);
    }

    private Expr SizeOf(BuiltinExpression node, Activation frame)
    {
        TypedExpression array = node.Arguments[0];
        double dimension = translation.Scalariser.Known(node.Arguments[1], frame, "A dimension");
        if (dimension < 1 || dimension > array.Type.Rank)
        {
            throw new EqSimException(SemanticCodes.SubscriptOutOfRange,
                $"An array of type {array.Type} has no dimension {ExprPrinter.Number(dimension)}.", node.Span, "Dimensions count from 1.");
        }

        var reference = array as ComponentReference;
        return (reference is null ? null : translation.Tables.SizeOf(reference, (int)dimension, frame))
            ?? pool.Constant(reference is not null && translation.References.WholeSlot(reference, frame) is { } slot
                ? translation.Tree.SizeOf(slot, (int)dimension - 1)
                : SizesOf(array, frame)[(int)dimension - 1]);
    }

    private Value Linspace(BuiltinExpression node, Activation frame)
    {
        Expr first = translation.Scalariser.Evaluate(node.Arguments[0], frame).Scalar,
            last = translation.Scalariser.Evaluate(node.Arguments[1], frame).Scalar;
        int count = Shapes.Count([translation.Scalariser.Size(node.Arguments[2], frame)], node.Span);
        return count >= 2
            ? Value.Vector(Enumerable.Range(0, count).Select(i => first + ((last - first) * pool.Constant(i) / pool.Constant(count - 1))))
            : throw new EqSimException(SemanticCodes.SizeMismatch, "'linspace' needs at least two points.", node.Span, "Check its third argument.");
    }
}

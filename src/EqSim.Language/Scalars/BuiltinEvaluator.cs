using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>The built-in functions, on symbolic values.</summary>
internal sealed class BuiltinEvaluator(
    ExprPool pool,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    SizeEvaluator arraySizes,
    RosterLoops rosterLoops,
    CallNodes callNodes,
    SymbolicMatrices matrices,
    WholeArrays wholeArrays,
    WholeMatrices wholeMatrices
)
{
    public SymbolicValue Evaluate(BuiltinExpression node, Activation frame)
    {
        IReadOnlyList<TypedExpression> written = node.Arguments;
        switch (node.Builtin)
        {
            case Builtin.Size:
                return written.Count == 1
                    ? SymbolicValue.Vector(arraySizes.Of(written[0], frame).Select(size => pool.Constant(size)))
                    : SizeOf(node, frame);
            case Builtin.Sum
            or Builtin.Product
            or Builtin.Min
            or Builtin.Max when rosterLoops.Total(OperationOf(node), written[0], frame) is { IsNone: false } total:
                return total;
            case Builtin.MatrixProduct when rosterLoops.Product(node, frame) is { IsNone: false } product:
                return product;
            case Builtin.NoEvent:
                return evaluator.Evaluate(written[0], frame, hasEvents: false);
            case Builtin.Fill:
                return wholeArrays.Fill(
                    evaluator.Evaluate(written[0], frame),
                    [.. written.Skip(1).Select(size => parameters.Size(size, frame))],
                    frame,
                    node.Span
                );
            case Builtin.Identity:
                return Identity(parameters.Size(written[0], frame), node.Span);
            case Builtin.MatrixProduct when IsDiagonal(written[0]) || IsDiagonal(written[1]):
                return MultiplyWithDiagonal(node, frame);
            case Builtin.Linspace:
                return Linspace(node, frame);
            case Builtin.MatrixPower:
                return matrices.Power(
                    evaluator.Evaluate(written[0], frame),
                    parameters.Known(written[1], frame, "The power of a matrix"),
                    node.Span
                );
            default:
                return Apply(node, evaluator.All(written, frame), frame);
        }
    }

    private static Op OperationOf(BuiltinExpression reduction) =>
        reduction.Builtin switch
        {
            Builtin.Sum => Op.Add,
            Builtin.Product => Op.Multiply,
            Builtin.Min => Op.Min,
            _ => Op.Max,
        };

    private static bool IsDiagonal(TypedExpression matrix) =>
        matrix is BuiltinExpression { Builtin: Builtin.Diagonal or Builtin.Identity };

    private SymbolicValue Identity(int order, SourceSpan span) =>
        SymbolicMatrices.Make(order, order, (row, column) => pool.Constant(row == column), span);

    /// <summary>Along an axis this works element by element, and the matrix is never made.</summary>
    private SymbolicValue MultiplyWithDiagonal(BuiltinExpression product, Activation frame)
    {
        bool isLeft = IsDiagonal(product.Arguments[0]);
        var matrix = (BuiltinExpression)product.Arguments[isLeft ? 0 : 1];
        bool isIdentity = matrix.Builtin == Builtin.Identity;

        // The operands are evaluated from left to right, as those of any product.
        SymbolicValue other = isLeft ? default : evaluator.Evaluate(product.Arguments[0], frame);
        SymbolicValue diagonal = isIdentity ? pool.One : evaluator.Evaluate(matrix.Arguments[0], frame);
        int order = isIdentity ? parameters.Size(matrix.Arguments[0], frame) : diagonal.Sizes[0];
        other = isLeft ? evaluator.Evaluate(product.Arguments[1], frame) : other;

        int dimension = isLeft ? 0 : other.Sizes.Length - 1;
        if (
            other.Layout?.IsAxis(dimension) == true
            && other.Sizes[dimension] == order
            && (isIdentity || diagonal.Layout is not null)
        )
        {
            return wholeMatrices.Scale(other, dimension, diagonal, product.Span);
        }

        SymbolicValue full = isIdentity
            ? Identity(order, matrix.Span)
            : matrices.Apply(Builtin.Diagonal, [diagonal], matrix.Span);
        return matrices.Apply(Builtin.MatrixProduct, isLeft ? [full, other] : [other, full], product.Span);
    }

    private SymbolicValue Reshape(BuiltinExpression node, SymbolicValue value)
    {
        int[] sizes = value.Sizes;
        int[] result = node.Builtin switch
        {
            Builtin.Vector => [ValueShapes.CountInSets(sizes, node.Span)],
            _ => [.. sizes.Concat(Enumerable.Repeat(1, node.Type.Rank)).Take(node.Type.Rank)],
        };
        bool fits =
            node.Builtin == Builtin.Vector
                ? sizes.Count(size => size > 1) <= 1
                : sizes.Skip(node.Type.Rank).All(size => size == 1);
        return fits && value.Layout is not null ? wholeMatrices.Reshape(value, result, node.Span)
            : fits ? SymbolicValue.Of(result, value.Elements)
            : throw new EqSimException(
                SemanticCodes.SizeMismatch,
                $"An array of size {ValueShapes.Describe(sizes)} cannot become a {node.Builtin.ToString().ToLowerInvariant()}.",
                node.Span,
                "Only dimensions of size 1 can be dropped."
            );
    }

    private SymbolicValue Apply(BuiltinExpression node, SymbolicValue[] arguments, Activation frame) =>
        node.Builtin switch
        {
            Builtin.Div or Builtin.Mod or Builtin.Rem => Divide(node, arguments[0].Scalar, arguments[1].Scalar, frame),
            Builtin.Convert => node.Type.Element is EnumerationType enumeration
                ? ToLiteral(arguments[0].Scalar, enumeration, node.Span)
                : arguments[0],
            Builtin.String or Builtin.FormattedString => callNodes.Helper(
                $"{node.Builtin}.{node.Arguments[0].Type}",
                [.. arguments.Select((argument, i) => (argument.Scalar, node.Arguments[i].Type))],
                inputs => node with { Arguments = inputs }
            ),
            Builtin.Concatenate => matrices.Concatenate(
                (int)arguments[0].Scalar.Value - 1,
                arguments.AsSpan(1).ToArray(),
                node.Span
            ),
            Builtin.Promote or Builtin.Scalar or Builtin.Vector or Builtin.Matrix => Reshape(node, arguments[0]),
            Builtin.Sum or Builtin.Product or Builtin.Min or Builtin.Max when arguments[0].Layout is not null =>
                wholeArrays.Total(OperationOf(node), arguments[0]),
            Builtin.Sum or Builtin.Product or Builtin.Min or Builtin.Max => Totals.Combine(
                pool,
                OperationOf(node),
                arguments[0].Scalars(),
                node.Type.Element
            ),
            _ => matrices.Apply(node.Builtin, arguments, node.Span),
        };

    private Expr ToLiteral(Expr position, EnumerationType type, SourceSpan span) =>
        !position.IsConstant ? callNodes.CheckedPosition(position, type.Literals.Count, span)
        : position.Value >= 1 && position.Value <= type.Literals.Count ? position
        : throw new SubscriptOutOfRangeException(
            $"'{type.Name}' has no literal number {position}.",
            span,
            "Literals count from 1."
        );

    /// <summary>Section 3.7.2.</summary>
    private Expr Divide(BuiltinExpression node, Expr dividend, Expr divisor, Activation frame)
    {
        Expr quotient = pool.Apply(node.Builtin == Builtin.Mod ? Op.Floor : Op.Truncate, dividend / divisor);
        quotient =
            frame.HasEvents && node.Type.Element == PrimitiveType.Real ? pool.Apply(Op.Event, quotient) : quotient;
        return node.Builtin == Builtin.Div ? quotient : dividend - (quotient * divisor);
    }

    private Expr SizeOf(BuiltinExpression node, Activation frame)
    {
        TypedExpression array = node.Arguments[0];
        double dimension = parameters.Known(node.Arguments[1], frame, "A dimension");
        if (dimension < 1 || dimension > array.Type.Rank)
        {
            throw new SubscriptOutOfRangeException(
                $"An array of type {array.Type} has no dimension {ExprPrinter.Number(dimension)}.",
                node.Span,
                "Dimensions count from 1."
            );
        }

        return arraySizes.Of(array, (int)dimension, frame);
    }

    private SymbolicValue Linspace(BuiltinExpression node, Activation frame)
    {
        Expr first = evaluator.Evaluate(node.Arguments[0], frame).Scalar;
        Expr last = evaluator.Evaluate(node.Arguments[1], frame).Scalar;
        int count = parameters.Size(node.Arguments[2], frame);
        Expr After(Expr steps) => first + ((last - first) * steps / pool.Constant(count - 1));
        if (wholeArrays.AxesFor([count], frame) is { } axes)
        {
            return wholeArrays.Tabulate([count], axes, at => After(at[0] - pool.One), node.Span);
        }

        return ValueShapes.Count([count], node.Span) >= 2
            ? SymbolicValue.Vector(Enumerable.Range(0, count).Select(i => After(pool.Constant(i))))
            : throw new EqSimException(
                SemanticCodes.SizeMismatch,
                "'linspace' needs at least two points.",
                node.Span,
                "Check its third argument."
            );
    }
}

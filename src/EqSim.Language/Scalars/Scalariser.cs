using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Evaluates a typed expression to scalar expressions, in one instance.</summary>
internal sealed class Scalariser(
    ExprPool pool,
    Budget budget,
    ParameterEvaluator parameters,
    ReferenceEvaluator references,
    SubscriptEvaluator subscripts,
    InvariantEvaluator invariants,
    RowArrays rowArrays,
    FunctionFrames frames,
    ReductionEvaluator reductions,
    BuiltinEvaluator builtins,
    ModelOperatorEvaluator modelOperators,
    ICallEvaluator calls,
    CallNodes callNodes,
    Indexer indexer,
    WholeArrays wholeArrays,
    AxisSubscripts axisSubscripts,
    IteratorConditions iteratorConditions
) : IEvaluator
{
    public SymbolicValue Evaluate(TypedExpression node, Activation frame)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        SymbolicValue value = node switch
        {
            ComponentReference reference => references.Read(reference, frame, ReadMode.Value),
            OperationExpression operation => Operate(operation, frame),
            NumberLiteral number => pool.Constant(number.Value),
            LocalExpression local => frames.Read(local.Local, frame),
            StringLiteral text => pool.Text(text.Value),
            ModelOperation operation => modelOperators.Evaluate(operation, frame),
            BuiltinExpression builtin => builtins.Evaluate(builtin, frame),
            ConditionalExpression choice => Choose(choice, frame),
            ArrayExpression array => ValueShapes.Stack(
                [array.Elements.Count],
                this.All(array.Elements, frame),
                array.Type.Rank - 1,
                array.Span
            ),
            RangeExpression range => Range(range, frame),
            IndexExpression index => Index(index, frame),
            FieldExpression field => Field(invariants.Evaluate(field.Operand, frame), field),
            RecordExpression record => SymbolicValue.Record(this.All(record.Fields, frame)),
            ReductionExpression reduction => reductions.Evaluate(reduction, frame),
            CallExpression call => calls.Evaluate(call, frame)[0],
            FunctionExpression function => new FunctionValue(
                function.Function,
                function.Bound.Count == 0
                    ? new SymbolicValue[function.Function.Inputs.Count]
                    : this.All(function.Bound, frame)
            ),
            _ => throw new ArgumentOutOfRangeException(
                nameof(node),
                node.GetType().Name,
                "Not a node of the typed tree."
            ),
        };
        budget.Spend(
            value.Array is { } made && node is not (LocalExpression or ComponentReference) ? 1 + made.Stored.Length : 1,
            node.Span
        );
        return value;
    }

    private static string Joined(string left, string right, SourceSpan span) =>
        left.Length + right.Length <= Execution.Values.Texts.Longest
            ? left + right
            : throw new EqSimException(LimitCodes.TooLarge, Execution.Values.Texts.TooLong, span);

    private SymbolicValue Field(SymbolicValue record, FieldExpression field) =>
        record.Layout is { } layout
            ? wholeArrays.Tabulate(
                layout.Sizes,
                layout.Axes,
                at => wholeArrays.At(record, at).Fields![field.Field],
                field.Span
            )
        : record.Array is { } array
            ? ValueShapes.Stack(
                array.Sizes,
                Array.ConvertAll(array.Elements, element => element.Fields![field.Field]),
                field.Type.Rank - array.Sizes.Length,
                field.Span
            )
        : record.Fields![field.Field];

    private SymbolicValue EvaluateIf(Expr condition, bool holds, TypedExpression node, Activation frame)
    {
        frame.Choices.Add((condition, holds));
        try
        {
            return Evaluate(node, frame);
        }
        finally
        {
            frame.Choices.RemoveAt(frame.Choices.Count - 1);
        }
    }

    private SymbolicValue Operate(OperationExpression node, Activation frame)
    {
        SymbolicValue left = Evaluate(node.Operands[0], frame);

        // Section 3.3 allows this, and models rely on it in "i > 1 and x[i - 1] > 0".
        if (node is { Op: Op.And or Op.Or, Type.Rank: 0 } && left.Scalar.Is(node.Op == Op.Or ? 1 : 0))
        {
            return left;
        }

        SymbolicValue right =
            node is { Op: Op.And or Op.Or, Type.Rank: 0 }
                ? EvaluateIf(left.Scalar, node.Op == Op.And, node.Operands[1], frame)
            : node.Operands.Count > 1 ? Evaluate(node.Operands[1], frame)
            : default;
        return node.Type.Rank == 0
            ? Apply(node, left.Scalar, right.Scalar, frame)
            : ApplyToArrays(node, left, right, frame);
    }

    private SymbolicValue ApplyToArrays(
        OperationExpression node,
        SymbolicValue left,
        SymbolicValue right,
        Activation frame
    )
    {
        if (left.Array is not null && right.Array is not null && !ValueShapes.Agree(left.Sizes, right.Sizes))
        {
            throw ValueShapes.Mismatch("The operands", left.Sizes, right.Sizes, node.Span);
        }

        if (left.Layout is not null || right.Layout is not null)
        {
            return wholeArrays.Combine(
                left,
                right,
                (first, second) => Apply(node, first.Scalar, second.Scalar, frame),
                node.Span
            );
        }

        ArrayValue shaped = left.Array ?? right.Array!;
        var results = new SymbolicValue[shaped.Elements.Length];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = Apply(
                node,
                (left.Array?.Elements[i] ?? left).Scalar,
                (right.Array?.Elements[i] ?? right).Scalar,
                frame
            );
        }

        return SymbolicValue.Of(shaped.Sizes, results);
    }

    private Expr ApplyToStrings(OperationExpression node, Expr left, Expr right) =>
        node.Op == Op.Add && left.Op == Op.Text && right.Op == Op.Text
            ? pool.Text(Joined(pool.Strings[left.Value], pool.Strings[right.Value], node.Span))
            : callNodes.Helper(
                node.Op == Op.Add ? "concatenate" : $"string{node.Op}",
                [(left, DataType.String), (right, DataType.String)],
                inputs => Build.Operation(node.Op, node.Type.Element, node.Span, inputs)
            );

    private Expr Apply(OperationExpression node, Expr left, Expr? right, Activation frame)
    {
        ElementType operandType = node.Operands[0].Type.Element;
        if (operandType == PrimitiveType.String && node.Op is not (Op.Equal or Op.NotEqual))
        {
            return ApplyToStrings(node, left, right!);
        }

        // A function's Integer result can change between events, but not once it has been rounded (section 3.8.4).
        if (
            frame.HasEvents
            && node.Op.IsRounding()
            && operandType == PrimitiveType.Integer
            && VariabilityRules.Of(node.Operands[0]) == Variability.Continuous
        )
        {
            return StepwiseResults.WithEvents(left, operandType);
        }

        Expr result = right is null ? pool.Apply(node.Op, left) : pool.Apply(node.Op, left, right);
        bool mayJump =
            frame.HasEvents
            && (node.Op is Op.Less or Op.LessOrEqual || node.Op.IsRounding())
            && (operandType == PrimitiveType.Real || node.Operands[^1].Type.Element == PrimitiveType.Real);
        return iteratorConditions.Normalise(mayJump ? pool.Apply(Op.Event, result) : result);
    }

    /// <summary>
    /// A condition on parameters stays, so that they can be set later, unless it guards an error or a derivative.
    /// </summary>
    private SymbolicValue Choose(ConditionalExpression node, Activation frame)
    {
        Expr condition = Evaluate(node.Condition, frame).Scalar;
        if (!condition.IsConstant)
        {
            try
            {
                SymbolicValue then = EvaluateIf(condition, holds: true, node.Then, frame);
                SymbolicValue otherwise = EvaluateIf(condition, holds: false, node.Else, frame);
                Expr? known =
                    ShapesModel(then) || ShapesModel(otherwise) ? parameters.TryResolve(condition, frame) : null;
                return known is { IsConstant: true }
                    ? (known.IsZero ? otherwise : then)
                    : ValueShapes.Choose(known ?? condition, then, otherwise, node.Span);
            }
            catch (EqSimException)
            {
                if (!frame.MayEvaluate || parameters.TrySettle(condition, frame) is not { } known)
                {
                    throw;
                }

                condition = known;
            }
        }

        return Evaluate(condition.IsZero ? node.Else : node.Then, frame);

        // A choice of method among functions is made now, because those not chosen may lack derivatives.
        bool ShapesModel(SymbolicValue value) =>
            value
                .StoredScalars()
                .Exists(scalar =>
                    scalar.Has(Contents.Der)
                    || (
                        scalar.Has(Contents.Call)
                        && frame.HasEvents
                        && node.Condition is OperationExpression { Operands: [{ Type.Element: EnumerationType }, _] }
                    )
                );
    }

    /// <summary>Section 10.4.2.2, with a margin for the rounding of a Real step.</summary>
    private SymbolicValue Range(RangeExpression node, Activation frame)
    {
        const string What = "A bound of a range";
        const double Margin = 1e-14;
        double start = parameters.Known(node.Start, frame, What);
        double stop = parameters.Known(node.Stop, frame, What);
        double step = node.Step is null ? 1 : parameters.Known(node.Step, frame, What);
        if (step == 0)
        {
            throw new EqSimException(
                SemanticCodes.SizeMismatch,
                "The step of a range cannot be zero.",
                node.Span,
                "The step is the middle of the three numbers."
            );
        }

        double steps = (stop - start) / step;
        double count = Math.Max(
            0,
            Math.Floor(steps + (node.Type.Element == PrimitiveType.Real ? Margin * Math.Max(1, Math.Abs(steps)) : 0))
                + 1
        );
        int[] sizes = [(int)Math.Min(count, int.MaxValue)];
        if (wholeArrays.AxesFor(sizes, frame) is { } axes)
        {
            // Whole numbers are exact in any order, and this one leaves a plain iterator for 1:n.
            return wholeArrays.Tabulate(
                sizes,
                axes,
                at =>
                    node.Type.Element == PrimitiveType.Real
                        ? pool.Constant(start) + (step * (at[0] - pool.One))
                        : (step * at[0]) + pool.Constant(start - step),
                node.Span
            );
        }

        return SymbolicValue.Vector(
            Enumerable.Range(0, ValueShapes.Count(sizes, node.Span)).Select(i => pool.Constant(start + (i * step)))
        );
    }

    private SymbolicValue Index(IndexExpression node, Activation frame)
    {
        if (node.Subscripts[0] is { Type.Rank: 0 } position && rowArrays.RosterOf(node.Operand, frame) is not null)
        {
            return Evaluate(RowArrays.RestOf(node, position), frame);
        }

        SymbolicValue array = invariants.Evaluate(node.Operand, frame);
        SymbolicValue[] positions = subscripts.PositionsOf(array.Sizes, node.Subscripts, frame);
        if (array.Layout is not null || axisSubscripts.AnyHasIterators(positions))
        {
            return axisSubscripts.Select(
                array.Layout ?? indexer.PlainLayout(array.Sizes, node.Span),
                positions,
                (offset, onAxes) => wholeArrays.StoredAt(array.Array!, offset, onAxes),
                innerRank: 0,
                mayList: true,
                frame,
                node.Span
            );
        }

        SymbolicValue[] elements = array.Elements;
        return subscripts.Select(
            array.Sizes,
            positions,
            offset => elements[offset],
            0,
            node.Span,
            node.Type.Element is not RecordType
        );
    }
}

using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Evaluates a typed expression to scalar expressions, in one instance.</summary>
internal sealed class Scalariser(Translation translation)
{
    private readonly ExprPool pool = translation.Pool;
    private readonly Budget budget = translation.Budget;
    private readonly Dictionary<TypedExpression, bool> isInvariant = new(Identity<TypedExpression>.Comparer);

    public Value Evaluate(TypedExpression node, Activation frame)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        Value value = node switch
        {
            ComponentReference reference => translation.References.Read(reference, frame, ReadMode.Value),
            OperationExpression operation => Operate(operation, frame),
            NumberLiteral number => pool.Constant(number.Value),
            LocalExpression local => Read(local.Local, frame),
            StringLiteral text => pool.Text(text.Value),
            ModelOperation operation => translation.ModelOperators.Evaluate(operation, frame),
            BuiltinExpression builtin => translation.Builtins.Evaluate(builtin, frame),
            ConditionalExpression choice => Choose(choice, frame),
            ArrayExpression array => Shapes.Stack([array.Elements.Count], All(array.Elements, frame), array.Type.Rank - 1, array.Span),
            RangeExpression range => Range(range, frame),
            IndexExpression index => Index(index, frame),
            FieldExpression field => Field(Invariant(field.Operand, frame), field),
            RecordExpression record => Value.Record(All(record.Fields, frame)),
            ReductionExpression reduction => Reduce(reduction, frame),
            CallExpression call => translation.Calls.Evaluate(call, frame)[0],
            FunctionExpression function => new FunctionValue(function.Function, function.Bound.Count == 0
                ? new Value[function.Function.Inputs.Count]
                : All(function.Bound, frame)),
            _ => throw new ArgumentOutOfRangeException(nameof(node), node.GetType().Name, "Not a node of the typed tree."),
        };
        budget.Spend(value.Array is { } made && node is not (LocalExpression or ComponentReference) ? 1 + made.Elements.Length : 1, node.Span);
        return value;
    }

    public Value[] All(IReadOnlyList<TypedExpression?> nodes, Activation frame)
    {
        var values = new Value[nodes.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = nodes[i] is { } node ? Evaluate(node, frame) : default;
        }

        return values;
    }

    public Value Evaluate(TypedExpression node, Activation frame, bool hasEvents)
    {
        bool hadEvents = frame.HasEvents;
        frame.HasEvents = hasEvents;
        try
        {
            return Evaluate(node, frame);
        }
        finally
        {
            frame.HasEvents = hadEvents;
        }
    }

    /// <summary>A number that the structure depends on.</summary>
    public double Known(TypedExpression node, Activation frame, string what) =>
        Evaluate(node, frame).Scalar is var value && (value.IsConstant || frame.MayEvaluate)
            ? translation.Parameters.Require(value, node.Span, what).Value
            : throw Speculation.Abandon(node.Span);

    public int Size(TypedExpression node, Activation frame) => Known(node, frame, "A size") switch
    {
        < 0 and var size =>
            throw new EqSimException(SemanticCodes.SizeMismatch, $"A size cannot be negative, but this one is {ExprPrinter.Number(size)}.", node.Span,
            "Use max(0, …) if the array may be empty."),
        > int.MaxValue => throw Shapes.TooLarge(node.Span),
        var size => (int)size,
    };

    /// <summary>The value that a local of a function starts with.</summary>
    public Value Start(Declaration declaration, Activation frame)
    {
        if (declaration.Value is not null)
        {
            Value value = Evaluate(declaration.Value, frame);
            CheckSizes(declaration, value, frame, declaration.Span);
            return value;
        }

        int[] sizes = [.. declaration.Dimensions.Select(size => size is null ? 0 : DeclaredSize(size, frame))];
        return BuiltinEvaluator.Fill(Evaluate(Build.Zero(declaration.Local.Type.Element, declaration.Span), frame), sizes, declaration.Span);
    }

    public void CheckSizes(Declaration declaration, Value value, Activation frame, SourceSpan span)
    {
        int[] wanted = [.. declaration.Dimensions.Select((size, i) => size is null ? value.Sizes[i] : DeclaredSize(size, frame))];
        if (!Shapes.Agree(wanted, value.Sizes))
        {
            throw Shapes.Mismatch($"'{declaration.Local.Name}' and the value given to it", wanted, value.Sizes, span);
        }
    }

    private static string Joined(string left, string right, SourceSpan span) => left.Length + right.Length <= Execution.Values.Texts.Longest ? left + right
        : throw new EqSimException(LimitCodes.TooLarge, Execution.Values.Texts.TooLong, span);

    private static Value Field(Value record, FieldExpression field) => record.Array is { } array
        ? Shapes.Stack(array.Sizes, Array.ConvertAll(array.Elements, element => element.Fields![field.Field]),
            field.Type.Rank - array.Sizes.Length, field.Span)
        : record.Fields![field.Field];

    private int DeclaredSize(TypedExpression size, Activation frame)
    {
        bool could = frame.MayEvaluate;
        frame.MayEvaluate = true;
        try
        {
            return Size(size, frame);
        }
        finally
        {
            frame.MayEvaluate = could;
        }
    }

    private Value Read(Local local, Activation frame)
    {
        if (frame[local].IsNone)
        {
            frame.Bind(local, Start(frame.Declarations![local], frame));
        }

        return frame[local];
    }

    private Value EvaluateIf(Expr condition, bool holds, TypedExpression node, Activation frame)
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

    private Value Operate(OperationExpression node, Activation frame)
    {
        Value left = Evaluate(node.Operands[0], frame);

        // Section 3.3 allows this, and models rely on it in "i > 1 and x[i - 1] > 0".
        if (node is { Op: Op.And or Op.Or, Type.Rank: 0 } && left.Scalar.Is(node.Op == Op.Or ? 1 : 0))
        {
            return left;
        }

        Value right = node is { Op: Op.And or Op.Or, Type.Rank: 0 } ? EvaluateIf(left.Scalar, node.Op == Op.And, node.Operands[1], frame)
            : node.Operands.Count > 1 ? Evaluate(node.Operands[1], frame)
            : default;
        if (node.Type.Rank == 0)
        {
            return Apply(node, left.Scalar, right.Scalar, frame);
        }

        if (left.Array is not null && right.Array is not null && !Shapes.Agree(left.Sizes, right.Sizes))
        {
            throw Shapes.Mismatch("The operands", left.Sizes, right.Sizes, node.Span);
        }

        ArrayValue shaped = left.Array ?? right.Array!;
        var results = new Value[shaped.Elements.Length];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = Apply(node, (left.Array?.Elements[i] ?? left).Scalar, (right.Array?.Elements[i] ?? right).Scalar, frame);
        }

        return Value.Of(shaped.Sizes, results);
    }

    private Expr Apply(OperationExpression node, Expr left, Expr? right, Activation frame)
    {
        ElementType operandType = node.Operands[0].Type.Element;
        if (operandType == PrimitiveType.String && node.Op is not (Op.Equal or Op.NotEqual))
        {
            return node.Op == Op.Add && left.Op == Op.Text && right!.Op == Op.Text
                ? pool.Text(Joined(pool.Strings[left.Value], pool.Strings[right.Value], node.Span))
                : translation.Calls.Helper(node.Op == Op.Add ? "concatenate" : $"string{node.Op}", [(left, DataType.String), (right!, DataType.String)],
                    inputs => Build.Operation(node.Op, node.Type.Element, node.Span, inputs));
        }

        Expr result = right is null ? pool.Apply(node.Op, left) : pool.Apply(node.Op, left, right);
        bool mayJump = frame.HasEvents && (node.Op is Op.Less or Op.LessOrEqual || node.Op.IsRounding())
            && (operandType == PrimitiveType.Real || node.Operands[^1].Type.Element == PrimitiveType.Real);
        return mayJump ? pool.Apply(Op.Event, result) : result;
    }

    /// <summary>A condition on parameters stays, so that they can be set later, unless it guards an error or a derivative.</summary>
    private Value Choose(ConditionalExpression node, Activation frame)
    {
        Expr condition = Evaluate(node.Condition, frame).Scalar;
        if (!condition.IsConstant)
        {
            try
            {
                Value then = EvaluateIf(condition, holds: true, node.Then, frame);
                Value otherwise = EvaluateIf(condition, holds: false, node.Else, frame);
                return (ShapesModel(then) || ShapesModel(otherwise)) && translation.Parameters.TryEvaluate(condition) is { } known
                    ? known.IsZero ? otherwise : then
                    : Shapes.Choose(condition, then, otherwise, node.Span);
            }
            catch (EqSimException)
            {
                if (!frame.MayEvaluate || translation.Parameters.TryEvaluate(condition) is not { } known)
                {
                    throw;
                }

                condition = known;
            }
        }

        return Evaluate(condition.IsZero ? node.Else : node.Then, frame);

        // A choice of method among functions is made now, because those not chosen may lack derivatives.
        bool ShapesModel(Value value) => value.Scalars().Exists(scalar => scalar.Has(Contents.Der)
            || (scalar.Has(Contents.Call) && frame.HasEvents
                && node.Condition is OperationExpression { Operands: [{ Type.Element: EnumerationType }, _] }));
    }

    /// <summary>Section 10.4.2.2, with a margin for the rounding of a Real step.</summary>
    private Value Range(RangeExpression node, Activation frame)
    {
        const string What = "A bound of a range";
        const double Margin = 1e-14;
        double start = Known(node.Start, frame, What), stop = Known(node.Stop, frame, What), step = node.Step is null
            ? 1
            : Known(node.Step, frame, What);
        if (step == 0)
        {
            throw new EqSimException(SemanticCodes.SizeMismatch, "The step of a range cannot be zero.", node.Span,
                "The step is the middle of the three numbers.");
        }

        double steps = (stop - start) / step;
        double count = Math.Max(0, Math.Floor(steps + (node.Type.Element == PrimitiveType.Real ? Margin * Math.Max(1, Math.Abs(steps)) : 0)) + 1);
        return Value.Vector(
            Enumerable.Range(0, Shapes.Count([(int)Math.Min(count, int.MaxValue)], node.Span)).Select(i => pool.Constant(start + (i * step))));
    }

    private Value Index(IndexExpression node, Activation frame)
    {
        Value array = Invariant(node.Operand, frame);
        Value[] elements = array.Elements;
        return translation.Subscripts.Select(array.Sizes, translation.Subscripts.PositionsOf(array.Sizes, node.Subscripts, frame), offset =>
            elements[offset], 0, node.Span, node.Type.Element is not RecordType);
    }

    /// <summary>A vectorised call subscripts its arguments once for each element, which must not evaluate them as often.</summary>
    public Value Invariant(TypedExpression node, Activation frame)
    {
        if (node is LocalExpression || frame.HasAssignments || frame.Declarations is not null)
        {
            return Evaluate(node, frame);
        }

        if (!isInvariant.TryGetValue(node, out bool invariant))
        {
            List<TypedExpression> parts = [.. TreeWalker.Descendants(node)];
            HashSet<Local> own = [.. parts.OfType<ReductionExpression>().Select(reduction => reduction.Iterator)];
            isInvariant[node] = invariant = parts.OfType<LocalExpression>().All(local => own.Contains(local.Local));
        }

        return !invariant ? Evaluate(node, frame) : frame.Invariants.TryGetValue(node, out Value value) ? value
            : frame.Invariants[node] = Evaluate(node, frame);
    }

    private Value Reduce(ReductionExpression node, Activation frame)
    {
        Op op = node.Reduction switch { Reduction.Sum => Op.Add, Reduction.Product => Op.Multiply, Reduction.Min => Op.Min, _ => Op.Max };
        if (node.Reduction != Reduction.Array && translation.Tables.Over(node.Range, frame) is { } table)
        {
            return translation.Tables.Total(table, op, node.Iterator, node.Body, frame);
        }

        Value[] range = Evaluate(node.Range, frame).Elements;
        Value outer = frame[node.Iterator];
        var items = new Value[range.Length];
        for (int i = 0; i < items.Length; i++)
        {
            translation.Options.Cancellation.ThrowIfCancellationRequested();
            frame.Bind(node.Iterator, range[i]);
            items[i] = Evaluate(node.Body, frame);
        }

        frame.Bind(node.Iterator, outer);
        Value stacked = Shapes.Stack([items.Length], items, node.Body.Type.Rank, node.Span);
        if (node.Reduction == Reduction.Array)
        {
            return stacked;
        }

        int[] sizes = stacked.Sizes.AsSpan(1).ToArray();
        if (items.Length == 0 && sizes.Length > 0)
        {
            // An empty sum still has the sizes of its terms.
            bool could = frame.MayNameAbsent;
            frame.MayNameAbsent = true;
            frame.Bind(node.Iterator, node.Range.Type.Element is RecordClassType record ? translation.References.ShapeOf(record, frame, node.Span) : pool.One);
            sizes = translation.Builtins.SizesOf(node.Body, frame);
            frame.Bind(node.Iterator, outer);
            frame.MayNameAbsent = could;
        }

        return Value.Of(sizes, [.. Enumerable.Range(0, Shapes.Count(sizes))
            .Select(offset => (Value)translation.Builtins.Combine(op, [.. items.Select(item => item.Elements[offset].Scalar)], node.Type.Element))]);
    }
}

/// <summary>Symbolic execution is tried first, and given up for a call where it cannot go on.</summary>
internal static class Speculation
{
    public static EqSimException Abandon(SourceSpan span) =>
        new(SemanticCodes.NotEvaluable, "This cannot be worked out while the model is translated.", span, "Move it into a function.");
}

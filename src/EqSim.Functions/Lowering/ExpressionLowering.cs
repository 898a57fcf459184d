using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Code;
using EqSim.Functions.Tree;
using EqSim.Symbolic;
using static EqSim.Functions.Code.RoutineBuilder;

namespace EqSim.Functions.Lowering;

/// <summary>
/// Turns a typed expression into a term for each of its leaves. Calls and reductions become steps that come before.
/// </summary>
/// <param name="objects">Null where the objects that are constructed go to the caller.</param>
internal sealed class ExpressionLowering(RoutineBuilder code, OwnedObjects? objects)
{
    private const double LongestConstantRange = 64;

    // A long chain is cut up, because the interpreter and the C# compiler recurse on stacks that are not ours.
    private const int DeepestTerm = 100;

    private readonly Dictionary<Local, Operand> locals = [];

    /// <summary>The variables of a local, made when first asked for.</summary>
    public Operand Declare(Local local, KnownFunction? function = null)
    {
        if (!locals.TryGetValue(local, out Operand? operand))
        {
            operand = new Operand(
                [.. code.Declare(KnownFunction.ParametersOf(local.Name, local.Type, function))],
                function
            );
            locals[local] = operand;
        }

        return operand;
    }

    /// <summary>For an expression that holds no records.</summary>
    public Term Scalar(TypedExpression expression) => Lower(expression)[0];

    public Term[] Lower(TypedExpression expression)
    {
        switch (expression)
        {
            case NumberLiteral number:
                return [Number(number.Value)];
            case StringLiteral text:
                return [new TextTerm(text.Value)];
            case LocalExpression local:
                return Declare(local.Local).Leaves;
            case IndexExpression
            {
                Operand: RangeExpression { Start: NumberLiteral { Value: 1 }, Step: null } positions,
                Subscripts: [{ Type.Rank: 0 } subscript],
            } when expression.Type.Element == PrimitiveType.Integer:
                Term last = Scalar(positions.Stop);
                return [new PrimitiveTerm(Primitive.Position, 0, Place.Of(expression.Span), Scalar(subscript), last)];
            case IndexExpression or FieldExpression:
                (Term[] leaves, Term[] subscripts) = Select(expression);
                return subscripts.All(subscript => subscript is AllTerm)
                    ? leaves
                    : Array.ConvertAll(leaves, leaf => Index(leaf, Place.Of(expression.Span), subscripts));
            case OperationExpression operation:
                return [Operation(operation)];
            case ConditionalExpression choice:
                return Choose(Scalar(choice.Condition), () => Lower(choice.Then), () => Lower(choice.Else));
            case RecordExpression record:
                return [.. record.Fields.SelectMany(Lower)];
            case ArrayExpression array:
                Term[][] elements = [.. array.Elements.Select(Lower)];
                return
                [
                    .. elements[0]
                        .Select((_, leaf) => Stack(Array.ConvertAll(elements, element => element[leaf]), array.Span)),
                ];
            case RangeExpression range:
                (Term start, Term step, Term count) = Range(range);
                return
                    (start, step, count)
                        is (NumberTerm first, NumberTerm stride, NumberTerm { Value: <= LongestConstantRange } length)
                    ? [new ArrayTerm(Arrays.Sequence("", first.Value, stride.Value, length.Value))]
                    : [new PrimitiveTerm(Primitive.Sequence, 1, Place.Of(range.Span), start, step, count)];
            case CallExpression call when ElementaryCalls.OperationOf(call) is { } elementary:
                return [Operation(elementary)];
            case CallExpression call:
                return Call(call, output => output == 0)[0];
            case ReductionExpression reduction:
                return reduction.Reduction == Reduction.Array || reduction.Body.Type.Rank > 0
                    ? Collect(reduction)
                    : [Fold(reduction)];
            case BuiltinExpression { Builtin: Builtin.NoEvent } quiet:
                return Lower(quiet.Arguments[0]);
            case BuiltinExpression builtin:
                return new BuiltinLowering(code, builtin, [.. builtin.Arguments.Select(Lower)]).Lower();
            default:
                throw new EqSimException(
                    FunctionCodes.UnsupportedConstruct,
                    "A function can be used as a value only where it is an argument.",
                    expression.Span
                );
        }
    }

    /// <summary>
    /// A chain of fields and indices as one selection: the leaves it starts from, and subscripts for their first
    /// dimensions.
    /// </summary>
    public (Term[] Leaves, Term[] Subscripts) Select(TypedExpression expression)
    {
        if (expression is FieldExpression field)
        {
            (Term[] all, Term[] outer) = Select(field.Operand);
            return (Leaves.OfField(all, field.Operand.Type, field.Field), outer);
        }

        if (expression is not IndexExpression index)
        {
            return (Lower(expression), []);
        }

        (Term[] leaves, Term[] earlier) = Select(index.Operand);
        var remaining = new Queue<Term>(
            index.Subscripts.Select(subscript => subscript is null ? AllTerm.Instance : Scalar(subscript))
        );
        List<Term> merged = [];
        foreach (Term subscript in earlier)
        {
            Term inner = subscript.Rank > 0 && remaining.Count > 0 ? remaining.Dequeue() : AllTerm.Instance;
            merged.Add(
                inner is AllTerm ? subscript
                : subscript is AllTerm ? inner
                : Index(subscript, Place.Of(index.Span), inner)
            );
        }

        merged.AddRange(remaining);

        // The subscripts of a record's fields are worked out once, before any field is written.
        return (
            leaves,
            [
                .. merged.Select(subscript =>
                    leaves.Length > 1 && subscript is not (NumberTerm or AllTerm) ? code.Capture(subscript) : subscript
                ),
            ]
        );
    }

    /// <summary>Makes a call, and gives the leaves of each output that is wanted.</summary>
    public Term[][] Call(CallExpression call, Func<int, bool> isWanted)
    {
        Operand callee = Argument(call.Function);
        TypedFunction function = callee.Function!.Function;
        Operand[] arguments = callee.Function.Merge(callee.Leaves, [.. call.Arguments.Select(Argument)]);
        Routine routine = FunctionLowering.RoutineOf(
            function,
            Array.ConvertAll(arguments, argument => argument.Function)
        );
        Variable?[][] results =
        [
            .. function.Outputs.Select(
                (output, index) =>
                    isWanted(index)
                        ? code.Declare(Leaves.Of("", output.Type))
                        : new Variable?[Leaves.Count(output.Type)]
            ),
        ];
        code.Add(
            new CallStep(
                routine,
                [.. arguments.SelectMany(argument => argument.Leaves)],
                [.. results.SelectMany(leaves => leaves)]
            )
        );
        if (function.Destructor is { } destructor && results is [[{ } handle]])
        {
            objects?.Add(handle, destructor);
        }

        return Array.ConvertAll(results, leaves => leaves.OfType<Term>().ToArray());
    }

    /// <summary>Adds a loop over a vector. The body gets the position in it and its length.</summary>
    public void Iterate(Local iterator, TypedExpression vector, Action<Term, Term> addBody, bool needsPosition)
    {
        Term[] variables = Declare(iterator).Leaves;
        if (!needsPosition && vector is RangeExpression { Step: null } unit && unit.Type.Element != PrimitiveType.Real)
        {
            Term first = Scalar(unit.Start);
            Term last = Frozen(Scalar(unit.Stop));
            code.Add(
                new ForStep(
                    (Variable)variables[0],
                    first,
                    last,
                    code.Block(() => addBody(variables[0], last)),
                    Place.Of(vector.Span)
                )
            );
            return;
        }

        Func<Term, Term[]> elementAt;
        Term count;
        if (vector is RangeExpression range)
        {
            (Term start, Term step, count) = Range(range);
            elementAt = position =>
                [
                    Apply(
                        Op.Add,
                        null,
                        start,
                        Apply(Op.Multiply, null, Apply(Op.Subtract, null, position, NumberTerm.One), step)
                    ),
                ];
        }
        else
        {
            Term[] leaves = Array.ConvertAll<Term, Term>(Lower(vector), leaf => code.Capture(Unshared(leaf)));
            count = Size(BuiltinLowering.FirstLeaf(leaves, vector.Span), 1);
            elementAt = position => Array.ConvertAll(leaves, leaf => Index(leaf, "", position));
        }

        count = Frozen(count);
        code.Repeat(count, position =>
        {
            AssignAll(variables, elementAt(position));
            addBody(position, count);
        });
    }

    private static Term Stack(Term[] elements, SourceSpan span)
    {
        if (elements.All(element => element is NumberTerm or ArrayTerm))
        {
            Value[] values = Array.ConvertAll(elements, element =>
                element is ArrayTerm array ? array.Value : (Value)((NumberTerm)element).Value
            );
            if (values.All(value => value.Sizes.SequenceEqual(values[0].Sizes)))
            {
                return new ArrayTerm(Arrays.Stack("", values));
            }
        }

        return new PrimitiveTerm(Primitive.Stack, elements[0].Rank + 1, Place.Of(span), elements);
    }

    private Term Frozen(Term term) => term is NumberTerm ? term : code.Capture(term);

    private void AssignAll(Term[] variables, Term[] values)
    {
        for (int index = 0; index < variables.Length; index++)
        {
            code.Assign((Variable)variables[index], values[index]);
        }
    }

    private Operand Argument(TypedExpression expression)
    {
        if (expression is not FunctionExpression value)
        {
            return expression is LocalExpression local ? Declare(local.Local) : new Operand(Lower(expression));
        }

        Operand?[] bound =
            value.Bound.Count == 0
                ? new Operand?[value.Function.Inputs.Count]
                : [.. value.Bound.Select(argument => argument is null ? null : Argument(argument))];
        return new Operand(
            [.. bound.SelectMany(argument => argument?.Leaves ?? [])],
            new KnownFunction(
                value.Function,
                Array.ConvertAll(bound, argument => argument is not null),
                Array.ConvertAll(bound, argument => argument?.Function)
            )
        );
    }

    private (Term Start, Term Step, Term Count) Range(RangeExpression range)
    {
        Term start = Frozen(Scalar(range.Start));
        Term step = range.Step is null ? NumberTerm.One : Frozen(Scalar(range.Step));
        Term stop = Scalar(range.Stop);
        return
            (start, step, stop) is (NumberTerm first, NumberTerm { Value: 1 or -1 } stride, NumberTerm last)
            && double.IsFinite(last.Value - first.Value)
            ? (start, step, Number(Arrays.RangeCount("", first.Value, stride.Value, last.Value)))
            : (start, step, new PrimitiveTerm(Primitive.RangeCount, 0, Place.Of(range.Span), start, step, stop));
    }

    private Term Operation(OperationExpression operation)
    {
        Op op = operation.Op;
        Term first = Scalar(operation.Operands[0]);
        first = first.Depth < DeepestTerm ? first : code.Capture(first);
        string? place = operation.Type.Rank > 0 || Scalars.IsChecked(op) ? Place.Of(operation.Span) : null;
        if (operation.Operands.Count == 1)
        {
            return Apply(op, place, first);
        }

        Term second = NumberTerm.Zero;
        Step[] before = code.Block(() => second = Scalar(operation.Operands[1]));
        if (op is Op.And or Op.Or && operation.Type.Rank == 0 && before.Length > 0)
        {
            Variable result = code.Capture(first);
            code.Add(
                new IfStep(
                    op == Op.And ? result : Apply(Op.Not, null, result),
                    [.. before, .. code.Block(() => code.Assign(result, second))],
                    []
                )
            );
            return result;
        }

        code.AddRange(before);
        return operation.Operands[0].Type.Element != PrimitiveType.String || op is Op.Equal or Op.NotEqual
                ? Apply(op, place, first, second)
            : op == Op.Add
                ? new PrimitiveTerm(
                    place is null ? Primitive.Join : Primitive.JoinEach,
                    operation.Type.Rank,
                    Place.Of(operation.Span),
                    first,
                    second
                )
            : Apply(op, null, new PrimitiveTerm(Primitive.Compare, 0, "", first, second), NumberTerm.Zero);
    }

    private Term[] Choose(Term condition, Func<Term[]> lowerThen, Func<Term[]> lowerElse)
    {
        Term[] then = [];
        Term[] otherwise = [];
        Step[] beforeThen = code.Block(() => then = lowerThen());
        Step[] beforeElse = code.Block(() => otherwise = lowerElse());
        if (then.Length == 1 && beforeThen.Length + beforeElse.Length == 0)
        {
            return [new ChoiceTerm(condition, then[0], otherwise[0])];
        }

        Term[] results = Array.ConvertAll<Term, Term>(then, leaf => code.Declare("", leaf.Rank));
        code.Add(
            new IfStep(
                condition,
                [.. beforeThen, .. code.Block(() => AssignAll(results, then))],
                [.. beforeElse, .. code.Block(() => AssignAll(results, otherwise))]
            )
        );
        return results;
    }

    private Variable Fold(ReductionExpression reduction) =>
        Folding.Lower(code, reduction.Reduction, reduction.Type, take =>
            Iterate(reduction.Iterator, reduction.Range, (_, _) => take(Scalar(reduction.Body)), needsPosition: false)
        );

    /// <summary>An array constructor, or a sum of arrays. The first value shows the sizes.</summary>
    private Term[] Collect(ReductionExpression reduction)
    {
        string place = Place.Of(reduction.Span);
        bool stacks = reduction.Reduction == Reduction.Array;
        Variable[] results =
        [
            .. Leaves
                .Of("", reduction.Type)
                .Select(leaf =>
                    code.Capture(Fill(NumberTerm.Zero, place, [.. Enumerable.Repeat(NumberTerm.Zero, leaf.Rank)]))
                ),
        ];
        Iterate(reduction.Iterator, reduction.Range, needsPosition: true, addBody: (position, count) =>
        {
            Term[] values = Array.ConvertAll(Lower(reduction.Body), code.Share);
            Step Start(Variable result, int leaf) =>
                new AssignStep(result, stacks ? Fill(values[leaf], place, count) : Unshared(values[leaf]));
            Step Extend(Variable result, int leaf) =>
                stacks
                    ? new StoreStep(result, [position], values[leaf], place)
                    : new AssignStep(result, Apply(Op.Add, place, result, values[leaf]));

            Term isFirst = Apply(Op.Equal, null, position, NumberTerm.One);
            code.Add(new IfStep(isFirst, [.. results.Select(Start)], [.. results.Select(Extend)]));
        });
        return [.. results];
    }
}

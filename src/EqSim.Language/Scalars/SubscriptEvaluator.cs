using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Applies subscripts (section 10.5). One that varies becomes a chain of if-expressions.</summary>
internal sealed class SubscriptEvaluator(
    ExprPool pool,
    Budget budget,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    CallNodes callNodes,
    SetDependencies dependencies,
    AxisSubscripts axisSubscripts,
    SetLoops loops
)
{
    /// <summary>
    /// Visits each leaf of a chain that <see cref="Select"/> made, with the condition under which it is chosen.
    /// </summary>
    public static void ForEachChoice(Expr chain, Expr condition, Action<Expr, Expr> visit)
    {
        // Tests of one position against rising constants exclude each other, so none needs the negations of those
        // before it.
        List<Expr> passed = [];
        for (; chain.Op == Op.If; chain = chain[2])
        {
            if (passed.Count > 0 && !Excludes(passed[^1], chain[0]))
            {
                condition = Unless(passed);
                passed.Clear();
            }

            ForEachChoice(chain[1], condition & chain[0], visit);
            passed.Add(chain[0]);
        }

        visit(chain, Unless(passed));

        Expr Unless(List<Expr> tests) =>
            tests.Count == 0 ? condition : condition & !condition.Pool.Reduce(Op.Or, tests);

        static bool Excludes(Expr earlier, Expr later) =>
            earlier.Op == Op.Equal
            && later.Op == Op.Equal
            && earlier[0] == later[0]
            && earlier[1].IsConstant
            && later[1].IsConstant
            && earlier[1].Value < later[1].Value;
    }

    /// <summary>Replaces each variable among the leaves of such a chain.</summary>
    public static Expr MapVariables(Expr chain, Func<Expr, Expr> map) =>
        chain.Op switch
        {
            Op.If => chain.Pool.If(chain[0], MapVariables(chain[1], map), MapVariables(chain[2], map)),
            Op.Variable => map(chain),
            Op.Output when DomainFunction.Of(chain[0]) is { Access: DomainAccess.Pick } pick => chain.Pool.Output(
                chain.Pool.Call(pick, [chain[0][0], MapVariables(chain[0][1], map), chain[0][2]]),
                0
            ),
            _ => chain,
        };

    /// <summary>For each dimension, what its subscript comes to, or none.</summary>
    /// <param name="subscripts">Empty, or one for each dimension.</param>
    public SymbolicValue[] PositionsOf(int[] sizes, IReadOnlyList<TypedExpression?> subscripts, Activation frame)
    {
        SymbolicValue[] positions = new SymbolicValue[sizes.Length];
        long choices = 1;
        for (int i = 0; i < subscripts.Count; i++)
        {
            positions[i] = subscripts[i] is { } subscript ? Positions(subscript, sizes[i], frame) : default;
            bool varies = positions[i] is { IsNone: false, Array: null, Scalar.IsConstant: false };
            choices *= varies ? Math.Max(1, sizes[i]) : 1;
        }

        budget.Choices += choices - 1;
        return positions;
    }

    /// <param name="sizes">Of the array.</param>
    /// <param name="positions">As <see cref="PositionsOf"/> gives them.</param>
    /// <param name="element">Gives the element at an offset.</param>
    /// <param name="innerRank">The rank of what <paramref name="element"/> gives.</param>
    /// <param name="span">Of the whole expression.</param>
    /// <param name="givesScalars"> Whether the elements are scalars. A varying subscript into an empty array can then
    /// wait for the run, which may never reach it.
    /// </param>
    public SymbolicValue Select(
        int[] sizes,
        SymbolicValue[] positions,
        Func<int, SymbolicValue> element,
        int innerRank,
        SourceSpan span,
        bool givesScalars = false
    ) =>
        Offset(sizes, positions) is >= 0 and int offset
            ? element(offset)
            : SelectAmong(sizes, positions, element, innerRank, span, givesScalars);

    private SymbolicValue SelectAmong(
        int[] sizes,
        SymbolicValue[] positions,
        Func<int, SymbolicValue> element,
        int innerRank,
        SourceSpan span,
        bool givesScalars
    )
    {
        List<int> selectedSizes = [];
        var choices = new Expr[sizes.Length][];
        for (int i = 0; i < sizes.Length; i++)
        {
            if (positions[i].IsNone || positions[i].Array is not null)
            {
                selectedSizes.Add(positions[i].Array?.Elements.Length ?? sizes[i]);
            }
        }

        for (int i = 0; i < sizes.Length; i++)
        {
            choices[i] = Choices(sizes[i], positions[i]);
        }

        int[] selected = [.. selectedSizes];
        var items = new SymbolicValue[ValueShapes.Count(selected, span)];
        var current = new Expr[sizes.Length];
        for (int item = 0; item < items.Length; item++)
        {
            for (int i = sizes.Length - 1, rest = item; i >= 0; rest /= choices[i].Length, i--)
            {
                current[i] = choices[i][rest % choices[i].Length];
            }

            items[item] = Pick(0, 0);
        }

        return ValueShapes.Stack(selected, items, innerRank, span);

        SymbolicValue Pick(int dimension, int start)
        {
            if (dimension == sizes.Length)
            {
                return element(start);
            }

            Expr position = current[dimension];
            if (sizes[dimension] == 0)
            {
                return givesScalars ? position : throw OutOfRange(position, 0, span);
            }

            int first = start * sizes[dimension];
            SymbolicValue chosen = Pick(
                dimension + 1,
                first + (position.IsConstant ? (int)position.Value : sizes[dimension]) - 1
            );
            for (int candidate = position.IsConstant ? 0 : sizes[dimension] - 1; candidate >= 1; candidate--)
            {
                chosen = ValueShapes.Choose(
                    pool.Apply(Op.Equal, position, pool.Constant(candidate)),
                    Pick(dimension + 1, first + candidate - 1),
                    chosen,
                    span
                );
            }

            return chosen;
        }
    }

    // The positions that a subscript selects: all of them if it is left open.
    private Expr[] Choices(int size, SymbolicValue subscript) =>
        subscript.IsNone
            ? [.. Enumerable.Range(1, size).Select(position => pool.Constant(position))]
            : subscript.Scalars().ToArray();

    public static SubscriptOutOfRangeException OutOfRange(Expr position, int size, SourceSpan span) =>
        new(
            $"The subscript {(position.IsConstant ? $"{position} " : "")}is out of range for a dimension of size {size}.",
            span,
            "Subscripts count from 1."
        );

    /// <summary>Negative unless every position is one constant.</summary>
    public static int Offset(int[] sizes, SymbolicValue[] positions)
    {
        int offset = 0;
        for (int i = 0; i < sizes.Length; i++)
        {
            if (positions[i].IsNone || positions[i].Array is not null || !positions[i].Scalar.IsConstant)
            {
                return -1;
            }

            offset = (offset * sizes[i]) + (int)positions[i].Scalar.Value - 1;
        }

        return offset;
    }

    private SymbolicValue Positions(TypedExpression subscript, int size, Activation frame)
    {
        SymbolicValue value = evaluator.Evaluate(subscript, frame);
        return value.Array is null
            ? Position(value.Scalar, subscript, size, frame)
            : Positions(value, subscript, size, frame);
    }

    private SymbolicValue Positions(SymbolicValue value, TypedExpression subscript, int size, Activation frame) =>
        loops.Map(value, frame, position => Position(position, subscript, size, frame));

    // As among scalars, the parameters of a condition become structural where it guards an error.
    private void MakeGuardsStructural(Expr position, int size, Activation frame)
    {
        var guards = frame.Choices.FindAll(choice => dependencies.HasIterators(choice.Condition));
        Expr isOutside = pool.Apply(Op.Less, position, pool.One) | pool.Apply(Op.Less, pool.Constant(size), position);
        frame.Choices.Add((isOutside, true));
        try
        {
            guards.ForEach(guard => parameters.TryMakeStructural(guard.Condition, frame));
        }
        finally
        {
            frame.Choices.RemoveAt(frame.Choices.Count - 1);
        }
    }

    private Expr Position(Expr position, TypedExpression subscript, int size, Activation frame)
    {
        position = (frame.MayEvaluate ? parameters.TryResolve(position, frame) : null) ?? position;
        if (dependencies.IsIndexExpression(position))
        {
            if (axisSubscripts.Check(position, size, frame, subscript.Span) && frame.MayEvaluate)
            {
                MakeGuardsStructural(position, size, frame);
            }

            return position;
        }

        if (position.IsConstant && (position.Value < 1 || position.Value > size))
        {
            throw OutOfRange(position, size, subscript.Span);
        }

        bool isSafe = position.IsConstant || subscript.Type.Element is EnumerationType;
        return isSafe ? position : callNodes.CheckedPosition(position, size, subscript.Span);
    }
}

using EqSim.Equations;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>Applies subscripts to an array that has axes, and subscripts that depend on iterators to any.</summary>
internal sealed class AxisSubscripts(
    ExprPool pool,
    Indexer indexer,
    SetDependencies dependencies,
    WholeArrays wholeArrays,
    SetDomains domains,
    SetLoops loops,
    SetPolicy policy
)
{
    /// <summary>Whether some positions need <see cref="Select"/> even in an array without axes.</summary>
    public bool AnyHasIterators(SymbolicValue[] positions) =>
        policy.HasSets && SymbolicValue.Record(positions).StoredScalars().Exists(dependencies.HasIterators);

    /// <summary>An assignment must know which elements it changes.</summary>
    public void CheckTarget(SymbolicValue[] positions)
    {
        if (
            policy.HasSets
            && SymbolicValue.Record(positions).Scalars().Find(dependencies.IsIndexExpression) is { } position
        )
        {
            throw indexer.Differs(position, "the target of an assignment differs between its elements");
        }
    }

    /// <summary>
    /// Checks a position that is an expression of iterators. Where a condition may keep it from being used, that is
    /// left to the splitting of the sets.
    /// </summary>
    /// <returns>Whether it is in range only thanks to such a condition.</returns>
    public bool Check(Expr position, int size, Activation frame, SourceSpan span)
    {
        if (frame.HasAssignments)
        {
            throw indexer.Differs(position, "a subscript in an algorithm differs between its elements");
        }

        var parts = SetDomains.Resolve(frame.Domain, [position])
            ?? throw domains.Irregular(
                position,
                frame.Domain,
                $"the subscript '{span.Text}' follows no simple pattern"
            );
        long? outside = parts
            .Select(part => FirstOutside(part.Values[0], part.Box, size))
            .FirstOrDefault(value => value is not null);
        if (outside is null || IsGuarded(frame))
        {
            return outside is not null;
        }

        // Only the scalars can tell in which element of an array of components that is.
        throw dependencies.IteratorsIn(position).Any(policy.IsOfDeclaration)
            ? indexer.Differs(position, "a subscript is out of range")
            : SubscriptEvaluator.OutOfRange(pool.Constant(outside.Value), size, span);
    }

    /// <param name="array">As <see cref="Indexer.PlainLayout"/> gives it, if it has no axes.</param>
    /// <param name="positions">As <see cref="SubscriptEvaluator.PositionsOf"/> gives them.</param>
    /// <param name="element">Gives a stored element by its offset, at some subscripts on the axes.</param>
    /// <param name="innerRank">The rank of what that gives.</param>
    /// <param name="mayList">Whether the elements are needed only for their values.</param>
    public SymbolicValue Select(
        AxisLayout array,
        SymbolicValue[] positions,
        Func<int, Expr[], SymbolicValue> element,
        int innerRank,
        bool mayList,
        Activation frame,
        SourceSpan span
    )
    {
        // An unrolled loop asks for one element after another, which needs no layout of its own.
        if (Array.TrueForAll(positions, position => position.IsScalar))
        {
            return Pick(Array.ConvertAll(positions, position => position.Scalar), 0);
        }

        int[] kept = [.. Enumerable.Range(0, positions.Length).Where(dimension => !positions[dimension].IsScalar)];
        IndexRange?[] ranges = Array.ConvertAll(positions, SetLoops.AsRange);
        int[] sizes = Array.ConvertAll(kept, dimension =>
            positions[dimension].Array?.Sizes[0] ?? array.Sizes[dimension]
        );
        bool StaysAxis(int dimension, int i) =>
            array.IsAxis(dimension)
            && wholeArrays.AreAllowedIn(frame)
            && !policy.IsShort(sizes[i])
            && (ranges[dimension] is not null || FollowsIterator(positions[dimension]));

        return sizes.Contains(0)
            ? SymbolicValue.Of([.. sizes, .. new int[innerRank]], [])
            : wholeArrays.Tabulate(sizes, [.. kept.Select(StaysAxis)], Item, span);

        SymbolicValue Item(Expr[] at)
        {
            Expr Position(SymbolicValue given, int dimension) =>
                Array.IndexOf(kept, dimension) switch
                {
                    < 0 => given.Scalar,
                    var i when given.IsNone => at[i],
                    var i => ranges[dimension] is { } range
                        ? loops.ValueAt(range, at[i])
                        : wholeArrays.At(given, [at[i]]).Scalar,
                };
            return Pick([.. positions.Select(Position)], 0);
        }

        SymbolicValue Pick(Expr[] subscripts, int dimension)
        {
            if (dimension == subscripts.Length)
            {
                return element(array.OffsetOf(subscripts), array.OnAxes(subscripts));
            }

            Expr position = subscripts[dimension];
            int size = array.Sizes[dimension];
            bool isIndex = dependencies.IsIndexExpression(position);
            if (position.IsConstant && (position.Value < 1 || position.Value > size))
            {
                throw SubscriptEvaluator.OutOfRange(position, size, span);
            }

            if (position.IsConstant || (isIndex && array.IsAxis(dimension)))
            {
                loops.NoteAlongAxis(position);
                return Pick(subscripts, dimension + 1);
            }

            SymbolicValue Candidate(int candidate)
            {
                Expr[] chosen = [.. subscripts];
                chosen[dimension] = pool.Constant(candidate);
                return Pick(chosen, dimension + 1);
            }

            return size == 0 || (isIndex && !mayList) ? throw indexer.Differs(position, SpeltOut(span))
                : isIndex ? Listed(position, size, Candidate, frame, span)
                : Chain(position, size, Candidate, span);
        }
    }

    private static string SpeltOut(SourceSpan span) => $"'{span.Text}' is part of an array that is spelt out";

    // In the order of the points, so that the error is that of the first round which has one.
    private static long? FirstOutside(Subscript line, IndexBox box, int size)
    {
        long first = line.At(box.First);
        IndexRange all = line.Over(box);
        return first < 1 || first > size ? first
            : all.Last > size ? all.Between(size + 1L, all.Last)!.Value.First
            : all.First < 1 ? all.Between(all.First, 0)!.Value.Last
            : null;
    }

    private bool IsGuarded(Activation? frame) =>
        frame is not null && (dependencies.HasIterators(frame.Reached(pool)) || IsGuarded(frame.Caller));

    private bool FollowsIterator(SymbolicValue slice) =>
        slice.IsNone || (slice.Layout is not null && dependencies.IsIndexExpression(slice.Stored[0].Scalar));

    private SymbolicValue Chain(Expr position, int size, Func<int, SymbolicValue> candidate, SourceSpan span)
    {
        SymbolicValue chosen = candidate(size);
        for (int i = size - 1; i >= 1; i--)
        {
            chosen = ValueShapes.Choose(pool.Apply(Op.Equal, position, pool.Constant(i)), candidate(i), chosen, span);
        }

        return chosen;
    }

    // A loop that is about as long as the list saves nothing as a set, and hides which unknown an equation is for.
    private SymbolicValue Listed(
        Expr position,
        int size,
        Func<int, SymbolicValue> candidate,
        Activation frame,
        SourceSpan span
    )
    {
        int[] iterators = dependencies.IteratorsIn(position);
        IEnumerable<IndexRange> ranges = frame.Domain.Box.Ranges.Where(
            (_, axis) => iterators.Contains(frame.Domain.Iterators[axis])
        );
        double rounds = iterators.Any(policy.IsOfDeclaration)
            ? double.PositiveInfinity
            : new IndexBox([.. ranges]).Count;
        bool isWorthListing =
            size <= 2 * rounds && (size < rounds || !candidate(1).StoredScalars().Exists(dependencies.ReadsUnknowns));
        return isWorthListing
            ? wholeArrays.Listed(position, [.. Enumerable.Range(1, size).Select(candidate)])
            : throw indexer.Differs(position, SpeltOut(span));
    }
}

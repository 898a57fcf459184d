using EqSim.Equations;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>
/// Makes array values that have axes, and takes them apart. Each such value has iterators of its own, which stand only
/// in its stored elements, so putting subscripts in for them never changes the meaning of another.
/// </summary>
internal sealed class WholeArrays(ExprPool pool, Indexer indexer, SetDependencies dependencies, SetPolicy policy)
{
    /// <summary>Set while a value is evaluated for the sizes of an array that may then be kept whole.</summary>
    public bool IsSizing { get; set; }

    public static bool[] AxesOf(SymbolicValue array) => array.Layout?.Axes ?? new bool[array.Sizes.Length];

    /// <summary>Whether new sets may be made here.</summary>
    public bool AreAllowedIn(Activation frame) =>
        (policy.HasSets || IsSizing)
        && policy.AllowsSets
        && frame is { AllowsSets: true, Roster: null, HasAssignments: false };

    /// <summary>The dimensions that a new array should have as axes; null if none.</summary>
    public bool[]? AxesFor(int[] sizes, Activation frame) =>
        AreAllowedIn(frame) ? policy.AxesOf(sizes, frame.Domain) : null;

    /// <summary>
    /// The dimensions along which arrays can be combined without spelling out any. One that is spelt out already goes
    /// along as a list, unless it holds unknowns: each of those needs an equation of its own.
    /// </summary>
    public bool[] CommonAxes(IReadOnlyList<SymbolicValue> arrays, int rank) =>
        [
            .. Enumerable
                .Range(0, rank)
                .Select(dimension =>
                    arrays.Any(array => HasAxis(array, dimension))
                    && arrays.All(array => HasAxis(array, dimension) || MayBeListed(array))
                ),
        ];

    /// <summary>Makes an array from its elements, or from the arrays that make up its last dimensions.</summary>
    /// <param name="item">Is given iterators on the axes, unless it turns out to need constants.</param>
    public SymbolicValue Tabulate(int[] sizes, bool[] axes, Func<Expr[], SymbolicValue> item, SourceSpan span)
    {
        AxisLayout layout = indexer.NewLayout(sizes, sizes.Contains(0) ? new bool[sizes.Length] : axes, span);
        try
        {
            SymbolicValue[] items =
            [
                .. Enumerable.Range(0, layout.StoredCount).Select(offset => item(layout.SubscriptsAt(offset))),
            ];
            return Stack(layout, items, span);
        }
        catch (ElementsDifferException obstacle) when (obstacle.Concerns(layout.Iterators))
        {
            return Tabulate(sizes, new bool[sizes.Length], item, span);
        }
    }

    /// <summary>Repeats a value under new leading dimensions, which are axes if they are long.</summary>
    public SymbolicValue Fill(SymbolicValue value, int[] sizes, Activation frame, SourceSpan span)
    {
        bool[]? axes = AxesFor(sizes, frame);
        return axes is not null || (value.Layout is not null && !sizes.Contains(0))
            ? Tabulate(sizes, axes ?? new bool[sizes.Length], _ => value, span)
            : ValueShapes.Fill(value, sizes, span);
    }

    /// <summary>Puts values of equal sizes under new leading dimensions that are spelt out.</summary>
    public SymbolicValue Stack(int[] sizes, SymbolicValue[] items, SourceSpan span) =>
        Stack(indexer.PlainLayout(sizes, span), items, span);

    /// <summary>Puts values of equal sizes under new leading dimensions, with one for each stored element.</summary>
    public SymbolicValue Stack(AxisLayout outer, SymbolicValue[] items, SourceSpan span)
    {
        if (items.Length == 0)
        {
            return SymbolicValue.Of(outer.Sizes, items);
        }

        int[] innerSizes = items[0].Sizes;
        foreach (SymbolicValue item in items.Where(item => !ValueShapes.Agree(item.Sizes, innerSizes)))
        {
            throw ValueShapes.Mismatch("The elements of the array", innerSizes, item.Sizes, span);
        }

        if (innerSizes.Length == 0)
        {
            return Of(outer, items, span);
        }

        int[] sizes = [.. outer.Sizes, .. innerSizes];
        if (sizes.Contains(0))
        {
            return SymbolicValue.Of(sizes, []);
        }

        AxisLayout inner = indexer.NewLayout(innerSizes, CommonAxes(items, innerSizes.Length), span);
        Expr[] first = [.. outer.SubscriptsAt(0), .. inner.SubscriptsAt(0)];
        var both = new AxisLayout(pool, sizes, Array.ConvertAll(first, one => one.IsConstant ? null : one), span);
        IEnumerable<SymbolicValue> Parts(SymbolicValue item) =>
            Enumerable.Range(0, inner.StoredCount).Select(offset => At(item, inner.SubscriptsAt(offset)));
        return Of(both, [.. items.SelectMany(Parts)], span);
    }

    /// <summary>The part of an array at some leading subscripts, which are constants or depend on iterators.</summary>
    public SymbolicValue At(SymbolicValue array, Expr[] leading)
    {
        if (leading.Length == 0)
        {
            return array;
        }

        return leading.Length == array.Sizes.Length
            ? ElementAt(array.Array!, leading)
            : Tabulate(
                [.. array.Sizes.Skip(leading.Length)],
                [.. AxesOf(array).Skip(leading.Length)],
                rest => ElementAt(array.Array!, [.. leading, .. rest]),
                default
            );
    }

    public SymbolicValue FirstOf(ArrayValue array) => ElementAt(array, Array.ConvertAll(array.Sizes, _ => pool.One));

    /// <summary>A stored element, at some subscripts on the array's axes.</summary>
    public SymbolicValue StoredAt(ArrayValue array, int offset, Expr[] onAxes) =>
        array.Layout is { } layout
            ? Substitute(array.Stored[offset], indexer.Substitution(layout.Iterators, onAxes))
            : array.Stored[offset];

    /// <summary>All elements of an array that has axes.</summary>
    public SymbolicValue[] SpellOut(ArrayValue array)
    {
        AxisLayout plain = indexer.PlainLayout(array.Sizes, default);
        return
        [
            .. Enumerable.Range(0, plain.StoredCount).Select(offset => ElementAt(array, plain.SubscriptsAt(offset))),
        ];
    }

    /// <summary>Combines the elements of two arrays of the same sizes, or those of one with a scalar.</summary>
    public SymbolicValue Combine(
        SymbolicValue left,
        SymbolicValue right,
        Func<SymbolicValue, SymbolicValue, SymbolicValue> combine,
        SourceSpan span
    )
    {
        SymbolicValue[] arrays = Array.FindAll([left, right], operand => operand.Array is not null);
        SymbolicValue Part(SymbolicValue operand, Expr[] at) => operand.Array is null ? operand : At(operand, at);
        int[] sizes = arrays[0].Sizes;
        return Tabulate(sizes, CommonAxes(arrays, sizes.Length), at => combine(Part(left, at), Part(right, at)), span);
    }

    /// <summary>The one of some values that is at a position, which depends on iterators.</summary>
    public SymbolicValue Listed(Expr position, SymbolicValue[] values)
    {
        SymbolicValue first = values[0];
        if (Array.TrueForAll(values, first.IsSameAs))
        {
            return first;
        }

        if (Array.TrueForAll(values, value => value.IsScalar))
        {
            return indexer.Listed(position, Array.ConvertAll(values, value => value.Scalar));
        }

        if (Array.TrueForAll(values, value => value.Fields is not null))
        {
            return SymbolicValue.Record([
                .. first.Fields!.Select(
                    (_, i) => Listed(position, Array.ConvertAll(values, value => value.Fields![i]))
                ),
            ]);
        }

        return Array.TrueForAll(values, value => value.Array is not null && value.Sizes.SequenceEqual(first.Sizes))
            ? Tabulate(
                first.Sizes,
                CommonAxes(values, first.Sizes.Length),
                at => Listed(position, Array.ConvertAll(values, value => At(value, at))),
                default
            )
            : throw indexer.Differs(position, "it picks among things that are not alike");
    }

    /// <summary>Combines all elements of an array that is not empty.</summary>
    public Expr Total(Op op, SymbolicValue array)
    {
        Expr term = pool.Reduce(op, array.StoredScalars());
        return array.Layout is { } layout ? indexer.Total(op, layout.Box, layout.Iterators, term) : term;
    }

    /// <summary>Combines the elements of an array along its first dimension.</summary>
    public SymbolicValue TotalOfRows(Op op, SymbolicValue array, SourceSpan span) =>
        Tabulate(
            [.. array.Sizes.Skip(1)],
            [.. AxesOf(array).Skip(1)],
            at => Total(op, Tabulate([array.Sizes[0]], [HasAxis(array, 0)], row => At(array, [.. row, .. at]), span)),
            span
        );

    private static bool HasAxis(SymbolicValue array, int dimension) => array.Layout?.IsAxis(dimension) == true;

    private static SymbolicValue Substitute(SymbolicValue value, Rewriter substitution) =>
        value.Place is { } place
            ? place with
            {
                Subscripts = Array.ConvertAll(place.Subscripts, substitution.Rewrite),
            }
            : value.MapStored(substitution.Rewrite);

    private bool MayBeListed(SymbolicValue array) =>
        Array.TrueForAll(array.Stored, element => element.Place is null && !element.IsNone)
        && array.StoredScalars().TrueForAll(scalar => scalar.Op != Op.Text && !dependencies.ReadsUnknowns(scalar));

    private SymbolicValue Of(AxisLayout layout, SymbolicValue[] stored, SourceSpan span)
    {
        if (layout.Iterators.Length == 0)
        {
            return SymbolicValue.Of(layout.Sizes, stored);
        }

        ValueShapes.CountInSets(layout.Sizes, span);
        SymbolicValue array = new ArrayValue(layout, stored, this);
        return dependencies.WhyNotInSet(array.StoredScalars(), rank: int.MaxValue) is { } reason
            ? throw new ElementsDifferException(layout.Iterators, reason)
            : array;
    }

    private SymbolicValue ElementAt(ArrayValue array, Expr[] subscripts)
    {
        AxisLayout? layout = array.Layout;
        int offset = 0;
        for (int dimension = 0; dimension < subscripts.Length; dimension++)
        {
            if (layout?.IsAxis(dimension) == true)
            {
                continue;
            }

            if (!subscripts[dimension].IsConstant)
            {
                return ListedAlong(dimension, array, subscripts);
            }

            offset = (offset * array.Sizes[dimension]) + subscripts[dimension].Index - 1;
        }

        return StoredAt(array, offset, layout?.OnAxes(subscripts) ?? []);
    }

    private SymbolicValue ListedAlong(int dimension, ArrayValue array, Expr[] subscripts)
    {
        SymbolicValue Candidate(int position)
        {
            Expr[] chosen = [.. subscripts];
            chosen[dimension] = pool.Constant(position);
            return ElementAt(array, chosen);
        }

        if (!array.Lists.TryGetValue(subscripts, out SymbolicValue list))
        {
            list = Listed(subscripts[dimension], [.. Enumerable.Range(1, array.Sizes[dimension]).Select(Candidate)]);
            array.Lists[subscripts] = list;
        }

        return list;
    }
}

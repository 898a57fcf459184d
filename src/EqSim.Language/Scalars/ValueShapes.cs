using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Operations on the shapes of values.</summary>
internal static class ValueShapes
{
    public static string Describe(IReadOnlyList<int> sizes) =>
        sizes.Count == 0 ? "a scalar" : $"[{string.Join(", ", sizes)}]";

    /// <summary>Of an array that is spelt out.</summary>
    public static int Count(ReadOnlySpan<int> sizes, SourceSpan span = default) =>
        Count(sizes, Budget.MostElements, span);

    /// <summary>Of an array that has axes.</summary>
    public static int CountInSets(ReadOnlySpan<int> sizes, SourceSpan span) =>
        Count(sizes, Budget.MostElementsInSets, span);

    public static EqSimException TooLarge(SourceSpan span, int most = Budget.MostElementsInSets) =>
        new(
            LimitCodes.TooLarge,
            FormattableString.Invariant(
                $"This array has more than {most:N0} elements, which is more than can be translated."
            ),
            span,
            "Check its sizes."
        );

    /// <summary>The sizes after an empty dimension cannot always be known, so they are not compared.</summary>
    public static bool Agree(ReadOnlySpan<int> left, ReadOnlySpan<int> right)
    {
        for (int i = 0; left.Length == right.Length && i < left.Length; i++)
        {
            if (left[i] != right[i] || left[i] == 0)
            {
                return left[i] == right[i];
            }
        }

        return left.Length == right.Length;
    }

    public static EqSimException Mismatch(
        string subject,
        IReadOnlyList<int> left,
        IReadOnlyList<int> right,
        SourceSpan span
    ) =>
        new(
            SemanticCodes.SizeMismatch,
            $"{subject} have different sizes: {Describe(left)} and {Describe(right)}.",
            span,
            "Check the declared sizes and the subscripts."
        );

    /// <summary>
    /// Puts values of equal sizes under new leading dimensions. <paramref name="innerRank"/> counts when there are
    /// none.
    /// </summary>
    public static SymbolicValue Stack(int[] sizes, SymbolicValue[] items, int innerRank, SourceSpan span)
    {
        if (items.Length == 0)
        {
            return SymbolicValue.Of([.. sizes, .. new int[innerRank]], items);
        }

        if (innerRank == 0 || sizes.Length == 0)
        {
            return SymbolicValue.Of(sizes, items);
        }

        if (Array.Find(items, item => item.Layout is not null).Array?.Maker is { } wholeArrays)
        {
            return wholeArrays.Stack(sizes, items, span);
        }

        int[] inner = items[0].Sizes;
        foreach (SymbolicValue item in items.Where(item => !Agree(item.Sizes, inner)))
        {
            throw Mismatch("The elements of the array", inner, item.Sizes, span);
        }

        Count([.. sizes, .. inner], span);
        return SymbolicValue.Of([.. sizes, .. inner], [.. items.SelectMany(item => item.Elements)]);
    }

    /// <summary>Repeats a value under new leading dimensions.</summary>
    public static SymbolicValue Fill(SymbolicValue value, int[] sizes, SourceSpan span)
    {
        int count = Count([.. sizes, .. value.Sizes], span);
        SymbolicValue[] pattern = value.Elements;
        return SymbolicValue.Of(
            [.. sizes, .. value.Sizes],
            [.. Enumerable.Range(0, count).Select(offset => pattern[offset % pattern.Length])]
        );
    }

    /// <summary>The part of an array at an offset among its leading dimensions.</summary>
    public static SymbolicValue Slice(SymbolicValue array, int leading, int offset)
    {
        if (leading == 0 || leading == array.Sizes.Length)
        {
            return leading == 0 ? array : array.Elements[offset];
        }

        int[] inner = array.Sizes.AsSpan(leading).ToArray();
        int count = Count(inner);
        return SymbolicValue.Of(inner, array.Elements.AsSpan(offset * count, count).ToArray());
    }

    /// <summary>Combines two values of one shape scalar by scalar.</summary>
    public static SymbolicValue Zip(
        SymbolicValue left,
        SymbolicValue right,
        Func<Expr, Expr, Expr> combine,
        string subject,
        SourceSpan span
    )
    {
        if (left.Array is not null && !Agree(left.Sizes, right.Sizes))
        {
            throw Mismatch(subject, left.Sizes, right.Sizes, span);
        }

        if ((left.Array?.Elements ?? left.Fields) is not { } lefts)
        {
            if (!left.IsNone && !right.IsNone && left.Function is null)
            {
                return combine(left.Scalar, right.Scalar);
            }

            return left.IsSameAs(right)
                ? left
                : throw new EqSimException(
                    SemanticCodes.SizeMismatch,
                    $"{subject} have different parts.",
                    span,
                    "Treat each part by itself."
                );
        }

        SymbolicValue[] rights = right.Array?.Elements ?? right.Fields ?? [];
        if (!Agree(left.Sizes, right.Sizes) || lefts.Length != rights.Length)
        {
            throw Mismatch(subject, left.Sizes, right.Sizes, span);
        }

        var parts = new SymbolicValue[lefts.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            parts[i] = Zip(lefts[i], rights[i], combine, subject, span);
        }

        return left.Fields is null ? SymbolicValue.Of(left.Sizes, parts) : SymbolicValue.Record(parts);
    }

    public static SymbolicValue Choose(Expr condition, SymbolicValue then, SymbolicValue otherwise, SourceSpan span) =>
        then.IsSameAs(otherwise) ? then
        : (then.HasAxes || otherwise.HasAxes) && !then.IsNone && !otherwise.IsNone && Agree(then.Sizes, otherwise.Sizes)
            ? ChooseParts(condition, then, otherwise, span)
        : Zip(then, otherwise, (first, second) => condition.Pool.If(condition, first, second), "The branches", span);

    public static ValueShape Of(SymbolicValue value, DataType type, SourceSpan span)
    {
        int[] sizes = value.IsNone ? new int[type.Rank] : value.Sizes;
        if (type.Element is not RecordType record)
        {
            return sizes.Length == 0 ? ValueShape.Scalar : new ValueShape(sizes);
        }

        List<ValueShape> shapes =
        [
            .. value
                .Elements.DefaultIfEmpty()
                .Select(element => new ValueShape(
                    sizes,
                    [.. record.Fields.Select((field, i) => Of(element.Fields?[i] ?? default, field.Type, span))]
                ))
                .Distinct(),
        ];
        return shapes.Count == 1
            ? shapes[0]
            : throw new EqSimException(
                SemanticCodes.UnsupportedConstruct,
                "An array of records whose fields differ in size cannot be the result of a function.",
                span,
                "Return the records one by one."
            );
    }

    /// <summary>Takes scalars in the order of <see cref="ValueShape"/>.</summary>
    public static SymbolicValue Gather(ValueShape shape, ElementType type, Func<ElementType, Expr> next)
    {
        SymbolicValue Field(ValueShape field, int i) => Gather(field, ((RecordType)type).Fields[i].Type.Element, next);
        SymbolicValue Element() =>
            shape.Fields is null ? next(type) : SymbolicValue.Record([.. shape.Fields.Select(Field)]);

        return SymbolicValue.Of(
            [.. shape.Dimensions],
            [.. Enumerable.Range(0, shape.ElementCount).Select(_ => Element())]
        );
    }

    private static int Count(ReadOnlySpan<int> sizes, int most, SourceSpan span)
    {
        double count = 1;
        foreach (int size in sizes)
        {
            count *= size;
        }

        return count <= most ? (int)count : throw TooLarge(span, most);
    }

    private static SymbolicValue ChooseParts(
        Expr condition,
        SymbolicValue then,
        SymbolicValue otherwise,
        SourceSpan span
    )
    {
        SymbolicValue ChoosePart(SymbolicValue first, SymbolicValue second) => Choose(condition, first, second, span);
        return then.Fields is { } fields ? SymbolicValue.Record([.. fields.Zip(otherwise.Fields!, ChoosePart)])
            : (then.Array!.Maker ?? otherwise.Array!.Maker) is { } wholeArrays
                ? wholeArrays.Combine(then, otherwise, ChoosePart, span)
            : SymbolicValue.Of(then.Sizes, [.. then.Elements.Zip(otherwise.Elements, ChoosePart)]);
    }
}

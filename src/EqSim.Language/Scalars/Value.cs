using EqSim.Equations;
using EqSim.Equations.Tree;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// What an expression comes to: a scalar expression, or an array or a record of values, or a function, or a place in the instance tree.
/// </summary>
internal readonly struct Value
{
    private readonly object? content;

    private Value(object content) => this.content = content;

    /// <summary>Also stands for a conditional component that is absent.</summary>
    public bool IsNone => content is null;

    public Expr Scalar => (Expr)content!;

    public ArrayValue? Array => content as ArrayValue;

    public Value[]? Fields => content as Value[];

    public FunctionValue? Function => content as FunctionValue;

    public Place? Place => content as Place;

    /// <summary>Empty unless it is an array. Shared: never write to it.</summary>
    public int[] Sizes => Array?.Sizes ?? [];

    /// <summary>With the last index running fastest; the value itself if it is not an array.</summary>
    public Value[] Elements => Array?.Elements ?? [this];

    public static implicit operator Value(Expr scalar) => new(scalar);

    public static implicit operator Value(Place place) => new(place);

    public static implicit operator Value(FunctionValue function) => new(function);

    public static Value Record(Value[] fields) => new(fields);

    public static Value Of(int[] sizes, Value[] elements) => sizes.Length == 0 ? elements[0] : new(new ArrayValue(sizes, elements));

    public static Value Vector(IEnumerable<Expr> elements) =>
        elements.Select(element => (Value)element).ToArray() is var all ? Of([all.Length], all) : default;

    public bool IsSameAs(Value other) => content == other.content;

    /// <summary>Applies a function to every scalar, in arrays and records alike.</summary>
    public Value Map(Func<Expr, Expr> map) => content switch
    {
        Expr scalar => map(scalar),
        ArrayValue array => Of(array.Sizes, System.Array.ConvertAll(array.Elements, element => element.Map(map))),
        Value[] fields => Record(System.Array.ConvertAll(fields, part => part.Map(map))),
        _ => this,
    };

    public List<Expr> Scalars(List<Expr>? into = null)
    {
        into ??= [];
        if (content is Expr scalar)
        {
            into.Add(scalar);
        }

        foreach (Value part in Array?.Elements ?? Fields ?? Function?.Bound ?? [])
        {
            part.Scalars(into);
        }

        return into;
    }
}

/// <summary>Its elements are never arrays.</summary>
internal sealed record ArrayValue(int[] Sizes, Value[] Elements);

/// <param name="Bound">For each input, its value or none.</param>
internal sealed record FunctionValue(TypedFunction Function, Value[] Bound);

/// <summary>One element of a component.</summary>
internal sealed record Place(Slot Slot, int Offset)
{
    public Instance Instance => Slot.Elements[Offset];

    public string Name => Slot.NameOf(Offset);
}

/// <summary>Operations on the shapes of values.</summary>
internal static class Shapes
{
    private const int MostElements = 50_000_000;

    public static string Describe(IReadOnlyList<int> sizes) => sizes.Count == 0 ? "a scalar" : $"[{string.Join(", ", sizes)}]";

    public static int Count(ReadOnlySpan<int> sizes, SourceSpan span = default)
    {
        double count = 1;
        foreach (int size in sizes)
        {
            count *= size;
        }

        return count <= MostElements ? (int)count : throw TooLarge(span);
    }

    public static EqSimException TooLarge(SourceSpan span) =>
        new(SemanticCodes.TooLarge, $"This array has more than {MostElements} elements, which is more than can be translated.", span,
            "Check its sizes.");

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

    public static EqSimException Mismatch(string subject, IReadOnlyList<int> left, IReadOnlyList<int> right, SourceSpan span) =>
        new(SemanticCodes.SizeMismatch, $"{subject} have different sizes: {Describe(left)} and {Describe(right)}.", span,
            "Check the declared sizes and the subscripts.");

    /// <summary>Puts values of equal sizes under new leading dimensions. <paramref name="innerRank"/> counts when there are none.</summary>
    public static Value Stack(int[] sizes, Value[] items, int innerRank, SourceSpan span)
    {
        if (items.Length == 0)
        {
            return Value.Of([.. sizes, .. new int[innerRank]], items);
        }

        if (innerRank == 0 || sizes.Length == 0)
        {
            return Value.Of(sizes, items);
        }

        int[] inner = items[0].Sizes;
        foreach (Value item in items.Where(item => !Agree(item.Sizes, inner)))
        {
            throw Mismatch("The elements of the array", inner, item.Sizes, span);
        }

        Count([.. sizes, .. inner], span);
        return Value.Of([.. sizes, .. inner], [.. items.SelectMany(item => item.Elements)]);
    }

    /// <summary>The part of an array at an offset among its leading dimensions.</summary>
    public static Value Slice(Value array, int leading, int offset)
    {
        if (leading == 0 || leading == array.Sizes.Length)
        {
            return leading == 0 ? array : array.Elements[offset];
        }

        int[] inner = array.Sizes.AsSpan(leading).ToArray();
        int count = Count(inner);
        return Value.Of(inner, array.Elements.AsSpan(offset * count, count).ToArray());
    }

    /// <summary>Combines two values of one shape scalar by scalar.</summary>
    public static Value Zip(Value left, Value right, Func<Expr, Expr, Expr> combine, string subject, SourceSpan span)
    {
        if ((left.Array?.Elements ?? left.Fields) is not { } lefts)
        {
            return left.IsNone || right.IsNone || left.Function is not null
                ? left.IsSameAs(right) ? left
                : throw new EqSimException(SemanticCodes.SizeMismatch, $"{subject} have different parts.", span, "Treat each part by itself.")
                : combine(left.Scalar, right.Scalar);
        }

        Value[] rights = right.Array?.Elements ?? right.Fields ?? [];
        if (!Agree(left.Sizes, right.Sizes) || lefts.Length != rights.Length)
        {
            throw Mismatch(subject, left.Sizes, right.Sizes, span);
        }

        var parts = new Value[lefts.Length];
        for (int i = 0; i < parts.Length; i++)
        {
            parts[i] = Zip(lefts[i], rights[i], combine, subject, span);
        }

        return left.Fields is null ? Value.Of(left.Sizes, parts) : Value.Record(parts);
    }

    public static Value Choose(Expr condition, Value then, Value otherwise, SourceSpan span) =>
        then.IsSameAs(otherwise) ? then : Zip(then, otherwise, (first, second) => condition.Pool.If(condition, first, second), "The branches", span);

    public static ValueShape Of(Value value, DataType type, SourceSpan span)
    {
        int[] sizes = value.IsNone ? new int[type.Rank] : value.Sizes;
        if (type.Element is not RecordType record)
        {
            return sizes.Length == 0 ? ValueShape.Scalar : new ValueShape(sizes);
        }

        List<ValueShape> shapes = [.. value.Elements.DefaultIfEmpty().Select(element =>
            new ValueShape(sizes, [.. record.Fields.Select((field, i) => Of(element.Fields?[i] ?? default, field.Type, span))])).Distinct()];
        return shapes.Count == 1 ? shapes[0] : throw new EqSimException(SemanticCodes.UnsupportedConstruct,
            "Passing an array of records whose fields differ in size to a function is not supported yet.", span, "Pass the records one by one.");
    }

    /// <summary>Takes scalars in the order of <see cref="ValueShape"/>.</summary>
    public static Value Gather(ValueShape shape, ElementType type, Func<ElementType, Expr> next) => Value.Of([.. shape.Dimensions],
    [
        .. Enumerable.Range(0, shape.ElementCount).Select(_ => shape.Fields is null
            ? next(type)
            : Value.Record([.. shape.Fields.Select((field, i) => Gather(field, ((RecordType)type).Fields[i].Type.Element, next))])),
    ]);
}

using EqSim.Functions.Tree;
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

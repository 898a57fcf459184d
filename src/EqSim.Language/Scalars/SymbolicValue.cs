using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// What an expression comes to: a scalar expression, or an array or a record of values, or a function, or a place in
/// the instance tree.
/// </summary>
internal readonly struct SymbolicValue
{
    private readonly object? content;

    private SymbolicValue(object content) => this.content = content;

    /// <summary>Also stands for a conditional component that is absent.</summary>
    public bool IsNone => content is null;

    public Expr Scalar => (Expr)content!;

    public ArrayValue? Array => content as ArrayValue;

    public SymbolicValue[]? Fields => content as SymbolicValue[];

    public FunctionValue? Function => content as FunctionValue;

    public ComponentElement? Place => content as ComponentElement;

    /// <summary>Empty unless it is an array. Shared: never write to it.</summary>
    public int[] Sizes => Array?.Sizes ?? [];

    /// <summary>With the last index running fastest; the value itself if it is not an array.</summary>
    public SymbolicValue[] Elements => Array?.Elements ?? [this];

    public static implicit operator SymbolicValue(Expr scalar) => new(scalar);

    public static implicit operator SymbolicValue(ComponentElement place) => new(place);

    public static implicit operator SymbolicValue(FunctionValue function) => new(function);

    public static SymbolicValue Record(SymbolicValue[] fields) => new(fields);

    public static SymbolicValue Of(int[] sizes, SymbolicValue[] elements) =>
        sizes.Length == 0 ? elements[0] : new(new ArrayValue(sizes, elements));

    public static SymbolicValue Vector(IEnumerable<Expr> elements)
    {
        SymbolicValue[] all = elements.Select(element => (SymbolicValue)element).ToArray();
        return Of([all.Length], all);
    }

    public bool IsSameAs(SymbolicValue other) => content == other.content;

    /// <summary>Applies a function to every scalar, in arrays and records alike.</summary>
    public SymbolicValue Map(Func<Expr, Expr> map) =>
        content switch
        {
            Expr scalar => map(scalar),
            ArrayValue array => Of(array.Sizes, System.Array.ConvertAll(array.Elements, element => element.Map(map))),
            SymbolicValue[] fields => Record(System.Array.ConvertAll(fields, part => part.Map(map))),
            _ => this,
        };

    public List<Expr> Scalars(List<Expr>? into = null)
    {
        into ??= [];
        if (content is Expr scalar)
        {
            into.Add(scalar);
        }

        foreach (SymbolicValue part in Array?.Elements ?? Fields ?? Function?.Bound ?? [])
        {
            part.Scalars(into);
        }

        return into;
    }
}

/// <summary>Its elements are never arrays.</summary>
internal sealed record ArrayValue(int[] Sizes, SymbolicValue[] Elements);

/// <param name="Bound">For each input, its value or none.</param>
internal sealed record FunctionValue(TypedFunction Function, SymbolicValue[] Bound);

/// <summary>One element of a component.</summary>
internal sealed record ComponentElement(Slot Slot, int Offset)
{
    public Instance Instance => Slot.Elements[Offset];

    public string Name => Slot.NameOf(Offset);
}

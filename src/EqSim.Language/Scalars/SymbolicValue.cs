using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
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

    public bool IsScalar => content is Expr;

    public Expr Scalar => (Expr)content!;

    public ArrayValue? Array => content as ArrayValue;

    public SymbolicValue[]? Fields => content as SymbolicValue[];

    public FunctionValue? Function => content as FunctionValue;

    public ComponentElement? Place => content as ComponentElement;

    /// <summary>Empty unless it is an array. Shared: never write to it.</summary>
    public int[] Sizes => Array?.Sizes ?? [];

    /// <summary>
    /// With the last index running fastest; the value itself if it is not an array. This spells out the axes.
    /// </summary>
    public SymbolicValue[] Elements => Array?.Elements ?? [this];

    /// <summary>The same, but one element stands for all along the axes.</summary>
    public SymbolicValue[] Stored => Array?.Stored ?? [this];

    /// <summary>Null unless it is an array that has axes.</summary>
    public AxisLayout? Layout => Array?.Layout;

    /// <summary>Whether it or any part of it has a <see cref="Layout"/>.</summary>
    public bool HasAxes =>
        content switch
        {
            ArrayValue { Layout: not null } => true,
            ArrayValue { Stored: [{ Fields: not null }, ..] records } => System.Array.Exists(records, record =>
                record.HasAxes
            ),
            SymbolicValue[] fields => System.Array.Exists(fields, part => part.HasAxes),
            _ => false,
        };

    public static implicit operator SymbolicValue(ArrayValue array) => new(array);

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

    /// <summary>The same for a function that treats all values of the iterators alike, so that the axes stay.</summary>
    public SymbolicValue MapStored(Func<Expr, Expr> map) =>
        content is Expr scalar ? map(scalar) : MapParts(part => part.MapStored(map));

    /// <summary>Applies a function to the stored elements of an array, or the fields of a record.</summary>
    public SymbolicValue MapParts(Converter<SymbolicValue, SymbolicValue> map) =>
        content switch
        {
            ArrayValue array => array.With(System.Array.ConvertAll(array.Stored, map)),
            SymbolicValue[] fields => Record(System.Array.ConvertAll(fields, map)),
            _ => this,
        };

    /// <summary>Its scalars, of which one stands for all along the axes.</summary>
    public List<Expr> StoredScalars(List<Expr>? into = null)
    {
        into ??= [];
        if (content is Expr scalar)
        {
            into.Add(scalar);
        }

        foreach (SymbolicValue part in Array?.Stored ?? Fields ?? Function?.Bound ?? [])
        {
            part.StoredScalars(into);
        }

        return into;
    }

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

/// <param name="Bound">For each input, its value or none.</param>
internal sealed record FunctionValue(TypedFunction Function, SymbolicValue[] Bound);

/// <summary>One element of a component.</summary>
/// <param name="Offset">Among those that are stored.</param>
internal sealed record ComponentElement(Slot Slot, int Offset)
{
    /// <summary>For each axis of the slot's domain.</summary>
    public Expr[] Subscripts { get; init; } = [];

    public Instance Instance => Slot.Elements[Offset];

    public string Name =>
        Subscripts.Length > 0 && Array.TrueForAll(Subscripts, subscript => subscript.IsConstant)
            ? IndexedText.At(Slot.NameOf(Offset), Array.ConvertAll(Subscripts, subscript => subscript.Index))
            : Slot.NameOf(Offset);
}

using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// Its elements are never arrays. One that has axes stores a single element for all along them, and spells itself out
/// only for code that asks for its <see cref="Elements"/>.
/// </summary>
internal sealed class ArrayValue(int[] sizes, SymbolicValue[] stored)
{
    public ArrayValue(AxisLayout layout, SymbolicValue[] stored, WholeArrays maker)
        : this(layout.Sizes, stored)
    {
        Layout = layout;
        Maker = maker;
    }

    public int[] Sizes { get; } = sizes;

    public SymbolicValue[] Stored { get; } = stored;

    /// <summary>Null if it has no axes.</summary>
    public AxisLayout? Layout { get; }

    /// <summary>What can work on it without spelling it out; null if it has no axes.</summary>
    public WholeArrays? Maker { get; }

    public SymbolicValue[] Elements => Maker is null ? Stored : field ??= Maker.SpellOut(this);

    /// <summary>
    /// What iterators have picked along dimensions that are spelt out, since that takes long to make.
    /// </summary>
    public Dictionary<Expr[], SymbolicValue> Lists => field ??= new(SubscriptsComparer.Instance);

    /// <summary>One of the same layout.</summary>
    public ArrayValue With(SymbolicValue[] others) => Layout is null ? new(Sizes, others) : new(Layout, others, Maker!);
}

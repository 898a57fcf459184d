using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Lays out memory so that like members of an array lie side by side, which gives kernels unit strides.
/// </summary>
internal sealed class SlotMap
{
    private readonly List<double> initialValues = [.. new double[Slots.FirstState]];
    private readonly List<int> slots = [];
    private readonly Dictionary<double, int> constants = [];

    /// <param name="derivatives">For each state, the symbol whose slot the integrator reads.</param>
    public SlotMap(EquationSystem system, IReadOnlyList<Symbol> states, IReadOnlyList<Symbol> derivatives)
    {
        Place(system.Terminal.Index, Slots.Terminal);
        Place(system.LooksAhead.Index, Slots.LooksAhead);
        Place(system.Homotopy.Index, Slots.Homotopy);
        foreach (
            Symbol symbol in states
                .Concat(derivatives)
                .Concat(ByFamily(system.Symbols.All.Where(symbol => symbol is { Declaration: not null, Alias: null })))
        )
        {
            Of(symbol);
        }
    }

    /// <summary>Gathers the symbols whose names differ only in digits: cell[1].T, cell[2].T; r1.v, r2.v.</summary>
    public static IEnumerable<Symbol> ByFamily(IEnumerable<Symbol> symbols) =>
        symbols.GroupBy(symbol => FamilyOf(symbol.Name)).SelectMany(family => family);

    public double[] InitialValues() => [.. initialValues];

    public bool Has(Symbol symbol) => symbol.Index < slots.Count && slots[symbol.Index] >= 0;

    /// <summary>A symbol with no slot yet gets the next one.</summary>
    public int Of(Symbol symbol) => Of(symbol.Node);

    public int[] Of(IEnumerable<Symbol> symbols) => [.. symbols.Select(Of)];

    public int Of(Expr leaf) =>
        leaf.Op switch
        {
            Op.Time => Slots.Time,
            Op.Variable => OfVariable(leaf.Index),
            _ => OfConstant(leaf.Value),
        };

    private int OfConstant(double value)
    {
        if (!constants.TryGetValue(value, out int slot))
        {
            slot = Fresh(value);
            constants[value] = slot;
        }

        return slot;
    }

    public int OfVariable(int index) =>
        index < slots.Count && slots[index] >= 0 ? slots[index] : Place(index, Fresh(0));

    public int Fresh(double value)
    {
        initialValues.Add(value);
        return initialValues.Count - 1;
    }

    public void Preset(Symbol symbol, double value)
    {
        int slot = Of(symbol);
        initialValues[slot] = value;
    }

    // A collision only mixes two families.
    private static long FamilyOf(string name)
    {
        long hash = 0;
        foreach (char character in name)
        {
            hash = character is >= '0' and <= '9' ? hash : (hash * 1_000_003) + character;
        }

        return hash;
    }

    private int Place(int symbol, int slot)
    {
        while (slots.Count <= symbol)
        {
            slots.Add(-1);
        }

        slots[symbol] = slot;
        return slot;
    }
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Gives each symbol a slot, and says where the values are of those that have one at each point of a domain. Scalars
/// with like names get neighbouring slots, which gives their kernels unit strides.
/// </summary>
internal sealed class SlotMap
{
    private readonly SymbolCatalog symbols;
    private readonly List<double> initialValues = [.. new double[Slots.FirstState]];
    private readonly List<int> slots = [];
    private readonly Dictionary<double, int> constants = [];
    private readonly Dictionary<int, SlotPlace> places = [];
    private readonly List<int> slotNumbers = [];

    /// <param name="derivatives">For each state, the symbol whose slot the integrator reads.</param>
    public SlotMap(EquationSystem system, IReadOnlyList<Symbol> states, IReadOnlyList<Symbol> derivatives)
    {
        symbols = system.Symbols;
        Homes = system.Model.HasSets ? new ArrayHomes(symbols) : null;
        Place(system.Terminal.Index, Slots.Terminal);
        Place(system.LooksAhead.Index, Slots.LooksAhead);
        Place(system.Homotopy.Index, Slots.Homotopy);
        IEnumerable<Symbol> stored = symbols.All.Where(symbol =>
            symbol is { Declaration.Form: VariableForm.Stored, Alias: null }
        );
        foreach (Symbol symbol in states.Concat(derivatives).Concat(ByFamily(stored)))
        {
            Of(symbol);
        }
    }

    public int Count => initialValues.Count;

    /// <summary>Null if the model has no sets.</summary>
    public ArrayHomes? Homes { get; }

    /// <summary>Gathers the symbols whose names differ only in digits: cell[1].T, cell[2].T; r1.v, r2.v.</summary>
    public static IEnumerable<Symbol> ByFamily(IEnumerable<Symbol> symbols) =>
        symbols.GroupBy(symbol => FamilyOf(symbol.Name)).SelectMany(family => family);

    public Preset[] Presets()
    {
        List<Preset> presets = [];
        for (int slot = 0; slot < Count; slot++)
        {
            if (Preset.IsNeededFor(initialValues[slot]))
            {
                Preset.Append(presets, slot, initialValues[slot]);
            }
        }

        return [.. presets];
    }

    /// <summary>Null if there is nothing to lay out.</summary>
    public SetPlan? Sets(DependenceStep[]? dependences) =>
        places.Count == 0 && dependences is null
            ? null
            : new SetPlan(
                [.. Enumerable.Range(0, Count).Select(places.GetValueOrDefault)],
                [.. slotNumbers],
                dependences
            );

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

    /// <summary>Says that a symbol's values are in the slots of others.</summary>
    public void Define(Symbol symbol, SlotPlace place) => places[Of(symbol)] = place;

    /// <summary>Says that at each of its points a symbol is a leaf at the point that a map gives.</summary>
    public void DefineView(Symbol symbol, IndexMap map, Expr leaf) =>
        Define(symbol, new ViewPlace(symbol.Domain, [new ViewPart(symbol.Domain.Box, Of(leaf), map)]));

    /// <summary>The next slot, which holds the number of another.</summary>
    public void FreshSlotNumber(int slot) => slotNumbers.Add(Fresh(slot));

    public int Fresh(double value)
    {
        initialValues.Add(value);
        return initialValues.Count - 1;
    }

    public void Initialize(Symbol symbol, double value)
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

    private int OfVariable(int index)
    {
        if (index < slots.Count && slots[index] >= 0)
        {
            return slots[index];
        }

        int slot = Place(index, Fresh(0));
        if (Homes is not null && PlaceOf(symbols[index], Homes) is { } place)
        {
            places[slot] = place;
        }

        return slot;
    }

    private static SlotPlace? PlaceOf(Symbol symbol, ArrayHomes homes) =>
        symbol.Declaration?.Form switch
        {
            VariableForm.Iterator => new IteratorPlace(
                symbol.Domain,
                symbol.Domain.Iterators.ToList().IndexOf(symbol.Index)
            ),
            VariableForm.Replaced or VariableForm.Element => throw new InvalidOperationException(
                $"{IndexedText.Show(symbol.Name)} is read after it has been split."
            ),
            _ => homes.Of(symbol) is var home && (home is not null || symbol.Domain.HasAxes)
                ? new StoredPlace(symbol.Domain.WithoutRows, home)
                : null,
        };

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

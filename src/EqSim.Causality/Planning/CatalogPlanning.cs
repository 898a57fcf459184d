using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Makes the catalogue through which names reach slots, with one entry for all the elements of a piece.
/// </summary>
internal sealed class CatalogPlanning(
    EquationSystem system,
    SlotMap slots,
    InvariantHoisting hoisting,
    ParameterPlanning parameters
)
{
    // The catalogue lists the declared variables, their derivatives order by order, what the compiler made, and last
    // the derivatives of aliases.
    private const long PlacesOfOneOrder = 1L << 40;
    private const long FirstGeneratedPlace = 1L << 50;
    private const long PlacesOfOneGenerated = 1L << 32;
    private const long FirstPlaceOfAliasedDerivatives = 1L << 62;

    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly SharedTraits traits = new();
    private readonly List<PlanVariable> scalars = [];
    private readonly List<long> places = [];
    private readonly List<PlanArray> arrays = [];

    /// <param name="count">How many symbols there were before the plan added its own.</param>
    public VariableCatalog Build(int count)
    {
        scalars.Capacity = count;
        List<(Symbol Alias, Expr Derivative)> aliased = [];
        foreach (Symbol symbol in symbols.All.Take(count).Where(HasName).ToList())
        {
            Expr value = symbol.Alias ?? symbol.Node;
            Expr leaf = hoisting.Leaf(value.Op == Op.Negate ? value[0] : value);
            VariableTraits own = traits.Of(
                symbol,
                ParameterPlanning.SettabilityOf(symbol),
                SlotOfBound(symbol, symbol.Declaration?.Min),
                SlotOfBound(symbol, symbol.Declaration?.Max)
            );
            int setting = parameters.SettingSlotOf(symbol);
            Add(symbol, new PlanVariable(symbol.Name, slots.Of(leaf), value.Op == Op.Negate, setting, own), 0);
            if (symbol is { Alias: not null, IsDifferentiated: true } && RateOf(value, leaf) is { } rate)
            {
                aliased.Add((symbol, rate));
            }
        }

        foreach (var (alias, derivative) in aliased)
        {
            bool isNegated = alias.Alias!.Op == Op.Negate && !derivative.IsZero;
            Add(
                alias,
                new PlanVariable($"der({alias.Name})", slots.Of(derivative), isNegated, -1, traits.OfDerivative(alias)),
                FirstPlaceOfAliasedDerivatives
            );
        }

        return new VariableCatalog([.. scalars], [.. places], [.. arrays]);
    }

    private static bool HasName(Symbol symbol) => symbol.Root.Declaration is null or { Form: VariableForm.Stored };

    private static long PlaceOf(Symbol symbol, int[] point) =>
        symbol switch
        {
            { Declaration: { Order: { } order } declared } => order.Of(declared.Piece?.Map.At(point) ?? point),
            { Integral: { } integral } => PlacesOfOneOrder + PlaceOf(integral, point),
            _ => FirstGeneratedPlace + (symbol.Index * PlacesOfOneGenerated) + symbol.Domain.Box.PositionOf(point),
        };

    private Expr? RateOf(Expr alias, Expr leaf) =>
        symbols.IsInvariant(alias) ? hoisting.Leaf(system.Pool.Zero) : symbols.AsSymbol(leaf)?.Derivative?.Node;

    private void Add(Symbol symbol, PlanVariable variable, long firstPlace)
    {
        ModePart? part = system.Modes.PartOf(symbol);
        if (part is { Existed.Domain.HasAxes: false })
        {
            variable = variable with { Traits = variable.Traits with { Part = part.Number } };
        }
        else if (part is not null || symbol.Root.Declaration is { IsOfPart: true })
        {
            variable = variable with { Traits = variable.Traits with { Part = VariableTraits.PartByName } };
        }

        if (!system.Model.HasSets)
        {
            scalars.Add(variable);
            return;
        }

        var (name, slot, isNegated, setting, own) = variable with
        {
            Name = IndexedText.Within(variable.Name, symbol.Domain.Box),
        };
        if (symbol.Domain.HasAxes)
        {
            arrays.Add(
                PlanArray.Over(symbol.Domain.Box, name, own, isNegated, point => new ElementAddress(
                    firstPlace + PlaceOf(symbol, point),
                    slot,
                    setting,
                    own.MinSlot,
                    own.MaxSlot
                ))
            );
        }
        else
        {
            scalars.Add(variable with { Name = name });
            places.Add(firstPlace + PlaceOf(symbol, []));
        }
    }

    private int SlotOfBound(Symbol symbol, Expr? bound) =>
        bound is null
        || symbol.Domain is { Roster: > 0, HasAxes: true }
        || bound.Has(Contents.Call)
        || !symbols.IsBound(bound)
            ? -1
            : slots.Of(hoisting.Leaf(bound));
}

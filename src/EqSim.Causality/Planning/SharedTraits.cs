using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>Gives variables that are alike one object for their traits.</summary>
internal sealed class SharedTraits
{
    private readonly Dictionary<VariableTraits, VariableTraits> all = [];

    // The members of an array of components come in a short cycle, and comparing shared strings is cheaper than hashing
    // them.
    private readonly (FlatVariable Declared, VariableTraits Traits)[] recent = new (FlatVariable, VariableTraits)[8];
    private int misses;

    public VariableTraits Of(Symbol symbol, Settability settability, int minSlot, int maxSlot)
    {
        if (symbol.Declaration is not { } declared)
        {
            return symbol.Integral is { } integral
                ? OfDerivative(integral)
                : Shared(
                    new VariableTraits(
                        symbol.Type,
                        Variability.Discrete,
                        PortDirection.None,
                        Settability.Computed,
                        false,
                        true,
                        "",
                        "",
                        "",
                        ""
                    )
                );
        }

        bool isRateLeftOut = symbol is { Kind: SymbolKind.Parameter, IsDifferentiated: true };
        foreach (var (other, known) in recent)
        {
            if (
                other is not null
                && AreAlike(declared, other)
                && (settability, minSlot, maxSlot, isRateLeftOut)
                    == (known.Settability, known.MinSlot, known.MaxSlot, known.IsRateLeftOut)
                && symbol.Retranslation == known.Retranslation
            )
            {
                return known;
            }
        }

        VariableTraits traits = Shared(
            new VariableTraits(
                declared.Type,
                declared.Variability,
                declared.Direction,
                settability,
                declared.IsProtected,
                declared.IsGenerated,
                declared.Unit,
                declared.DisplayUnit,
                declared.Description,
                string.Join("\n", declared.Literals),
                minSlot,
                maxSlot,
                isRateLeftOut,
                symbol.Retranslation
            )
            {
                HidesResult = declared.HidesResult,
            }
        );
        recent[misses++ % recent.Length] = (declared, traits);
        return traits;
    }

    public VariableTraits OfDerivative(Symbol of) =>
        Shared(
            new VariableTraits(
                ScalarType.Real,
                Variability.Continuous,
                PortDirection.None,
                Settability.Computed,
                of.Declaration?.IsProtected ?? false,
                of is not { IsDifferentiated: true, Declaration.IsGenerated: false },
                of.Declaration is { Unit.Length: > 0 } declared ? $"({declared.Unit})/s" : "",
                "",
                "",
                ""
            )
            {
                HidesResult = of.Declaration?.HidesResult ?? false,
            }
        );

    private static bool AreAlike(FlatVariable one, FlatVariable other) =>
        one.HidesResult == other.HidesResult
        && one.Type == other.Type
        && one.Variability == other.Variability
        && one.Direction == other.Direction
        && one.IsProtected == other.IsProtected
        && one.IsGenerated == other.IsGenerated
        && one.Unit == other.Unit
        && one.DisplayUnit == other.DisplayUnit
        && one.Description == other.Description
        && one.Literals == other.Literals;

    private VariableTraits Shared(VariableTraits fresh) => all.TryAdd(fresh, fresh) ? fresh : all[fresh];
}

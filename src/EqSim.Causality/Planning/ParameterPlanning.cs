using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Plans what precedes initialisation, and the catalogue through which names reach slots.</summary>
internal sealed class ParameterPlanning(EquationSystem system, SlotMap slots, InvariantHoisting hoisting)
{
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly ExprMap<int> settingSlots = new();
    private readonly SharedTraits traits = new();

    /// <summary>The parameters and inputs, then the guesses. Constants go straight into their slots.</summary>
    public List<Block> Blocks()
    {
        List<Block> blocks = [];
        foreach (
            Symbol symbol in system.BoundParameters.Concat(
                symbols.All.Where(symbol => symbol is { Kind: SymbolKind.Input, Binding: not null }).ToList()
            )
        )
        {
            Give(symbol, SettabilityOf(symbol) == Settability.Settable ? Overridable(symbol) : symbol.Binding!, blocks);
        }

        foreach (
            Symbol symbol in symbols
                .All.Where(symbol => symbol.Start is not null && Solvability.IsInitialUnknown(symbol))
                .OrderBy(symbol => !symbol.IsFree)
        )
        {
            Give(symbol, symbol.Start!, blocks);
        }

        Rewriter initially = Specialisation.ForInitialization(system);
        foreach (Condition condition in system.Conditions.Where(condition => !condition.Literal.Has(Contents.Call)))
        {
            Give(condition.Held, initially.Rewrite(condition.Literal), blocks);
        }

        return blocks;
    }

    /// <param name="count">How many symbols there were before the plan added its own.</param>
    public VariableCatalog Variables(int count)
    {
        Symbol? AliasedDerivative(Symbol symbol) =>
            symbol is { Alias: { } alias, IsDifferentiated: true }
                ? symbols.AsSymbol(alias.Op == Op.Negate ? alias[0] : alias)?.Derivative
                : null;
        var variables = new PlanVariable[
            count + symbols.All.Take(count).Count(symbol => AliasedDerivative(symbol) is not null)
        ];
        int next = count;
        foreach (Symbol symbol in symbols.All.Take(count))
        {
            Expr value = symbol.Alias ?? symbol.Node;
            bool isNegated = value.Op == Op.Negate;
            Expr leaf = hoisting.Leaf(isNegated ? value[0] : value);
            VariableTraits own = traits.Of(
                symbol,
                SettabilityOf(symbol),
                SlotOfBound(symbol, symbol.Declaration?.Min),
                SlotOfBound(symbol, symbol.Declaration?.Max)
            );
            variables[symbol.Index] = new PlanVariable(
                symbol.Name,
                slots.Of(leaf),
                isNegated,
                settingSlots.TryGet(symbol.Node, out int setting) ? setting : -1,
                own
            );
            if (AliasedDerivative(symbol) is { } derivative)
            {
                variables[next++] = new PlanVariable(
                    $"der({symbol.Name})",
                    slots.Of(derivative),
                    isNegated,
                    -1,
                    traits.OfDerivative(symbol)
                );
            }
        }

        return new VariableCatalog(variables);
    }

    private static Settability SettabilityOf(Symbol symbol) =>
        symbol switch
        {
            { Declaration: null }
            or { IsFree: true }
            or { IsGivenInitially: true }
            or { Kind: not (SymbolKind.Parameter or SymbolKind.Input) } => Settability.Computed,
            {
                Declaration: { IsFinal: true }
                    or { Variability: Variability.Constant }
                    or { Type: ScalarType.ExternalObject }
            } => Settability.Final,
            { IsStructural: true } => Settability.Structural,
            _ => Settability.Settable,
        };

    private int SlotOfBound(Symbol symbol, Expr? bound) =>
        bound is null || symbol.Roster != 0 || bound.Has(Contents.Call) || !symbols.IsBound(bound)
            ? -1
            : slots.Of(hoisting.Leaf(bound));

    private void Give(Symbol symbol, Expr value, List<Block> blocks)
    {
        if (value.Op is Op.Constant or Op.Text)
        {
            slots.Preset(symbol, value.Value);
        }
        else if (!value.Has(Contents.Der | Contents.HybridOperator))
        {
            blocks.Add(new Assignment(symbol, value, SystemLoader.OriginOf(symbol)));
        }
        else if (symbol.Binding is not null)
        {
            system.Obstacles.Reject(
                Flaw.At(
                    symbol,
                    CausalityCodes.ParameterCycle,
                    $"the value of {symbol.Name} must be a parameter expression"
                )
            );
        }
    }

    // A computed binding gives way to a value in a slot of its own, which holds NaN until it is set.
    private Expr Overridable(Symbol symbol)
    {
        Expr binding = symbol.Binding!;
        if (binding.Op is Op.Constant or Op.Text)
        {
            settingSlots[symbol.Node] = slots.Of(symbol);
            return binding;
        }

        Symbol setting = symbols.Add(SymbolKind.Temporary, domain: symbol.Domain);
        slots.Preset(setting, double.NaN);
        settingSlots[symbol.Node] = slots.Of(setting);
        return system.Pool.If(system.Pool.Apply(Op.Equal, setting.Node, setting.Node), setting.Node, binding);
    }
}

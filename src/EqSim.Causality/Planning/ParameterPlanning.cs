using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Plans what precedes initialisation.</summary>
internal sealed class ParameterPlanning(CausalModel model, SlotMap slots, SetLowering lowering)
{
    private readonly EquationSystem system = model.System;
    private readonly SymbolCatalog symbols = model.System.Symbols;
    private readonly ExprMap<int> settingSlots = new();
    private readonly Dictionary<int, List<LastingPlan>> lasting = [];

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
            Bind(symbol, blocks);
        }

        foreach (
            Symbol symbol in symbols
                .All.Where(symbol =>
                    symbol is { Start: not null, IsView: false } && Solvability.IsInitialUnknown(symbol)
                )
                .OrderBy(symbol => !symbol.IsFree)
        )
        {
            Give(symbol, symbol.Start!, blocks);
        }

        Rewriter initially = Specialisation.ForInitialization(system);
        List<Condition> guessed = system.Conditions.FindAll(condition => !lowering.CallsFunction(condition.Literal));
        blocks.AddRange(ViewsReadBy(guessed.Select(condition => condition.Literal)));
        foreach (Condition condition in guessed)
        {
            Give(condition.Held, initially.Rewrite(condition.Literal), blocks);
        }

        return blocks;
    }

    /// <summary>Where a value given from outside goes; -1 if none can be.</summary>
    public int SettingSlotOf(Symbol symbol) => settingSlots.TryGet(symbol.Node, out int slot) ? slot : -1;

    /// <summary>After <see cref="Blocks"/>.</summary>
    public LastingPlan[] LastingOf(int roster) => [.. lasting.GetValueOrDefault(roster) ?? []];

    public static Settability SettabilityOf(Symbol symbol) =>
        symbol switch
        {
            { Declaration: null or { Form: not VariableForm.Stored } }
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

    private static bool IsWrittenByRun(Symbol symbol) =>
        symbol is { Kind: not SymbolKind.Parameter } or { Roster: > 0 } or { Declaration.IsGivenByRun: true };

    private void Bind(Symbol symbol, List<Block> blocks)
    {
        if (SettabilityOf(symbol) == Settability.Settable)
        {
            Give(symbol, Overridable(symbol), blocks);
        }
        else if (symbol is { Domain.HasAxes: true, Binding.IsConstant: true } && !IsWrittenByRun(symbol))
        {
            slots.DefineView(symbol, IndexMap.ToScalar, symbol.Binding);
        }
        else
        {
            Give(symbol, ValueOf(symbol), blocks);
        }
    }

    private List<Block> ViewsReadBy(IEnumerable<Expr> readers) =>
        !system.Model.HasSets
            ? []
            : new Slicing()
                .For(
                    readers,
                    [
                        .. model
                            .Running.AtEvents.SelectMany(SetLowering.WithInner)
                            .Where(block => block is Assignment { Target.IsView: true }),
                    ]
                )
                .FindAll(block => !block.Expressions.Any(lowering.CallsFunction));

    private void Give(Symbol symbol, Expr value, List<Block> blocks)
    {
        if (value.Op is Op.Constant or Op.Text)
        {
            slots.Initialize(symbol, value.Value);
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
        Expr binding = ValueOf(symbol);
        if (binding.Op is Op.Constant or Op.Text)
        {
            settingSlots[symbol.Node] = slots.Of(symbol);
            return binding;
        }

        Symbol setting = Unset(symbol.Domain);
        settingSlots[symbol.Node] = slots.Of(setting);
        return GivenOrElse(setting, binding);
    }

    // What a constructor or an impure function has given a member is not computed again in a later configuration.
    private Expr ValueOf(Symbol symbol)
    {
        Expr binding = symbol.Binding!;
        bool lasts = symbol.Type == ScalarType.ExternalObject || binding.Has(Contents.ImpureCall);
        if (symbol.Roster == 0 || !lasts || binding.IsConstant)
        {
            return binding;
        }

        Symbol carrier = Unset(symbol.Domain);
        lasting.TryAdd(symbol.Roster, []);
        lasting[symbol.Roster].Add(new LastingPlan(slots.Of(symbol), slots.Of(carrier)));
        return GivenOrElse(carrier, binding);
    }

    private Symbol Unset(Domain domain)
    {
        Symbol given = symbols.Add(SymbolKind.Temporary, domain: domain);
        slots.Initialize(given, double.NaN);
        return given;
    }

    private Expr GivenOrElse(Symbol given, Expr binding) =>
        system.Pool.If(system.Pool.Apply(Op.Equal, given.Node, given.Node), given.Node, binding);
}

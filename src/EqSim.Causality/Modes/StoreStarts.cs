using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Gives each store what its variable has to start from: a carried value, a start value and initial equations. In a
/// mode that determines the variable, those are only checked.
/// </summary>
internal sealed class StoreStarts(EquationSystem system)
{
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly SystemModes modes = system.Modes;
    private readonly Arrival arrival = system.Arrival;

    public void Move(List<BranchConstraint> constraints)
    {
        RequirePlainBirths();
        modes.Stores.Values.ToList().ForEach(CheckBirthsInPlace);
        if (!arrival.IsChange)
        {
            constraints.ForEach(ExpectStartValue);
        }

        foreach (var (variable, store, _, _) in modes.Stores.Values)
        {
            store.Start = variable.Start;
            store.StartRank = variable.StartRank;
            store.StartOwner = variable.StartOwner;
            store.IsDifferentiated = variable.IsDifferentiated;
            store.StateSelect = variable.StateSelect;
            variable.StartRank = StartRank.None;
            if (arrival.IsCarried(variable))
            {
                arrival.Carry(store, arrival.Before(variable));
            }
        }

        var onStores = new Rewriter(Contents.Variable, (node, _) => StoreOf(node)?.Store.Node);
        EquationSystem.MapAll(system.InitialEquations, equation =>
        {
            Equation moved = equation.Map(onStores);
            if (moved != equation)
            {
                Check(equation);
            }

            return moved;
        });
    }

    private static Equation Provided(Expr condition, Equation equation) =>
        equation.With(condition.Pool.If(condition, equation.Left, equation.Right), equation.Right);

    // An alias that the component has been given may have a start value too.
    private Equation WhileItExists(Equation initial) =>
        initial
            .Variables(symbols.Finder)
            .Select(index => modes.PartOf(symbols[index]))
            .OfType<ModePart>()
            .FirstOrDefault()
            is { } part
            ? Provided(part.Exists, initial)
            : initial;

    // A component that comes in place is initialised by nothing but the fixed start values of its storages. A state
    // without one would have to keep the values of the variables around it.
    private void RequirePlainBirths()
    {
        foreach (
            Symbol symbol in modes.Parts.Count == 0
                ? []
                : symbols.All.Where(symbol => symbol is { Kind: SymbolKind.Continuous, Alias: null })
        )
        {
            ModeStore? store = modes.Stores.GetValueOrDefault(symbol);
            bool needsMore = symbol.IsFixed ? store is null : store is { MayBeState: true };
            if (needsMore && modes.PartOf(symbol) is { } part)
            {
                system.Obstacles.KeepSwitches(
                    modes.PlacesOf(part),
                    symbol.IsFixed
                        ? $"{symbol.Name} is fixed, and is no state"
                        : $"the state {symbol.Name} is not fixed"
                );
            }
        }
    }

    private void CheckBirthsInPlace(ModeStore one)
    {
        Symbol variable = one.Variable;
        if (
            variable.IsFixed
            && modes.PartOf(variable) is { } part
            && !one.HasRate.IsConstant
            && one.HasRate != part.Exists
        )
        {
            Expr isNew = part.Existed.Node & !symbols.PreOf(part.Existed).Node;
            var start = new Equation(
                variable.Node,
                variable.Start ?? system.Pool.Zero,
                SystemLoader.OriginOf(variable)
            );
            modes.SurplusAtEvents.Add(Provided(isNew & !one.HasRate, start));
        }
    }

    private ModeStore? StoreOf(Expr node) =>
        symbols.AsSymbol(node) is { } symbol ? modes.Stores.GetValueOrDefault(symbol) : null;

    // The start value of the variable that gives way might have been the one for all.
    private void ExpectStartValue(BranchConstraint constraint)
    {
        Symbol variable = constraint.Equation.Determined!;
        if (
            variable is { HasOwnStart: true, IsFixed: false, Roster: 0 }
            && constraint.Rivals.Exists(rival => rival != variable && !rival.IsFixed)
        )
        {
            modes.ExpectedAtStart.Add(
                WhileItExists(new Equation(variable.Node, variable.Start!, SystemLoader.OriginOf(variable)))
            );
        }
    }

    // During a run, a new storage jumps into the constraints that it meets. What is no storage cannot.
    private void Check(Equation initial)
    {
        if (!arrival.IsChange && initial.Origin.Roster == 0)
        {
            modes.ExpectedAtStart.Add(WhileItExists(initial));
            return;
        }

        IEnumerable<Expr> haveRates = initial
            .Variables(symbols.Finder)
            .Select(index => StoreOf(symbols[index].Node)?.HasRate)
            .OfType<Expr>();
        if (system.Pool.Reduce(Op.And, [.. haveRates]) is { IsConstant: false } areStorages)
        {
            (initial.Origin.Roster == 0 ? modes.ExpectedAtStart : modes.SurplusAtBirth).Add(
                WhileItExists(Provided(!areStorages, initial))
            );
        }
    }
}

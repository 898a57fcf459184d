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
            modes.ExpectedAtStart.Add(new Equation(variable.Node, variable.Start!, SystemLoader.OriginOf(variable)));
        }
    }

    // During a run, a new storage jumps into the constraints that it meets. What is no storage cannot.
    private void Check(Equation initial)
    {
        if (!arrival.IsChange && initial.Origin.Roster == 0)
        {
            modes.ExpectedAtStart.Add(initial);
            return;
        }

        IEnumerable<Expr> haveRates = initial
            .Variables(symbols.Finder)
            .Select(index => StoreOf(symbols[index].Node)?.HasRate)
            .OfType<Expr>();
        if (system.Pool.Reduce(Op.And, [.. haveRates]) is { IsConstant: false } areStorages)
        {
            modes.SurplusAtBirth.Add(
                initial.With(system.Pool.If(areStorages, initial.Right, initial.Left), initial.Right)
            );
        }
    }
}

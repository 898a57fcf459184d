using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Finds the variables that are read other than by when-clauses as they fire. If a round leaves all of those as they
/// were, the next could only find that no clause fires any more, and need not be run.
/// </summary>
internal static class Lingering
{
    public static HashSet<int> In(CausalModel model)
    {
        EquationSystem system = model.System;
        if (
            system.Model.Structure is null
            && !system.Symbols.All.Any(symbol => symbol.PreOf is { Kind: not SymbolKind.Continuous })
        )
        {
            return [];
        }

        var triggers = new Triggers(system);
        Rewriter forRun = Specialisation.ForRun(system.Pool);
        IEnumerable<Expr> inActions = system
            .Actions.Where(action => action.IsInWhen)
            .Select(action => action.Map(forRun.Rewrite))
            .Where(action => !triggers.IsMomentary(action.Guard))
            .SelectMany(action => action.Expressions());
        IEnumerable<Expr> inEquations = model
            .Running.AtEvents.Where(block => !HoldsItsValue(block, triggers))
            .SelectMany(block => block.Expressions);
        return
        [
            .. system.Symbols.Finder.All([
                .. inEquations,
                .. inActions,
                .. system.Switches.Select(condition => condition.Condition),
            ]),
        ];
    }

    private static bool HoldsItsValue(Block block, Triggers triggers)
    {
        if (block is not Assignment { Target.Pre: { } pre, Value: var value })
        {
            return false;
        }

        while (value.Op == Op.If && triggers.IsMomentary(value[0]))
        {
            value = value[2];
        }

        return value == pre.Node;
    }
}

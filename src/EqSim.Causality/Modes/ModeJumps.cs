using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Tells whether a change of modes can make states jump, and whether a run can take those jumps in place.
/// </summary>
internal static class ModeJumps
{
    /// <param name="constraints">All that have been differentiated.</param>
    public static bool AreNeeded(EquationSystem system, List<Equation> constraints)
    {
        SystemModes modes = system.Modes;
        List<Equation> ofModes = constraints.FindAll(modes.Constraints.Contains);
        List<SourceSpan> places =
        [
            .. ofModes
                .SelectMany(constraint => modes.In(constraint.Left, constraint.Right))
                .Select(modes.PlaceOf)
                .Distinct(),
        ];
        modes.Doubtful.UnionWith(places);
        if (ofModes.Count == 0)
        {
            return false;
        }

        if (system.Model.HasSets)
        {
            system.Obstacles.SpellOut([], "a mode makes states jump");
        }
        else if (system.StateSets.Count > 0)
        {
            system.Obstacles.KeepSwitches(
                modes.Doubtful,
                "a mode makes states jump, and those are chosen during the run"
            );
        }
        else if (system.Arrival.IsChange && WithoutValue(system, constraints) is { } state)
        {
            system.Obstacles.KeepSwitches(
                modes.Doubtful,
                $"a mode makes states jump, and {state.Name} comes with no value of its own"
            );
        }

        return true;
    }

    // Such a state takes whatever value it meets, which a jump from its default would not give it.
    private static Symbol? WithoutValue(EquationSystem system, List<Equation> constraints) =>
        constraints
            .SelectMany(constraint => constraint.Variables(system.Symbols.Finder))
            .Select(index => system.Symbols[index])
            .Select(symbol => system.Modes.Stores.GetValueOrDefault(symbol)?.Store ?? symbol)
            .FirstOrDefault(symbol =>
                symbol is { IsState: true, Roster: 0 }
                && !system.Arrival.IsCarried(symbol)
                && Jumps.OnlyStartOf(symbol, system) is null
            );
}

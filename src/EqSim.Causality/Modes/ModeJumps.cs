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

        if (!StayWithinPoints(system, constraints))
        {
            return true;
        }

        if (system.StateSets.Count > 0)
        {
            system.Obstacles.KeepSwitches(
                modes.Doubtful,
                "a mode makes states jump, and those are chosen during the run"
            );
        }

        return true;
    }

    /// <summary>Asks to spell out the arrays whose constraints tie different elements, if there are any.</summary>
    public static bool StayWithinPoints(EquationSystem system, IEnumerable<Equation> constraints)
    {
        var readsAcross = new ExprProperty(Contents.Call, node =>
            Gather.Of(node) is not null || DomainFunction.Of(node) is { Domain.Roster: 0 }
        );
        List<Equation> across = system.Model.HasSets
            ? [.. constraints.Where(one => readsAcross.HoldsIn(one.Left) || readsAcross.HoldsIn(one.Right))]
            : [];
        if (across.Count > 0)
        {
            system.Obstacles.Align(across.Where(one => one.DefinesView).Select(view => system.Symbols[view.Left]));
            system.Obstacles.SpellOut([], "a mode makes states jump, and constraints tie different elements");
        }

        return across.Count == 0;
    }

    /// <summary>
    /// A storage that comes with the configuration, and has no value of its own, must take the one that it meets. The
    /// jumps in place cannot see to that if it is a state, or takes an impulse.
    /// </summary>
    public static void CheckArrival(EquationSystem system, Impulses impulses)
    {
        bool MayNotGiveWay(Symbol storage)
        {
            Symbol withStart = system.Modes.Stores.GetValueOrDefault(storage)?.Store ?? storage;
            return storage.Roster == 0
                && system.Modes.PartOf(storage) is null
                && !system.Arrival.IsCarried(storage)
                && (
                    storage.IsState
                    || system.Modes.Stores.GetValueOrDefault(storage) is { MayBeState: true }
                    || !impulses.JumpOf(storage).IsZero
                )
                && impulses.OnlyStartOf(withStart) is null;
        }

        if (impulses.TakesAll && system.Arrival.IsChange && impulses.Storages.Find(MayNotGiveWay) is { } found)
        {
            system.Obstacles.KeepSwitches(
                system.Modes.Doubtful,
                $"a mode makes states jump, and {found.Name} comes with no value of its own"
            );
        }
    }
}

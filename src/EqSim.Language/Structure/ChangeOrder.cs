using EqSim.Equations;

namespace EqSim.Language.Structure;

/// <summary>
/// The run does the sends and creates of one roster's loop together, and those of a loop within it after or before
/// them all. Written out, they would take turns member by member. This unrolls where that can be told.
/// </summary>
internal static class ChangeOrder
{
    public static void Check(FlatModel model, Rosters rosters)
    {
        var changes =
            from action in rosters.All.Count == 0 ? [] : model.Actions
            where action.Origin.Roster > 0 && IsSeenOutsideMembers(action)
            select (Roster: rosters.All[action.Origin.Roster - 1], action.Sweep);
        List<(RosterDraft Roster, int Sweep)> groups = [.. changes.Distinct()];
        foreach (var (roster, sweep) in groups)
        {
            // The actions of pairs have the number of the loop around them. What is near has no written order.
            bool takesTurns = groups.Exists(other =>
                other != (roster, sweep)
                && (
                    roster.Owners is not null
                        ? other.Roster.Root == roster.Root
                        : roster.Pairing is { Near: null } && other.Sweep == sweep
                )
            );
            if (takesTurns)
            {
                roster.AskToUnroll("a loop over members and a loop within it send or create in turns");
            }
        }
    }

    // A member's own messages are ordered by their sender, and its own members have their own numbers.
    private static bool IsSeenOutsideMembers(FlatAction action) =>
        action switch
        {
            SendAction => Domain.DepthOf(action.Origin.Component) == 0,
            CreateAction create => Domain.DepthOf(create.Population) == 0,
            _ => false,
        };
}

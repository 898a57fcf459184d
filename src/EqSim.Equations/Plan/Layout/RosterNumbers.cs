namespace EqSim.Equations;

/// <summary>A roster of a compact plan stands for one at each point at which its size has a value.</summary>
internal sealed class RosterNumbers(RosterPlan[] rosters, SlotLayout slots)
{
    private readonly Numbering numbering = new(rosters.Select(roster => slots.DomainOf(roster.Size).Box));

    /// <summary>Rosters count from 1, and 0 stands for none.</summary>
    public int At(int roster, DomainPoint point)
    {
        if (roster == 0)
        {
            return 0;
        }

        slots.RequireReadable(rosters[roster - 1].Size, point.Domain);
        return 1 + numbering.At(roster - 1, point.Coordinates);
    }
}

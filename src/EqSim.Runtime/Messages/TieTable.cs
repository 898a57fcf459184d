using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>The rows of a <see cref="PortTie"/>, by the position of the member that each leads from.</summary>
[Transient]
internal sealed class TieTable(PortTie tie, ValueStore store)
{
    private int[] firsts = [];
    private int[] nexts = [];

    public PortTie Tie => tie;

    /// <summary>-1 if there is none.</summary>
    public int FirstFrom(int position) => position < firsts.Length ? firsts[position] : -1;

    /// <summary>The next row from the same member, or -1.</summary>
    public int NextAfter(int row) => nexts[row];

    /// <summary>The positions must be up to date.</summary>
    public void Fill()
    {
        int count = tie.Roster == 0 ? 1 : store.RosterAt(tie.Roster).Count;
        int positions = 2 + store.Rosters.Max(roster => roster.Count);
        firsts = firsts.Length < positions ? new int[2 * positions] : firsts;
        nexts = nexts.Length < count ? new int[2 * count] : nexts;
        Array.Fill(firsts, -1);
        for (int row = 0; row < count; row++)
        {
            if (store.At(tie.From, row) is >= 1 and var from && from < positions)
            {
                nexts[row] = firsts[(int)from];
                firsts[(int)from] = row;
            }
        }
    }
}

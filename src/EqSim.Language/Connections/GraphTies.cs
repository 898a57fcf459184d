using EqSim.Language.Scalars;
using EqSim.Language.Structure;

namespace EqSim.Language.Connections;

/// <summary>A connection between two overdetermined parts of connectors, which may be cut.</summary>
internal sealed record GraphEdge(ComponentElement Left, ComponentElement Right, Connection Connection)
{
    public RosterDraft? Roster => Left.Slot.EnclosingRoster ?? Right.Slot.EnclosingRoster;
}

/// <summary>
/// Members that each hang on an earlier one, or on the rest, make a tree. For the connection graph it is then as if
/// all hung where the first does.
/// </summary>
internal static class GraphTies
{
    /// <summary>
    /// For each roster, the tie to the rest that stands for all. Asks to unroll one whose ties may be no tree.
    /// </summary>
    public static List<GraphEdge> EntriesOf(List<GraphEdge> tied)
    {
        List<GraphEdge> entries = [];
        foreach (IGrouping<RosterDraft, GraphEdge> edges in tied.GroupBy(edge => edge.Roster!))
        {
            (ComponentElement Node, Tie Tie)[] hanging = [.. edges.Select(FromLater)];
            bool isTree =
                hanging.All(one =>
                    one.Node == hanging[0].Node
                    && one.Tie.HasOnePartner
                    && (one.Tie.Left.Moves || one.Tie.Right.Member is null)
                ) && TieSide.CoverAll([.. hanging.Select(one => one.Tie)]);
            if (isTree && edges.Where(edge => FromLater(edge).Tie.Right.Member is null).ToList() is [var entry])
            {
                entries.Add(entry);
            }
            else
            {
                edges.Key.Require(1);
                edges.Key.AskToUnroll("the ties of its members' overdetermined connectors are no tree");
            }
        }

        return entries;
    }

    // The end in the member that hangs on the other.
    private static (ComponentElement Node, Tie Tie) FromLater(GraphEdge edge)
    {
        Tie tie = edge.Connection.Tie!;
        bool isLeft = tie.Right.Member is null || tie.Right.IsChosen || tie.Left.Offset > tie.Right.Offset;
        ComponentElement node = isLeft ? edge.Left : edge.Right;
        return (new ComponentElement(node.Slot, node.Offset), isLeft ? tie : tie.Turned);
    }
}

using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>A port of the configuration's network, in one row if it is a roster's.</summary>
internal readonly record struct PortStop(int Port, int Row);

/// <summary>Finds the ports that a message passes through, where those depend on who is alive.</summary>
[Transient]
internal sealed class Routing(
    StructurePlan structure,
    ValueStore store,
    ScheduleRunner schedules,
    FailureReports reports
)
{
    private readonly IReadOnlyList<PortNode> network = structure.Network;
    private readonly ILookup<int, TieTable> ties = structure.Ties.Ways.ToLookup(
        tie => tie.Source,
        tie => new TieTable(tie, store)
    );
    private readonly Dictionary<int, bool> varying = [];
    private readonly List<PortStop> reached = [];
    private readonly HashSet<PortStop> seen = [];
    private long edits = -1;

    /// <summary>Whether the receivers of a port are other than the same all through the configuration.</summary>
    public bool Varies(int port)
    {
        if (!varying.TryGetValue(port, out bool varies))
        {
            varies = PortNode
                .Reach(port, number => network[number].Next)
                .Exists(number => ties.Contains(number) || network[number] is { Roster: > 0, InputNumber: >= 0 });
            varying[port] = varies;
        }

        return varies;
    }

    /// <summary>Null outside the rosters.</summary>
    public Roster? RosterOf(int port) => network[port].Roster == 0 ? null : store.RosterAt(network[port].Roster);

    public PortStop StopAt(int port, int row) => new(port, network[port].Roster == 0 ? 0 : row);

    /// <summary>The row of the member at a position, for a port that it is to have.</summary>
    public int RowAt(int port, double position, int source)
    {
        Roster? roster = RosterOf(port);
        return roster is null ? 0
            : position >= 1 && position <= roster.Count ? roster.Rows.RowAt((int)position - 1)
            : throw new EqSimException(
                reports.At(
                    RuntimeCodes.NoSuchMember,
                    source,
                    $"a message is to pass through {reports.Identify(network[port].Name)} of a member that does not exist now",
                    "guard the send or the connect with size()"
                )
            );
    }

    /// <summary>Each once, these among them. The list holds until the next call.</summary>
    public List<PortStop> Reach(ReadOnlySpan<PortStop> starts)
    {
        FollowEdits();
        reached.Clear();
        foreach (PortStop start in starts)
        {
            Add(start);
        }

        for (int i = 0; i < reached.Count; i++)
        {
            GoOnFrom(reached[i]);
        }

        // Clearing a set costs as much as it has ever held.
        foreach (PortStop stop in reached)
        {
            seen.Remove(stop);
        }

        return reached;
    }

    private void FollowEdits()
    {
        if (ties.Count > 0 && edits != store.Edits)
        {
            edits = store.Edits;
            schedules.Run(structure.Ties.Steps);
            foreach (TieTable table in ties.SelectMany(ofPort => ofPort))
            {
                table.Fill();
            }
        }
    }

    private void Add(PortStop stop)
    {
        if (seen.Add(stop))
        {
            reached.Add(stop);
        }
    }

    private void GoOnFrom(PortStop stop)
    {
        Roster? roster = RosterOf(stop.Port);
        IReadOnlyList<int> next = network[stop.Port].Next;
        for (int i = 0; i < next.Count; i++)
        {
            AddAll(next[i], RosterOf(next[i]), roster is null ? null : new RosterRow(roster, stop.Row));
        }

        foreach (TieTable table in ties[stop.Port])
        {
            int position = roster is null ? 1 : roster.Rows.PositionOfRow(stop.Row) + 1;
            for (int way = table.FirstFrom(position); way >= 0; way = table.NextAfter(way))
            {
                Add(new PortStop(table.Tie.Target, RowAt(table.Tie.Target, store.At(table.Tie.To, way), source: -1)));
            }
        }
    }

    // A plain connection stays within the innermost member that holds both its ends.
    private void AddAll(int port, Roster? roster, RosterRow? sender)
    {
        while (sender is { } own && roster?.IsWithin(own.Roster) != true)
        {
            sender = own.OwnerIn(store);
        }

        if (roster is null || sender?.Roster == roster)
        {
            Add(new PortStop(port, sender?.Row ?? 0));
            return;
        }

        if (sender is { } owner && roster.Nest!.Owners == owner.Roster)
        {
            foreach (int row in roster.Nest.RowsOf(owner.Row))
            {
                Add(new PortStop(port, row));
            }

            return;
        }

        for (int row = 0; row < roster.Count; row++)
        {
            if (sender is not { } common || new RosterRow(roster, row).RowIn(common.Roster, store) == common.Row)
            {
                Add(new PortStop(port, row));
            }
        }
    }
}

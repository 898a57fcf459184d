using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Keeps the rows of a roster of pairs: every pair of members, or those that may come near. A pair that stays keeps its
/// values.
/// </summary>
internal sealed class PairList : IStateful
{
    private readonly ValueStore store;
    private readonly Roster? owners;
    private readonly Roster partners;
    private readonly NeighbourSearch? search;
    private readonly PairBuffer next;

    // By row.
    private readonly List<MemberPair> members = [];

    // For each row of the next list, the one that the pair has had, or -1.
    [Transient]
    private readonly List<int> formerRows = [];

    [Transient]
    private double[] formerValues = [];

    // How many members had come and gone when the links were last written.
    private long arrivals;
    private long departures;
    private bool isIncomplete = true;

    // Since the last search.
    private long rounds;

    public PairList(Roster roster, ValueStore store)
    {
        this.store = store;
        Roster = roster;
        Pairing pairing = Plan.Pairing;
        owners = pairing.Owners == 0 ? null : store.RosterAt(pairing.Owners);
        partners = store.RosterAt(pairing.Partners);
        search = pairing.Near is null ? null : new NeighbourSearch(pairing.Near, owners, partners, store);
        next = new PairBuffer(partners.Plan.Declaration);
    }

    public Roster Roster { get; }

    public PairPlan Plan => Roster.Plan.Pairs!;

    /// <summary>By row.</summary>
    public IReadOnlyList<MemberPair> Members => members;

    private ListUse Use => new(members.Count, rounds);

    private long Arrivals => (owners?.Created ?? 0) + partners.Created;

    private long Departures => Arrivals - (owners?.Count ?? 0) - partners.Count;

    /// <summary>Mends the links after an edit. What is near a newcomer is left to the next round.</summary>
    public void FollowEdits()
    {
        if (Arrivals != arrivals || Departures != departures)
        {
            isIncomplete |= Arrivals != arrivals;
            if (search is null || Departures != departures)
            {
                Restore(members);
            }

            arrivals = Arrivals;
        }
    }

    /// <summary>Takes those of some pairs whose members are alive; without a distance, all that there are.</summary>
    public void Restore(IReadOnlyList<MemberPair> pairs)
    {
        next.Clear();
        if (search is null)
        {
            ListAll();
        }
        else
        {
            ListLiving(pairs);
        }

        Replace();
    }

    /// <summary>Before a round of an event, lists the pairs anew if it could bring others near.</summary>
    public void PrepareRound(ScheduleRunner schedules)
    {
        if (search is null)
        {
            return;
        }

        schedules.Run(Plan.AtEvents);
        store.Agenda?.TouchResultsOf(Plan.AtEvents);
        rounds++;
        if (isIncomplete || search.HasDrifted() || search.IsTooLong(Use))
        {
            Search(search);
        }
    }

    /// <summary>The same between events. Pairs that come and go here are not near, so nothing else changes.</summary>
    public void FollowMotion(ScheduleRunner schedules)
    {
        if (search is not null && Plan.Watches.Length > 0)
        {
            schedules.Run(Plan.BetweenEvents);
            if (search.HasDrifted())
            {
                Search(search);
            }
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Items(members);
        archive.Value(ref arrivals);
        archive.Value(ref departures);
        archive.Value(ref isIncomplete);
        archive.Value(ref rounds);
    }

    private void Search(NeighbourSearch neighbours)
    {
        neighbours.Run(next, isIncomplete ? null : Use);
        rounds = 0;
        isIncomplete = false;
        Replace();
    }

    private void ListAll()
    {
        for (int owner = 0; owner < owners!.Count; owner++)
        {
            for (int partner = 0; partner < partners.Count; partner++)
            {
                next.Add(owner, partner);
            }
        }
    }

    private void ListLiving(IReadOnlyList<MemberPair> pairs)
    {
        foreach (MemberPair pair in pairs)
        {
            int owner = owners?.Rows.PositionOf(pair.Owner) ?? 0;
            int partner = partners.Rows.PositionOf(pair.Partner);
            if (owner >= 0 && partner >= 0)
            {
                next.Add(owner, partner);
            }
        }
    }

    private MemberPair MembersAt(int index) =>
        new(
            owners?.Rows.SerialOf(owners.Rows.RowAt(next[index].Owner)) ?? 0,
            partners.Rows.SerialOf(partners.Rows.RowAt(next[index].Partner))
        );

    // Both lists are in the same order, so one pass finds the pairs that stay.
    private void FindFormerRows()
    {
        formerRows.Clear();
        for (int row = 0, former = 0; row < next.Count; row++)
        {
            MemberPair pair = MembersAt(row);
            while (former < members.Count && members[former].CompareTo(pair) < 0)
            {
                former++;
            }

            formerRows.Add(former < members.Count && members[former] == pair ? former : -1);
        }
    }

    private void Replace()
    {
        FindFormerRows();
        int formerCount = members.Count;
        int length = formerCount * Plan.Kept.Length;
        formerValues = formerValues.Length < length ? new double[2 * length] : formerValues;
        foreach (var (column, slot) in Plan.Kept.Index())
        {
            store.ValuesOf(slot).CopyTo(formerValues.AsSpan(column * formerCount));
        }

        AddRows();
        foreach (var (column, slot) in Plan.Kept.Index())
        {
            Span<double> values = store.ValuesOf(slot);
            for (int row = 0; row < values.Length; row++)
            {
                values[row] = formerRows[row] < 0 ? 0 : formerValues[(column * formerCount) + formerRows[row]];
            }
        }

        arrivals = Arrivals;
        departures = Departures;
        store.Edits++;
        RosterEditor.Measure(store, Roster);
        store.Agenda?.Refresh(Roster, Marks.AllRows);
    }

    private void AddRows()
    {
        members.Clear();
        Roster.Rows.Clear();
        for (int row = 0; row < next.Count; row++)
        {
            members.Add(MembersAt(row));
            Roster.Add(serial: row + 1, site: 0);
            store.At(Plan.Pairing.OwnerLink, row) = next[row].Owner + 1;
            store.At(Plan.Pairing.PartnerLink, row) = next[row].Partner + 1;
        }
    }
}

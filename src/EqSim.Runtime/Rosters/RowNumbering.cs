using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Numbers the unknowns of a <see cref="RowMatrixPlan"/>: member after member of each roster, with room for members to
/// come, and then the scalars. Those that the rows have to do with come last, as the matrix's border.
/// </summary>
internal sealed class RowNumbering : IStateful
{
    // A wider border is left to the ordering of the sparse factorisation.
    private const int WidestBorder = 40;

    private readonly ValueStore store;
    private readonly bool hasLinks;

    // The rosters of the unknowns and of the entries, and for each how many members there is room for.
    private readonly int[] rosters;
    private readonly int[] capacities;

    // By unknown: its roster, its number in the first member, and the distance to that in the next.
    private readonly int[] rosterOf;
    private readonly int[] firsts;
    private readonly int[] strides;
    private readonly int[] scalars;

    public RowNumbering(RowMatrixPlan plan, ValueStore store)
    {
        this.store = store;
        hasLinks = Array.Exists(plan.Entries, entry => entry.IsLinked);
        rosterOf = Array.ConvertAll(plan.Unknowns, store.RosterOf);
        rosters = [.. rosterOf.Union(plan.Entries.Select(entry => entry.Roster)).Where(roster => roster > 0)];
        capacities = new int[rosters.Length];
        firsts = new int[rosterOf.Length];
        strides = Array.ConvertAll(rosterOf, roster => roster == 0 ? 0 : rosterOf.AsSpan().Count(roster));
        HashSet<int> bordering =
        [
            .. plan
                .Entries.Where(entry => entry.Roster > 0 || entry.IsLinked)
                .SelectMany(entry => new[] { entry.Equation, entry.Unknown }),
        ];
        scalars = [.. Enumerable.Range(0, rosterOf.Length).Where(IsScalar).OrderBy(bordering.Contains)];
        int border = scalars.Length <= WidestBorder / 4 ? scalars.Length : scalars.Count(bordering.Contains);
        Border = border <= WidestBorder ? border : 0;
        Renumber();
    }

    public int Size { get; private set; }

    public int Border { get; }

    public bool IsScalar(int unknown) => rosterOf[unknown] == 0;

    /// <summary>How many values an unknown has now.</summary>
    public int CountOf(int unknown) => CountIn(rosterOf[unknown]);

    /// <summary>How many it has room for.</summary>
    public int CapacityOf(int unknown) => CapacityIn(rosterOf[unknown]);

    /// <summary>The members of a roster, or 1 for the model outside them.</summary>
    public int CountIn(int roster) => roster == 0 ? 1 : store.Rows[roster].Count;

    public int CapacityIn(int roster) => roster == 0 ? 1 : capacities[Array.IndexOf(rosters, roster)];

    /// <param name="member">Counts from 0, in the order of <see cref="OrderOf"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NumberOf(int unknown, int member) => firsts[unknown] + (member * strides[unknown]);

    /// <summary>
    /// The row of each member; empty if that is the member's own number. Only links make the members' order count.
    /// </summary>
    public ReadOnlySpan<int> OrderOf(int roster) =>
        hasLinks && roster > 0 && store.Rows[roster] is { IsInOrder: false } rows ? rows.Order : [];

    /// <summary>Makes room for the members that there are now. Tells whether the numbers have changed.</summary>
    public bool Fit()
    {
        bool hasChanged = false;
        for (int i = 0; i < rosters.Length; i++)
        {
            int count = CountIn(rosters[i]);
            if (count > capacities[i] || count < (capacities[i] * 3 / 4) - 4)
            {
                capacities[i] = count + (count / 8) + 1;
                hasChanged = true;
            }
        }

        if (hasChanged)
        {
            Renumber();
        }

        return hasChanged;
    }

    /// <summary>Reads a slot for each unknown into a vector, whose spare places stay as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(int[] slots, Span<double> vector)
    {
        for (int unknown = 0; unknown < slots.Length; unknown++)
        {
            ReadOnlySpan<double> values = store.ValuesOf(slots[unknown]);
            ReadOnlySpan<int> order = OrderOf(store.RosterOf(slots[unknown]));
            int step = store.RosterOf(slots[unknown]) == 0 ? 0 : 1;
            int stride = strides[unknown];
            for (
                int member = 0, count = CountOf(unknown), next = firsts[unknown];
                member < count;
                member++, next += stride
            )
            {
                vector[next] = values[order.IsEmpty ? member * step : order[member]];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(int[] slots, ReadOnlySpan<double> vector)
    {
        for (int unknown = 0; unknown < slots.Length; unknown++)
        {
            Span<double> values = store.ValuesOf(slots[unknown]);
            ReadOnlySpan<int> order = OrderOf(rosterOf[unknown]);
            int stride = strides[unknown];
            for (int member = 0, next = firsts[unknown]; member < values.Length; member++, next += stride)
            {
                values[order.IsEmpty ? member : order[member]] = vector[next];
            }
        }
    }

    /// <summary>Writes the number of an unknown in each row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void NumberRows(int unknown, Span<int> numbers)
    {
        ReadOnlySpan<int> order = OrderOf(rosterOf[unknown]);
        for (int member = 0, count = CountOf(unknown); member < count; member++)
        {
            numbers[order.IsEmpty ? member : order[member]] = NumberOf(unknown, member);
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Values(capacities);
        Renumber();
    }

    private void Renumber()
    {
        int next = 0;
        foreach (var (roster, capacity) in rosters.Zip(capacities))
        {
            int width = 0;
            for (int unknown = 0; unknown < firsts.Length; unknown++)
            {
                firsts[unknown] = rosterOf[unknown] == roster ? next + width++ : firsts[unknown];
            }

            next += width * capacity;
        }

        foreach (int scalar in scalars)
        {
            firsts[scalar] = next++;
        }

        Size = next;
    }
}

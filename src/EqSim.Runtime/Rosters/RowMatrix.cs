using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Spells a <see cref="RowMatrixPlan"/> out for the members that there are. Its pattern has room for more, tied to
/// their neighbours as the others are, so most changes keep it, and with it the ordering and the layout of the factors.
/// </summary>
internal sealed class RowMatrix(RowMatrixPlan plan, ValueStore store, SimulationStatistics statistics) : IStateful
{
    // For each entry of the plan and each member, the place of its value. One past the last takes those that are none.
    [Transient]
    private readonly int[][] places = [.. plan.Entries.Select(_ => Array.Empty<int>())];

    [Transient]
    private int[] diagonal = [];

    public RowNumbering Numbering { get; } = new(plan, store);

    /// <summary>It holds the whole diagonal, once <see cref="Fit"/> has been called.</summary>
    public SparsityPattern Pattern { get; private set; } = new([0], []);

    /// <summary>
    /// Takes in the members that there are now, and their links, which must have been computed. Tells whether the
    /// pattern has been replaced.
    /// </summary>
    public bool Fit()
    {
        if (!Numbering.Fit() && Pattern.Size == Numbering.Size && TryPlaceLinked())
        {
            return false;
        }

        statistics.Analyses++;
        Pattern = FindPattern();
        PlaceUnlinked();
        TryPlaceLinked();
        return true;
    }

    /// <summary>
    /// Adds up the entries, which must have been computed. The unknowns to spare get a 1 on the diagonal.
    /// </summary>
    /// <param name="values">One longer than the pattern.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assemble(Span<double> values)
    {
        values.Clear();
        for (int i = 0; i < places.Length; i++)
        {
            RowEntryPlan entry = plan.Entries[i];
            ReadOnlySpan<double> given = store.ValuesOf(entry.Value);
            ReadOnlySpan<int> order = Numbering.OrderOf(store.RosterOf(entry.Value));
            ReadOnlySpan<int> own = places[i].AsSpan(0, Numbering.CountIn(entry.Roster));
            int step = store.RosterOf(entry.Value) == 0 ? 0 : 1;
            for (int member = 0; member < own.Length; member++)
            {
                values[own[member]] += given[order.IsEmpty ? member * step : order[member]];
            }
        }

        for (int unknown = 0; unknown < plan.Unknowns.Length; unknown++)
        {
            for (int member = Numbering.CountOf(unknown), end = Numbering.CapacityOf(unknown); member < end; member++)
            {
                values[diagonal[Numbering.NumberOf(unknown, member)]] = 1;
            }
        }
    }

    /// <summary>A copy must be fitted before it is assembled.</summary>
    public void Transfer(StateArchive archive)
    {
        Numbering.Transfer(archive);
        int[] starts = archive.Array(Pattern.ColumnStarts);
        int[] rows = archive.Array(Pattern.Rows);
        int border = archive.Value(Pattern.Border);
        if (archive.IsRestoring)
        {
            Pattern = new SparsityPattern(starts, rows) { Border = border };
            PlaceUnlinked();
        }
    }

    private SparsityPattern FindPattern()
    {
        List<int> rows = [.. Enumerable.Range(0, Numbering.Size)];
        List<int> columns = [.. rows];
        foreach (RowEntryPlan entry in plan.Entries)
        {
            foreach (var (equation, unknown) in Present(entry).Concat(Foreseen(entry)))
            {
                if (equation >= 0 && unknown >= 0)
                {
                    rows.Add(Numbering.NumberOf(entry.Equation, equation));
                    columns.Add(Numbering.NumberOf(entry.Unknown, unknown));
                }
            }
        }

        return SparsityPattern.FromEntries(Numbering.Size, [.. rows], [.. columns], Numbering.Border);
    }

    private IEnumerable<Members> Present(RowEntryPlan entry) =>
        Enumerable
            .Range(0, entry.IsLinked ? Numbering.CountIn(entry.Roster) : 0)
            .Select(member => MembersOf(entry, member));

    // Where most links go the same distance, all that may come are taken to. A scalar may go on to pick any member, but
    // one that picks the first mostly stays with it.
    private IEnumerable<Members> Foreseen(RowEntryPlan entry)
    {
        int count = Numbering.CountIn(entry.Roster);
        if (entry is { Roster: 0, IsLinked: true })
        {
            int reach = MembersOf(entry, 0).Unknown > 0 ? int.MaxValue : 1;
            return Enumerable
                .Range(0, Math.Min(reach, Numbering.CapacityOf(entry.Unknown)))
                .Select(member => new Members(0, member));
        }

        if (entry.IsLinked && count == 0)
        {
            return [];
        }

        int sample = count / 2;
        Members typical = entry.IsLinked ? MembersOf(entry, sample) : new Members(sample, sample);
        int Moved(int unknown, int ofSample, int member) =>
            Numbering.IsScalar(unknown) ? 0
            : ofSample >= 0 && ofSample + member - sample < Numbering.CapacityOf(unknown) ? ofSample + member - sample
            : -1;
        Members Like(int member) =>
            new(Moved(entry.Equation, typical.Equation, member), Moved(entry.Unknown, typical.Unknown, member));
        bool isRegular =
            !entry.IsLinked
            || 2 * Enumerable.Range(0, count).Count(member => MembersOf(entry, member) == Like(member)) >= count;
        return Enumerable.Range(0, isRegular ? Numbering.CapacityIn(entry.Roster) : 0).Select(Like);
    }

    private Members MembersOf(RowEntryPlan entry, int member) =>
        new(
            SideOf(entry.Equation, entry.EquationLink).MemberOf(member),
            SideOf(entry.Unknown, entry.UnknownLink).MemberOf(member)
        );

    private Side SideOf(int unknown, int link) =>
        link < 0
            ? new Side([], [], Numbering.IsScalar(unknown) ? 0 : 1, count: 0)
            : new Side(
                store.ValuesOf(link),
                Numbering.OrderOf(store.RosterOf(link)),
                store.RosterOf(link) == 0 ? 0 : 1,
                Numbering.CountOf(unknown)
            );

    private void PlaceUnlinked()
    {
        if (Pattern.Size != Numbering.Size)
        {
            return;
        }

        diagonal = [.. Enumerable.Range(0, Pattern.Size).Select(number => Pattern.PlaceOf(number, number))];
        foreach (var (i, entry) in plan.Entries.Index())
        {
            places[i] = new int[Numbering.CapacityIn(entry.Roster)];
            for (int member = 0; !entry.IsLinked && member < places[i].Length; member++)
            {
                places[i][member] = Pattern.PlaceOf(
                    Numbering.NumberOf(entry.Equation, member),
                    Numbering.NumberOf(entry.Unknown, member)
                );
            }
        }
    }

    // False if a link leads outside the pattern.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryPlaceLinked()
    {
        int[] starts = Pattern.ColumnStarts;
        int[] rows = Pattern.Rows;
        for (int i = 0; i < places.Length; i++)
        {
            RowEntryPlan entry = plan.Entries[i];
            int[] own = places[i];
            Side equations = SideOf(entry.Equation, entry.EquationLink);
            Side unknowns = SideOf(entry.Unknown, entry.UnknownLink);
            int count = entry.IsLinked ? Numbering.CountIn(entry.Roster) : 0;
            for (int member = 0; member < count; member++)
            {
                int equation = equations.MemberOf(member);
                int unknown = unknowns.MemberOf(member);
                if ((equation | unknown) < 0)
                {
                    own[member] = rows.Length;
                    continue;
                }

                int row = Numbering.NumberOf(entry.Equation, equation);
                int column = Numbering.NumberOf(entry.Unknown, unknown);
                int place = own[member];
                if (place < starts[column] || place >= starts[column + 1] || rows[place] != row)
                {
                    place = Pattern.PlaceOf(row, column);
                    if (place < 0)
                    {
                        return false;
                    }

                    own[member] = place;
                }
            }
        }

        return true;
    }

    /// <summary>Whose equation and whose unknown an entry is of. Negative for none.</summary>
    private readonly record struct Members(int Equation, int Unknown);

    /// <summary>Leads from the member at hand to the one whose equation, or whose unknown, an entry is of.</summary>
    /// <param name="links">Empty if there is no link.</param>
    /// <param name="step">0 if it is the same for all members.</param>
    private readonly ref struct Side(ReadOnlySpan<double> links, ReadOnlySpan<int> order, int step, int count)
    {
        private readonly ReadOnlySpan<double> links = links;
        private readonly ReadOnlySpan<int> order = order;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public int MemberOf(int member)
        {
            if (links.IsEmpty)
            {
                return member * step;
            }

            double position = links[order.IsEmpty ? member * step : order[member]];
            return position >= 1 && position <= count ? double.ConvertToIntegerNative<int>(position) - 1 : -1;
        }
    }
}

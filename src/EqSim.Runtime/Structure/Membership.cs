using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// The creations and removals of a round in populations that are rosters. They wait for its end, and are then made in
/// place.
/// </summary>
internal sealed class Membership(ValueStore store, VariableNames names, RosterEditor editor, FailureReports reports)
    : IStateful
{
    private readonly List<(int Roster, long Serial)> removals = [];
    private readonly List<(int Roster, int Site)> creations = [];
    private readonly List<double> inputs = [];

    public bool IsPending { get; private set; }

    /// <summary>The place of the last one noted.</summary>
    public int Source { get; private set; } = -1;

    /// <summary>What is pending, after what another change has.</summary>
    public StructureChange Describe(StructureChange? earlier = null)
    {
        var serials = new Dictionary<Roster, long>();
        string[] removed =
        [
            .. removals
                .Distinct()
                .Select(removal => names.NameOfMember(store.RosterAt(removal.Roster), removal.Serial)),
        ];
        List<string> added = [];
        foreach (var (number, _) in creations)
        {
            Roster roster = store.RosterAt(number);
            long serial = serials.GetValueOrDefault(roster, roster.Created) + 1;
            serials[roster] = serial;
            added.Add(names.NameOfMember(roster, serial));
        }

        return new StructureChange(
            store.Time,
            [
                .. earlier?.Causes ?? [],
                .. removed.Select(name => "remove " + name),
                .. added.Select(name => "create " + name),
            ]
        )
        {
            Added = [.. earlier?.Added ?? [], .. added],
            Removed = [.. earlier?.Removed ?? [], .. removed],
        };
    }

    /// <param name="row">That for which the change is done, if it is one of a roster's.</param>
    public void Note(Change change, int row)
    {
        ChangePlan plan = change.Plan;
        Roster roster = store.RosterAt(plan.Target);
        Source = plan.Source;
        IsPending = true;
        if (plan.Kind == ChangeKind.Remove)
        {
            removals.Add(
                (
                    roster.Number,
                    roster.Rows.SerialOf(plan.Values.Length == 0 ? row : RowAt(roster, store.At(plan.Values[0], row)))
                )
            );
            return;
        }

        if (change.Sources is null)
        {
            change.Sources = roster.Plan.Template!.SourcesAt(plan.Site!);
            change.Site = roster.NumberOf(plan.Site!);
        }

        creations.Add((roster.Number, change.Site));
        foreach (ref readonly InputSource source in change.Sources.AsSpan())
        {
            inputs.Add(
                source.Passed >= 0
                    ? store.At(plan.Values[source.Passed], row)
                    : store.Own(new PortableValue(source.Number, source.Text), isText: true)
            );
        }
    }

    /// <summary>
    /// Makes terminal() true in the members that are to go, and tells whether any is yet to have a round with it.
    /// </summary>
    public bool AnnounceRemovals()
    {
        bool any = false;
        foreach (var (number, serial) in CollectionsMarshal.AsSpan(removals))
        {
            Roster roster = store.RosterAt(number);
            if (roster.Plan.Leaving < 0)
            {
                continue;
            }

            int row = roster.Rows.RowAt(roster.Rows.PositionOf(serial));
            if (store.At(roster.Plan.Leaving, row) == 0)
            {
                store.Set(roster.Plan.Leaving, 1, row);
                any = true;
            }
        }

        return any;
    }

    /// <summary>Whether the equations of a roster may not suit the members that it is about to have.</summary>
    public bool MayNotSuit()
    {
        foreach (var (number, _) in CollectionsMarshal.AsSpan(removals))
        {
            Roster roster = store.RosterAt(number);
            if (roster.Count - removals.Count < roster.Plan.LeastMembers)
            {
                return true;
            }
        }

        foreach (var (number, _) in CollectionsMarshal.AsSpan(creations))
        {
            if (store.RosterAt(number).Plan.Birth.IsDegenerate >= 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Makes them, and leaves the new rows to be finished. Tells how many those are.</summary>
    public int Apply()
    {
        bool feedsDerivatives = false;
        foreach (var (number, serial) in CollectionsMarshal.AsSpan(removals))
        {
            Roster roster = store.RosterAt(number);
            feedsDerivatives |= editor.Remove(roster, serial) && roster.FeedsDerivatives;
        }

        int next = 0;
        int created = creations.Count;
        foreach (var (number, site) in CollectionsMarshal.AsSpan(creations))
        {
            Roster roster = store.RosterAt(number);
            int row = editor.Add(roster, site);
            feedsDerivatives |= roster.FeedsDerivatives;
            foreach (int input in roster.Plan.Inputs)
            {
                store.At(input, row) = inputs[next++];
            }
        }

        removals.Clear();
        creations.Clear();
        inputs.Clear();
        IsPending = false;
        store.Edits++;
        store.DerivativeEdits += feedsDerivatives ? 1 : 0;
        return created;
    }

    public void Transfer(StateArchive archive)
    {
        IsPending = archive.Value(IsPending);
        Source = archive.Value(Source);
        archive.Items(removals);
        archive.Items(creations);
        archive.Items(inputs);
    }

    private int RowAt(Roster roster, double position) =>
        position >= 1 && position <= roster.Count
            ? roster.Rows.RowAt((int)position - 1)
            : throw NothingAt(roster, position);

    private EqSimException NothingAt(Roster roster, double position) =>
        new(reports.NothingToRemove(reports.Identify(roster.Plan.Name), position, roster.Count, Source));
}

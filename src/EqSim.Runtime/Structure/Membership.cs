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
    private readonly List<(int Roster, int Site, long Owner)> creations = [];

    // Those of the removals that go only with their owners.
    private readonly List<(int Roster, long Serial)> takenAlong = [];
    private readonly List<double> inputs = [];

    public bool IsPending { get; private set; }

    /// <summary>The place of the last one noted.</summary>
    public int Source { get; private set; } = -1;

    /// <summary>What is pending, after what another change has.</summary>
    public StructureChange Describe(StructureChange? earlier = null)
    {
        string NameOf((int Roster, long Serial) removal) =>
            names.NameOfMember(store.RosterAt(removal.Roster), store.RosterAt(removal.Roster).RowOf(removal.Serial));
        string[] removed = [.. removals.Distinct().Select(NameOf)];
        List<string> added = NamesOfCreations();
        return new StructureChange(
            store.Time,
            [
                .. earlier?.Causes ?? [],
                .. removals.Except(takenAlong).Select(removal => "remove " + NameOf(removal)),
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
            Remove(roster, plan.Values.Length == 0 ? RowIn(roster, plan, row) : RowAt(roster, plan, row));
            return;
        }

        if (change.Sources is null)
        {
            change.Sources = roster.Plan.Template!.SourcesAt(plan.Site!);
            change.Site = roster.NumberOf(plan.Site!);
        }

        Roster? owners = roster.Nest?.Owners;
        creations.Add((roster.Number, change.Site, owners?.Rows.SerialOf(RowIn(owners, plan, row)) ?? 0));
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

        foreach (var (number, _, _) in CollectionsMarshal.AsSpan(creations))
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
        foreach (var (number, site, ownerSerial) in CollectionsMarshal.AsSpan(creations))
        {
            Roster roster = store.RosterAt(number);
            int owner = roster.Nest?.Owners.RowOf(ownerSerial) ?? 0;
            if (owner < 0)
            {
                next += roster.Plan.Inputs.Length;
                continue;
            }

            int row = editor.Add(roster, site);
            roster.Nest?.Enter(row, owner);
            feedsDerivatives |= roster.FeedsDerivatives;
            foreach (int input in roster.Plan.Inputs)
            {
                store.At(input, row) = inputs[next++];
            }
        }

        removals.Clear();
        takenAlong.Clear();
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
        archive.Items(takenAlong);
        archive.Items(creations);
        archive.Items(inputs);
    }

    private void Remove(Roster roster, int row)
    {
        removals.Add((roster.Number, roster.Rows.SerialOf(row)));
        foreach (Nest nest in CollectionsMarshal.AsSpan(roster.Nests))
        {
            foreach (int own in nest.Roster.Plan.Template is null ? [] : nest.RowsOf(row))
            {
                takenAlong.Add((nest.Roster.Number, nest.Roster.Rows.SerialOf(own)));
                Remove(nest.Roster, own);
            }
        }
    }

    private List<string> NamesOfCreations()
    {
        Dictionary<(int Roster, long Owner), long> serials = [];
        List<string> added = [];
        foreach (var (number, _, ownerSerial) in creations)
        {
            Roster roster = store.RosterAt(number);
            int owner = roster.Nest?.Owners.RowOf(ownerSerial) ?? 0;
            long created = roster.Nest is { } nest ? (long)nest.CreatedBy(owner) : roster.Created;
            long serial = serials.GetValueOrDefault((number, ownerSerial), created) + 1;
            serials[(number, ownerSerial)] = serial;
            added.Add(FormattableString.Invariant($"{NameOfPopulation(roster, owner)}[{serial}]"));
        }

        return added;
    }

    private string NameOfPopulation(Roster roster, int owner) =>
        roster.Nest?.Owners.NameInRow(names.Identify(roster.Plan.Name), owner) ?? names.Identify(roster.Plan.Name);

    // The row that a change is done for, or the owner that this has in another roster.
    private int RowIn(Roster roster, ChangePlan change, int row) =>
        roster.Number == change.Roster ? row : new RosterRow(store.RosterAt(change.Roster), row).RowIn(roster, store);

    private int RowAt(Roster roster, ChangePlan removal, int row)
    {
        double position = store.At(removal.Values[0], row);
        int owner = roster.Nest is null ? 0 : RowIn(roster.Nest.Owners, removal, row);
        int count = roster.Nest is null ? roster.Count : roster.Nest.RowsOf(owner).Length;
        return !(position >= 1 && position <= count)
                ? throw new EqSimException(
                    reports.NothingToRemove(NameOfPopulation(roster, owner), position, count, Source)
                )
            : roster.Nest is null ? roster.Rows.RowAt((int)position - 1)
            : roster.Nest.RowsOf(owner)[(int)position - 1];
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Finds the creates, removes, sends and changes of mode that each round of an event makes due, and hands them to
/// whoever carries them out.
/// </summary>
internal sealed class Changes : IStateful
{
    // A loop that multiplies would fill the memory long before it ran out of rounds.
    private const int MostInOneEvent = 4_000_000;
    private const int MostGenerations = 20_000;

    private readonly ModelPlan model;
    private readonly ValueStore store;
    private readonly ScheduleRunner schedules;
    private readonly FailureReports reports;
    private readonly SimulationStatistics statistics;
    private readonly double[] values;
    private readonly Restructurer restructurer;
    private readonly PostOffice post;
    private readonly Outbox outbox;
    private readonly Actions actions;
    private readonly RosterEditor editor;
    private readonly Membership membership;
    private readonly UnrolledMembership unrolled;
    private readonly JumpsInPlace jumps;
    private readonly ModeChanges modes;
    private readonly Rewirer rewirer;
    private readonly Presence presence;
    private readonly Change[] all;
    private readonly ChangeGroup[] groups;
    private readonly Change[][] atBirth;
    private readonly bool hasSwitches;
    private readonly bool hasFarewells;
    private readonly bool hasTies;
    private readonly List<int> rows = [];

    [Transient]
    private HashSet<string>? suspectWays;

    [Transient]
    private string? suspectEdit;

    private StructureChange? entered;

    [Transient]
    private List<string>? partsBefore;

    [Transient]
    private Func<bool>? areModesRegular;

    private long created;
    private bool isFarewell;

    public Changes(
        ModelPlan model,
        ValueStore store,
        VariableNames names,
        ScheduleRunner schedules,
        Actions actions,
        ExternalObjects objects,
        DelayLines delays,
        FailureReports reports,
        SimulationStatistics statistics,
        Restructurer restructurer
    )
    {
        this.model = model;
        this.store = store;
        this.schedules = schedules;
        this.actions = actions;
        this.reports = reports;
        this.statistics = statistics;
        this.restructurer = restructurer;
        values = store.Values;
        post = restructurer.Post;
        outbox = new Outbox(store, post, reports);
        StructurePlan plan = model.Structure!;
        editor = new RosterEditor(store, schedules, objects, delays, Welcome, roster =>
            restructurer.Unroll(roster.Plan)
        );
        membership = new Membership(store, names, editor, reports);
        unrolled = new UnrolledMembership(store, names.Census, reports, restructurer);
        jumps = new JumpsInPlace(plan, store, schedules);
        modes = new ModeChanges(model, store);
        var handover = new RosterHandover(plan, store, names, schedules, delays);
        rewirer = new Rewirer(store, schedules, editor, handover, jumps, restructurer);
        presence = names.Presence;
        hasTies = jumps.Any || plan.Rosters.Any(roster => roster.LeastMembers > 0);
        all = Change.All(plan.Changes);
        atBirth = Array.ConvertAll(plan.Rosters, roster => Change.All(roster.Birth.Changes));
        hasSwitches = plan.Switches.Length > 0;
        groups =
        [
            .. Groups
                .Distinct()
                .Select(first => new ChangeGroup(
                    first,
                    all[first].Fires,
                    all[first].GroupLength > 0 ? store.RosterAt(all[first].Plan.Roster).Rows : null
                )),
        ];
        hasFarewells = plan.Rosters.Any(roster => roster.Leaving >= 0);
    }

    /// <summary>For each change, the first of those that it is done together with.</summary>
    public int[] Groups
    {
        get
        {
            int[] firsts = new int[all.Length];
            for (int i = 0; i < all.Length; i++)
            {
                firsts[i] = i > 0 && all[i - 1].GroupLength > 1 ? firsts[i - 1] : i;
            }

            return firsts;
        }
    }

    /// <summary>As of the end of the last round.</summary>
    public bool MustRestructure { get; private set; }

    public bool HasListeners => restructurer.Hooks.Any;

    /// <summary>Whether what the round has made due may need a configuration with other states.</summary>
    public bool MayLeave => restructurer.IsDue || !post.Fits || membership.MayNotSuit();

    /// <summary>Set when an event has gone on so long that what happens next is to be noted for the error.</summary>
    [field: Transient]
    public bool IsSuspect { get; set; }

    private bool IsEnd
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => values.Slot(Slots.Terminal) != 0;
    }

    /// <summary>
    /// Completes the members that have come with the configuration, and notes what all that asks for.
    /// </summary>
    public void NoteInitial()
    {
        Array.ForEach(store.Rosters, editor.Adopt);
        if (!restructurer.Situation.IsStart && !TryAdmit(looksAtSwitches: false))
        {
            restructurer.FinishElsewhere(change: null, source: -1);
        }

        NoteSwitches();
        Note(Change.All(model.Structure!.InitialChanges), firstRow: 0);
    }

    /// <summary>Gives false if a change, or the messages that arrive, need another configuration first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool BeginEvent(bool takesTimeEvents)
    {
        IsSuspect = false;
        created = 0;
        suspectEdit = null;
        suspectWays = null;
        if (takesTimeEvents)
        {
            post.ReleaseDelayed(store.Time);
        }

        return post.Fits && !restructurer.IsUnfinished;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool ReleaseWaitingMessages()
    {
        bool any = post.ReleaseWaiting();
        MustRestructure = !post.Fits;
        return any;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginRound(bool delivers)
    {
        isFarewell = !delivers;
        if (delivers && post.Due.Count > 0 && post.Fits)
        {
            post.Deliver(editor);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteDue()
    {
        AnnounceEntry();
        if (store.Agenda is { } agenda)
        {
            NoteMarked(agenda);
        }
        else
        {
            NoteAll();
        }
    }

    /// <summary>
    /// Empties the inboxes, edits the rosters and looks at the switches. Tells whether another round is needed.
    /// </summary>
    /// <param name="hasReinit">Whether the round has set states.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool EndRound(bool hasReinit)
    {
        bool isEdited = membership.IsPending;
        bool changed = post.Clear() || isEdited;
        if (isEdited && hasFarewells && !isFarewell && membership.AnnounceRemovals())
        {
            return true;
        }

        if (isEdited)
        {
            Edit(hasReinit);
        }

        if (restructurer.MayRewire && !modes.IsPending)
        {
            Rewire();
            changed = true;
        }

        if (hasSwitches && !IsEnd && !restructurer.IsUnfinished)
        {
            if (changed)
            {
                schedules.Run(Phase.Switches);
            }

            NoteSwitches();
        }

        if (modes.IsPending)
        {
            ChangeModes(hasReinit);
            changed = true;
        }

        if (IsSuspect || post.Due.Count > MostInOneEvent)
        {
            NoteSuspects();
        }

        MustRestructure = restructurer.IsDue || restructurer.IsUnfinished || !post.Fits;
        if (MustRestructure)
        {
            Leave(areStale: hasReinit && !((isEdited || restructurer.IsUnfinished) && hasTies));
        }

        return changed || post.Due.Count > 0 || MustRestructure;
    }

    /// <summary>The error for an event that does not settle, if messages or members keep it going.</summary>
    public Diagnostic? Endless() =>
        suspectWays is { Count: > 0 } ? PostOffice.Endless(reports, outbox.LastSource, suspectWays)
        : suspectEdit is null ? null
        : Restructurer.Endless(reports, membership.Source, [suspectEdit]);

    public void Transfer(StateArchive archive)
    {
        outbox.Transfer(archive);
        archive.Value(ref created);
        archive.Value(ref isFarewell);
        MustRestructure = archive.Value(MustRestructure);
        membership.Transfer(archive);
        modes.Transfer(archive);
        foreach (Change change in all.Concat(atBirth.SelectMany(ofRoster => ofRoster)))
        {
            change.Transfer(archive, store);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteAll()
    {
        foreach (ChangeGroup group in groups)
        {
            if (group.Rows is null && values.Slot(group.Fires) != 0)
            {
                Do(all[group.First], 0);
            }
            else if (group.Rows?.Count > 0)
            {
                Sweep(all.AsSpan(group.First, all[group.First].GroupLength), firstRow: 0);
            }
        }
    }

    private void NoteMarked(Agenda agenda)
    {
        while (agenda.Changes.TryTake(out int first, out int row))
        {
            if (row == Marks.AllRows)
            {
                Note(all.AsSpan(first, Math.Max(1, all[first].GroupLength)), firstRow: 0);
                continue;
            }

            rows.Add(row);
            if (!agenda.Changes.IsNext(first))
            {
                NoteInRows(all.AsSpan(first, all[first].GroupLength));
            }
        }
    }

    private void NoteSwitches()
    {
        foreach (SwitchPlan condition in model.Structure!.Switches)
        {
            if (condition.HasChanged(values))
            {
                restructurer.Note(
                    $"{model.Sources[condition.Source].Text} became {(condition.Holds ? "false" : "true")}",
                    condition.Source
                );
            }
        }
    }

    private void NoteSuspects()
    {
        (suspectWays ??= []).UnionWith(post.Ways);
        if (post.Due.Count > MostInOneEvent)
        {
            throw new EqSimException(Endless()!);
        }
    }

    // What is tied to a state that has been set must not bring its old value along.
    private void Leave(bool areStale)
    {
        if (areStale)
        {
            schedules.Run(Phase.Outputs);
        }

        AnnounceEntry();
    }

    private void Rewire()
    {
        restructurer.Hooks.Leaving?.Invoke(restructurer.Describe(store.Time));
        statistics.Configurations++;
        StructureChange change = restructurer.Describe(store.Time);
        entered = restructurer.TryRewire(change, rewirer.TryApply) ? change : null;
    }

    // With no member coming or going. If a switch changes too, the next configuration takes the modes along.
    private void ChangeModes(bool hasReinit)
    {
        if (restructurer.IsDue || restructurer.IsUnfinished)
        {
            modes.Causes.ForEach(cause => restructurer.Note(cause, modes.Source));
            modes.Forget();
            return;
        }

        StructureChange? change = restructurer.Hooks.Any || hasTies ? new(store.Time, modes.Causes) : null;
        AnnounceLeaving(change);
        statistics.Configurations++;
        if (restructurer.IsEndless(store.Time))
        {
            throw new EqSimException(Restructurer.Endless(reports, modes.Source, modes.Causes));
        }

        jumps.KeepValues(areStale: hasReinit);
        modes.Apply();
        if (!jumps.Any || TryJump(looksAtSwitches: false))
        {
            EnterModes();
            entered = change;
            return;
        }

        jumps.Undo();
        modes.Undo();
        modes.Forget();
        restructurer.FinishElsewhere(change, modes.Source);
    }

    // A failure shows again in the next round, unless that has mended it.
    private void EnterModes()
    {
        modes.Forget();
        schedules.TryQuietly(Phase.EnterModes);
    }

    private void Edit(bool hasReinit)
    {
        StructureChange? change =
            restructurer.Hooks.Any || hasTies
                ? membership.Describe(new StructureChange(store.Time, modes.Causes))
                : null;
        AnnounceLeaving(change);
        statistics.Configurations++;
        for (int generation = 0; membership.IsPending; generation++)
        {
            bool isEndless = generation > MostGenerations || created > MostInOneEvent;
            if (IsSuspect || isEndless)
            {
                suspectEdit = membership.Describe().Causes[^1];
            }

            change = change is not null && generation > 0 ? membership.Describe(change) : change;
            if (isEndless)
            {
                throw new EqSimException(Endless()!);
            }

            jumps.KeepValues(areStale: hasReinit && generation == 0);
            if (generation == 0)
            {
                modes.Apply();
            }

            created += membership.Apply();
            if (!TryAdmit(looksAtSwitches: hasSwitches))
            {
                modes.Forget();
                restructurer.FinishElsewhere(change, membership.Source);
                return;
            }
        }

        if (modes.IsPending)
        {
            EnterModes();
        }

        entered = change;
    }

    // Gives false if the new rows are left unborn, since their ties need another configuration.
    private bool TryAdmit(bool looksAtSwitches)
    {
        if (!hasTies)
        {
            editor.Finish();
            return true;
        }

        if (!Array.Exists(store.Rosters, roster => roster.Count < roster.Plan.LeastMembers))
        {
            if (editor.Initialise(areModesRegular ??= AreModesRegular) && (!jumps.Any || TryJump(looksAtSwitches)))
            {
                editor.Admit();
                return true;
            }

            jumps.Undo();
        }

        editor.Defer();
        return false;
    }

    // All that changes in one round jumps together, so a switch that changes too takes the members along.
    private bool TryJump(bool looksAtSwitches)
    {
        if (looksAtSwitches)
        {
            schedules.Run(Phase.Switches);
            NoteSwitches();
        }

        if (restructurer.IsDue)
        {
            return false;
        }

        if (!AreModesRegular())
        {
            return false;
        }

        if (jumps.TryJump())
        {
            return true;
        }

        restructurer.GiveUpJumps(model.Structure!, [.. modes.Places]);
        return false;
    }

    private bool AreModesRegular()
    {
        bool areRegular = jumps.AreModesRegular;
        if (!areRegular)
        {
            restructurer.GiveUpModes(
                model.Structure!,
                modes.Places,
                "some modes together leave the equations singular, or constrain states"
            );
        }

        return areRegular;
    }

    // This waits for the next round, which gives the new members all their values.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AnnounceEntry()
    {
        if (entered is { } change)
        {
            entered = null;
            restructurer.Hooks.Entered?.Invoke(
                partsBefore is null ? change : change.Between(partsBefore, [.. presence.Parts()])
            );
        }
    }

    private void AnnounceLeaving(StructureChange? change)
    {
        restructurer.Hooks.Leaving?.Invoke(change!);
        partsBefore = presence.HasParts && restructurer.Hooks.Entered is not null ? [.. presence.Parts()] : null;
    }

    private void Welcome(Roster roster, int firstRow)
    {
        actions.Perform(roster.Plan.Birth.Actions, firstRow);
        Note(atBirth[roster.Number - 1], firstRow);
    }

    private void Note(ReadOnlySpan<Change> changes, int firstRow)
    {
        for (int i = 0; i < changes.Length; i++)
        {
            Change change = changes[i];
            if (change.GroupLength > 0)
            {
                if (store.Rows[change.Plan.Roster].Count > firstRow)
                {
                    Sweep(changes.Slice(i, change.GroupLength), firstRow);
                }

                i += change.GroupLength - 1;
            }
            else if (values[change.Fires] != 0)
            {
                Do(change, 0);
            }
        }
    }

    private void Sweep(ReadOnlySpan<Change> group, int firstRow)
    {
        int count = store.RosterAt(group[0].Plan.Roster).Count;
        if (count == firstRow + 1)
        {
            DoInRow(group, firstRow);
            return;
        }

        for (int i = 0; i < group.Length; i++)
        {
            ListFiringRows(group[i].Fires, firstRow, count);
        }

        if (rows.Count > 0)
        {
            NoteInRows(group);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ListFiringRows(int slot, int firstRow, int count)
    {
        ReadOnlySpan<double> fires = store.ValuesOf(slot);
        bool isShared = store.RosterOf(slot) == 0;
        if (isShared && fires[0] == 0)
        {
            return;
        }

        for (int row = firstRow; row < count; row++)
        {
            int skipped = isShared ? 0 : MemoryMarshal.Cast<double, long>(fires[row..]).IndexOfAnyExcept(0);
            if (skipped < 0)
            {
                return;
            }

            row += skipped;
            rows.Add(row);
        }
    }

    // Member after member, as a loop would.
    private void NoteInRows(ReadOnlySpan<Change> group)
    {
        Roster roster = store.RosterAt(group[0].Plan.Roster);
        Span<int> listed = CollectionsMarshal.AsSpan(rows);
        if (listed.Length > 1)
        {
            listed.Sort(new BySerial(roster));
        }

        for (int i = 0; i < listed.Length; i++)
        {
            if (listed[i] < roster.Count && (i == 0 || listed[i] != listed[i - 1]))
            {
                DoInRow(group, listed[i]);
            }
        }

        rows.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DoInRow(ReadOnlySpan<Change> group, int row)
    {
        foreach (Change change in group)
        {
            if (store.At(change.Fires, row) != 0)
            {
                Do(change, row);
            }
        }
    }

    // The structure stays as it is once the run is over, but messages still arrive.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Do(Change change, int row)
    {
        if (change.Plan.Kind == ChangeKind.Send)
        {
            outbox.Send(change, row);
        }
        else if (!IsEnd && change.Plan.Kind == ChangeKind.Mode)
        {
            modes.Note(change.Plan, row);
        }
        else if (!IsEnd && change.Plan.Target > 0)
        {
            membership.Note(change, row);
        }
        else if (!IsEnd)
        {
            unrolled.Note(change.Plan, row);
        }
    }

    /// <summary>One change outside the rosters, or those that are done together for each of a roster's rows.</summary>
    private readonly record struct ChangeGroup(int First, int Fires, Rows? Rows);

    // Rows that have gone since they were marked come last.
    private readonly struct BySerial(Roster roster) : IComparer<int>
    {
        public int Compare(int x, int y) => Math.Max(x, y) < roster.Count ? roster.Compare(x, y) : x.CompareTo(y);
    }
}

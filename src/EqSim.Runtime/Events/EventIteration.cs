using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Solves the model again and again at one instant, until no discrete variable changes and no message is on its way
/// (appendix B).
/// </summary>
internal sealed class EventIteration(
    ModelPlan plan,
    ValueStore store,
    ScheduleRunner schedules,
    EvaluationMode mode,
    TimeEvents timeEvents,
    Actions actions,
    Changes? changes,
    FailureReports reports,
    SimulationStatistics statistics,
    CancellationToken cancellation
) : IStateful
{
    private const int RoundsAllowed = 1000;

    // Serving a queue, or passing a message along, takes a few rounds for each member.
    private const int RoundsAllowedWithChanges = 20_000;
    private const int RoundsAllowedForEachRow = 8;

    // Finding out what to evaluate costs about as much as evaluating this many equations, and this many more for each
    // continuous one.
    private const int CostOfAgenda = 100;
    private const int CostOfContinuousTask = 10;

    private readonly ScheduleStep[] everything = [.. plan[Phase.Event], .. plan[Phase.EventActions]];
    private readonly ScheduleStep[] unread = Array.FindAll(plan[Phase.Event], step => step.IsUnread);
    private readonly double[] values = store.Values;

    // Null if some are columns.
    private readonly int[]? guards = plan.EventActions.All(action => action.Roster == 0)
        ? [.. plan.EventActions.Select(action => action.Fires)]
        : null;
    private readonly PreValues pres = new(plan, store);
    private readonly Roster[] sweptRosters =
    [
        .. plan[Phase.Event]
            .Concat(plan[Phase.EventActions])
            .Select(step => step.Rows?.Roster ?? 0)
            .Where(roster => roster > 0)
            .Distinct()
            .Select(roster => store.RosterAt(roster))
            .Where(roster => roster.Plan.Template is not null),
    ];

    private bool isFirst = true;
    private bool isReinitPending;

    /// <summary>Set if the run has components that are written in C#. They take their turns in each round.</summary>
    public Scheduler? Components { get; set; }

    /// <summary>Whether the samples of the present instant have been taken.</summary>
    public bool HasSampled { get; private set; }

    /// <summary>
    /// Set for an event whose continuous values nobody outside looks at. Those that it does not need itself are then
    /// left as they were.
    /// </summary>
    [field: Transient]
    public bool IsUnobserved { get; set; }

    public void NoteInitialChanges() => changes?.NoteInitial();

    /// <summary>Tells whether a reinit has set a state since this was last asked.</summary>
    public bool TakeReinit()
    {
        bool wasPending = isReinitPending;
        isReinitPending = false;
        return wasPending;
    }

    /// <summary>
    /// Makes the present values the pre values. The continuous variables must hold their left limits.
    /// </summary>
    public void Begin()
    {
        if (isFirst)
        {
            pres.Advance();
        }

        if (
            (isFirst || sweptRosters.Length > 0)
            && store.Agenda is null
            && plan.Varying is not null
            && IsAgendaWorthwhile()
        )
        {
            store.Agenda = NewAgenda();
        }

        store.Agenda?.BeginEvent();
        pres.AdvanceContinuous();
        isFirst = false;
        HasSampled = false;
    }

    /// <summary>Gives false if it stops because the structure must change.</summary>
    public bool Settle(bool takesTimeEvents)
    {
        if (changes?.BeginEvent(takesTimeEvents) == false)
        {
            return false;
        }

        bool isSampling = takesTimeEvents && timeEvents.Activate();
        HasSampled = takesTimeEvents;
        long allowed =
            (changes is null && Components is null ? RoundsAllowed : RoundsAllowedWithChanges)
            + (2 * plan.DiscretePres.Length);
        mode.IsProvisional = false;
        for (long round = 0; ; round++)
        {
            bool needsAnother =
                RoundOfSettling(isLast: round > allowed)
                || isSampling
                || Components?.Continue() == true
                || changes?.ReleaseWaitingMessages() == true;
            if (!needsAnother)
            {
                return true;
            }

            isSampling = false;
            if (changes is { MustRestructure: true })
            {
                return false;
            }

            if (round == RoundsAllowed)
            {
                allowed +=
                    RoundsAllowedForEachRow
                    * (store.Rosters.Sum(roster => roster.Count + 1L) + (Components?.Conditions.Count ?? 0));
            }

            if (round >= RoundsAllowed)
            {
                changes?.IsSuspect = round + RoundsAllowed > allowed;
                cancellation.ThrowIfCancellationRequested();
            }
        }
    }

    /// <summary>Solves the model once and acts. Tells whether anything changed.</summary>
    /// <param name="delivers">False for a round that the messages on their way are to wait out.</param>
    public bool Round(bool isLast = false, bool delivers = true)
    {
        changes?.BeginRound(delivers);
        foreach (PairList pairs in store.Pairs)
        {
            pairs.PrepareRound(schedules);
        }

        bool hasReinit;
        bool skipsUnread =
            IsUnobserved && unread.Length > 0 && store.Agenda is not null && changes is { HasListeners: false };
        if (store.Agenda is { } agenda)
        {
            agenda.Evaluate(skipsUnread);
            hasReinit = actions.Perform(plan.EventActions, agenda.Actions);
        }
        else
        {
            schedules.Run(everything);
            hasReinit = (guards is null || values.IsAnyTrue(guards)) && actions.Perform(plan.EventActions);
        }

        if (isLast)
        {
            throw new EqSimException(changes?.Endless() ?? Components?.Endless() ?? Endless());
        }

        changes?.NoteDue();
        if (skipsUnread && changes!.MayLeave)
        {
            schedules.Run(unread);
        }

        bool areComponentsBusy = delivers && Components?.Round() == true;
        timeEvents.Deactivate();
        isReinitPending |= hasReinit;
        return pres.Advance() | (changes?.EndRound(hasReinit) == true) | hasReinit | areComponentsBusy;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref isFirst);
        archive.Value(ref isReinitPending);
        HasSampled = archive.Value(HasSampled);
        store.Agenda = archive.Part(store.Agenda, NewAgenda);
        changes?.Transfer(archive);
    }

    // A loop without a solution gets one more round.
    private bool RoundOfSettling(bool isLast)
    {
        bool wasProvisional = mode.IsProvisional;
        using EvaluationMode.FlagScope scope = mode.AllowProvisional(!wasProvisional);
        mode.IsProvisional = false;
        if (wasProvisional)
        {
            // An agenda would pass the loop over if its inputs were the same.
            store.Agenda?.RecomputeAll();
        }

        return Round(isLast) || mode.IsProvisional;
    }

    private Agenda NewAgenda() => new(plan, store, schedules, statistics, changes?.Groups ?? []);

    private bool IsAgendaWorthwhile()
    {
        long dense = plan.DiscretePres.Length + plan.EventActions.Length + (plan.Structure?.Changes.Length ?? 0);
        foreach (Roster roster in sweptRosters)
        {
            dense += roster.Count;
        }

        return dense > CostOfAgenda + (CostOfContinuousTask * plan.Varying!.Length);
    }

    private Diagnostic Endless()
    {
        var changing = pres.Changing.ToHashSet();
        int source = reports.SourceOf(changing.FirstOrDefault(-1), Phase.Event);
        string names = FailureReports.Listed(
            plan.Variables.WhereSlot(changing.Contains)
                .OrderBy(variable => variable.Traits.IsGenerated)
                .Select(variable => reports.Identify(variable.Name))
        );
        return reports.At(
            RuntimeCodes.EndlessEvent,
            source,
            $"the event does not settle: {names} still change after {RoundsAllowed} rounds",
            "a variable that is computed from its own pre() value belongs in a when-clause whose condition it does not trigger again"
        );
    }
}

using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Solves the model again and again at one instant, until no discrete variable changes and no message is on its way (appendix B).</summary>
internal sealed class EventIteration(Machine machine, TimeEvents timeEvents, Actions actions, Changes? changes)
{
    private const int RoundsAllowed = 1000;

    // Serving a queue, or passing a message along, takes a few rounds for each member.
    private const int RoundsAllowedWithChanges = 20_000;
    private const int RoundsAllowedForEachRow = 8;

    // Finding out what to evaluate costs about as much as evaluating this many equations, and this many more for each continuous one.
    private const int CostOfAgenda = 100;
    private const int CostOfContinuousTask = 10;

    private readonly ModelPlan plan = machine.Plan;
    private readonly ScheduleStep[] everything = [.. machine.Plan[Phase.Event], .. machine.Plan[Phase.EventActions]];
    private readonly double[] values = machine.Values;

    // Null if some are columns.
    private readonly int[]? guards = machine.Plan.EventActions.All(action => action.Table == 0) ? [.. machine.Plan.EventActions.Select(action => action.Fires)] : null;
    private readonly PreValues pres = new(machine);
    private readonly Table[] sweptTables = [.. machine.Plan[Phase.Event].Concat(machine.Plan[Phase.EventActions])
        .Select(step => step.Rows?.Table ?? 0).Where(table => table > 0).Distinct().Select(table => machine.Tables[table]).Where(table => table.Plan.Template is not null)];

    private bool isFirst = true;

    /// <summary>Whether a reinit has set a state since this was last cleared.</summary>
    public bool HasReinit { get; set; }

    /// <summary>Whether the samples of the present instant have been taken.</summary>
    public bool HasSampled { get; private set; }

    /// <summary>Makes the present values the pre values. The continuous variables must hold their left limits.</summary>
    public void Begin()
    {
        if (isFirst)
        {
            pres.Advance();
        }

        if ((isFirst || sweptTables.Length > 0) && machine.Agenda is null && plan.Varying is not null && IsAgendaWorthwhile())
        {
            machine.Agenda = new Agenda(machine, changes?.Groups ?? []);
        }

        machine.Agenda?.BeginEvent();
        pres.AdvanceContinuous();
        (isFirst, HasSampled) = (false, false);
    }

    /// <summary>Gives false if it stops because the structure must change.</summary>
    public bool Settle(bool takesTimeEvents)
    {
        machine.IsAtEvent = true;
        if (changes?.BeginEvent(takesTimeEvents) == false)
        {
            return false;
        }

        bool isSampling = takesTimeEvents && timeEvents.Activate();
        HasSampled = takesTimeEvents;
        long allowed = (changes is null && machine.Components is null ? RoundsAllowed : RoundsAllowedWithChanges) + plan.DiscretePres.Length;
        for (long round = 0; Round(isLast: round > allowed) || isSampling || machine.Components?.Continue() == true || changes?.ReleaseWaitingMessages() == true; round++)
        {
            isSampling = false;
            if (changes is { MustRestructure: true })
            {
                return false;
            }

            if (round == RoundsAllowed)
            {
                allowed += RoundsAllowedForEachRow * (machine.Tables.All.Sum(table => table.Count + 1L) + (machine.Components?.Conditions.Count ?? 0));
            }

            if (round >= RoundsAllowed)
            {
                changes?.IsSuspect = round + RoundsAllowed > allowed;
                machine.Context.Cancellation.ThrowIfCancellationRequested();
            }
        }

        machine.IsAtEvent = false;
        machine.EventEpoch++;
        return true;
    }

    /// <summary>Solves the model once and acts. Tells whether anything changed.</summary>
    /// <param name="delivers">False for a round that the messages on their way are to wait out.</param>
    public bool Round(bool isLast = false, bool delivers = true)
    {
        changes?.BeginRound(delivers);
        bool hasReinit;
        if (machine.Agenda is { } agenda)
        {
            agenda.Evaluate();
            hasReinit = actions.Perform(plan.EventActions, agenda.Actions);
        }
        else
        {
            machine.Run(everything);
            hasReinit = (guards is null || values.IsAnyTrue(guards)) && actions.Perform(plan.EventActions);
        }

        if (isLast)
        {
            throw new EqSimException(changes?.Endless() ?? machine.Components?.Endless() ?? Endless());
        }

        changes?.NoteDue();
        bool areComponentsBusy = delivers && machine.Components?.Round() == true;
        timeEvents.Deactivate();
        HasReinit |= hasReinit;
        return pres.Advance() | (changes?.EndRound() == true) | hasReinit | areComponentsBusy;
    }

    private bool IsAgendaWorthwhile()
    {
        long dense = (plan.DiscretePres.Length / 2) + plan.EventActions.Length + (plan.Structure?.Changes.Length ?? 0);
        foreach (Table table in sweptTables)
        {
            dense += table.Count;
        }

        return dense > CostOfAgenda + (CostOfContinuousTask * plan.Varying!.Length);
    }

    private Diagnostic Endless()
    {
        var changing = pres.Changing.ToHashSet();
        int source = machine.Reports.SourceOf(changing.FirstOrDefault(-1), Phase.Event);
        string names = FailureReports.Listed(plan.Variables.All.Where(variable => changing.Contains(variable.Slot))
            .OrderBy(variable => variable.Traits.IsGenerated).Select(variable => machine.Reports.Identify(variable.Name)));
        return machine.Reports.At(
            RuntimeCodes.EndlessEvent, source, $"the event does not settle: {names} still change after {RoundsAllowed} rounds",
            "a variable that is computed from its own pre() value belongs in a when-clause whose condition it does not trigger again");
    }
}

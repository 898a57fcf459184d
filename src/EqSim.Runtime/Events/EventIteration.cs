using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Solves the model again and again at one instant, until no discrete variable changes (appendix B).</summary>
internal sealed class EventIteration(Machine machine, TimeEvents timeEvents, Actions actions, Restructurer? restructurer)
{
    private const int RoundsAllowed = 1000;

    private readonly ModelPlan plan = machine.Plan;
    private readonly double[] values = machine.Values;
    private bool mustRestructure;

    /// <summary>Makes the present values the pre values. The continuous variables must hold their left limits.</summary>
    public void Begin()
    {
        Advance(plan.ContinuousPres);
        Advance(plan.DiscretePres);
    }

    /// <summary>Gives false if it stops because the structure must change.</summary>
    public bool Settle(bool takesTimeEvents)
    {
        machine.IsAtEvent = true;
        bool isSampling = takesTimeEvents && timeEvents.Activate();
        for (int round = 0; Round(isLast: round > RoundsAllowed + plan.DiscretePres.Length) || isSampling; round++)
        {
            isSampling = false;
            if (mustRestructure)
            {
                return false;
            }
        }

        machine.IsAtEvent = false;
        machine.EventEpoch++;
        return true;
    }

    /// <summary>Solves the model once and acts. Tells whether anything changed.</summary>
    public bool Round(bool isLast = false)
    {
        machine.Run(Phase.Event);
        machine.Run(Phase.EventActions);
        bool hasReinit = actions.Perform(plan.EventActions);
        if (isLast)
        {
            throw new EqSimException(Endless());
        }

        mustRestructure = restructurer is not null && values[Slots.Terminal] == 0 && restructurer.IsDue(machine, plan.Structure!.Changes);
        timeEvents.Deactivate();
        Advance(plan.ContinuousPres);
        return Advance(plan.DiscretePres) || hasReinit || mustRestructure;
    }

    private bool Advance(int[] pairs)
    {
        bool changed = false;
        for (int i = 0; i < pairs.Length; i += 2)
        {
            changed |= !values[pairs[i]].Equals(values[pairs[i + 1]]);
            values[pairs[i + 1]] = values[pairs[i]];
        }

        return changed;
    }

    private Diagnostic Endless()
    {
        var changing = plan.DiscretePres.Chunk(2).Where(pair => !values[pair[0]].Equals(values[pair[1]])).Select(pair => pair[0]).ToHashSet();
        int source = machine.Reports.SourceOf(changing.FirstOrDefault(-1), Phase.Event);
        string names = FailureReports.Listed(plan.Variables.All.Where(variable => changing.Contains(variable.Slot))
            .OrderBy(variable => variable.Traits.IsGenerated).Select(variable => variable.Name));
        return machine.Reports.At(
            RuntimeCodes.EndlessEvent, source, $"the event does not settle: {names} still change after {RoundsAllowed} rounds",
            "a variable that is computed from its own pre() value belongs in a when-clause whose condition it does not trigger again");
    }
}

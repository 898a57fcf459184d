using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// The discrete side of an instance. An event is <see cref="Begin"/>, <see cref="Settle"/> and <see cref="Schedule"/>;
/// between events, <see cref="Check"/> and <see cref="ReselectStates"/> tell the model of points that are final.
/// </summary>
internal sealed class ModelEvents(
    ModelPlan plan,
    ValueStore store,
    ScheduleRunner schedules,
    EvaluationMode mode,
    EventIteration iteration,
    TimeEvents timeEvents,
    Actions actions,
    Headway headway,
    SimulationStatistics statistics
) : IStateful
{
    private readonly StateSetSelector[] stateSets = store.StateSets;

    /// <inheritdoc cref="EventIteration.Components"/>
    public Scheduler? Components
    {
        get => iteration.Components;
        set => iteration.Components = value;
    }

    /// <summary>Of the next time event.</summary>
    public double NextTime => timeEvents.Next;

    public bool IsSampleDue => timeEvents.IsSampleDue;

    /// <inheritdoc cref="EventIteration.HasSampled"/>
    public bool HasSampled => iteration.HasSampled;

    public bool HasTerminated => actions.Termination is not null;

    /// <summary>Whether <see cref="Check"/> has anything to do.</summary>
    public bool HasChecks => plan[Phase.Checks].Length + plan.Checks.Length > 0;

    /// <summary>Whether <see cref="ReselectStates"/> has anything to do.</summary>
    public bool HasStateSets => stateSets.Length > 0;

    /// <summary>Starts the samples, and notes the changes that the initial solution asks for.</summary>
    /// <param name="hasSampledNow">Whether the configuration before has taken this instant's samples.</param>
    public void LeaveInitialization(bool hasSampledNow)
    {
        timeEvents.Start(hasSampledNow);
        iteration.NoteInitialChanges();
        mode.LeaveInitialization();
    }

    /// <summary>Makes the first choice among the candidates for states. Members have made theirs.</summary>
    public void SelectStates() => Array.ForEach(Array.FindAll(stateSets, set => set.Roster == 0), set => set.Update());

    /// <summary>Begins the event that follows initialisation.</summary>
    public void BeginFirst() => iteration.Begin();

    /// <summary>
    /// Computes the continuous variables whose values before an event it reads. Not needed if all are up to date.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void ComputeLeftLimits() => schedules.Run(Phase.LeftLimits);

    /// <summary>
    /// Makes the present values the pre values. Inputs and states may be set from here until <see cref="Settle"/>.
    /// </summary>
    /// <param name="looksAhead">Whether relations on time take the values that they have just after now.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(bool isEnd, bool looksAhead)
    {
        iteration.Begin();
        if (!isEnd)
        {
            statistics.Events++;
            headway.Require(statistics.Events);
        }

        SetFlag(Slots.Terminal, isEnd);
        SetFlag(Slots.LooksAhead, looksAhead);
    }

    /// <summary>
    /// Gives false if it stops because the structure must change. The instance then stays in the event.
    /// </summary>
    /// <param name="isUnobserved">
    /// Whether the caller computes the continuous variables anew before it reads any.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Settle(bool takesTimeEvents, bool isUnobserved = false)
    {
        mode.EnterEvent();
        iteration.IsUnobserved = isUnobserved;
        bool isSettled = iteration.Settle(takesTimeEvents);
        iteration.IsUnobserved = false;
        if (!isSettled)
        {
            return false;
        }

        mode.LeaveEvent();
        return true;
    }

    /// <summary>For the components that a change of structure is about to remove. Messages wait.</summary>
    public void SolveOnceMore() => iteration.Round(delivers: false);

    /// <summary>Tells whether a reinit has set a state since this was last asked.</summary>
    public bool TakeReinit() => iteration.TakeReinit();

    /// <summary>Finds <see cref="NextTime"/>.</summary>
    /// <param name="includesNow">
    /// Whether a relation that changes just after the present time still counts as to come.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Schedule(bool includesNow) =>
        timeEvents.Schedule(includesNow, latest: Components?.NextTime ?? double.PositiveInfinity);

    /// <summary>Carries out the assertions and terminations outside when-clauses.</summary>
    public void Check()
    {
        schedules.Run(Phase.Checks);
        actions.Perform(plan.Checks);
    }

    /// <summary>Lists anew the pairs of members that may come near. That is no event.</summary>
    public void RenewPairs()
    {
        foreach (PairList pairs in store.Pairs)
        {
            pairs.FollowMotion(schedules);
        }

        mode.NoteNewMatrices();
    }

    /// <summary>Tells whether other variables are the states now.</summary>
    public bool ReselectStates()
    {
        schedules.Run(Phase.StateSets);
        bool hasChanged = false;
        foreach (StateSetSelector set in stateSets)
        {
            if (set.Update() is > 0 and int switches)
            {
                hasChanged = true;
                mode.NoteNewMatrices();
                statistics.StateSwitches += switches;
            }
        }

        return hasChanged;
    }

    public void Transfer(StateArchive archive)
    {
        iteration.Transfer(archive);
        timeEvents.Transfer(archive);
        headway.Transfer(archive);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetFlag(int slot, bool value)
    {
        if (store.Values[slot] != 0 != value)
        {
            store.Set(slot, value ? 1 : 0);
        }
    }
}

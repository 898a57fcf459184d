using System.Runtime.CompilerServices;
using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>An instant at which the model is settling.</summary>
/// <param name="IsFirst">Whether it comes before the first row.</param>
internal readonly record struct Instant(bool IsFirst, bool TakesTimeEvents, SimulationEvent? Description)
{
    /// <summary>Whether a configuration before has taken its samples.</summary>
    public bool HasSampled { get; init; }
}

/// <summary>Advances an initialised model: takes a step, walks along it for events and output, and handles the event that ends it.</summary>
internal sealed class Stepper
{
    // Indicators, assertions and delayed signals are looked at at least this often.
    private const double LongestUnwatched = 1.0 / 500;
    private const double ShortestStepForDelay = 1e-5;
    private const int DelaySamplesPerStep = 4;

    private readonly Machine machine;
    private readonly RunSettings settings;
    private readonly Recorder recorder;
    private readonly Actions actions;
    private readonly Integration integration;
    private readonly TimeEvents timeEvents;
    private readonly StateEvents stateEvents;
    private readonly EventIteration iteration;
    private readonly StateSetSelector[] stateSets;
    private readonly bool isWatched;
    private Headway? headway;

    public Stepper(Machine machine, RunSettings settings, SimulationOptions options, Recorder recorder, Actions actions, Restructurer? restructurer, Instant instant)
    {
        (this.machine, this.settings, this.recorder, this.actions) = (machine, settings, recorder, actions);
        integration = new Integration(machine, settings, options);
        timeEvents = new TimeEvents(machine, restructurer?.Post, settings.StopTime, instant.HasSampled);
        stateEvents = new StateEvents(machine, settings, integration.MoveTo);
        iteration = new EventIteration(machine, timeEvents, actions, restructurer is null ? null : new Changes(machine, restructurer, actions));
        stateSets = Array.ConvertAll(machine.Plan.StateSets, set => new StateSetSelector(machine.Values, set));
        isWatched = machine.Plan.Indicators.Length > 0 || machine.Delays.Any || machine.Plan[Phase.Checks].Length + machine.Plan.Checks.Length > 0;
    }

    /// <summary>Called with the values before an event, and again with those after it.</summary>
    public Action<SimulationEvent, bool>? Observer { get; set; }

    /// <summary>What is set from outside. It goes in once the left limits have been read.</summary>
    public required Inputs Inputs { get; init; }

    private Conditions? Conditions => machine.Components?.Conditions is { Count: > 0 } awaited ? awaited : null;

    private bool IsTimeEventDue => timeEvents.Next <= machine.Time + (machine.Time == settings.StopTime ? TimeEvents.Slack(machine.Time) : 0);

    /// <summary>The instant that a change of structure has broken off. The next configuration's stepper takes it up.</summary>
    public Instant? Interrupted { get; private set; }

    /// <summary>Goes on from a fresh initial solution.</summary>
    public void Start(Instant instant)
    {
        Array.ForEach(stateSets, set => set.Update());
        machine.Delays.Record();
        iteration.Begin();
        Settle(instant);
    }

    public void SolveOnceMore() => iteration.Round(delivers: false);

    /// <summary>Leaves the machine at the end of the step, or just after the event that cut it short.</summary>
    public void Step(double limit)
    {
        double start = machine.Time;
        if (!isWatched && Conditions is null && timeEvents.Next <= limit && timeEvents.Next < recorder.NextTime && integration.IsIdle)
        {
            // Nothing moves, so the next thing to happen is the next event.
            machine.Time = timeEvents.Next;
            HandleEvent(EventCause.Time);
            return;
        }

        limit = Math.Min(Math.Min(limit, timeEvents.Next), start + Math.Max(machine.Delays.ShortestDelay, ShortestStepForDelay * settings.Length));
        if (Walk(start, integration.Advance(limit)))
        {
            HandleEvent(EventCause.State);
        }
        else if (IsTimeEventDue)
        {
            HandleEvent(EventCause.Time);
        }
        else
        {
            ReselectStates();
            integration.KeepGuesses();
        }
    }

    public void HandleEvent(EventCause cause)
    {
        machine.Run(recorder.IsRecording || Observer is not null ? Phase.Outputs : Phase.LeftLimits);
        recorder.NoteValuesBeforeEvent();
        RecordDelays();
        Begin(cause, isFirst: false);
    }

    private void Begin(EventCause cause, bool isFirst)
    {
        SimulationEvent? description = Observer is null ? null : new SimulationEvent(machine.Time, cause, [.. stateEvents.Causes]);
        Observer?.Invoke(description!, false);
        iteration.Begin();
        if (Inputs.ArePending)
        {
            Inputs.Apply(machine);
            integration.Restart();
        }

        machine.Statistics.Events += cause == EventCause.End ? 0 : 1;
        if (machine.Statistics.Events % Headway.Events == Headway.Events - 1 && cause != EventCause.End)
        {
            (headway ??= new Headway(machine, settings)).Require();
        }

        SetFlag(Slots.Terminal, cause == EventCause.End);
        SetFlag(Slots.LooksAhead, !isFirst && machine.Time < settings.StopTime);
        Settle(new Instant(isFirst, TakesTimeEvents: true, description));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetFlag(int slot, bool value)
    {
        if (machine.Values[slot] != 0 != value)
        {
            machine.Set(slot, value ? 1 : 0);
        }
    }

    private void Settle(Instant instant)
    {
        if (!iteration.Settle(instant.TakesTimeEvents))
        {
            Interrupted = instant with { HasSampled = instant.HasSampled || iteration.HasSampled };
            return;
        }

        if (instant.Description is not null)
        {
            Observer?.Invoke(instant.Description, true);
        }

        if (!instant.IsFirst)
        {
            recorder.WriteEvent();
            Resume(includesNow: false);
        }
        else if (!instant.TakesTimeEvents && timeEvents.IsSampleDue && actions.Termination is null)
        {
            // As in other tools, the first row follows the samples of the start time.
            Begin(EventCause.Time, isFirst: true);
        }
        else
        {
            WriteFirstRow();
        }
    }

    private void WriteFirstRow()
    {
        machine.Reports.RequireAllFinite(Phase.Event);
        recorder.Write();
        Resume(includesNow: true);
        if (IsTimeEventDue && actions.Termination is null)
        {
            HandleEvent(EventCause.Time);
        }
    }

    private void Resume(bool includesNow)
    {
        if (isWatched || stateSets.Length > 0)
        {
            Check();
            RecordDelays();
            ReselectStates();
            stateEvents.Reset();
        }

        timeEvents.Schedule(includesNow);
        if (iteration.HasReinit)
        {
            iteration.HasReinit = false;
            integration.Restart();
        }

        integration.Resume();
    }

    // Gives true if a state event stops the walk.
    private bool Walk(double start, double end)
    {
        double longest = Math.Min((end - start) / (machine.Delays.Any ? DelaySamplesPerStep : 1), isWatched || Conditions is not null ? LongestUnwatched * settings.Length : double.PositiveInfinity);
        for (double time = start; time < end;)
        {
            double from = time, ahead = Math.Max(time + stateEvents.Stride(longest), Math.BitIncrement(time));
            time = Math.Min(ahead > end - (0.01 * (ahead - time)) ? end : ahead, Math.Min(end, recorder.NextTime));
            time = end == timeEvents.Next && end - time <= TimeEvents.Slack(end) ? end : time;
            bool isMet = Conditions?.Locate(from, ref time, integration.MoveTo) == true;
            if (stateEvents.Any && !double.IsNaN(stateEvents.Scan(time)))
            {
                return true;
            }

            integration.MoveTo(time);
            if (isMet)
            {
                return true;
            }

            if (!IsTimeEventDue)
            {
                Observe();
            }

            if (actions.Termination is not null)
            {
                break;
            }
        }

        return false;
    }

    private void Observe()
    {
        if (recorder.NextTime <= machine.Time)
        {
            machine.Run(Phase.Outputs);
            recorder.Write();
        }

        Check();
        RecordDelays();
    }

    private void Check()
    {
        machine.Run(Phase.Checks);
        actions.Perform(machine.Plan.Checks);
    }

    private void RecordDelays()
    {
        if (machine.Delays.Any)
        {
            machine.Run(Phase.DelayInputs);
            machine.Delays.Record();
        }
    }

    private void ReselectStates()
    {
        machine.Run(Phase.StateSets);
        foreach (StateSetSelector set in stateSets)
        {
            if (set.Update())
            {
                integration.Restart();
                machine.EventEpoch++;
                machine.Statistics.StateSwitches++;
            }
        }
    }
}

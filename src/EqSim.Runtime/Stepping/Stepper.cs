using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>An instant at which the model is settling.</summary>
/// <param name="IsFirst">Whether it comes before the first row.</param>
internal readonly record struct Instant(bool IsFirst, bool TakesTimeEvents, SimulationEvent? Description)
{
    /// <summary>Whether a configuration before has taken its samples.</summary>
    public bool HasSampled { get; init; }
}

/// <summary>
/// Advances an initialised model: takes a step, walks along it for events and output, and handles the event that ends
/// it.
/// </summary>
internal sealed class Stepper : IStateful
{
    // External code has no probes, so indicators, assertions and delayed signals are also looked at at least this
    // often.
    private const double LongestUnwatched = 1.0 / 500;

    private readonly RunSettings settings;
    private readonly Recorder recorder;
    private readonly Inputs inputs;
    private readonly ModelVariables variables;
    private readonly ContinuousSystem system;
    private readonly ModelEvents events;
    private readonly Integration integration;
    private readonly StateEvents stateEvents;
    private readonly Lookout lookout;
    private readonly DelayRecorder delays;
    private readonly bool isWatched;
    private readonly bool probesReachDerivatives;

    /// <param name="inputs">What is set from outside. It goes in once the left limits have been read.</param>
    public Stepper(
        ModelInstance instance,
        RunSettings settings,
        SimulationOptions options,
        Recorder recorder,
        Inputs inputs,
        Restructurer? restructurer
    )
    {
        this.settings = settings;
        this.recorder = recorder;
        this.inputs = inputs;
        variables = instance.Variables;
        system = instance.CreateContinuousSystem();
        events = instance.CreateEvents(settings, restructurer);
        Indicators indicators = instance.CreateIndicators();
        ModelProbes probes = instance.CreateProbes(watchesOutputs: recorder.Survey is not null);
        integration = new Integration(system, settings, options, instance.Crew, instance.Statistics);
        stateEvents = new StateEvents(indicators, settings);
        lookout = new Lookout(
            indicators,
            probes,
            stateEvents,
            integration,
            instance.Reports,
            settings,
            options.Cancellation
        );
        delays = new DelayRecorder(instance.CreateDelayedSignals(), integration, instance.Reports, settings);
        isWatched = indicators.Any || delays.Any || events.HasChecks;
        probesReachDerivatives = probes.Planned.ReachDerivatives;
    }

    /// <summary>Called with the values before an event, and again with those after it.</summary>
    [field: Transient]
    public Action<SimulationEvent, bool>? Observer { get; set; }

    /// <inheritdoc cref="ModelEvents.Components"/>
    public Scheduler? Components
    {
        get => events.Components;
        set => events.Components = value;
    }

    private Conditions? Conditions => Components?.Conditions is { Count: > 0 } awaited ? awaited : null;

    private bool IsTimeEventDue =>
        events.NextTime <= system.Time + (system.Time == settings.StopTime ? TimeEvents.Slack(system.Time) : 0);

    /// <summary>
    /// The instant that a change of structure has broken off. The next configuration's stepper takes it up.
    /// </summary>
    public Instant? Interrupted { get; private set; }

    /// <summary>Goes on from a fresh initial solution.</summary>
    /// <param name="onEntered">Is called with the first values, before the instant settles.</param>
    public void Start(Instant instant, Action? onEntered)
    {
        events.LeaveInitialization(instant.HasSampled);
        onEntered?.Invoke();
        events.SelectStates();
        delays.Mark(system.Time);
        events.BeginFirst();
        Settle(instant);
    }

    public void SolveOnceMore() => events.SolveOnceMore();

    /// <summary>Leaves the model at the end of the step, or just after the event that cut it short.</summary>
    public void Step(double limit)
    {
        double start = system.Time;
        if (
            !isWatched
            && Conditions is null
            && events.NextTime <= limit
            && events.NextTime < recorder.NextTime
            && integration.IsIdle
            && recorder.Survey is null
        )
        {
            // Nothing moves, so the next thing to happen is the next event.
            system.Time = events.NextTime;
            HandleEvent(EventCause.Time);
            return;
        }

        double longest =
            isWatched || Conditions is not null ? LongestUnwatched * settings.Length : double.PositiveInfinity;
        limit = Math.Min(
            Math.Min(limit, events.NextTime),
            delays.Any ? delays.BeginStep(start) : double.PositiveInfinity
        );

        // With no states to tell the way, a nonlinear loop stays on its solution only by short moves.
        limit =
            integration.IsIdle && limit > start + (1.01 * longest)
                ? Math.Max(start + longest, Math.BitIncrement(start))
                : limit;
        double end = integration.Advance(limit);
        if (Walk(start, end, longest))
        {
            // A rounding error before a time event, its samples would count as due and its relations on time not.
            if (end == events.NextTime && end <= system.Time + TimeEvents.Slack(system.Time))
            {
                integration.MoveTo(end);
            }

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
        if (recorder.IsRecording || Observer is not null)
        {
            variables.Update();
        }
        else
        {
            events.ComputeLeftLimits();
        }

        recorder.NoteValuesBeforeEvent();
        Begin(cause, isFirst: false);
    }

    /// <summary>Between steps, when no instant is broken off.</summary>
    public void Transfer(StateArchive archive)
    {
        system.Transfer(archive);
        events.Transfer(archive);
        integration.Transfer(archive);
        stateEvents.Transfer(archive);
        lookout.Transfer(archive);
        delays.Transfer(archive);
    }

    private void Begin(EventCause cause, bool isFirst)
    {
        SimulationEvent? description = Observer is null
            ? null
            : new SimulationEvent(system.Time, cause, [.. stateEvents.Causes]);
        Observer?.Invoke(description!, false);
        events.Begin(isEnd: cause == EventCause.End, looksAhead: !isFirst && system.Time < settings.StopTime);
        if (inputs.ArePending)
        {
            inputs.Apply(variables);
            integration.Restart();
        }

        bool isLookedAt = isFirst || recorder.IsRecording || Observer is not null || Components is not null;
        Settle(
            new Instant(isFirst, TakesTimeEvents: true, description),
            isUnobserved: !isLookedAt && cause is EventCause.Time or EventCause.State
        );
    }

    private void Settle(Instant instant, bool isUnobserved = false)
    {
        if (!events.Settle(instant.TakesTimeEvents, isUnobserved))
        {
            Interrupted = instant with { HasSampled = instant.HasSampled || events.HasSampled };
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
        else if (!instant.TakesTimeEvents && events.IsSampleDue && !events.HasTerminated)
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
        variables.RequireAllFinite();
        recorder.Write();
        Resume(includesNow: true);
        if (IsTimeEventDue && !events.HasTerminated)
        {
            HandleEvent(EventCause.Time);
        }
    }

    private void Resume(bool includesNow)
    {
        if (isWatched || events.HasStateSets)
        {
            events.Check();
            delays.MarkEvent(system.Time);
            ReselectStates();
        }

        bool hasReinit = events.TakeReinit();
        lookout.Reset(system.Time, hasReinit);
        events.Schedule(includesNow);
        if (hasReinit)
        {
            integration.Restart();
        }

        integration.Resume();
    }

    // Gives true if a state event stops the walk.
    private bool Walk(double start, double end, double longest)
    {
        lookout.Begin(start, end, longest);
        while (lookout.Time < end && !events.HasTerminated)
        {
            double from = lookout.Time;
            double to = lookout.Propose();
            bool isMet = Conditions?.Locate(from, ref to, integration.MoveTo) == true;
            if (!Holds(from, to))
            {
                integration.GoBack(from);
                return false;
            }

            if (!Pass(from, to))
            {
                return false;
            }

            if (isMet || lookout.Accept())
            {
                return true;
            }

            if (stateEvents.ArePairsDue)
            {
                // The step holds, since no pair has come near that was not listed. The next walk takes it up.
                events.RenewPairs();
                lookout.Reset(to, hasReinit: false);
                end = to;
            }

            if (!IsTimeEventDue)
            {
                Observe();
            }

            integration.KeepGuesses();
        }

        integration.NoteSoundStep(lookout.HasMetWaveOrBump);
        return false;
    }

    // Whether the step was right about a stretch, in the light of what the walk has found there.
    private bool Holds(double from, double to)
    {
        bool mayHaveMissed = lookout.HasMetDetail && probesReachDerivatives;
        if (mayHaveMissed && lookout.TakeNewCorner() is { } corner && integration.StumblesAt(from, corner))
        {
            return false;
        }

        if (delays.Any && !delays.TryRecord(from, to))
        {
            return false;
        }

        if (mayHaveMissed && integration.Overlooks(from, to, lookout.Detail))
        {
            delays.Rewind();
            return false;
        }

        return true;
    }

    // Moves the model to the end of a stretch, past the rows within it. Gives false if the model ends its run at one of
    // those.
    private bool Pass(double from, double to)
    {
        // A row that a time event misses by a rounding error is the event's.
        double rowsBefore = to == events.NextTime ? to - TimeEvents.Slack(to) : to;
        while (recorder.NextTime < rowsBefore && !events.HasTerminated)
        {
            integration.MoveTo(recorder.NextTime);
            integration.Sharpen();
            Observe();
        }

        to = events.HasTerminated ? system.Time : to;
        recorder.Survey?.Cover(from, to, integration.MoveTo);
        integration.MoveTo(to);
        return !events.HasTerminated;
    }

    private void Observe()
    {
        if (recorder.NextTime <= system.Time)
        {
            variables.Update();
            recorder.Write();
        }

        events.Check();
    }

    private void ReselectStates()
    {
        if (events.ReselectStates())
        {
            integration.Restart();
        }
    }
}

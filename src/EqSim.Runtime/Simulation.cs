using System.Diagnostics.CodeAnalysis;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Snapshots;

namespace EqSim;

/// <summary>
/// One run of a model. Set parameters, then run it to the end or advance it bit by bit. A failure throws an
/// <see cref="EqSimException"/> and ends the run; the rows up to then have reached the sink.
/// </summary>
public sealed class Simulation : IDisposable
{
    /// <summary>Of a thread that runs a model, whose functions may recurse deeply.</summary>
    internal const int StackBytes = 256 * 1024 * 1024;

    private readonly ModelProgram program;
    private readonly SimulationOptions options;
    private readonly Recorder recorder;
    private readonly Restructurer? restructurer;
    private readonly Inputs inputs;
    private readonly StructureHooks hooks = new();
    private ModelInstance instance;
    private Stepper? stepper;
    private Scheduler? scheduler;
    private bool isAdvancing;
    private bool areOutputsCurrent;

    public Simulation(ModelProgram program, SimulationOptions? options = null, IResultSink? sink = null)
    {
        this.program = program;
        this.options = options ?? new SimulationOptions();
        Settings = RunSettings.Of(program.Plan.Experiment, this.options);
        instance = new ModelInstance(program, this.options, Settings.StopTime) { Time = Settings.StartTime };
        recorder = new Recorder(Variables, Settings, this.options, sink);
        restructurer = program.Configurations is { } configurations
            ? new Restructurer(configurations, Settings, hooks, this.options.Files)
            : null;
        inputs = new Inputs(restructurer);
    }

    /// <summary>Raised with the values as they are just before an event.</summary>
    public event Action<SimulationEvent>? BeforeEvent;

    /// <summary>Raised once an event has settled.</summary>
    public event Action<SimulationEvent>? AfterEvent;

    /// <summary>Raised with the last values of a configuration.</summary>
    public event Action<StructureChange>? LeavingConfiguration
    {
        add => hooks.Leaving += value;
        remove => hooks.Leaving -= value;
    }

    /// <summary>Raised with the first values of the next, after any jumps.</summary>
    public event Action<StructureChange>? EnteredConfiguration
    {
        add => hooks.Entered += value;
        remove => hooks.Entered -= value;
    }

    public RunSettings Settings { get; }

    public SimulationStatistics Statistics => instance.Statistics;

    /// <summary>Atomic models and processes that are written in C#.</summary>
    public DiscreteComponents Components => field ??= new DiscreteComponents(StartScheduler());

    public double Time => instance.Time;

    /// <summary>In the present configuration.</summary>
    public int StateCount => Variables.CountStates();

    public bool IsFinished { get; private set; }

    /// <summary>The message of the terminate() that ended the run early, if one did.</summary>
    public string? Termination => instance.Termination;

    /// <summary>The members and dynamic components that exist; null before the run has begun.</summary>
    internal List<string>? DynamicParts => inputs.IsStarted ? Variables.Names.DynamicParts() : null;

    /// <summary>
    /// Set if calls from outside edit the model that the run formulates, so that no other run can share it.
    /// </summary>
    internal bool IsEdited { get; init; }

    /// <summary>Of the present configuration.</summary>
    internal ModelInstance Instance => instance;

    private ModelVariables Variables => instance.Variables;

    private Action<SimulationEvent, bool>? Observer => BeforeEvent is null && AfterEvent is null ? null : Notify;

    /// <summary>
    /// A variable's present value; reading one starts the run. A parameter can be set until then, an input at any
    /// time and a state from then on, which causes an event. So can a parameter, in a model whose structure can change.
    /// </summary>
    public double this[string name]
    {
        get
        {
            Advance(Time, oneStep: true);
            Located found = Locate(name);
            if (!areOutputsCurrent && !isAdvancing)
            {
                Variables.Update();
                areOutputsCurrent = true;
            }

            return Variables.Read(found.Variable, found.Row);
        }
        set
        {
            PlanVariable variable = Settable(name);
            ValueText.Check(variable, value);
            inputs.Store(Variables, variable, value);
        }
    }

    /// <summary>
    /// Sets a parameter or an input from text: a number, true or false, an enumeration literal, or a string as it is.
    /// </summary>
    public void Set(string name, string text)
    {
        PlanVariable variable = Settable(name);
        if (variable.Traits.Type == ScalarType.String)
        {
            inputs.Store(Variables, variable, Variables.Strings.Intern(text));
        }
        else
        {
            this[name] = ValueText.TryParse(variable, text) ?? throw ValueText.Unfit(variable, $"'{text}'");
        }
    }

    /// <summary>The present value of a String variable.</summary>
    public string GetString(string name)
    {
        // Reading may bring another configuration, with other variables and other handles.
        double handle = this[name];
        return Locate(name).Variable.Traits.Type == ScalarType.String
            ? Variables.Strings[handle]
            : throw new EqSimException(RuntimeCodes.BadValue, $"{name} is no String");
    }

    /// <summary>Whether the present configuration has a variable.</summary>
    public bool Has(string name) => Variables.Names.Find(name) is not null;

    /// <summary>A variable's min and max, which are infinite where it has none. Asking starts the run.</summary>
    public (double Min, double Max) RangeOf(string name)
    {
        Advance(Time, oneStep: true);
        Located found = Locate(name);
        double Bound(int slot, double none) =>
            slot < 0 ? none : Variables.Read(found.Variable with { Slot = slot, IsNegated = false }, found.Row);
        VariableTraits traits = found.Variable.Traits;
        return (Bound(traits.MinSlot, double.NegativeInfinity), Bound(traits.MaxSlot, double.PositiveInfinity));
    }

    public void Run() => AdvanceTo(Settings.StopTime);

    /// <summary>Runs until a time, or until the run ends if that comes first.</summary>
    public void AdvanceTo(double time)
    {
        if (!(time >= Time))
        {
            throw new EqSimException(
                RuntimeCodes.BadOption,
                $"the run is at time {Text.Of(Time)}, and cannot go back to {Text.Of(time)}"
            );
        }

        Advance(Math.Min(time, Settings.StopTime), oneStep: false);
    }

    /// <summary>Takes one step of the solver, or goes to the next event. Tells whether there is more to do.</summary>
    public bool Step()
    {
        Advance(Settings.StopTime, oneStep: true);
        return !IsFinished;
    }

    /// <summary>
    /// Another run at the same point, with the same options and no handlers of events. Left to themselves, the two go
    /// on to the same bits.
    /// </summary>
    /// <param name="sink">
    /// Receives the copy's rows from here on. Only a run that has a sink can give its copy one.
    /// </param>
    /// <exception cref="EqSimException">
    /// The run is over or within a step, or holds something that cannot be copied, which the error names.
    /// </exception>
    public Simulation Copy(IResultSink? sink = null)
    {
        string? obstacle =
            IsFinished ? "it is over"
            : isAdvancing ? "it is within a step or an event"
            : sink is not null && !recorder.IsRecording ? "it has no sink, so its copy can have none"
            : null;
        if (obstacle is not null)
        {
            throw new EqSimException(RuntimeCodes.NotCopyable, $"the run cannot be copied: {obstacle}");
        }

        var snapshot = Snapshot.Take(Transfer);
        if (snapshot.Obstacles.Count > 0)
        {
            throw new EqSimException(
                RuntimeCodes.NotCopyable,
                $"the run cannot be copied: copying {FailureReports.Listed(snapshot.Obstacles)} is not supported"
            );
        }

        // A run with a sink stops at the output points, which its copy must do too.
        var copy = new Simulation(program, options, sink ?? (recorder.IsRecording ? new NoSink() : null));
        snapshot.Restore(copy.Transfer);
        return copy;
    }

    /// <summary>Ends the run, and destroys its external objects.</summary>
    public void Dispose()
    {
        IsFinished = true;
        instance.DestroyObjects();
    }

    /// <summary>Has statistics taken of the recorded variables. The run must have a sink, and not have begun.</summary>
    internal Survey BeginSurvey() => recorder.BeginSurvey();

    internal void Assign(string name, double number, string? text)
    {
        if (text is null)
        {
            this[name] = number;
        }
        else
        {
            Set(name, text);
        }
    }

    /// <summary>
    /// What a parameter or an input is given, or follows from those that are. The simulation serves for nothing else
    /// afterwards.
    /// </summary>
    internal PortableValue GivenValue(PlanVariable variable)
    {
        instance.ComputeParameters();
        return Variables.Portable(variable, Variables.Read(variable));
    }

    /// <summary>
    /// Has the model formulated again before the run goes on, because its configurations now give another.
    /// </summary>
    internal void RequestChange(string cause, string? removed = null) => restructurer!.Request(cause, removed);

    /// <summary>Has the run go on with states that are all the model's own, which a study needs.</summary>
    internal void GiveUpStores()
    {
        if (instance.Plan.Structure is { Modes.Stores.Length: > 0 } structure && !IsFinished)
        {
            restructurer!.GiveUpModes(structure, [], "a study needs the states of one configuration");
            restructurer.Request("a study");
            Advance(Time, oneStep: true);
        }
    }

    /// <summary>
    /// Drops the value that a parameter was given here, so that the model's own holds in the next configuration.
    /// </summary>
    internal void Unset(string parameter)
    {
        if (restructurer!.Situation.Settings.Remove(parameter))
        {
            restructurer.RequestForSetting(parameter);
        }
        else
        {
            restructurer.NoteRetuned(parameter);
        }
    }

    /// <summary>Sets a parameter of the next configuration, which this one may lack.</summary>
    internal void Give(string parameter, PortableValue value)
    {
        restructurer!.Situation.Settings[parameter] = value;
        restructurer.RequestForSetting(parameter);
    }

    // The whole state of the run. Each part comes after those that it is constructed from.
    private void Transfer(StateArchive archive)
    {
        if (IsEdited)
        {
            archive.Refuse("a LiveSystem");
        }

        if (scheduler is not null && Components.Names.Any())
        {
            archive.Refuse($"the C# components ({FailureReports.Listed(Components.Names)})");
        }

        archive.Value(ref areOutputsCurrent);
        inputs.Transfer(archive);
        restructurer?.Transfer(archive);
        bool isRestructured = restructurer is not null && inputs.IsStarted;
        if (isRestructured)
        {
            TransferConfiguration(archive);
        }

        instance.Transfer(archive);
        recorder.Transfer(archive, isRestructured ? Variables : null);
        stepper = archive.Part(stepper, NewStepper);
    }

    private void TransferConfiguration(StateArchive archive)
    {
        ModelProgram configuration = archive.Shared(instance.Program);
        if (archive.IsRestoring)
        {
            instance = instance.Successor(configuration);
            instance.Handover.Attach(restructurer!.Post);
        }
    }

    private Stepper NewStepper() =>
        new(instance, Settings, options, recorder, inputs, restructurer)
        {
            Components = scheduler,
            Observer = Observer,
        };

    private void Advance(double time, bool oneStep)
    {
        // An event's handler may read values, and that must not start another step.
        if (IsFinished || isAdvancing)
        {
            return;
        }

        if (restructurer is { IsRequested: true })
        {
            // An edit that leaves the model singular can still be mended, so it must not end the run.
            restructurer.Try(instance, inputs.IsStarted, isBrokenOff: stepper?.Interrupted is not null);
        }

        isAdvancing = true;
        bool succeeded = false;
        try
        {
            if (stepper is null)
            {
                Start();
            }

            stepper.Observer = Observer;
            bool mayStep = true;
            while (Termination is null)
            {
                options.Cancellation.ThrowIfCancellationRequested();
                if (stepper.Interrupted is { } instant)
                {
                    Restructure(instant);
                    continue;
                }

                if (inputs.ArePending || restructurer is { IsRequested: true } || scheduler is { IsDue: true })
                {
                    stepper.HandleEvent(EventCause.Input);
                    continue;
                }

                if (restructurer is { FindsRows: true })
                {
                    Variables.Update();
                    Restructure(new Instant(IsFirst: false, TakesTimeEvents: false, null) { HasSampled = true });
                    continue;
                }

                if (!mayStep || Time >= time)
                {
                    break;
                }

                areOutputsCurrent = false;
                mayStep = !oneStep;
                stepper.Step(time);
                options.Progress?.Invoke(Time);
            }

            if (Termination is not null || Time >= Settings.StopTime)
            {
                Finish();
            }

            succeeded = true;
        }
        catch (EqSimException failure) when (failure.Error.Code == RuntimeCodes.BadConfiguration)
        {
            // Edits that were begun in place can still be mended.
            succeeded = IsEdited && restructurer!.IsRequested;
            throw;
        }
        finally
        {
            isAdvancing = false;
            IsFinished = IsFinished || !succeeded;
            recorder.WriteValuesBeforeEvent();
            recorder.Flush();
        }
    }

    [MemberNotNull(nameof(stepper))]
    private void Start()
    {
        inputs.IsStarted = true;
        if (restructurer is null)
        {
            if (inputs.HasParameters && instance.FindSingularStorage() is { } singular)
            {
                throw new EqSimException(
                    instance.Reports.At(
                        RuntimeCodes.NotSettable,
                        singular,
                        "the parameters that were set make the coefficients of these equations singular",
                        "the model has other states with these values: write them into it, or give them to eqsim with --set"
                    )
                );
            }

            instance.Initialize();
        }
        else
        {
            instance = restructurer.Begin(instance);
        }

        TakeUp(new Instant(IsFirst: true, TakesTimeEvents: false, null), entered: []);
    }

    private void Restructure(Instant instant)
    {
        // Inboxes that are no rosters need configurations of their own, which the user is not told of.
        if (restructurer!.IsDue)
        {
            hooks.Leaving?.Invoke(restructurer.Describe(Time));
            Statistics.Configurations++;
        }

        ModelProgram next = restructurer.Prepare(instance, stepper!.SolveOnceMore);
        StructureChange? change = restructurer.IsDue ? restructurer.Describe(Time) : null;
        List<string>? before = hooks.Entered is not null ? Variables.Names.DynamicParts() : null;
        List<StructureChange> entered = restructurer.Unannounced is { } begun ? [begun] : [];
        entered.AddRange(change is null ? [] : [change]);
        ModelInstance? successor = restructurer.TryEnter(instance, next);
        while (successor is null)
        {
            successor = restructurer.TryEnter(instance, restructurer.Prepare(instance, lastRound: null));
        }

        instance = successor;
        if (before is not null && entered.Count > 0)
        {
            entered[^1] = entered[^1].Between(before, Variables.Names.DynamicParts(isEntering: true));
        }

        TakeUp(instant, entered);
    }

    [MemberNotNull(nameof(stepper))]
    private void TakeUp(Instant instant, List<StructureChange> entered)
    {
        instance.AcceptInitialSolution();
        if (restructurer is not null)
        {
            recorder.Attach(Variables);
        }

        stepper = NewStepper();
        stepper.Start(instant, () => entered.ForEach(change => hooks.Entered?.Invoke(change)));
    }

    private void Finish()
    {
        stepper!.HandleEvent(EventCause.End);
        while (stepper.Interrupted is { } instant)
        {
            Restructure(instant);
        }

        Variables.RequireAllFinite();
        recorder.Write();
        foreach (string pattern in recorder.Unmatched)
        {
            options.Warn(
                new Diagnostic(RuntimeCodes.UnknownVariable, $"no variable ever matched {pattern}")
                {
                    Severity = Severity.Warning,
                }
            );
        }

        IsFinished = true;
        areOutputsCurrent = true;
    }

    private Scheduler StartScheduler()
    {
        scheduler = new Scheduler(this, inputs, restructurer, options.Cancellation);
        stepper?.Components = scheduler;
        return scheduler;
    }

    private Located Locate(string name) => Variables.Names.Locate(name);

    private void Notify(SimulationEvent description, bool isAfter) =>
        (isAfter ? AfterEvent : BeforeEvent)?.Invoke(description);

    private PlanVariable Settable(string name)
    {
        Located target = Locate(name);
        inputs.RequireSettable(Variables, target, IsFinished);
        return target.Variable;
    }
}

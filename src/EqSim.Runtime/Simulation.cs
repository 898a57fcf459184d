using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim;

/// <summary>
/// One run of a model. Set parameters, then run it to the end or advance it bit by bit. A failure throws an
/// <see cref="EqSimException"/> and ends the run; the rows up to then have reached the sink.
/// </summary>
public sealed class Simulation : IDisposable
{
    private readonly SimulationOptions options;
    private readonly Machine machine;
    private readonly Recorder recorder;
    private readonly Actions actions;
    private readonly Dictionary<int, double> pendingInputs = [];
    private Stepper? stepper;
    private bool isStarted;
    private bool isAdvancing;
    private bool areOutputsCurrent;

    public Simulation(ModelProgram program, SimulationOptions? options = null, IResultSink? sink = null)
    {
        this.options = options ?? new SimulationOptions();
        Settings = RunSettings.Of(program.Plan.Experiment, this.options);
        machine = new Machine(program, this.options) { Time = Settings.StartTime };
        recorder = new Recorder(machine, Settings, this.options.Select, sink);
        actions = new Actions(machine);
    }

    /// <summary>Raised with the values as they are just before an event.</summary>
    public event Action<SimulationEvent>? BeforeEvent;

    /// <summary>Raised once an event has settled.</summary>
    public event Action<SimulationEvent>? AfterEvent;

    public RunSettings Settings { get; }

    public SimulationStatistics Statistics => machine.Statistics;

    public double Time => machine.Time;

    public bool IsFinished { get; private set; }

    /// <summary>The message of the terminate() that ended the run early, if one did.</summary>
    public string? Termination => actions.Termination;

    /// <summary>
    /// A variable's present value; reading one starts the run. A parameter can be set until then, and an input at any
    /// time, which causes an event.
    /// </summary>
    public double this[string name]
    {
        get
        {
            PlanVariable variable = VariableSelection.Find(machine.Plan, name);
            Advance(Time, oneStep: true);
            if (!areOutputsCurrent && !isAdvancing)
            {
                machine.Run(Phase.Outputs);
                areOutputsCurrent = true;
            }

            return variable.Read(machine.Values);
        }

        set
        {
            PlanVariable variable = Settable(name);
            ValueText.Check(variable, value);
            Store(variable, value);
        }
    }

    /// <summary>Sets a parameter or an input from text: a number, true or false, an enumeration literal, or a string as it is.</summary>
    public void Set(string name, string text)
    {
        PlanVariable variable = Settable(name);
        if (variable.Traits.Type == ScalarType.String)
        {
            Store(variable, machine.Context.Strings.Intern(text));
        }
        else
        {
            this[name] = ValueText.TryParse(variable, text) ?? throw ValueText.Unfit(variable, $"'{text}'");
        }
    }

    /// <summary>The present value of a String variable.</summary>
    public string GetString(string name) => VariableSelection.Find(machine.Plan, name).Traits.Type == ScalarType.String
        ? machine.Context.Strings[this[name]]
        : throw new EqSimException(RuntimeCodes.BadValue, $"{name} is no String");

    public void Run() => AdvanceTo(Settings.StopTime);

    /// <summary>Runs until a time, or until the run ends if that comes first.</summary>
    public void AdvanceTo(double time)
    {
        if (!(time >= Time))
        {
            throw new EqSimException(RuntimeCodes.BadOption, $"the run is at time {Text.Of(Time)}, and cannot go back to {Text.Of(time)}");
        }

        Advance(Math.Min(time, Settings.StopTime), oneStep: false);
    }

    /// <summary>Takes one step of the solver, or goes to the next event. Tells whether there is more to do.</summary>
    public bool Step()
    {
        Advance(Settings.StopTime, oneStep: true);
        return !IsFinished;
    }

    /// <summary>Ends the run, and destroys its external objects.</summary>
    public void Dispose()
    {
        IsFinished = true;
        int[] destructors = machine.Plan.Destructors;
        for (int i = destructors.Length - 2; i >= 0; i -= 2)
        {
            double handle = machine.Values[destructors[i]];
            machine.Values[destructors[i]] = 0;
            if (handle != 0)
            {
                machine.Destroy(destructors[i + 1], handle);
            }
        }
    }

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

    /// <summary>What a parameter or an input is given, or follows from those that are. The simulation serves for nothing else afterwards.</summary>
    internal (double Number, string? Text) GivenValue(PlanVariable variable)
    {
        machine.Run(Phase.Parameters);
        double value = variable.Read(machine.Values);
        return (value, variable.Traits.Type == ScalarType.String ? machine.Context.Strings[value] : null);
    }

    private void Advance(double time, bool oneStep)
    {
        // An event's handler may read values, and that must not start another step.
        if (IsFinished || isAdvancing)
        {
            return;
        }

        isAdvancing = true;
        bool succeeded = false;
        try
        {
            stepper ??= Start();
            stepper.Observer = BeforeEvent is null && AfterEvent is null ? null : Notify;
            for (bool mayStep = true; Termination is null;)
            {
                options.Cancellation.ThrowIfCancellationRequested();
                if (pendingInputs.Count > 0)
                {
                    stepper.HandleEvent(EventCause.Input);
                    continue;
                }

                if (!mayStep || Time >= time)
                {
                    break;
                }

                (areOutputsCurrent, mayStep) = (false, !oneStep);
                stepper.Step(time);
                options.Progress?.Invoke(Time);
            }

            if (Termination is not null || Time >= Settings.StopTime)
            {
                Finish(stepper);
            }

            succeeded = true;
        }
        finally
        {
            (isAdvancing, IsFinished) = (false, IsFinished || !succeeded);
            recorder.Flush();
        }
    }

    private Stepper Start()
    {
        isStarted = true;
        Initializer.Run(machine);
        actions.Perform(machine.Plan.InitialActions);
        Initializer.RequireFinite(machine);
        var started = new Stepper(machine, Settings, options, recorder, actions) { PendingChanges = ApplyInputs };
        started.Observer = BeforeEvent is null && AfterEvent is null ? null : Notify;
        machine.IsInitializing = false;
        started.Start();
        return started;
    }

    private void Finish(Stepper running)
    {
        running.HandleEvent(EventCause.End);
        machine.Reports.RequireFinite(machine.Plan.Variables.All, Phase.Event);
        recorder.Write();
        (IsFinished, areOutputsCurrent) = (true, true);
    }

    private void Notify(SimulationEvent description, bool isAfter) => (isAfter ? AfterEvent : BeforeEvent)?.Invoke(description);

    private void ApplyInputs()
    {
        foreach (var (slot, value) in pendingInputs)
        {
            machine.Values[slot] = value;
        }

        pendingInputs.Clear();
    }

    private void Store(PlanVariable variable, double value)
    {
        if (!isStarted)
        {
            machine.Values[variable.SettingSlot] = value;
        }
        else if (pendingInputs.ContainsKey(variable.Slot) || machine.Values[variable.Slot] != value)
        {
            pendingInputs[variable.Slot] = value;
        }
    }

    private PlanVariable Settable(string name)
    {
        PlanVariable variable = VariableSelection.Find(machine.Plan, name);
        string? obstacle = variable.Traits.Settability switch
        {
            Settability.Computed => "the model's equations determine it",
            Settability.Final => "it is final or constant",
            Settability.Structural => "the model's structure depends on it, so another value needs another translation",
            _ when IsFinished => "the run is over",
            _ when isStarted && variable.Traits.Variability == Variability.Parameter => "the run has started, and only inputs can change now",
            _ => null,
        };
        return obstacle is null ? variable : throw new EqSimException(RuntimeCodes.NotSettable, $"{name} cannot be set: {obstacle}");
    }
}

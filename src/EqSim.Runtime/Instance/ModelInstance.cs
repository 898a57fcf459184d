using EqSim.Equations;
using EqSim.Execution;
using EqSim.Externals;
using EqSim.Numerics;
using EqSim.Snapshots;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// One configuration of a model in one run, as FMI's model exchange has it. It puts the parts together, and gives each
/// kind of caller the one that it needs: variables to get and set, the continuous system, indicators, events. The
/// slots, the schedules and the loops' solvers stay behind them.
/// </summary>
internal sealed class ModelInstance : IStateful
{
    private readonly FunctionContext context;
    private readonly ValueStore store;
    private readonly EvaluationMode mode = new();
    private readonly DelayLines delays;
    private readonly KernelRunner kernels;
    private readonly ScheduleRunner schedules;
    private readonly StateVector states;
    private readonly Actions actions;
    private readonly ExternalObjects objects;
    private readonly double stopTime;

    /// <param name="stopTime">NaN if it is not to run.</param>
    public ModelInstance(ModelProgram program, SimulationOptions options, double stopTime = double.NaN)
        : this(program, ContextFor(options), new SimulationStatistics(), CrewFor(options), stopTime) { }

    private ModelInstance(
        ModelProgram program,
        FunctionContext context,
        SimulationStatistics statistics,
        Crew? crew,
        double stopTime
    )
    {
        this.context = context;
        this.stopTime = stopTime;
        Program = program;
        Statistics = statistics;
        Crew = crew;
        store = new ValueStore(Plan);
        context.Strings = store.Strings;
        var names = new VariableNames(Plan, store);
        Reports = new FailureReports(Plan, store, names, mode, context.Warn);
        delays = new DelayLines(Plan.Delays, store, Reports);
        var frame = new Frame(store.Values, context, delays.Read)
        {
            Rosters = store.Rows,
            Places = store.Places,
            NoSuchMember = Reports.NoSuchMember,
        };
        kernels = new KernelRunner(program, frame, crew, statistics, stopTime);
        schedules = new ScheduleRunner(Plan, store, kernels, mode, Reports);
        states = new StateVector(Plan, store, crew);
        actions = new Actions(Plan, store, Reports);
        objects = new ExternalObjects(Plan.Destructors, store, kernels, Reports);
        Variables = new ModelVariables(Plan, store, names, states, schedules, Reports);
    }

    public ModelProgram Program { get; }

    public ModelPlan Plan => Program.Plan;

    /// <summary>Of the whole run.</summary>
    public SimulationStatistics Statistics { get; }

    /// <summary>The threads that the model shares with its solver; null if the run has one.</summary>
    public Crew? Crew { get; }

    /// <summary>Of the random streams.</summary>
    public long Seed => context.Seed!.Value;

    public double Time
    {
        get => store.Time;
        set => store.Time = value;
    }

    /// <summary>The message of the terminate() that ends the run, once there is one.</summary>
    public string? Termination => actions.Termination;

    public ModelVariables Variables { get; }

    public FailureReports Reports { get; }

    /// <summary>For a model whose structure can change.</summary>
    [field: Transient]
    public Handover Handover =>
        field ??= new Handover(Plan, store, Variables.Names, schedules, delays, objects, Reports);

    private Initializer Initializer => new(Plan, store, schedules, mode, Reports);

    /// <summary>The instance of the run's next configuration, at the same time and with no values yet.</summary>
    public ModelInstance Successor(ModelProgram program)
    {
        var next = new ModelInstance(program, context, Statistics, Crew, stopTime);
        store.Values.AsSpan(0, Slots.FirstState).CopyTo(next.store.Values);
        next.actions.Termination = Termination;
        return next;
    }

    /// <summary>
    /// The source of the first matrix of storage that the settings make singular, so that the plan's choice of states
    /// is impossible.
    /// </summary>
    public int? FindSingularStorage() => Regularity.FirstSingular(Plan.Regularity, store.Values, schedules);

    /// <summary>For an instance that is asked for nothing else.</summary>
    public void ComputeParameters() => schedules.Run(Phase.Parameters);

    /// <summary>For a model whose structure is fixed.</summary>
    public void Initialize() => Initializer.TryRun(occasion: null, improveGuesses: null);

    /// <inheritdoc cref="Initializer.TryRun"/>
    public bool TryInitialize(string? occasion, Action improveGuesses) => Initializer.TryRun(occasion, improveGuesses);

    /// <summary>Takes the initial solution for good: carries out its actions, and checks it.</summary>
    public void AcceptInitialSolution()
    {
        // The assertions come first, since they explain a bad value better.
        actions.Perform(Plan.InitialActions);
        Reports.RequireAllFinite(Phase.Parameters, Phase.Initial, Phase.Invariants);
    }

    /// <summary>For the integrator.</summary>
    public ContinuousSystem CreateContinuousSystem() =>
        new(Plan, store, states, schedules, kernels, delays, mode, Reports, Statistics);

    /// <param name="restructurer">Null if the model has no ports, and its structure cannot change.</param>
    public ModelEvents CreateEvents(RunSettings settings, Restructurer? restructurer)
    {
        var timeEvents = new TimeEvents(Plan, store, delays, Reports, restructurer?.Post, settings.StopTime, schedules);
        Changes? changes = restructurer is null
            ? null
            : new Changes(
                Plan,
                store,
                Variables.Names,
                schedules,
                actions,
                objects,
                delays,
                Reports,
                Statistics,
                restructurer
            );
        var iteration = new EventIteration(
            Plan,
            store,
            schedules,
            mode,
            timeEvents,
            actions,
            changes,
            Reports,
            Statistics,
            context.Cancellation
        );
        return new ModelEvents(
            Plan,
            store,
            schedules,
            mode,
            iteration,
            timeEvents,
            actions,
            new Headway(Plan, store, Reports, settings),
            Statistics
        );
    }

    /// <summary>For the walk along a step, which looks for state events.</summary>
    public Indicators CreateIndicators() => new(Plan.Indicators, store, schedules, Reports);

    /// <summary>For the walk too, which makes sure that the step has missed nothing.</summary>
    /// <param name="watchesOutputs">Whether the probes of variables on which nothing depends are among them.</param>
    public ModelProbes CreateProbes(bool watchesOutputs) => new(Plan, store, schedules, mode, context, watchesOutputs);

    /// <summary>For whoever fills the delay lines along the solution.</summary>
    public DelayedSignals CreateDelayedSignals() => new(delays, schedules);

    /// <summary>For a study. The run cannot go on afterwards.</summary>
    public FrozenModel Freeze() => new(Plan, store, schedules, kernels, mode, delays, objects, Variables, Reports);

    /// <inheritdoc cref="CompileClock.Elapsed"/>
    public TimeSpan CompileTime => context.Compiling.Elapsed;

    /// <summary>Ends the run.</summary>
    public void DestroyObjects() => objects.Destroy(except: []);

    /// <summary>What the <c>Create</c> methods give is transferred by whoever has it, after this.</summary>
    public void Transfer(StateArchive archive)
    {
        Statistics.Transfer(archive);
        context.Transfer(archive);
        ExternalMemory.Of(context).Transfer(archive);
        store.Transfer(archive);
        Variables.Names.Census.Transfer(archive);
        mode.Transfer(archive);
        delays.Transfer(archive);
        kernels.Transfer(archive);
        schedules.Transfer(archive);
        states.Transfer(archive);
        actions.Transfer(archive);
    }

    private static FunctionContext ContextFor(SimulationOptions options) =>
        new(new StringPool())
        {
            Print = options.Print,
            Warn = options.Warn,
            Seed = options.Seed,
            Files = options.Files,
            Cancellation = options.Cancellation,
        };

    private static Crew? CrewFor(SimulationOptions options) =>
        Math.Min(options.Threads, Environment.ProcessorCount) is > 1 and var threads ? new Crew(threads) : null;
}

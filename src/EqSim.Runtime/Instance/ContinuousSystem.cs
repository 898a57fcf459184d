using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>The model between two events, as an integrator sees it.</summary>
internal sealed class ContinuousSystem : IOdeSystem, IStateful
{
    private readonly ModelPlan plan;
    private readonly ValueStore store;
    private readonly StateVector states;
    private readonly ScheduleRunner schedules;
    private readonly KernelRunner kernels;
    private readonly DelayLines delays;
    private readonly EvaluationMode mode;
    private readonly FailureReports reports;
    private readonly SimulationStatistics statistics;
    private readonly LoopGuesses guesses;
    private readonly double[] keptGuesses;
    private readonly RowJacobian? rowJacobian;

    private readonly DerivativeInputs inputs;
    private readonly List<int> newStates = [];
    private long edits = -1;
    private double[] nominals = [];

    [Transient]
    private SparsityPattern? pattern;

    [Transient]
    private SymbolicJacobian? jacobian;

    // Whether the slots hold an evaluation of the derivatives that nothing has disturbed.
    [Transient]
    private bool isEvaluated;

    [Transient]
    private DirectDerivatives? direct;

    [Transient]
    private bool hasChosenPath;
    private bool mayBypassSlots;
    private bool hasStrayed;

    public ContinuousSystem(
        ModelPlan plan,
        ValueStore store,
        StateVector states,
        ScheduleRunner schedules,
        KernelRunner kernels,
        DelayLines delays,
        EvaluationMode mode,
        FailureReports reports,
        SimulationStatistics statistics
    )
    {
        this.plan = plan;
        this.store = store;
        this.states = states;
        this.schedules = schedules;
        this.kernels = kernels;
        this.delays = delays;
        this.mode = mode;
        this.reports = reports;
        this.statistics = statistics;
        guesses = new LoopGuesses(plan, plan[Phase.Outputs], store.Values);
        keptGuesses = new double[guesses.Count];
        rowJacobian = plan.Jacobian.RowMatrix is { } matrix
            ? new RowJacobian(matrix, this, store, states, schedules, mode, statistics)
            : null;
        mayBypassSlots = DirectDerivatives.MayPay(plan);
        inputs = new DerivativeInputs(plan.DerivativeInputs, store);
    }

    public double Time
    {
        get => store.Time;
        set => store.Time = value;
    }

    public int Size { get; private set; }

    public ReadOnlySpan<double> Nominals => nominals.AsSpan(0, Size);

    public ReadOnlySpan<int> NewStates => CollectionsMarshal.AsSpan(newStates);

    public SparsityPattern JacobianPattern => pattern ??= states.JacobianPattern();

    public IExtendedJacobian? ExtendedJacobian => rowJacobian;

    public (double Derivatives, double Jacobian) Operations
    {
        get
        {
            double OfPhase(Phase phase) => OperationCounts.Of(plan, plan[phase]);
            double ofTangents = plan.Jacobian.Seeds.Length == 0 ? 0 : Symbolic.Passes * OfPhase(Phase.Tangent);
            return (OfPhase(Phase.Derivatives), OfPhase(Phase.Partials) + ofTangents);
        }
    }

    /// <summary>The last failure since the guesses were kept.</summary>
    public Func<Diagnostic>? Failure { get; private set; }

    /// <summary>Whether members that the derivatives know of have come or gone since <see cref="Resize"/>.</summary>
    public bool HasNewMembers => edits != store.DerivativeEdits;

    private SymbolicJacobian Symbolic =>
        jacobian ??= new SymbolicJacobian(plan.Jacobian, JacobianPattern, store, schedules);

    public void ReadStates(Span<double> state) => states.Read(state);

    public void WriteStates(ReadOnlySpan<double> state)
    {
        isEvaluated = false;
        states.Write(state);
    }

    /// <inheritdoc cref="EvaluationMode.IsTrial"/>
    public EvaluationMode.FlagScope Trial(bool holds = true) => mode.Trial(holds);

    /// <summary>
    /// Tells whether events have changed anything that the derivatives read since this was last asked.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TakeInChanges() => inputs.TakeIn(HasNewMembers);

    /// <summary>Call this once the integrator has restarted.</summary>
    public void ForgetNewStates() => newStates.Clear();

    /// <summary>
    /// Takes in the states that there are now. Tells whether that makes it another system for an integrator.
    /// </summary>
    public bool Resize()
    {
        bool isFirst = edits < 0;
        edits = store.DerivativeEdits;
        bool hasMoved = states.Fit();
        if (states.TakeReplaced(newStates, Nominals) && !hasMoved && !isFirst)
        {
            return false;
        }

        newStates.Clear();
        Size = states.Length;
        pattern = null;
        nominals = nominals.Length < Size ? new double[Math.Max(Size, 2 * nominals.Length)] : nominals;
        states.ReadNominals(nominals);
        return true;
    }

    /// <summary>Notes the nonlinear loops' solutions at an accepted point.</summary>
    public void KeepGuesses()
    {
        guesses.Read(keptGuesses);
        Failure = null;
    }

    /// <summary>
    /// A rejected step may have left a loop on another of its solutions, so going back in time takes up the kept
    /// guesses.
    /// </summary>
    public void MoveTo(double time)
    {
        if (hasStrayed || time < store.Time)
        {
            guesses.Write(keptGuesses);
        }

        store.Time = time;
        hasStrayed = false;
        isEvaluated = false;
    }

    /// <summary>
    /// Has every later evaluation leave its point in the slots, where a failure is explained. Tells whether that may be
    /// a change, in a way that does not depend on the executor.
    /// </summary>
    public bool StopBypassingSlots()
    {
        bool mayHaveBypassed = mayBypassSlots;
        mayBypassSlots = false;
        direct = null;
        return mayHaveBypassed;
    }

    public bool Derivatives(double time, ReadOnlySpan<double> state, Span<double> derivatives)
    {
        statistics.Evaluations++;
        if (mayBypassSlots && !hasChosenPath && DirectDerivatives.IsReady(plan, kernels))
        {
            direct = DirectDerivatives.Of(plan, store, schedules, kernels.Outside);
            hasChosenPath = true;
        }

        if (direct is not null && !state.Overlaps(derivatives))
        {
            MoveTo(time);
            states.WriteRosters(state);
            if (!direct.TryEvaluate(state, derivatives))
            {
                return Fail();
            }

            states.ReadDerivativesOfRosters(derivatives);
            return true;
        }

        if (!Evaluate(time, state))
        {
            return false;
        }

        states.ReadDerivatives(derivatives);
        return true;
    }

    public bool Jacobian(double time, ReadOnlySpan<double> state, Span<double> values)
    {
        statistics.Jacobians++;
        mode.BeginJacobian();
        return plan.Jacobian.Seeds.Length > 0
            && ((isEvaluated && time == store.Time && states.AreAt(state)) || Evaluate(time, state))
            && Symbolic.TryEvaluate(values);
    }

    public IPartialSystem? Parts() =>
        !store.Rosters.Any(roster => roster.FeedsDerivatives) && ScheduleReader.Read(plan) is { } graph
            ? new SlicedSystem(graph, store, schedules, kernels, delays, statistics)
            : null;

    /// <summary>
    /// Names the equation that is undefined at the last point tried, unless the states themselves are.
    /// </summary>
    public Diagnostic? ExplainUndefined()
    {
        double[] state = new double[Size];
        states.Read(state);
        return SlotSpans.AreFinite(state) && schedules.TryRun(Phase.Outputs) ? reports.NotFinite(Phase.Outputs) : null;
    }

    /// <summary>Says that no step leads on from the present point.</summary>
    /// <param name="worstState">The one that the solver blames, or -1 for those that change fastest.</param>
    public Diagnostic ExplainStandstill(int worstState)
    {
        double[] rates = new double[Size];
        schedules.TryRun(Phase.Derivatives);
        states.ReadDerivatives(rates);
        int[] suspects =
            worstState >= 0
                ? [worstState]
                : [.. Enumerable.Range(0, Size).OrderByDescending(state => Math.Abs(rates[state])).Take(3)];
        string values = FailureReports.Listed(
            suspects
                .Select(states.Show)
                .Select(slots =>
                    $"{reports.NameOf(slots.State)} = {Text.Of(store.Values[slots.State])} changes by {Text.Of(store.Values[slots.Derivative])} a second"
                )
        );
        return reports.At(
            RuntimeCodes.IntegratorFailed,
            reports.SourceOf(states.Show(suspects[0]).Derivative, Phase.Derivatives),
            $"the solver cannot go on: {values}",
            "the solution may grow without bound or jump here; with a fixed-step solver, the step may be too long for the model's fastest mode"
        );
    }

    /// <param name="limiting">The states that keep the steps short, the worst first.</param>
    public void WarnOfCrawl(int[] limiting, double stepLength)
    {
        string names = FailureReports.Listed(limiting.Select(state => reports.NameOf(states.Show(state).State)));
        Diagnostic warning = reports.At(
            RuntimeCodes.Crawling,
            reports.SourceOf(states.Show(limiting[0]).Derivative, Phase.Derivatives),
            $"the run crawls in steps of about {Text.Of(stepLength)}, which are limited by {names}",
            "look there for a fast oscillation, a switch under noEvent that goes to and fro, or a root of something near zero"
        );
        reports.Warn(warning);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref edits);
        archive.Value(ref mayBypassSlots);
        archive.Value(ref hasStrayed);
        Size = archive.Value(Size);
        archive.Values(keptGuesses);
        inputs.Transfer(archive);
        archive.Items(newStates);
        nominals = archive.Array(nominals);
        rowJacobian?.Transfer(archive);
    }

    /// <summary>Leaves the point and its derivatives in the slots.</summary>
    public bool Evaluate(double time, ReadOnlySpan<double> state)
    {
        MoveTo(time);
        states.Write(state);
        isEvaluated = schedules.TryRun(Phase.Derivatives);
        return isEvaluated || Fail();
    }

    private bool Fail()
    {
        hasStrayed = true;
        Failure = reports.Last;
        return false;
    }
}

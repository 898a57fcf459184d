using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// A running model, stopped at one instant, as a function of whichever of its values a study chooses. The run cannot go
/// on afterwards.
/// </summary>
internal sealed class FrozenModel
{
    private const int MostRounds = 1000;

    private readonly ModelPlan plan;
    private readonly ValueStore store;
    private readonly ScheduleRunner schedules;
    private readonly ScheduleDerivatives derivatives;
    private readonly EvaluationMode mode;
    private readonly DelayLines delays;
    private readonly ExternalObjects objects;
    private readonly CancellationToken cancellation;
    private readonly int[] guesses;
    private readonly HashSet<int> unbound;
    private double[][] snapshot;

    public FrozenModel(
        ModelPlan plan,
        ValueStore store,
        ScheduleRunner schedules,
        KernelRunner kernels,
        EvaluationMode mode,
        DelayLines delays,
        ExternalObjects objects,
        ModelVariables variables,
        FailureReports reports
    )
    {
        this.plan = plan;
        this.store = store;
        this.schedules = schedules;
        this.mode = mode;
        this.delays = delays;
        this.objects = objects;
        cancellation = kernels.Context.Cancellation;
        Variables = variables;
        Reports = reports;
        var kernelDerivatives = new KernelDerivatives(plan, store, kernels);
        derivatives = new ScheduleDerivatives(plan, store, schedules, kernelDerivatives, reports);
        Gradients = kernelDerivatives.Gradients;
        DifferencedFunctions = kernelDerivatives.Differences.Names;
        Quantities = new Quantities(plan, store, delays, variables.Names);
        guesses =
        [
            .. plan.Loops.Where(loop => loop.Kind == LoopKind.Nonlinear).SelectMany(loop => loop.Unknowns),
            .. plan.StateSets.SelectMany(set => set.Selection),
        ];
        static bool IsUnbound(VariableTraits traits) =>
            traits.Settability == Settability.Computed || traits.Direction == PortDirection.Input;
        unbound =
        [
            .. plan
                .Variables.Where(IsUnbound)
                .AllSlots.Except(plan.Variables.Where(traits => !IsUnbound(traits)).AllSlots),
            .. plan.Destructors.Select(destructor => destructor.Slot),
        ];
        store.Agenda = null;
        mode.EnterEvent();
        kernels.Context.Print = _ => { };
        schedules.Run(Phase.DelayInputs);
        delays.Hold();
        schedules.Run(Phase.Outputs);
        AdvanceContinuous();
        snapshot = Snapshot();
    }

    public ModelPlan Plan => plan;

    public double Time => store.Time;

    /// <summary>For reading. Values are put in by <see cref="Load"/>.</summary>
    public ModelVariables Variables { get; }

    public FailureReports Reports { get; }

    public GradientStore Gradients { get; }

    /// <inheritdoc cref="FunctionDifferences.Names"/>
    public IReadOnlyCollection<string> DifferencedFunctions { get; }

    public Quantities Quantities { get; }

    /// <summary>Whether members would have come or gone, or messages been sent, since the values were loaded.</summary>
    public bool WouldChange { get; private set; }

    /// <summary>
    /// What steers an evaluation without being part of its point: the solutions of nonlinear loops, and the choice of
    /// states.
    /// </summary>
    public double[] Guesses => Array.ConvertAll(guesses, slot => store.Values[slot]);

    /// <summary>The times at which the relations on time change.</summary>
    public IEnumerable<double> Deadlines =>
        plan.Deadlines.SelectMany(deadline => store.ValuesOf(deadline.Time).ToArray());

    /// <summary>The structural conditions that would lead to another configuration.</summary>
    public IEnumerable<SwitchPlan> ChangedSwitches =>
        plan.Structure is { } structure
            ? structure
                .Switches.Concat(ModeChanges.AsSwitches(structure, store))
                .Where(condition => condition.HasChanged(store.Values))
            : [];

    private IEnumerable<double[]> Arrays =>
        [store.Values, delays.Held!, .. store.Rosters.Select(roster => roster.Rows.Cells)];

    public double Read(Quantity quantity) => quantity.IsNegated ? 0 - At(quantity.Cell) : At(quantity.Cell);

    public Gradient? GradientOf(Quantity quantity) =>
        Gradient.Combine(quantity.IsNegated ? -1 : 1, Gradients[quantity.Cell]);

    public void Warn(int code, string message, string? hint = null) =>
        Reports.Warn(new Diagnostic(code, message, Hint: hint));

    /// <inheritdoc cref="EvaluationMode.IsTrial"/>
    public EvaluationMode.FlagScope Trial() => mode.Trial();

    /// <exception cref="EqSimException">An assertion of the level error fails here.</exception>
    public void RequireAssertions()
    {
        schedules.Run(Phase.Checks);
        new Actions(plan, store, Reports).Perform([.. plan.Checks.Where(check => check.Kind == ActionKind.Assert)]);
    }

    /// <summary>
    /// After <see cref="RequireAssertions"/>: warns of the other assertions that fail, and of variables beyond their
    /// ranges.
    /// </summary>
    public void WarnOfViolations(double tolerance)
    {
        new Actions(plan, store, Reports).Perform(plan.Checks);
        new RangeWatch(tolerance, Reports.Warn).Check(Variables);
    }

    /// <summary>
    /// Goes through the time events up to a time, while the continuous states stand still. It stops before each, and
    /// takes it when asked for the next.
    /// </summary>
    public IEnumerable<double> TimeEventsUntil(double end)
    {
        var events = new TimeEvents(plan, store, delays, Reports, post: null, stopTime: double.PositiveInfinity);
        events.Start(hasSampledNow: false);

        // The samples of this instant have been taken.
        events.Activate();
        events.Deactivate();
        events.Schedule();
        while (events.Next <= end)
        {
            yield return events.Next;
            store.Time = events.Next;
            store.Values[Slots.LooksAhead] = 1;
            Settle(events);
            events.Schedule();
        }
    }

    /// <summary>The variables that patterns select, and their values.</summary>
    public (IReadOnlyList<PlanVariable> Variables, double[] Values) Select(IReadOnlyList<string> patterns)
    {
        var columns = new Columns(patterns, isLimited: false);
        columns.Bind(Variables);
        if (columns.Unmatched.FirstOrDefault() is { } pattern)
        {
            throw VariableSelection.Unknown(
                plan.Name,
                pattern,
                Variables.Names.Own,
                "it may not exist in the present configuration"
            );
        }

        double[] values = new double[columns.All.Count];
        columns.Read(Variables, values);
        return (columns.All, values);
    }

    /// <summary>Makes the present values those that every later load starts from.</summary>
    public void Keep() => snapshot = Snapshot();

    /// <summary>Goes back to the values that were kept, puts others in, and solves for the rest.</summary>
    /// <param name="differentiates">Whether each of the quantities becomes a column of the gradients.</param>
    /// <exception cref="EqSimException">The model cannot be solved there.</exception>
    public void Load(
        IReadOnlyList<Quantity> quantities,
        IReadOnlyList<double> values,
        bool differentiates,
        double[]? nearGuesses = null
    )
    {
        cancellation.ThrowIfCancellationRequested();
        foreach (var (kept, array) in snapshot.Zip(Arrays))
        {
            kept.CopyTo(array, 0);
        }

        WouldChange = false;
        store.Values.Scatter(nearGuesses is null ? [] : guesses, nearGuesses);
        Put(quantities, values, differentiates);
    }

    /// <summary>Makes the present values of the quantities the columns of the gradients.</summary>
    public void Seed(IReadOnlyList<Quantity> quantities) =>
        Put(quantities, [.. quantities.Select(Read)], differentiates: true);

    /// <summary>Chooses again the states that are chosen during a run. Tells whether there are any.</summary>
    public bool ReselectStates()
    {
        schedules.Run(Phase.StateSets);
        Array.ForEach(store.StateSets, set => set.Update());
        return plan.StateSets.Length > 0;
    }

    private ref double At(Cell cell) =>
        ref cell.DelayLine is { } line ? ref delays.Held![line] : ref store.At(cell.Slot, cell.Row);

    private IEnumerable<Cell> CellsOf(int slot) =>
        Enumerable.Range(0, store.ValuesOf(slot).Length).Select(row => new Cell(slot, row));

    private double[][] Snapshot() => [.. Arrays.Select(array => array.ToArray())];

    private void Put(IReadOnlyList<Quantity> quantities, IReadOnlyList<double> values, bool differentiates)
    {
        Gradients.Clear();
        if (quantities.Any(quantity => quantity.SettingSlot >= 0))
        {
            PutParameters(quantities, values, differentiates);
        }

        for (int i = 0; i < quantities.Count; i++)
        {
            if (quantities[i].SettingSlot < 0)
            {
                At(quantities[i].Cell) = values[i];
                Gradients[quantities[i].Cell] = differentiates ? Gradient.Unit(i) : null;
            }
        }

        Settle(null);
    }

    // That phase also makes external objects and puts in start values, so only what follows from these parameters is
    // taken from it.
    private void PutParameters(IReadOnlyList<Quantity> quantities, IReadOnlyList<double> values, bool differentiates)
    {
        foreach (var (column, parameter) in quantities.Index().Where(pair => pair.Item.SettingSlot >= 0))
        {
            store.Values[parameter.SettingSlot] = values[column];
            Gradients[new Cell(parameter.SettingSlot)] = Gradient.Unit(column);
        }

        Cell[] cells = [.. Enumerable.Range(0, store.Values.Length).SelectMany(CellsOf)];
        double[] before = Array.ConvertAll(cells, cell => At(cell));
        HashSet<double> held = objects.Held();
        derivatives.Run(plan[Phase.Parameters]);
        objects.Destroy(except: held);
        foreach (
            var (cell, value) in cells
                .Zip(before)
                .Where(pair => Gradients[pair.First] is null || unbound.Contains(pair.First.Slot))
        )
        {
            At(cell) = value;
            Gradients[cell] = null;
        }

        derivatives.Run(plan[Phase.Invariants]);
        if (!differentiates)
        {
            Gradients.Clear();
        }
    }

    /// <summary>
    /// Iterates the discrete equations until they change nothing, then brings the derivatives up to date.
    /// </summary>
    /// <param name="ticking">
    /// If given, its due samples are taken, and reinits carried out. A search only moves the states, which is no cause
    /// for those.
    /// </param>
    private void Settle(TimeEvents? ticking)
    {
        bool isSampling = ticking?.Activate() == true;
        for (int round = 0; Round(ticking) || (isSampling && round == 0); round++)
        {
            if (round == MostRounds + (2 * (plan.DiscretePres.Length + plan.ContinuousPres.Length)))
            {
                throw new EqSimException(
                    Reports.At(RuntimeCodes.EndlessEvent, -1, "the discrete equations do not settle")
                );
            }
        }

        derivatives.Run(plan[Phase.Derivatives]);
        derivatives.Run(plan[Phase.DelayInputs]);
    }

    private bool Round(TimeEvents? ticking)
    {
        derivatives.Run(plan[Phase.Event]);
        bool changed = false;
        if (ticking is not null)
        {
            derivatives.Run(plan[Phase.EventActions]);
            WouldChange |=
                plan.Structure?.Changes.Any(change => store.ValuesOf(change.Fires).ContainsAnyExcept(0)) == true;
            foreach (ActionPlan reinit in plan.EventActions.Where(action => action.Kind == ActionKind.Reinit))
            {
                foreach (
                    Cell state in CellsOf(reinit.State).Where(state => At(state with { Slot = reinit.Fires }) != 0)
                )
                {
                    At(state) = At(state with { Slot = reinit.Value });
                    Gradients[state] = Gradients[state with { Slot = reinit.Value }];
                    changed = true;
                }
            }

            ticking.Deactivate();
        }

        foreach (PrePlan pre in plan.DiscretePres)
        {
            changed |= Advance(pre.Slot, pre.Pre);
        }

        // Only when-clauses read the pre value of a continuous variable, and a loop that is solved again may move it by
        // a rounding error.
        AdvanceContinuous();
        return changed;
    }

    private void AdvanceContinuous() => Array.ForEach(plan.ContinuousPres, pre => Advance(pre.Slot, pre.Pre));

    private bool Advance(int slot, int preSlot)
    {
        bool changed = false;
        foreach (Cell present in CellsOf(slot))
        {
            Cell pre = present with { Slot = preSlot };
            changed |= !At(pre).Equals(At(present)) || !Gradient.AreEqual(Gradients[pre], Gradients[present]);
            At(pre) = At(present);
            Gradients[pre] = Gradients[present];
        }

        return changed;
    }
}

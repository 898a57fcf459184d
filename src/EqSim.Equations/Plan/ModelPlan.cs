namespace EqSim.Equations;

/// <summary>The slots that every plan has. The states follow them, and the derivatives follow the states.</summary>
public static class Slots
{
    public const int Time = 0;
    public const int Terminal = 1;

    /// <summary>True if a relation on time is to take the value that it has just after now.</summary>
    public const int LooksAhead = 2;

    /// <summary>Goes from 0, the simplified model, to 1.</summary>
    public const int Homotopy = 3;
    public const int FirstState = 4;
}

/// <summary>An equation, an action or a relation, as messages name it.</summary>
public sealed record PlanSource(string Text, SourceLocation? Location)
{
    /// <summary>In a compact plan: that over which the text is an <see cref="IndexedText"/>.</summary>
    public Domain Domain { get; init; } = Domain.Point;
}

/// <summary>
/// A relation or a rounding that causes state events. Its margin turns negative when its value is due to change.
/// </summary>
public sealed record IndicatorPlan(int Value, int Margin, int Source);

/// <summary>The probes of all that the derivatives, the indicators, the assertions and the delays read.</summary>
/// <param name="ReachDerivatives">Whether the derivatives have any.</param>
public sealed record ProbePlan(int[] Slots, ProbeKind[] Kinds, int[] Sources, bool ReachDerivatives);

/// <summary>A relation on time.</summary>
/// <param name="Time">At which it changes.</param>
/// <param name="Relation">Its value.</param>
public sealed record DeadlinePlan(int Time, int Relation);

/// <summary>A variable and its pre value.</summary>
/// <param name="Lingers">
/// Whether an event needs another round when the two differ. If not, only when-clauses read the pre value, as they
/// fire.
/// </param>
public sealed record PrePlan(int Slot, int Pre, bool Lingers);

/// <summary>An external object, and the number of the function that destroys it.</summary>
public sealed record DestructorPlan(int Slot, int Function);

public sealed record SamplePlan(int Active, int Start, int Interval, int Source)
{
    /// <summary>What is false while its ticks have no effect; -1 for none. Only a model with rosters has any.</summary>
    public int Gate { get; init; } = -1;
}

public sealed record DelayPlan(int Input, int DelayTime, int GreatestDelay, bool IsDelayFixed, int Source)
{
    /// <summary>In a roster, the column that holds the number of each row's line; otherwise -1.</summary>
    public int Line { get; init; } = -1;
}

public enum ActionKind : byte
{
    Assert,
    Warning,
    Terminate,
    Reinit,

    /// <summary>An initial condition that the others already determine, and that they contradict.</summary>
    SurplusCondition,

    /// <summary>A change of structure demands a jump of the variable that has no defined outcome.</summary>
    UndefinedJump,
}

/// <summary>
/// If the slot <paramref name="Fires"/> is true, acts with the message or the number in <paramref name="Value"/>.
/// </summary>
public sealed record ActionPlan(ActionKind Kind, int Fires, int Value, int State, int Source)
{
    /// <summary>The roster for each of whose rows it is done, or 0.</summary>
    public int Roster { get; init; }
}

/// <summary>
/// States chosen during the run among candidates, so that the constraints can be solved for the others.
/// </summary>
/// <param name="Selection">For each state and each candidate, the slot that is 1 if they are the same.</param>
/// <param name="Entries">The constraints' matrix, whose last columns belong to the candidates.</param>
public sealed record StateSetPlan(
    int[] States,
    int[] Candidates,
    int[] Selection,
    int[] Entries,
    MatrixPattern Pattern,
    int Source
);

/// <summary>Matrices with one pattern, such as those of a set.</summary>
/// <param name="Entries">Those of one matrix after the other.</param>
/// <param name="Sources">One for each matrix.</param>
public sealed record MatrixPlan(int[] Entries, MatrixPattern Pattern, int[] Sources);

/// <summary>The matrices of parameters that the choice of states takes to be regular.</summary>
/// <param name="Steps">Computes their entries from the settings alone, and calls no function.</param>
public sealed record RegularityPlan(ScheduleStep[] Steps, MatrixPlan[] Matrices);

/// <summary>
/// The state Jacobian, found by running <see cref="Phase.Tangent"/> on seeds. Without seeds, only its pattern is known.
/// </summary>
/// <param name="Pattern">The states of the rosters follow the model's own, each once for all its rows.</param>
public sealed record JacobianPlan(MatrixPattern Pattern, int[] Seeds, int[] Tangents)
{
    /// <summary>
    /// Set if the derivatives involve rosters. Its unknowns are the states, and the algebraic variables through which
    /// many of those act on each other. <see cref="Phase.Partials"/> computes its entries and its links.
    /// </summary>
    public RowMatrixPlan? RowMatrix { get; init; }
}

/// <summary>
/// One configuration of a model, as data: kernels, the schedules that run them, and what the runtime must know of each
/// slot. Numbers are slots unless stated; a source is an index into <see cref="Sources"/>.
/// </summary>
public sealed class ModelPlan
{
    private ModelPlan? laidOut;

    public required string Name { get; init; }

    public required Experiment Experiment { get; init; }

    /// <summary>Of the flat model.</summary>
    public required int EquationCount { get; init; }

    public required int SlotCount { get; init; }

    public required Preset[] Presets { get; init; }

    public required string[] Strings { get; init; }

    public required VariableCatalog Variables { get; init; }

    /// <summary>The nominal value of each state.</summary>
    public required int[] Nominals { get; init; }

    public required Kernel[] Kernels { get; init; }

    /// <summary>For each function, how many outputs it has.</summary>
    public required int[] OutputCounts { get; init; }

    /// <summary>By <see cref="Phase"/>.</summary>
    public required ScheduleStep[][] Schedules { get; init; }

    public required LoopPlan[] Loops { get; init; }

    public required MixedLoopPlan[] MixedLoops { get; init; }

    public required JacobianPlan Jacobian { get; init; }

    public required IndicatorPlan[] Indicators { get; init; }

    public required ProbePlan Probes { get; init; }

    /// <summary>Those of all other variables, which matter only to statistics.</summary>
    public required ProbePlan OutputProbes { get; init; }

    public required DeadlinePlan[] Deadlines { get; init; }

    public required SamplePlan[] Samples { get; init; }

    public required DelayPlan[] Delays { get; init; }

    /// <summary>Those that linger come first.</summary>
    public required PrePlan[] DiscretePres { get; init; }

    public required PrePlan[] ContinuousPres { get; init; }

    /// <summary>
    /// What the derivatives read that only events change. Null if any event may change them in other ways.
    /// </summary>
    public required int[]? DerivativeInputs { get; init; }

    /// <summary>
    /// What changes between events. Null unless the steps of an event have their <see cref="ScheduleStep.Triggers"/>.
    /// </summary>
    public required int[]? Varying { get; init; }

    public required ActionPlan[] InitialActions { get; init; }

    public required ActionPlan[] Checks { get; init; }

    public required ActionPlan[] EventActions { get; init; }

    public required StateSetPlan[] StateSets { get; init; }

    public RegularityPlan Regularity { get; init; } = new([], []);

    /// <summary>In the order in which the objects are made.</summary>
    public required DestructorPlan[] Destructors { get; init; }

    public required bool HasHomotopy { get; init; }

    public required IReadOnlyList<PlanSource> Sources { get; init; }

    /// <summary>Null if the model's structure is fixed.</summary>
    public StructurePlan? Structure { get; init; }

    /// <summary>
    /// Set if the plan is compact. Its size then does not follow that of the arrays, and it cannot run.
    /// </summary>
    public SetPlan? Sets { get; init; }

    /// <summary>The plan that a run uses: itself, unless it is compact.</summary>
    public ModelPlan LaidOut =>
        Sets is null ? this : LazyInitializer.EnsureInitialized(ref laidOut, () => PlanLayout.Of(this, Sets))!;

    /// <summary>Without those of the rosters.</summary>
    public int StateCount =>
        Sets is null ? Nominals.Length : checked((int)Sets.CountValues(Slots.FirstState, Nominals.Length));

    public ScheduleStep[] this[Phase phase] => Schedules[(int)phase];

    /// <summary>What each slot holds before <see cref="Phase.Parameters"/>.</summary>
    public double[] NewValues()
    {
        double[] values = new double[SlotCount];
        foreach (Preset preset in Presets)
        {
            preset.ApplyTo(values);
        }

        return values;
    }

    /// <summary>The kernel steps that a schedule can reach, those of its loops included, in order.</summary>
    public IEnumerable<ScheduleStep> KernelSteps(IEnumerable<ScheduleStep> schedule) =>
        schedule.SelectMany(step =>
            step.Kind switch
            {
                StepKind.Loop => KernelSteps(Loops[step.Index].Steps),
                StepKind.MixedLoop => KernelSteps([
                    .. MixedLoops[step.Index].Body,
                    .. MixedLoops[step.Index].BodyInAllRows,
                ]),
                _ => [step],
            }
        );
}

namespace EqSim.Equations;

public enum StepKind : byte
{
    Kernel,
    Loop,
    MixedLoop,
}

/// <summary>One entry of a schedule. The index points into the plan's list of that kind.</summary>
public sealed record ScheduleStep(StepKind Kind, int Index, OperandMap OperandMap)
{
    /// <summary>In a compact plan: for each of whose points it runs. Its operand map then has one row.</summary>
    public Domain Domain { get; init; } = Domain.Point;

    /// <summary>
    /// Set if its rows read what earlier ones store, and so must run in order: for each axis of its domain, 1 if it is
    /// run upwards and -1 if downwards. Over a roster it has one, for the members' order.
    /// </summary>
    public int[]? Directions { get; init; }

    /// <summary>Set if it runs for each row of a roster.</summary>
    public RowsPlan? Rows { get; init; }

    /// <summary>
    /// The operands whose change can change a result; what a when-clause reads only as it fires is not among them. Null
    /// if any can. <see cref="EveryEvent"/> is among them if it reads something that has no slot.
    /// </summary>
    public int[]? Triggers { get; init; }

    /// <summary>
    /// In an event of a model with rosters: whether it only computes continuous values that none reads.
    /// </summary>
    public bool IsUnread { get; init; }

    public static int EveryEvent => -1;
}

/// <summary>The schedules of a plan. Each lists steps in causal order.</summary>
public enum Phase : byte
{
    /// <summary>Bound parameters, then the start values that serve as guesses.</summary>
    Parameters,
    Initial,
    InitialActions,

    /// <summary>The parameter expressions hoisted out of all that follows.</summary>
    Invariants,
    Derivatives,

    /// <summary>The margin of each indicator.</summary>
    Crossings,

    /// <summary>After <see cref="Crossings"/>: the probes, and the calls that note those inside functions.</summary>
    Probes,

    /// <summary>Every continuous variable.</summary>
    Outputs,

    /// <summary>After <see cref="Outputs"/>: the probes of what only they compute.</summary>
    OutputProbes,

    /// <summary>The actions outside when-clauses.</summary>
    Checks,

    /// <summary>The continuous variables whose left limit an event reads.</summary>
    LeftLimits,

    /// <summary>One round of the event iteration: every equation.</summary>
    Event,
    EventActions,

    /// <summary>After <see cref="Derivatives"/>: the local partial derivatives.</summary>
    Partials,

    /// <summary>After <see cref="Partials"/>: the Jacobian times the seeds.</summary>
    Tangent,
    DelayInputs,

    /// <summary>
    /// The inputs of the delays and the matrices of the state sets, from the initial solution as it stands.
    /// </summary>
    AfterInitial,

    /// <summary>The structural conditions alone, for when members have come or gone.</summary>
    Switches,

    /// <summary>Before a change within the configuration: keeps the values that its jumps start from.</summary>
    BeforeJump,

    /// <summary>After it: moves the states into the constraints as they are now.</summary>
    Jump,

    /// <summary>Puts back the values that were kept.</summary>
    UndoJump,

    /// <summary>
    /// Once members have come or gone: sets the modes that only follow their positions or other modes.
    /// </summary>
    FollowMembers,

    /// <summary>Tells whether the equations are regular in the present modes.</summary>
    CheckModes,

    /// <summary>After a change of modes and its jumps: the pre values of continuous variables.</summary>
    EnterModes,

    /// <summary>After an event: whether the next tick of each sample can have any effect.</summary>
    SampleGates,

    /// <summary>The candidates and constraint matrices of dynamic state selection.</summary>
    StateSets,
}

public enum LoopKind : byte
{
    Nonlinear,

    /// <summary>Linear, with a matrix that changes all the time.</summary>
    Linear,

    /// <summary>Linear, with a matrix that changes only at events.</summary>
    LinearBetweenEvents,

    /// <summary>The derivative of another loop: linear, with one matrix for all the columns of a Jacobian.</summary>
    Tangent,

    /// <summary>
    /// With more residuals than unknowns, solved by least squares. Empty columns make its pattern square.
    /// </summary>
    Fit,
}

/// <summary>The slots of a value and of the bounds that it should keep.</summary>
public sealed record RangePlan(int Value, int Min, int Max);

/// <summary>What steers the iteration of a loop to the solution that is meant.</summary>
/// <param name="Guesses">Puts first guesses into the slots of the loop's unknowns.</param>
/// <param name="Limits">After the loop's body, computes the ranges.</param>
/// <param name="IsFirst">
/// Whether there is no earlier solution to stay near, so that one within the ranges is sought far and wide.
/// </param>
public sealed record GuidePlan(ScheduleStep[] Guesses, ScheduleStep[] Limits, RangePlan[] Ranges, bool IsFirst)
{
    public static GuidePlan None { get; } = new([], [], [], false);
}

/// <summary>What the run needs to check a torn loop's solution, and to solve the loop untorn.</summary>
/// <param name="Steps">The slots of the variables that follow from the unknowns by substitution.</param>
/// <param name="TermStarts">Where the terms of each residual begin, and where the last end.</param>
/// <param name="Terms">The slots of some terms of each residual, to judge it by.</param>
public sealed record TearingPlan(int[] Steps, int[] TermStarts, int[] Terms)
{
    public static TearingPlan None { get; } = new([], [], []);
}

/// <summary>A torn algebraic loop. Arrays of numbers hold slots, unless stated.</summary>
/// <param name="Body">From the unknowns, computes the loop's other variables and the residuals.</param>
/// <param name="Sources">The source equation of each residual.</param>
/// <param name="Matrix">After the body, computes the entries. There are none if they have no closed form.</param>
public sealed record LoopPlan(
    LoopKind Kind,
    int[] Unknowns,
    int[] Nominals,
    int[] Residuals,
    int[] Sources,
    ScheduleStep[] Body,
    ScheduleStep[] Matrix,
    int[] Entries,
    MatrixPattern Pattern
)
{
    public TearingPlan Tearing { get; init; } = TearingPlan.None;

    /// <summary>The Integers among its results, which lose their rounding errors once it is solved.</summary>
    public int[] Integers { get; init; } = [];

    public GuidePlan Guide { get; init; } = GuidePlan.None;

    /// <summary>
    /// Set if it is solved for all the rows of a column together. It stands in for the pattern and the entries.
    /// </summary>
    public RowMatrixPlan? RowMatrix { get; init; }

    /// <summary>
    /// Of a loop within a row: the same loop for all rows at once, which is quicker where it succeeds.
    /// </summary>
    public LoopPlan? InAllRows { get; init; }

    /// <summary>All that is run to solve it, apart from its guide.</summary>
    public IEnumerable<ScheduleStep> Steps =>
        [.. Body, .. Matrix, .. RowMatrix?.Links ?? [], .. InAllRows?.Steps ?? []];
}

/// <summary>
/// A loop through discrete values. It is solved when the body, run on them, proposes the same values again.
/// </summary>
/// <param name="Margins">How far each proposal is from being another, for relations; otherwise -1.</param>
/// <param name="IsBoolean">Whether all the values are, so that their combinations can be listed.</param>
public sealed record MixedLoopPlan(
    int[] Values,
    int[] Proposals,
    int[] Margins,
    int[] Sources,
    bool IsBoolean,
    ScheduleStep[] Body
)
{
    public GuidePlan Guide { get; init; } = GuidePlan.None;

    /// <summary>Whether those of its values that are columns are sought for all rows together.</summary>
    public bool SpansRows { get; init; }

    /// <summary>
    /// Of a loop within a row: its body for all rows at once, which shows the few that need a search.
    /// </summary>
    public ScheduleStep[] BodyInAllRows { get; init; } = [];
}

/// <summary>The places of a sparse matrix's entries, by columns.</summary>
public sealed record MatrixPattern(int[] ColumnStarts, int[] Rows)
{
    public static MatrixPattern FromRows(IReadOnlyList<IReadOnlyCollection<int>> columnsOfRow, int columns)
    {
        int[] starts = new int[columns + 1];
        foreach (int column in columnsOfRow.SelectMany(row => row))
        {
            starts[column + 1]++;
        }

        for (int column = 0; column < columns; column++)
        {
            starts[column + 1] += starts[column];
        }

        int[] next = [.. starts];
        int[] rows = new int[starts[columns]];
        for (int row = 0; row < columnsOfRow.Count; row++)
        {
            foreach (int column in columnsOfRow[row])
            {
                rows[next[column]++] = row;
            }
        }

        return new MatrixPattern(starts, rows);
    }
}

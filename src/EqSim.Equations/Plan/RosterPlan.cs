namespace EqSim.Equations;

/// <summary>A value that a fold carries from row to row.</summary>
/// <param name="First">Holds what the first row is given.</param>
/// <param name="Slot">Carries it on.</param>
/// <param name="Result">Takes the last: the same slot, or in a nested roster a column of the owners.</param>
public sealed record CarryPlan(int First, int Slot, int Result);

/// <summary>How a step runs over the rows of a roster. A loop is solved in its own slots, row after row.</summary>
/// <param name="Guard">Of a fold: the slot that says whether to run it; otherwise -1.</param>
/// <param name="Carried">Of a fold, which takes the members in order.</param>
public sealed record RowsPlan(int Roster, int Guard, CarryPlan[] Carried)
{
    public bool IsFold => Guard >= 0;
}

/// <summary>
/// What makes new rows of a roster ready, besides its steps in <see cref="Phase.Parameters"/> and
/// <see cref="Phase.Invariants"/>.
/// </summary>
/// <param name="Surroundings">
/// Computes what <paramref name="Initial"/> reads from outside the roster, and the newcomers may have changed.
/// </param>
/// <param name="ActionSteps">Computes what the actions and changes read.</param>
public sealed record BirthPlan(
    ScheduleStep[] Initial,
    ScheduleStep[] Surroundings,
    ScheduleStep[] ActionSteps,
    ActionPlan[] Actions,
    ChangePlan[] Changes
)
{
    /// <summary>From the parameters alone, computes <see cref="IsDegenerate"/>.</summary>
    public ScheduleStep[] Screening { get; init; } = [];

    /// <summary>
    /// Is true for a member with a coefficient of zero that the roster's equations divide by. It needs equations of its
    /// own.
    /// </summary>
    public int IsDegenerate { get; init; } = -1;

    /// <summary>Whether <see cref="Initial"/> reads earlier members, and so takes new ones one by one.</summary>
    public bool IsInOrder { get; init; }

    /// <summary>After the jumps and <see cref="Phase.Outputs"/>: computes the discrete values again.</summary>
    public ScheduleStep[] SecondLook { get; init; } = [];

    /// <summary>Computes the matrices of a row's state sets from its values as they stand.</summary>
    public ScheduleStep[] StateMatrices { get; init; } = [];
}

/// <summary>
/// A roster, as <see cref="FlatRoster"/> describes it. Numbers are slots; one that stands for a column holds no value
/// of its own.
/// </summary>
/// <param name="Derivatives">For each state, the column that the integrator reads.</param>
public sealed record RosterPlan(
    string Name,
    string Declaration,
    int Size,
    int Position,
    int Serial,
    int[] Inputs,
    ITemplate? Template,
    int[] Columns,
    int[] States,
    int[] Derivatives,
    int[] Nominals,
    BirthPlan Birth
)
{
    /// <summary>
    /// The column that makes terminal() true in a member that is about to go; -1 if they do not use it.
    /// </summary>
    public int Leaving { get; init; } = -1;

    /// <inheritdoc cref="FlatRoster.Nesting"/>
    public Nesting? Nesting { get; init; }

    /// <summary>Null unless its rows are pairs of members.</summary>
    public PairPlan? Pairs { get; init; }

    public LastingPlan[] Lasting { get; init; } = [];

    /// <inheritdoc cref="FlatRoster.LeastMembers"/>
    public int LeastMembers { get; init; }

    /// <summary>Whether constraints tie its members to each other or to the rest.</summary>
    public bool CausesJumps { get; init; }
}

/// <summary>
/// A parameter that is computed once for each member: an external object, or an impure function's result.
/// </summary>
/// <param name="Carrier">The column for its value from the configuration before. It is NaN in a new member.</param>
public sealed record LastingPlan(int Slot, int Carrier);

/// <summary>How the run keeps a roster of pairs. A pair that is new has zeros: it is not near.</summary>
/// <param name="AtEvents">Computes the points, centres and distances that a round of an event will have.</param>
/// <param name="BetweenEvents">Computes them from the time and the states.</param>
/// <param name="Kept">The columns that a pair keeps when the pairs are listed anew.</param>
/// <param name="Flags">Those of them that it also takes to another configuration.</param>
/// <param name="Watches">The conditions that hold for as long as the list does.</param>
public sealed record PairPlan(
    Pairing Pairing,
    ScheduleStep[] AtEvents,
    ScheduleStep[] BetweenEvents,
    int[] Kept,
    int[] Flags,
    int[] Watches
);

/// <summary>An input port, as <see cref="FlatPort"/> describes it, with slots for its variables.</summary>
/// <param name="Lingers">
/// Whether anything but a when-clause that it fires reads it, so that emptying it takes another round.
/// </param>
public sealed record PortPlan(string Name, int Size, int Roster, int[] Fields, bool Lingers);

/// <summary>The connections of ports that single out members.</summary>
/// <param name="Steps">Computes their positions.</param>
public sealed record PortTiesPlan(PortTie[] Ways, ScheduleStep[] Steps);

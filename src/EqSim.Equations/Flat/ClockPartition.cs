using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>
/// How the differential equations of a clocked partition get from one tick to the next (section 16.8.2).
/// </summary>
public enum SolverMethod : byte
{
    None,
    External,
    ExplicitEuler,
    ExplicitMidPoint2,
    ExplicitRungeKutta4,
    ImplicitEuler,
    ImplicitTrapezoid,
}

/// <summary>
/// Variables that their equations determine at the ticks of one clock, and that keep their values in between. The
/// operators of chapter 16 are gone from those equations: what was sampled, and a previous value, is read through pre.
/// The expressions here name only discrete variables.
/// </summary>
/// <param name="name">The same in every configuration.</param>
/// <param name="ticks">True for one round of the event iteration at each tick.</param>
public sealed class ClockPartition(string name, Expr ticks, IReadOnlyList<int> variables, Origin origin)
{
    /// <summary>Ends the name of the generated variable that holds the time between two ticks of a clock.</summary>
    public const string IntervalSuffix = "|interval";

    /// <summary>Ends the name of its sibling that tells whether the clock has ticked yet.</summary>
    public const string TickedSuffix = "|ticked";

    public string Name { get; } = name;

    public Expr Ticks { get; } = ticks;

    public IReadOnlyList<int> Variables { get; } = variables;

    /// <summary>That of all its variables and equations: a point, or the rows of a roster.</summary>
    public Domain Domain { get; init; } = Domain.Point;

    /// <summary>Of its clock.</summary>
    public Origin Origin { get; } = origin;

    /// <summary>
    /// Null unless it holds equations written for continuous time, which are initialised at the first tick.
    /// </summary>
    public Discretisation? Discretisation { get; init; }
}

/// <param name="IsFirst">Whether a tick is the first, or the first after a reset.</param>
/// <param name="Interval">The time since the tick before.</param>
public sealed record Discretisation(SolverMethod Method, Expr IsFirst, Expr Interval);

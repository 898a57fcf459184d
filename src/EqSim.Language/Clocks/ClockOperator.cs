using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Clocks;

/// <summary>The operators of chapters 16 and 17, with their arguments.</summary>
internal enum ClockOperation
{
    InferredClock,

    /// <summary>Counter, resolution.</summary>
    RationalClock,

    /// <summary>Interval.</summary>
    RealClock,

    /// <summary>Condition, first interval.</summary>
    EventClock,

    /// <summary>Clock, name of the method.</summary>
    SolverClock,

    /// <summary>Value, and perhaps a clock.</summary>
    Sample,
    Hold,
    Previous,

    /// <summary>Value or clock, and a factor that is zero if it is to be inferred; like SuperSample.</summary>
    SubSample,
    SuperSample,

    /// <summary>Value or clock, counter, resolution; like BackSample.</summary>
    ShiftSample,
    BackSample,
    NoClock,

    /// <summary>Any values that are on the same clock; like FirstTick.</summary>
    Interval,
    FirstTick,

    /// <summary>
    /// Value, clock: the right side of an equation, or the guard of an action, in a clocked when-clause.
    /// </summary>
    On,
    ActiveState,
    TicksInState,
    TimeInState,
}

/// <summary>
/// One use of such an operator on one scalar. It stands in expressions as a call until the clocks have been inferred.
/// </summary>
/// <param name="site">Names the use alike in every configuration.</param>
internal sealed class ClockOperator(ClockOperation operation, ScalarType type, string site, Origin origin) : Callable
{
    public ClockOperation Operation { get; } = operation;

    public ScalarType Type { get; } = type;

    public string Site { get; } = site;

    public Origin Origin { get; } = origin;

    /// <summary>What activeState asks about.</summary>
    public Instance? State { get; init; }

    public override string Name =>
        Operation <= ClockOperation.SolverClock
            ? "Clock"
            : char.ToLowerInvariant($"{Operation}"[0]) + $"{Operation}".Substring(1);

    public override int OutputCount => 1;

    /// <summary>The operator whose result a node is, if any. Its arguments are those of <c>node[0]</c>.</summary>
    public static ClockOperator? Of(Expr node) => node.Op == Op.Output ? node[0].Function as ClockOperator : null;

    public Expr Apply(ExprPool pool, params IReadOnlyList<Expr> arguments) =>
        pool.Output(pool.Call(this, arguments), 0);
}

namespace EqSim.Numerics;

/// <summary>
/// How a derivative depends on the states and the time between two restarts. A later member is always a safe answer.
/// </summary>
public enum Dependence : byte
{
    /// <summary>On neither.</summary>
    Fixed,

    /// <summary>A fixed term, plus states with fixed factors.</summary>
    Affine,

    /// <summary>On the states in any way, but not on the time.</summary>
    Nonlinear,
    TimeVarying,
}

/// <summary>Some derivatives, and the states that they read. It holds until the next selection.</summary>
public readonly ref struct Selection(ReadOnlySpan<int> derivatives, ReadOnlySpan<int> states, bool canExpand)
{
    public ReadOnlySpan<int> Derivatives { get; } = derivatives;

    public ReadOnlySpan<int> States { get; } = states;

    /// <summary>
    /// Whether <see cref="IPartialSystem.Expand"/> may be called. If not, the integrator takes differences in time.
    /// </summary>
    public bool CanExpand { get; } = canExpand;
}

/// <summary>
/// Equations whose derivatives can be evaluated a few at a time. A selection may hold more derivatives than were asked
/// for. The spans of an evaluation are indexed by state, and only the selected entries count.
/// </summary>
public interface IPartialSystem
{
    Dependence DependenceOf(int derivative);

    Selection SelectAll();

    Selection SelectOne(int derivative);

    /// <summary>Selects every derivative that reads the state.</summary>
    Selection SelectDependents(int state);

    /// <summary>Evaluates the last selection. Gives false where it is undefined.</summary>
    bool Evaluate(double time, ReadOnlySpan<double> states, Span<double> derivatives);

    /// <summary>
    /// Evaluates the last selection as series about the time. Terms after the first need not be finite.
    /// </summary>
    bool Expand(double time, ReadOnlySpan<Taylor> states, Span<Taylor> derivatives);
}

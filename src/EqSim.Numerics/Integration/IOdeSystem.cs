namespace EqSim.Numerics;

/// <summary>The equations y' = f(t, y), smooth between two restarts of the integrator.</summary>
public interface IOdeSystem
{
    int Size { get; }

    /// <summary>The typical magnitude of each state, which scales its absolute tolerance.</summary>
    ReadOnlySpan<double> Nominals { get; }

    /// <summary>Where df/dy can differ from zero. It may be costly to make, so ask only when it is needed.</summary>
    SparsityPattern JacobianPattern { get; }

    /// <summary>
    /// At a restart: the states whose places other quantities have taken since the last, as when a member comes. What
    /// is known of their sizes no longer holds.
    /// </summary>
    ReadOnlySpan<int> NewStates => [];

    /// <summary>Where there is one, the built-in methods take it in the place of df/dy.</summary>
    IExtendedJacobian? ExtendedJacobian => null;

    /// <summary>
    /// About how many arithmetic operations the derivatives and their Jacobian take; zeros if that is not known. The
    /// stiff methods weigh a new matrix against more iterations by it.
    /// </summary>
    (double Derivatives, double Jacobian) Operations => default;

    /// <summary>
    /// Gives false where f is undefined; the integrator then tries a shorter step, as it does for NaN and infinities.
    /// </summary>
    bool Derivatives(double time, ReadOnlySpan<double> state, Span<double> derivatives);

    /// <summary>
    /// Fills in df/dy in the order of the pattern, or gives false, and the integrator takes differences instead.
    /// </summary>
    bool Jacobian(double time, ReadOnlySpan<double> state, Span<double> values);

    /// <summary>
    /// Takes the derivatives apart for a quantised-state method. With null, each of its transitions evaluates them all.
    /// </summary>
    IPartialSystem? Parts() => null;
}

namespace EqSim.Numerics;

/// <summary>As many equations r(x) = 0 as unknowns.</summary>
public interface INonlinearSystem
{
    /// <summary>Gives false where r is undefined. NaN and infinities mean the same.</summary>
    bool Residuals(ReadOnlySpan<double> x, Span<double> residuals);

    /// <summary>
    /// Fills in dr/dx in the order of the pattern, or gives false, and the solver takes differences instead.
    /// It is called only straight after <see cref="Residuals"/> at the same x.
    /// </summary>
    bool Jacobian(ReadOnlySpan<double> x, Span<double> values);
}

public enum NonlinearOutcome
{
    /// <summary>The unknowns solve the system, and the last call of Residuals was with them.</summary>
    Converged,

    /// <summary>The Jacobian is singular at a point that is no solution.</summary>
    Singular,

    NotConverged,

    /// <summary>The residuals are undefined at the start.</summary>
    Undefined,
}

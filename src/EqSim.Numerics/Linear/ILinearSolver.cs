using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>Solves A x = b for matrices that share one <see cref="SparsityPattern"/>.</summary>
public interface ILinearSolver : IStateful
{
    /// <summary>
    /// Takes A in the order of the pattern. Gives false if it is not finite, or singular once rows and columns are
    /// scaled.
    /// </summary>
    bool Factor(ReadOnlySpan<double> values);

    /// <summary>Replaces b by x, for the last matrix that was factored with success.</summary>
    void Solve(Span<double> rightSide);
}

using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// An LU factorisation that knows roughly what it costs, so that its users can weigh work without a clock.
/// </summary>
internal abstract class Factorization : ILinearSolver
{
    /// <summary>
    /// In a matrix whose rows and columns peak near 1, a smaller pivot cannot be told from rounding error.
    /// </summary>
    public const double ScaledPivotFloor = 16 * Epsilon;

    /// <summary>In scalar multiplications, or what takes as long.</summary>
    public abstract double FactorWork { get; }

    public abstract double SolveWork { get; }

    public abstract bool Factor(ReadOnlySpan<double> values);

    public abstract void Solve(Span<double> rightSide);

    public abstract void Transfer(StateArchive archive);
}

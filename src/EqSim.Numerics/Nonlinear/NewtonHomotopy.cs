using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>Follows the solution of r(x) = λ r(x₀) from λ = 1, where it is the guess x₀, down to λ = 0.</summary>
[Transient]
internal sealed class NewtonHomotopy(DampedNewton newton) : INonlinearSystem
{
    private const int MostStages = 60;
    private const double ShortestStride = 1e-4;

    private readonly double[] initialResiduals = new double[newton.Linearization.Pattern.Size];
    private readonly double[] reached = new double[newton.Linearization.Pattern.Size];
    private INonlinearSystem inner = null!;
    private double lambda;

    public bool Follow(INonlinearSystem system, Span<double> x, ReadOnlySpan<double> nominals)
    {
        if (!Linearization.Evaluate(system, x, initialResiduals))
        {
            return false;
        }

        inner = system;
        double left = 1;
        double stride = 0.1;
        for (int stage = 0; stage < MostStages && left > 0 && stride > ShortestStride; stage++)
        {
            x.CopyTo(reached);
            lambda = Math.Max(left - stride, 0);
            if (newton.Solve(this, x, nominals) == NonlinearOutcome.Converged)
            {
                left = lambda;
                stride = 1.5 * stride;
            }
            else
            {
                reached.CopyTo(x);
                stride = (left - lambda) / 4;
            }
        }

        return left < 1;
    }

    public bool Residuals(ReadOnlySpan<double> x, Span<double> residuals)
    {
        bool isDefined = inner.Residuals(x, residuals);
        for (int i = 0; i < initialResiduals.Length; i++)
        {
            residuals[i] -= lambda * initialResiduals[i];
        }

        return isDefined;
    }

    public bool Jacobian(ReadOnlySpan<double> x, Span<double> values) => inner.Jacobian(x, values);
}

using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// What to try when Newton's method fails, beginning with the methods that stay nearest to the guess.
/// Each only proposes a point: Newton's method decides what is a solution.
/// </summary>
internal sealed class GlobalSearch : IStateful
{
    private const int Perturbations = 24;

    private readonly DampedNewton newton;
    private readonly LevenbergMarquardt leastSquares;
    private readonly NewtonHomotopy homotopy;

    [Transient]
    private readonly double[] best;

    [Transient]
    private readonly double[] residuals;

    [Transient]
    private readonly double[] rowSizes;

    [Transient]
    private double bestMerit;

    [Transient]
    private bool hasRowSizes;

    public GlobalSearch(DampedNewton newton)
    {
        int size = newton.Linearization.Pattern.Size;
        this.newton = newton;
        leastSquares = new LevenbergMarquardt(newton.Linearization);
        homotopy = new NewtonHomotopy(newton);
        best = new double[size];
        residuals = new double[size];
        rowSizes = new double[size];
    }

    /// <summary>On entry, x is where Newton's method ended: with the failure given, or suspiciously far away.</summary>
    public NonlinearOutcome Solve(
        INonlinearSystem system,
        double[] start,
        Span<double> x,
        ReadOnlySpan<double> nominals,
        NonlinearOutcome failure
    )
    {
        bestMerit = double.PositiveInfinity;
        hasRowSizes = false;
        start.CopyTo(best, 0);
        Remember(system, start, nominals);
        Remember(system, x, nominals);
        if (failure == NonlinearOutcome.Converged && !HasRunAway(system, x))
        {
            return failure;
        }

        failure = failure == NonlinearOutcome.Converged ? NonlinearOutcome.NotConverged : failure;
        if (x.Length == 1 && Bracketing.Solve(system, newton, start[0], x, nominals))
        {
            return NonlinearOutcome.Converged;
        }

        for (int attempt = 0; attempt <= Perturbations; attempt++)
        {
            Perturb(start, x, nominals, attempt);
            if (attempt > 0 && Polish(system, x, nominals))
            {
                return NonlinearOutcome.Converged;
            }

            // The costly methods get the guess, one point near it and a few far from it.
            if (attempt <= 1 || attempt % 8 == 0)
            {
                Perturb(start, x, nominals, attempt);
                if (leastSquares.Descend(system, x, nominals) && Polish(system, x, nominals))
                {
                    return NonlinearOutcome.Converged;
                }

                Perturb(start, x, nominals, attempt);
                if (homotopy.Follow(system, x, nominals) && Polish(system, x, nominals))
                {
                    return NonlinearOutcome.Converged;
                }
            }
        }

        best.CopyTo(x);
        return failure == NonlinearOutcome.Undefined && hasRowSizes ? NonlinearOutcome.NotConverged : failure;
    }

    /// <summary>Looks for a root by short steps from the guess alone.</summary>
    public bool TryNear(INonlinearSystem system, double[] start, Span<double> x, ReadOnlySpan<double> nominals)
    {
        start.CopyTo(x);
        return leastSquares.Descend(system, x, nominals, damping: 1)
            && newton.Solve(system, x, nominals) == NonlinearOutcome.Converged;
    }

    /// <summary>
    /// Ever wider moves that repeat from run to run. Every other one is upwards only, since many quantities must be
    /// positive.
    /// </summary>
    public static void Perturb(double[] start, Span<double> x, ReadOnlySpan<double> nominals, int attempt)
    {
        const double GoldenSection = 0.6180339887498949;
        double radius = attempt == 0 ? 0 : Math.Pow(10, ((attempt - 1) / 4) - 2);
        for (int i = 0; i < x.Length; i++)
        {
            double origin = double.IsFinite(start[i]) ? start[i] : 0;
            double spread = (i + 1.0) * (i + attempt) * attempt * GoldenSection % 1;
            x[i] =
                origin
                + (
                    radius
                    * Linearization.ScaleOf(origin, nominals[i])
                    * (attempt % 2 == 1 ? 0.5 + spread : (4 * spread) - 2)
                );
        }
    }

    public void Transfer(StateArchive archive) => leastSquares.Transfer(archive);

    private bool Polish(INonlinearSystem system, Span<double> x, ReadOnlySpan<double> nominals)
    {
        Remember(system, x, nominals);
        if (newton.Solve(system, x, nominals) == NonlinearOutcome.Converged && !HasRunAway(system, x))
        {
            return true;
        }

        Remember(system, x, nominals);
        return false;
    }

    /// <summary>
    /// Far enough out, every correction is small beside the unknowns, although the residuals are worse than at the
    /// guess.
    /// </summary>
    private bool HasRunAway(INonlinearSystem system, ReadOnlySpan<double> x) =>
        hasRowSizes && Linearization.Evaluate(system, x, residuals) && Merit.Of(residuals, rowSizes) > 1;

    private void Remember(INonlinearSystem system, ReadOnlySpan<double> x, ReadOnlySpan<double> nominals)
    {
        if (!Linearization.Evaluate(system, x, residuals))
        {
            return;
        }

        if (!hasRowSizes)
        {
            hasRowSizes = true;
            Merit.SizeRows(
                newton.Linearization,
                newton.Linearization.Update(system, x, nominals, residuals),
                residuals,
                rowSizes
            );
        }

        double merit = Merit.Of(residuals, rowSizes);
        if (merit < bestMerit)
        {
            bestMerit = merit;
            x.CopyTo(best);
        }
    }
}

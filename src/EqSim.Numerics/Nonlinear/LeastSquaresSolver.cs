namespace EqSim.Numerics;

/// <summary>
/// Solves equations that outnumber their unknowns and agree with each other, or nearly so. The pattern is square: its
/// last columns are empty, and the entries of x that belong to them mean nothing.
/// </summary>
public sealed class LeastSquaresSolver(SparsityPattern pattern)
{
    private const double Solved = 1e-11;

    // A sum of squares can have a saddle just where the guess is, or a hollow that is not the deepest.
    private const double Agreeing = 1e-6;
    private const int Restarts = 12;

    private readonly double[] residuals = new double[pattern.Size];

    /// <summary>
    /// Starts from x, and leaves there the best point found. Gives false if the residuals are undefined wherever it
    /// looked.
    /// </summary>
    public bool Solve(INonlinearSystem system, Span<double> x, ReadOnlySpan<double> nominals)
    {
        double least = Misfit(system, x);
        if (least <= Solved)
        {
            return true;
        }

        var descent = new LevenbergMarquardt(new Linearization(pattern));
        double[] guess = [.. x];
        double[] best = [.. x];
        for (int attempt = 0; attempt <= Restarts && (attempt == 0 || least > Agreeing); attempt++)
        {
            GlobalSearch.Perturb(guess, x, nominals, attempt);
            descent.Descend(system, x, nominals);
            double misfit = Misfit(system, x);
            if (misfit < least)
            {
                least = misfit;
                x.CopyTo(best);
            }
        }

        best.CopyTo(x);
        return double.IsFinite(Misfit(system, x));
    }

    private double Misfit(INonlinearSystem system, ReadOnlySpan<double> x) =>
        Linearization.Evaluate(system, x, residuals)
            ? Math.Sqrt(residuals.Sum(residual => residual * residual))
            : double.PositiveInfinity;
}

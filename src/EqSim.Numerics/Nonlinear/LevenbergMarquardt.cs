using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Lowers the sum of squares of the scaled residuals, also where the Jacobian is singular. A step solves
/// [μ J; Jᵀ -μ] [s; d] = [r; 0], which is as sparse as J and better conditioned than the normal equations.
/// </summary>
internal sealed class LevenbergMarquardt : IStateful
{
    private const int MostIterations = 200;
    private const double LeastDamping = 1e-7;
    private const double GreatestDamping = 1e6;

    private readonly Linearization linearization;
    private readonly ILinearSolver solver;
    private readonly int[] columns;
    private readonly int[] places;

    [Transient]
    private readonly double[] matrix;

    [Transient]
    private readonly double[] solution;

    [Transient]
    private readonly double[] residuals;

    [Transient]
    private readonly double[] trial;

    [Transient]
    private readonly double[] trialResiduals;

    [Transient]
    private readonly double[] rowSizes;

    public LevenbergMarquardt(Linearization linearization)
    {
        this.linearization = linearization;
        SparsityPattern pattern = linearization.Pattern;
        int size = pattern.Size;
        columns = pattern.Columns();
        int[] shifted = Array.ConvertAll(columns, column => size + column);
        int[] diagonal = Patterns.Identity(2 * size);
        SparsityPattern augmented = Patterns.FromEntries(
            2 * size,
            [.. pattern.Rows, .. shifted, .. diagonal],
            [.. shifted, .. pattern.Rows, .. diagonal],
            out places
        );
        solver = LinearSolvers.Choose(augmented, judgesRank: false);
        matrix = new double[augmented.Count];
        solution = new double[2 * size];
        residuals = new double[size];
        trial = new double[size];
        trialResiduals = new double[size];
        rowSizes = new double[size];
    }

    /// <summary>Moves x downhill as far as it can, and tells whether it moved at all.</summary>
    /// <param name="damping">Of the first step. With 1, it moves no unknown by more than about half its scale.</param>
    public bool Descend(INonlinearSystem system, Span<double> x, ReadOnlySpan<double> nominals, double damping = 0.1)
    {
        double merit = 0;
        double meritWhenSized = double.PositiveInfinity;
        int iteration = 0;
        for (; iteration < MostIterations; iteration++)
        {
            if (!Linearization.Evaluate(system, x, residuals) || !linearization.Update(system, x, nominals, residuals))
            {
                break;
            }

            // Sizes from far up an exponential would hide that equation for good, so they are renewed after real
            // progress.
            if (merit < 1e-4 * meritWhenSized)
            {
                Merit.SizeRows(linearization, hasJacobian: true, residuals, rowSizes);
                merit = Merit.Of(residuals, rowSizes);
                meritWhenSized = merit;
            }

            double trialMerit = Try(system, x, damping);
            while (!(trialMerit < merit) && damping < GreatestDamping)
            {
                damping *= 3;
                trialMerit = Try(system, x, damping);
            }

            if (!(trialMerit < (1 - 1e-12) * merit))
            {
                break;
            }

            trial.CopyTo(x);
            merit = trialMerit;
            damping = Math.Max(damping / 2.5, LeastDamping);
        }

        return iteration > 0;
    }

    public void Transfer(StateArchive archive) => solver.Transfer(archive);

    private double Try(INonlinearSystem system, ReadOnlySpan<double> x, double damping)
    {
        int size = x.Length;
        int count = columns.Length;
        for (int entry = 0; entry < count; entry++)
        {
            double scaled =
                linearization.Values[entry]
                * linearization.Scales[columns[entry]]
                / rowSizes[linearization.Pattern.Rows[entry]];
            matrix[places[entry]] = scaled;
            matrix[places[count + entry]] = scaled;
        }

        for (int i = 0; i < size; i++)
        {
            matrix[places[(2 * count) + i]] = damping;
            matrix[places[(2 * count) + size + i]] = -damping;
            solution[i] = residuals[i] / rowSizes[i];
            solution[size + i] = 0;
        }

        if (!solver.Factor(matrix))
        {
            return double.PositiveInfinity;
        }

        solver.Solve(solution);
        for (int i = 0; i < size; i++)
        {
            trial[i] = x[i] - (solution[size + i] * linearization.Scales[i]);
        }

        return Linearization.Evaluate(system, trial, trialResiduals)
            ? Merit.Of(trialResiduals, rowSizes)
            : double.PositiveInfinity;
    }
}

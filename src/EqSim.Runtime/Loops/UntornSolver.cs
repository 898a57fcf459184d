using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Solves a loop for all its variables at once, with pivoting, where substitution would magnify rounding errors.
/// </summary>
internal sealed class UntornSolver : IStateful
{
    private const double Epsilon = 2.220446049250313e-16;
    private const double LastBits = 16 * Epsilon;
    private const double NoiseMargin = 1000;
    private const int MostRefinements = 4;

    // Of a residual beside its terms: what ends the refinement, and what is accepted after the last.
    private const double RefinedResidual = 1e-13;
    private const double AcceptedResidual = 1e-10;

    // Rounding that can move the solution by this share of itself means that the matrix is singular.
    private const double SingularNoise = 1e-3;

    private readonly double[] values;
    private readonly LoopPlan loop;

    [Transient]
    private readonly UntornEquations equations;
    private readonly double[] solution;

    [Transient]
    private readonly double[] residuals;
    private ILinearSolver? factors;
    private NewtonSolver? newton;
    private double[]? nominals;
    private bool hasFactors;

    public UntornSolver(LoopPlan loop, double[] values, UntornEquations equations)
    {
        this.values = values;
        this.loop = loop;
        this.equations = equations;
        solution = new double[equations.Slots.Length];
        residuals = new double[solution.Length];
    }

    /// <summary>The loop's unknowns, and then the variables of its steps.</summary>
    public int[] Slots => equations.Slots;

    /// <summary>The last that was found.</summary>
    public ReadOnlySpan<double> Solution => solution;

    [field: Transient]
    private double[] Matrix => field ??= new double[equations.Pattern.Count];

    private ILinearSolver Factors => factors ??= LinearSolvers.For(equations.Pattern);

    private NewtonSolver Newton => newton ??= new NewtonSolver(equations.Pattern);

    private double[] Nominals =>
        nominals ??= [
            .. loop.Nominals.Select(slot => StateVector.AsScale(values[slot])),
            .. loop.Tearing.Steps.Select(_ => 1.0),
        ];

    /// <summary>
    /// The sum of the magnitudes of each residual's terms at a point; empty where they are undefined.
    /// </summary>
    public ReadOnlySpan<double> SizesAt(ReadOnlySpan<double> point) =>
        equations.Residuals(point, residuals) ? equations.Sizes : [];

    public bool SolveNonlinear(ReadOnlySpan<double> guess)
    {
        guess.CopyTo(solution);
        hasFactors = false;
        return Newton.Solve(equations, solution, Nominals) == NonlinearOutcome.Converged;
    }

    /// <param name="isMatrixNew">False if the last factors are likely to serve.</param>
    public bool SolveLinear(bool isMatrixNew)
    {
        if (hasFactors && !isMatrixNew && Refine())
        {
            return true;
        }

        Array.Clear(solution);
        return Factor() && Refine();
    }

    /// <summary>Whether the last solution is more than the work of rounding errors.</summary>
    public bool IsDetermined() => Noise().Max() <= SingularNoise * solution.Max(Math.Abs);

    /// <summary>
    /// The greatest error of other values beside the last solution, as a multiple of what is allowed.
    /// </summary>
    /// <param name="allowed">Relative to each variable, beyond what rounding leaves uncertain.</param>
    public double ErrorOf(ReadOnlySpan<double> other, double allowed)
    {
        double[] noise = Noise();
        double largest = solution.Max(Math.Abs);
        double worst = 0;
        for (int i = 0; i < solution.Length; i++)
        {
            double error = Math.Abs(other[i] - solution[i]);
            bool isZero = Math.Abs(solution[i]) <= allowed * error;
            double ofValue = isZero ? NoiseMargin * Epsilon * largest : allowed * Math.Abs(solution[i]);
            double bound = ofValue + (NoiseMargin * noise[i]) + Unmagnified(i, largest);
            worst = Math.Max(worst, error == 0 ? 0 : error / bound);
        }

        return worst;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref hasFactors);
        archive.Values(solution);
        nominals = archive.Array(nominals);
        factors = archive.Part(factors, () => Factors);
        newton = archive.Part(newton, () => Newton);
    }

    // The last bits of a pressure show in the drop across an idle valve, and those of two enthalpies in a heat flow.
    // Tearing has not magnified them, and iterating untorn for them would cost a hundred times as much.
    private double Unmagnified(int variable, double largest)
    {
        double ownTerms = variable < loop.Unknowns.Length ? 0 : equations.Sizes[variable];
        return loop.Kind == LoopKind.Nonlinear ? (LastBits * largest) + (NoiseMargin * Epsilon * ownTerms) : 0;
    }

    private bool Factor()
    {
        hasFactors =
            equations.Residuals(solution, residuals) && equations.Jacobian(solution, Matrix) && Factors.Factor(Matrix);
        return hasFactors;
    }

    private bool Refine()
    {
        Array.Clear(solution);
        for (int round = 0; equations.Residuals(solution, residuals); round++)
        {
            if (round == MostRefinements || AreResidualsWithin(RefinedResidual, 0))
            {
                return round < MostRefinements || AreResidualsWithin(AcceptedResidual, Epsilon * equations.Sizes.Max());
            }

            Factors.Solve(residuals);
            for (int i = 0; i < solution.Length; i++)
            {
                solution[i] -= residuals[i];
            }
        }

        return false;
    }

    private bool AreResidualsWithin(double relative, double absolute)
    {
        for (int i = 0; i < residuals.Length; i++)
        {
            if (Math.Abs(residuals[i]) > (relative * equations.Sizes[i]) + absolute)
            {
                return false;
            }
        }

        return true;
    }

    // How far the rounding of the equations' terms moves each variable, by two samples of it.
    private double[] Noise()
    {
        double[] noise = new double[solution.Length];
        if (!hasFactors && !Factor())
        {
            Array.Fill(noise, Epsilon * solution.Max(Math.Abs));
            return noise;
        }

        foreach (double shift in (ReadOnlySpan<double>)[0, 1])
        {
            for (int i = 0; i < noise.Length; i++)
            {
                residuals[i] = Epsilon * equations.Sizes[i] * (Disturbance.Irregular(i) - shift);
            }

            Factors.Solve(residuals);
            for (int i = 0; i < noise.Length; i++)
            {
                noise[i] += Math.Abs(residuals[i]);
            }
        }

        return noise;
    }
}

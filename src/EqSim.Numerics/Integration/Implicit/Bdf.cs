using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Backward differentiation formulas of orders 1 to 5. The step is kept for as long as that is reasonable, and the
/// factors with it.
/// </summary>
internal sealed unsafe class Bdf : ImplicitIntegrator
{
    private const int MostIterations = 4;
    private const int OldestJacobian = 50;
    private const double NewtonTolerance = 0.1;
    private const double GreatestGrowth = 10;

    /// <summary>The error aimed at, which leaves room for it to vary while the step is kept.</summary>
    private const double TargetError = 0.25;

    /// <summary>How far the shift may drift from the one that was factored.</summary>
    private const double ShiftDrift = 1.35;

    /// <summary>A large system that has given no trouble has the end of a step checked only this often.</summary>
    private const int CalmCheckInterval = 8;
    private const int LargestAlwaysChecked = 1000;

    private BackwardDifferences history = null!;
    private ShiftedSolver solver = null!;
    private double* predictedSlope;
    private double* correction;
    private double* residual;

    private int order;
    private int lastOrder;
    private int evenSteps;
    private int failures;
    private int jacobianAge;
    private bool wantsJacobian;
    private bool isWary;
    private double factoredShift;

    /// <summary>
    /// The contraction of the iteration, as last measured and then distrusted a little more with each step.
    /// </summary>
    private double contraction;

    public override double FactoredShift => factoredShift;

    protected override int StartingOrder => 2;

    protected override double* Slope => history.Row(1);

    protected override double* LastError => correction;

    protected override double Reach => 0.3;

    protected override void Allocate()
    {
        base.Allocate();
        history = new BackwardDifferences(Path.Memory);
        predictedSlope = Path.Memory.Take();
        correction = Path.Memory.Take();
        residual = Path.Memory.Take();
    }

    protected override void Analyse()
    {
        base.Analyse();
        solver = new ShiftedSolver(Jacobian, Path);
        isWary = Path.Size <= LargestAlwaysChecked;
    }

    protected override void TransferVectors(StateArchive archive)
    {
        base.TransferVectors(archive);
        history.Transfer(archive);
        Path.Memory.Transfer(archive, predictedSlope);
        Path.Memory.Transfer(archive, correction);
        Path.Memory.Transfer(archive, residual);
    }

    protected override void TransferAnalysis(StateArchive archive)
    {
        base.TransferAnalysis(archive);
        solver.Transfer(archive);
    }

    protected override void Start()
    {
        history.Spacing = 1;
        StepSize = 0;
        order = 1;
        evenSteps = 0;
        failures = 0;
        wantsJacobian = true;
    }

    protected override double LongestAfter(double step) => evenSteps == 1 ? 4 * step : step;

    [MethodImpl(Hot)]
    protected override Verdict Attempt(double step, double end)
    {
        Trajectory path = Path;
        if (step != history.Spacing)
        {
            evenSteps = Math.Abs(step - history.Spacing) < 0.01 * step ? evenSteps : 0;

            // A step that differs only by the rounding of the time is the same step.
            if (Math.Abs(step - history.Spacing) > Math.Min(path.MinStep, 1e-3 * path.Tolerance * step))
            {
                history.Respace(step, order);
            }
        }

        Verdict verdict = IterateWithRetries(end);
        if (verdict != Verdict.Accepted)
        {
            Jacobian.ReverseDifferences();
            StepSize = step / 4;
            NoteFailure();
            return verdict;
        }

        if (!Growth.Allows(step, this, predictedSlope))
        {
            StepSize = Growth.LongestStep;
            return Verdict.Rejected;
        }

        double error = path.Norm(correction) / (order + 1);
        if (error > 1 && !Forces(step))
        {
            Reject(step, error);
            return Verdict.Rejected;
        }

        bool checksEnd = isWary || path.HasMetUndefined || jacobianAge % CalmCheckInterval == 0;
        verdict = checksEnd ? CheckEnd(step, end) : Verdict.Accepted;
        if (verdict != Verdict.Accepted)
        {
            StepSize = step / 3;
            isWary = true;
            NoteFailure();
            return verdict;
        }

        history.Advance(order, correction);
        lastOrder = order;
        failures = 0;
        evenSteps++;
        Growth.Note(step);
        StepError = error;
        jacobianAge++;
        wantsJacobian = jacobianAge >= OldestJacobian + solver.FactorWork;
        StepSize = step * ChooseOrder(error);
        return Verdict.Accepted;
    }

    // A failure is tried again with a new Jacobian, and then with one that is taken within the iteration.
    [MethodImpl(Inline)]
    private Verdict IterateWithRetries(double end)
    {
        Verdict verdict = Iterate(end, matrixIteration: 0);
        if (verdict == Verdict.Rejected && jacobianAge > 0)
        {
            wantsJacobian = true;
            isWary = true;
            verdict = Iterate(end, matrixIteration: 0);
        }

        if (verdict == Verdict.Rejected && contraction > Divergence)
        {
            wantsJacobian = true;
            isWary = true;
            verdict = Iterate(end, matrixIteration: 1);
        }

        return verdict;
    }

    private void NoteFailure()
    {
        wantsJacobian = true;
        failures++;
        if (failures >= 2)
        {
            order = Math.Max(order - 1, 1);
        }
    }

    protected override void InterpolateInside(double time, double* state) =>
        history.Interpolate(lastOrder, time - Path.Time, Path.State, state);

    public override void Solve(double* rightSide) => solver.Solve(rightSide);

    public override void TransferMethod(StateArchive archive)
    {
        base.TransferMethod(archive);
        archive.Value(ref order);
        archive.Value(ref lastOrder);
        archive.Value(ref evenSteps);
        archive.Value(ref failures);
        archive.Value(ref jacobianAge);
        archive.Value(ref wantsJacobian);
        archive.Value(ref isWary);
        archive.Value(ref factoredShift);
        archive.Value(ref contraction);
    }

    private static double GrowthFor(double error, int order) =>
        Math.Pow(TargetError / Math.Max(error, 1e-12), 1.0 / (order + 1));

    /// <summary>
    /// The iteration never evaluates its final point, which may lie outside the domain or beyond a collapse of the
    /// Jacobian.
    /// </summary>
    private Verdict CheckEnd(double step, double end)
    {
        if (!Path.Evaluate(end, Path.Other, residual))
        {
            return Verdict.Undefined;
        }

        double shift = BackwardDifferences.Harmonic[order] / history.Spacing;
        double** terms = stackalloc double*[] { predictedSlope, correction };
        double* factors = stackalloc double[] { -1, -shift };
        double* defect = predictedSlope;
        Path.Loops.Combine(defect, residual, terms, factors, 2, Path.Length);
        return IsStiffnessReal(step, end, residual, defect, factoredShift) ? Verdict.Accepted : Verdict.Rejected;
    }

    private void Reject(double step, double error)
    {
        Path.WorstState = Path.Worst(correction);
        double growth = Math.Clamp(GrowthFor(error, order), order == 1 ? 0.01 : 0.2, 0.8);
        if (++failures >= 2)
        {
            // Repeated failures point to a kink, across which the older history misleads.
            order = failures >= 3 ? 1 : Math.Max(order - 1, 1);
            growth = Math.Min(growth, 0.3);
            wantsJacobian = true;
        }

        StepSize = step * growth;
    }

    /// <summary>Gives the factor for the next step.</summary>
    private double ChooseOrder(double error)
    {
        double growth = GrowthFor(error, order);
        if (evenSteps <= order)
        {
            return error > 0.75 ? growth : 1;
        }

        if (history.Spacing > Growth.LongestStep / 2)
        {
            // The errors do not show the mode that holds the step back, and a low order would damp it.
            evenSteps = order < BackwardDifferences.HighestOrder ? 0 : evenSteps;
            order = Math.Min(order + 1, BackwardDifferences.HighestOrder);
            return Math.Min(growth, GreatestGrowth);
        }

        int best = order;
        double lower =
            order > 1 ? GrowthFor(Path.Norm(history.Row(order)) / order, order - 1) : double.NegativeInfinity;
        if (lower > growth)
        {
            best = order - 1;
            growth = lower;
        }
        else if (order < BackwardDifferences.HighestOrder)
        {
            double higher = GrowthFor(1.5 * Path.Norm(history.Row(order + 2)) / (order + 2), order + 1);
            if (higher > growth)
            {
                best = order + 1;
                growth = higher;
            }
        }

        if (growth < (solver.FactorWork > 10 ? 1.5 : 1.2) && error <= 0.6)
        {
            // The order may still change for nothing, since the factors serve a shift nearby.
            if (best > order && growth > 1)
            {
                order = best;
                evenSteps = 0;
            }

            return 1;
        }

        order = best;
        evenSteps = 0;
        return Math.Min(growth, GreatestGrowth);
    }

    /// <summary>
    /// Solves for the correction. The matrix is renewed, if need be, at the point that the given iteration starts from.
    /// </summary>
    [MethodImpl(Hot)]
    private Verdict Iterate(double end, int matrixIteration)
    {
        Trajectory path = Path;
        double shift = BackwardDifferences.Harmonic[order] / history.Spacing;
        double previousNorm = 0;
        history.Predict(order, path.State, path.Other, predictedSlope);
        new Span<double>(correction, path.Length).Clear();
        for (int iteration = -matrixIteration; iteration < MostIterations; iteration++)
        {
            if (!path.Evaluate(end, path.Other, residual))
            {
                return Verdict.Undefined;
            }

            if (iteration == 0 && !PrepareMatrix(shift, end))
            {
                return Verdict.Rejected;
            }

            double norm = Correct(shift);
            double drift = Math.Abs(shift - factoredShift) / (shift + factoredShift);
            if (iteration < 0)
            {
                continue;
            }

            contraction =
                iteration == 0
                    ? Math.Max(Math.Max(1.3 * contraction, 1e-3), drift)
                    : Math.Max(norm / previousNorm, 0.03 * contraction);
            if (
                norm <= RoundingLevel
                || (contraction < 0.9 && norm * contraction <= NewtonTolerance * (1 - contraction))
            )
            {
                return Verdict.Accepted;
            }

            if (!double.IsFinite(norm) || (iteration > 0 && contraction >= 0.9))
            {
                // With a new matrix, tiny corrections that do not shrink are noise in the derivatives.
                if (jacobianAge == 0 && Math.Max(norm, previousNorm) < 1e-3)
                {
                    return Verdict.Accepted;
                }

                break;
            }

            previousNorm = norm;
        }

        path.WorstState = path.Worst(residual);
        return Verdict.Rejected;
    }

    private bool PrepareMatrix(double shift, double end)
    {
        bool hasDrifted = !(shift < ShiftDrift * factoredShift && factoredShift < ShiftDrift * shift);
        if (!wantsJacobian && !hasDrifted)
        {
            return true;
        }

        if (wantsJacobian || Jacobian.UpdateWork <= Math.Max(4, solver.FactorWork))
        {
            Jacobian.Update(end, Path.Other, residual);
            wantsJacobian = false;
            jacobianAge = 0;
        }

        contraction = 1;
        factoredShift = solver.Factor(shift) ? shift : 0;
        return factoredShift > 0;
    }

    [MethodImpl(Hot)]
    private double Correct(double shift)
    {
        Trajectory path = Path;
        nint length = path.Length;
        double* state = path.Other;
        double* weights = path.Weights;
        for (nint i = 0; i < length; i += Lanes)
        {
            (
                Simd.Load(residual + i)
                - Simd.Fma(Simd.Splat(shift), Simd.Load(correction + i), Simd.Load(predictedSlope + i))
            ).Store(residual + i);
        }

        solver.Solve(residual);

        // Factors for another shift are right for stiff states and off by the ratio for the others; this splits the
        // difference.
        double relaxation = 2 * factoredShift / (shift + factoredShift);
        Vector512<double> peak = default;
        for (nint i = 0; i < length; i += Lanes)
        {
            Vector512<double> change = Simd.Load(residual + i) * relaxation;
            (Simd.Load(correction + i) + change).Store(correction + i);
            (Simd.Load(state + i) + change).Store(state + i);
            peak = Simd.Peak(peak, change * Simd.Load(weights + i));
        }

        return Simd.Largest(peak);
    }
}

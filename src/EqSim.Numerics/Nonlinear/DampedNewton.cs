using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Newton's method, damped by the natural monotonicity test (Deuflhard, Newton Methods for Nonlinear Problems, 2004).
/// Progress is measured by corrections to the unknowns, so the scale of the residuals plays no part.
/// </summary>
internal sealed class DampedNewton(SparsityPattern pattern) : IStateful
{
    /// <summary>A correction of this share of its unknown need not be made.</summary>
    public const double SlightStep = 1e-9;

    private const double Tolerance = 1e-12;

    /// <summary>The largest correction that may be put down to rounding errors in the residuals.</summary>
    private const double NoiseCeiling = 1e-7;

    /// <summary>After a step this short, a Jacobian by differences is not worth taking again.</summary>
    private const double NearbyStep = 1e-4;

    /// <summary>
    /// The same along a path of solutions, where the Jacobian of an earlier one serves for as long as it converges
    /// fast.
    /// </summary>
    private const double ContinuingStep = 1e-2;

    /// <summary>Less than any quantity in any unit: what is left of a zero that has been squared.</summary>
    private const double Vanishing = 1e-150;

    private const double Rounding = 16 * Epsilon;
    private const double NearlyRounding = 1e-10;
    private const double BlurredByRounding = 1e-8;
    private const int MostStepsInRounding = 4;

    private const int MostIterations = 100;
    private const int MostDampings = 40;
    private const int LargestSingularSystem = 200;

    private readonly Factorization solver = LinearSolvers.Choose(pattern, judgesRank: true);
    private readonly double[] factored = new double[pattern.Count];

    [Transient]
    private readonly double[] trial = new double[pattern.Size];

    [Transient]
    private double[] residuals = new double[pattern.Size];

    [Transient]
    private double[] trialResiduals = new double[pattern.Size];

    /// <summary>
    /// The corrections at the current and the trial point, both by the Jacobian last factored. They are subtracted.
    /// </summary>
    private double[] step = new double[pattern.Size];

    [Transient]
    private double[] trialStep = new double[pattern.Size];
    private SingularSolver? singular;
    private bool hasFactors;
    private bool hasDifferenceFactors;

    public Linearization Linearization { get; } = new(pattern);

    /// <summary>
    /// After a solution: the correction that was not made. It is small beside the scales, if not beside each unknown.
    /// </summary>
    public ReadOnlySpan<double> Remainder => step;

    /// <summary>Whether the last Jacobian was taken by differences.</summary>
    public bool UsedDifferences { get; private set; }

    /// <summary>
    /// Whether the corrections did not settle, though the residuals became little more than rounding.
    /// </summary>
    [field: Transient]
    public bool HasStalledNearRoot { get; private set; }

    /// <summary>
    /// Whether a whole step has left more than a quarter of itself to correct. The root may then not be the nearest.
    /// </summary>
    [field: Transient]
    public bool HasWandered { get; private set; }

    /// <summary>
    /// Linearises at x, so that <see cref="Remainder"/> is the correction there. False if there is none.
    /// </summary>
    public bool TryCorrect(INonlinearSystem system, ReadOnlySpan<double> x, ReadOnlySpan<double> nominals) =>
        Linearization.Evaluate(system, x, residuals)
        && Linearization.Update(system, x, nominals, residuals)
        && Factor()
        && double.IsFinite(Correct(residuals, step));

    /// <summary>
    /// The correction that is left after a multiple of that one has been made; empty where the system is undefined.
    /// </summary>
    public ReadOnlySpan<double> RemainderAfter(INonlinearSystem system, ReadOnlySpan<double> x, double multiple) =>
        double.IsFinite(Try(system, x, multiple)) ? trialStep : [];

    [MethodImpl(Hot)]
    public NonlinearOutcome Solve(
        INonlinearSystem system,
        Span<double> x,
        ReadOnlySpan<double> nominals,
        bool continues = false
    )
    {
        HasStalledNearRoot = false;
        HasWandered = false;
        if (!Linearization.Evaluate(system, x, residuals))
        {
            return NonlinearOutcome.Undefined;
        }

        double lastNorm = double.PositiveInfinity;
        double contraction = 1;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            if (AreZero(residuals))
            {
                Array.Clear(step);
                return NonlinearOutcome.Converged;
            }

            Linearization.Rescale(x, nominals);

            // The last step has proved the Jacobian over a far longer way than is left to go.
            if (contraction < 1e-3 && lastNorm < NearbyStep && Norm(step) <= Tolerance && IsStepSlight(x))
            {
                return NonlinearOutcome.Converged;
            }

            bool isAnalytic = Linearization.TryAnalytic(system, x);
            bool isSystemAtX = true;
            UsedDifferences = !isAnalytic;
            bool keepsFactors =
                iteration == 0
                    ? continues && !isAnalytic && hasDifferenceFactors && Correct(residuals, step) < ContinuingStep
                    : contraction < 1e-3
                        && (isAnalytic ? IsJacobianUnchanged() : lastNorm < (continues ? ContinuingStep : NearbyStep));
            if (!keepsFactors && !(isAnalytic && Factor()))
            {
                isSystemAtX = false;
                bool hasJacobian =
                    isAnalytic
                    || (
                        !FactorDifferences(system, x) && Linearization.TryDifferences(system, x, residuals, RootEpsilon)
                    );

                // Residuals that are negligible beside the nominal values may not be so beside the unknowns, so a step
                // is tried first.
                bool isNegligible = hasJacobian && AreResidualsWithin(Rounding);
                bool hasMoved =
                    hasJacobian && !(isNegligible && iteration > MostIterations / 2) && TryShortestStep(system, x);
                if (!hasMoved && isNegligible)
                {
                    Array.Clear(step);
                    return Finish(system, x);
                }

                if (!hasMoved && (isAnalytic ? !FactorDifferences(system, x) : !hasFactors))
                {
                    return NonlinearOutcome.Singular;
                }

                if (hasMoved)
                {
                    lastNorm = double.PositiveInfinity;
                    contraction = 1;
                    continue;
                }
            }

            double norm = keepsFactors ? Norm(step) : Correct(residuals, step);
            if (norm <= Tolerance && (lastNorm <= Tolerance || IsStepSlight(x)))
            {
                return isSystemAtX ? NonlinearOutcome.Converged : Finish(system, x);
            }

            if (!double.IsFinite(norm))
            {
                return NonlinearOutcome.Singular;
            }

            double damping = 1;
            double trialNorm = Try(system, x, damping);
            HasWandered |= norm > NearbyStep && !(trialNorm < 0.25 * norm);
            if (norm <= NoiseCeiling && norm > Tolerance && !(trialNorm < 0.5 * norm))
            {
                if (!keepsFactors && IsNoise(system, x, norm))
                {
                    return Finish(system, x);
                }

                trialNorm = Try(system, x, damping);
            }

            if (!(trialNorm < 0.9 * norm || (norm <= Tolerance && double.IsFinite(trialNorm))))
            {
                if (keepsFactors)
                {
                    contraction = 1;
                    Linearization.Evaluate(system, x, residuals);
                    continue;
                }

                if (!Damp(system, x, norm, ref damping, ref trialNorm))
                {
                    return EndAtRounding(system, x, nominals);
                }
            }
            else if (iteration >= 3 && contraction > 0.2 && trialNorm > 0.2 * norm && norm > Tolerance)
            {
                damping = Stretch(system, x, ref trialNorm);
            }

            lastNorm = damping == 1 ? norm : double.PositiveInfinity;
            contraction = damping == 1 ? trialNorm / norm : 1;
            (residuals, trialResiduals) = (trialResiduals, residuals);
            (step, trialStep) = (trialStep, step);
            trial.CopyTo(x);
        }

        return EndAtRounding(system, x, nominals);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref hasFactors);
        archive.Value(ref hasDifferenceFactors);
        UsedDifferences = archive.Value(UsedDifferences);
        archive.Values(factored);
        archive.Values(step);
        solver.Transfer(archive);
        Linearization.Transfer(archive);
    }

    [MethodImpl(Inline)]
    private static bool AreZero(double[] values)
    {
        foreach (double value in values)
        {
            if (value != 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Where a flow is driven by the last bits of two pressures, the corrections never settle. A few whole steps then
    /// leave each residual negligible beside its own terms, which is all that can be had.
    /// </summary>
    private NonlinearOutcome EndAtRounding(INonlinearSystem system, Span<double> x, ReadOnlySpan<double> nominals)
    {
        HasStalledNearRoot = TryCorrect(system, x, nominals) && AreResidualsWithin(NearlyRounding);
        x.CopyTo(trial);
        for (int i = 0; HasStalledNearRoot && i < MostStepsInRounding; i++)
        {
            for (int k = 0; k < trial.Length; k++)
            {
                trial[k] -= step[k];
            }

            if (!TryCorrect(system, trial, nominals))
            {
                break;
            }

            // On the scales of the unknowns themselves, so that small ones are not passed by their nominal values.
            Linearization.RescaleToValues(trial);
            if (AreResidualsWithin(BlurredByRounding))
            {
                trial.CopyTo(x);
                Array.Clear(step);
                return Finish(system, x);
            }
        }

        return NonlinearOutcome.NotConverged;
    }

    private NonlinearOutcome Finish(INonlinearSystem system, ReadOnlySpan<double> x) =>
        Linearization.Evaluate(system, x, residuals) ? NonlinearOutcome.Converged : NonlinearOutcome.NotConverged;

    [MethodImpl(Inline)]
    private bool Factor()
    {
        hasDifferenceFactors = false;
        Linearization.Values.AsSpan().CopyTo(factored);
        hasFactors = solver.Factor(factored);
        return hasFactors;
    }

    /// <summary>
    /// Equations that repeat each other, as those of two shut ends of one pipe do, leave a choice. This moves as little
    /// as it can.
    /// </summary>
    private bool TryShortestStep(INonlinearSystem system, Span<double> x)
    {
        residuals.CopyTo(step, 0);
        if (
            pattern.Size > LargestSingularSystem
            || !(singular ??= new SingularSolver(pattern)).Solve(Linearization.Values, step)
        )
        {
            return false;
        }

        double[] sizes = trialStep;
        Merit.SizeRows(Linearization, hasJacobian: true, residuals, sizes);
        for (int i = 0; i < trial.Length; i++)
        {
            trial[i] = x[i] - step[i];
        }

        if (
            !Linearization.Evaluate(system, trial, trialResiduals)
            || !(Merit.Of(trialResiduals, sizes) < 0.5 * Merit.Of(residuals, sizes))
        )
        {
            return false;
        }

        (residuals, trialResiduals) = (trialResiduals, residuals);
        trial.CopyTo(x);
        return true;
    }

    /// <summary>
    /// Wider differences find a slope where the function is flat at the point, or where rounding hides a narrow one.
    /// </summary>
    private bool FactorDifferences(INonlinearSystem system, ReadOnlySpan<double> x)
    {
        hasFactors = false;
        foreach (double relativeStep in (ReadOnlySpan<double>)[RootEpsilon, 1e-4, 1])
        {
            if (Linearization.TryDifferences(system, x, residuals, relativeStep) && Factor())
            {
                hasDifferenceFactors = relativeStep == RootEpsilon;
                return true;
            }
        }

        return false;
    }

    [MethodImpl(Inline)]
    private bool IsJacobianUnchanged()
    {
        double[] values = Linearization.Values;
        double allowed = Norm(step) <= Tolerance ? 1e-2 : 1e-6;
        for (int entry = 0; entry < values.Length; entry++)
        {
            if (Math.Abs(values[entry] - factored[entry]) > allowed * Math.Abs(factored[entry]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The test of a solution where no correction can be had.</summary>
    /// <param name="share">Of what the unknowns' scales can do to each residual.</param>
    private bool AreResidualsWithin(double share)
    {
        double[] sizes = trialResiduals;
        Linearization.RowSizes(sizes);
        for (int i = 0; i < sizes.Length; i++)
        {
            if (!(Math.Abs(residuals[i]) <= (share * sizes[i]) + Vanishing))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// A correction that is small only beside the nominal value proves little: the slope may be about to end, as that
    /// of a root does. Such a step is taken.
    /// </summary>
    [MethodImpl(Inline)]
    private bool IsStepSlight(ReadOnlySpan<double> x)
    {
        for (int i = 0; i < step.Length; i++)
        {
            if (Math.Abs(step[i]) > SlightStep * Math.Abs(x[i]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Stagnation is noise only if, seen from further away on both sides, the function follows its Jacobian through
    /// zero.
    /// </summary>
    private bool IsNoise(INonlinearSystem system, ReadOnlySpan<double> x, double norm)
    {
        const double Reach = 64;
        foreach (double multiple in (ReadOnlySpan<double>)[Reach, -Reach])
        {
            if (!double.IsFinite(Try(system, x, multiple)) || Deviation(multiple) > 0.5 * Reach * norm)
            {
                return false;
            }
        }

        return true;
    }

    private bool Damp(
        INonlinearSystem system,
        ReadOnlySpan<double> x,
        double norm,
        ref double damping,
        ref double trialNorm
    )
    {
        for (int attempt = 0; attempt < MostDampings; attempt++)
        {
            // Beside a double root at zero, a step can overshoot however small it is beside the nominal values.
            if (!(damping * norm > Epsilon || (trialNorm > 1.5 * norm && double.IsFinite(trialNorm))))
            {
                break;
            }

            double estimate =
                double.IsFinite(trialNorm) ? 0.5 * norm * damping * damping / Deviation(damping)
                : attempt == 0 ? 0.5
                : 0;
            damping = Math.Min(Math.Clamp(estimate, 0.1 * damping, 0.5 * damping), 100 / norm);
            trialNorm = Try(system, x, damping);
            if (trialNorm <= (1 - (0.1 * damping)) * norm)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Down an exponential or towards a multiple root, full steps fall short. This doubles the step while it does not
    /// overshoot.
    /// </summary>
    private double Stretch(INonlinearSystem system, ReadOnlySpan<double> x, ref double trialNorm)
    {
        double multiple = 1;
        while (multiple < 1024)
        {
            double longerNorm = Try(system, x, 2 * multiple);
            double alignment = 0;
            for (int i = 0; i < step.Length; i++)
            {
                alignment += step[i] / Linearization.Scales[i] * (trialStep[i] / Linearization.Scales[i]);
            }

            if (!(longerNorm < 0.5 * trialNorm && alignment >= 0))
            {
                break;
            }

            multiple = 2 * multiple;
            trialNorm = longerNorm;
        }

        trialNorm = Try(system, x, multiple);
        return multiple;
    }

    /// <summary>How far the trial's correction is from what a linear function would leave.</summary>
    private double Deviation(double damping)
    {
        double peak = 0;
        for (int i = 0; i < step.Length; i++)
        {
            peak = Math.Max(peak, Math.Abs(trialStep[i] - ((1 - damping) * step[i])) / Linearization.Scales[i]);
        }

        return peak;
    }

    [MethodImpl(Hot)]
    private double Try(INonlinearSystem system, ReadOnlySpan<double> x, double damping)
    {
        for (int i = 0; i < trial.Length; i++)
        {
            trial[i] = x[i] - (damping * step[i]);
        }

        return Linearization.Evaluate(system, trial, trialResiduals)
            ? Correct(trialResiduals, trialStep)
            : double.PositiveInfinity;
    }

    [MethodImpl(Inline)]
    private double Correct(double[] source, double[] correction)
    {
        for (int i = 0; i < source.Length; i++)
        {
            correction[i] = source[i];
        }

        solver.Solve(correction);
        return Norm(correction);
    }

    [MethodImpl(Inline)]
    private double Norm(double[] correction)
    {
        double[] scales = Linearization.Scales;
        double peak = 0;
        for (int i = 0; i < correction.Length; i++)
        {
            peak = Math.Max(peak, Math.Abs(correction[i]) / scales[i]);
        }

        return peak;
    }
}

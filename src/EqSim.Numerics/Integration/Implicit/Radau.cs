using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Radau IIA of order 5 (Hairer and Wanner, Solving Ordinary Differential Equations II, IV.8). Their error estimate is
/// blind to stiff states that follow a slow input, so the defect inside the step is tested too, and the dense output
/// meets the tolerance.
/// </summary>
internal sealed unsafe class Radau : ImplicitIntegrator
{
    private const double Root6 = 2.449489742783178;
    private const double Node1 = (4 - Root6) / 10;
    private const double Node2 = (4 + Root6) / 10;

    // The eigenvalues of the inverse of the method's matrix.
    private const double RealEigenvalue = 3.637834252744496;
    private const double ComplexReal = 2.6810828736277523;
    private const double ComplexImaginary = -3.050430199247411;

    /// <summary>
    /// Where the defect is sampled, and the factor that makes it agree with the defect at the start when nothing is
    /// stiff.
    /// </summary>
    private const double Probe = 0.4;
    private const double ProbeFactor = Node1 * Node2 / ((Probe - Node1) * (Node2 - Probe) * (1 - Probe));

    private const int MostIterations = 7;
    private const int OldestJacobian = 20;
    private const double NewtonTolerance = 0.02;
    private const double GreatestGrowth = 8;

    private RadauSystems systems = null!;

    // Three vectors each: the stages less the state, their slopes, and the powers of the last accepted and of the
    // candidate polynomial.
    private double* stages;
    private double* slopes;
    private double* polynomial;
    private double* candidate;
    private double* slope;

    private double factoredStep;
    private double previousStep;
    private double previousError;
    private double contraction;
    private double remainderFactor;
    private int jacobianAge;
    private bool wantsJacobian;
    private bool wasRejected;

    /// <summary>Whether the Jacobian was taken where an iteration diverged, and not at the start of the step.</summary>
    private bool isJacobianAhead;

    public override double FactoredShift => RealEigenvalue / factoredStep;

    protected override int StartingOrder => 4;

    protected override double* Slope => slope;

    protected override double* LastError => slopes;

    protected override double Reach => 1;

    protected override void Allocate()
    {
        base.Allocate();
        stages = Path.Memory.Take(3);
        slopes = Path.Memory.Take(3);
        polynomial = Path.Memory.Take(3);
        candidate = Path.Memory.Take(3);
        slope = Path.Memory.Take();
    }

    protected override void Analyse()
    {
        base.Analyse();
        systems = RadauSystems.For(Jacobian, Path);
    }

    protected override void TransferVectors(StateArchive archive)
    {
        base.TransferVectors(archive);
        Path.Memory.Transfer(archive, stages, 3);
        Path.Memory.Transfer(archive, slopes, 3);
        Path.Memory.Transfer(archive, polynomial, 3);
        Path.Memory.Transfer(archive, candidate, 3);
        Path.Memory.Transfer(archive, slope);
    }

    protected override void TransferAnalysis(StateArchive archive)
    {
        base.TransferAnalysis(archive);
        systems.Transfer(archive);
    }

    protected override void Start()
    {
        previousStep = 0;
        remainderFactor = 1;
        wantsJacobian = true;
        wasRejected = false;
    }

    [MethodImpl(Hot)]
    protected override Verdict Attempt(double step, double end)
    {
        Trajectory path = Path;
        bool followsRejection = wasRejected;
        wasRejected = true;
        if (wantsJacobian || (followsRejection && jacobianAge > 0))
        {
            Jacobian.Update(path.Time, path.State, slope);
            wantsJacobian = false;
            isJacobianAhead = false;
            jacobianAge = 0;
            factoredStep = 0;
        }

        if (!TryFactor(step))
        {
            StepSize = step / 2;
            return Verdict.Rejected;
        }

        if (!Growth.Allows(step, this, slope))
        {
            StepSize = Growth.LongestStep;
            return Verdict.Rejected;
        }

        // Far beyond the last step, or after deep cuts, its polynomial is a worse guess than none.
        Predict(
            step,
            extrapolates: previousStep > 0 && step < 2 * GreatestGrowth * previousStep && step > 0.05 * previousStep
        );
        Verdict verdict = Iterate(step, end, out int iterations);
        if (verdict != Verdict.Accepted)
        {
            PrepareRetry(verdict, step, end, followsRejection);
            return verdict;
        }

        double error = Error(step);
        if (!double.IsFinite(error))
        {
            return Verdict.Undefined;
        }

        error = double.MaxNative(error, 1e-10);
        double growth =
            0.9 * ((2 * MostIterations) + 1) / ((2 * MostIterations) + iterations) / Math.Sqrt(Math.Sqrt(error));
        if (error > 1 && !Forces(step))
        {
            // While a fast transient is stepped over, the error does not fall with the step.
            StepSize = step * (followsRejection && previousStep == 0 ? 0.1 : Math.Max(growth, 0.1));
            return Verdict.Rejected;
        }

        if (!path.Evaluate(end, path.Other, slopes))
        {
            return Verdict.Undefined;
        }

        if (!IsStiffnessReal(step, end, slopes, EndDefect(step), RealEigenvalue / step))
        {
            StepSize = step / 3;
            remainderFactor = 1;
            wantsJacobian = Jacobian.ReverseDifferences() || isJacobianAhead;
            return Verdict.Rejected;
        }

        Accept(step, error, Math.Min(growth, followsRejection ? 1 : GreatestGrowth));
        return Verdict.Accepted;
    }

    /// <summary>
    /// Factors the systems again, unless the last factors serve this step. False if they are singular.
    /// </summary>
    [MethodImpl(Inline)]
    private bool TryFactor(double step)
    {
        if (Math.Abs(step - factoredStep) < 1e-6 * step)
        {
            return true;
        }

        factoredStep = systems.Factor(RealEigenvalue / step, ComplexReal / step, ComplexImaginary / step) ? step : 0;
        return factoredStep != 0;
    }

    /// <summary>Chooses the step and the Jacobian for the attempt after an iteration that has failed.</summary>
    [MethodImpl(Inline)]
    private void PrepareRetry(Verdict verdict, double step, double end, bool followsRejection)
    {
        remainderFactor = 1;
        if (verdict == Verdict.Rejected && contraction > Divergence && jacobianAge == 0 && !isJacobianAhead)
        {
            Jacobian.Update(end, Path.Other, null);
            isJacobianAhead = true;
            factoredStep = 0;
            StepSize = 0.9 * step;
            return;
        }

        wantsJacobian = isJacobianAhead || (jacobianAge == 0 && followsRejection && Jacobian.ReverseDifferences());
        double cut =
            jacobianAge > 0 ? 0.7
            : followsRejection ? 0.25
            : 0.4;
        StepSize = step * cut;
    }

    [MethodImpl(Hot)]
    protected override void InterpolateInside(double time, double* state)
    {
        nint length = Path.Length;
        double* start = Path.Other;
        Vector512<double> s = Simd.Splat((time - Path.PreviousTime) / previousStep);
        for (nint i = 0; i < length; i += Lanes)
        {
            (Simd.Load(start + i) + Cubic(polynomial + i, length, s)).Store(state + i);
        }
    }

    public override void Solve(double* rightSide) => systems.SolveReal(rightSide);

    public override void TransferMethod(StateArchive archive)
    {
        base.TransferMethod(archive);
        archive.Value(ref factoredStep);
        archive.Value(ref previousStep);
        archive.Value(ref previousError);
        archive.Value(ref contraction);
        archive.Value(ref remainderFactor);
        archive.Value(ref jacobianAge);
        archive.Value(ref wantsJacobian);
        archive.Value(ref wasRejected);
        archive.Value(ref isJacobianAhead);
    }

    [MethodImpl(Inline)]
    private static Vector512<double> Cubic(double* powers, nint length, Vector512<double> s) =>
        s * Simd.Fma(s, Simd.Fma(s, Simd.Load(powers + (2 * length)), Simd.Load(powers + length)), Simd.Load(powers));

    [MethodImpl(Inline)]
    private static Vector512<double> Mix(
        double p,
        Vector512<double> a,
        double q,
        Vector512<double> b,
        double r,
        Vector512<double> c
    ) => Simd.Fma(Simd.Splat(r), c, Simd.Fma(Simd.Splat(q), b, a * p));

    /// <summary>Into the basis in which the method's matrix falls into a real and a complex part.</summary>
    [MethodImpl(Inline)]
    private static void Transform(
        double* source,
        nint length,
        out Vector512<double> first,
        out Vector512<double> second,
        out Vector512<double> third
    )
    {
        Vector512<double> a = Simd.Load(source);
        Vector512<double> b = Simd.Load(source + length);
        Vector512<double> c = Simd.Load(source + (2 * length));
        first = Mix(4.178718591551904, a, 0.32768282076106237, b, 0.5233764454994495, c);
        second = Mix(-4.178718591551904, a, -0.32768282076106237, b, 0.47662355450055044, c);
        third = Mix(0.5028726349457868, a, -2.571926949855605, b, 0.5960392048282249, c);
    }

    [MethodImpl(Inline)]
    private double* EndDefect(double step)
    {
        nint length = Path.Length;
        double* defect = slopes + length;
        double* q = candidate;
        for (nint i = 0; i < length; i += Lanes)
        {
            Vector512<double> tangent = Mix(
                1,
                Simd.Load(q + i),
                2,
                Simd.Load(q + length + i),
                3,
                Simd.Load(q + (2 * length) + i)
            );
            (Simd.Load(slopes + i) - (tangent * (1 / step))).Store(defect + i);
        }

        return defect;
    }

    [MethodImpl(Hot)]
    private void Accept(double step, double error, double growth)
    {
        Simd.Copy(slope, slopes, Path.Length);
        Growth.Note(step);
        StepError = error;
        double* older = polynomial;
        polynomial = candidate;
        candidate = older;
        if (previousStep > 0)
        {
            // Gustafsson's predictive controller sees a rising error coming.
            growth *= Math.Min(1, step / previousStep * Math.Sqrt(Math.Sqrt(previousError / error)));
        }

        // The dearer a new matrix is, the slower the iteration may get first.
        double matrixWork = Jacobian.UpdateWork + systems.FactorWork;
        wantsJacobian = ++jacobianAge >= OldestJacobian || contraction > Math.Min(0.1, 2e-4 * matrixWork);
        bool keepsStep = !wantsJacobian && growth >= 0.95 && growth <= (systems.FactorWork > 4 ? 1.3 : 1.05);
        StepSize = keepsStep ? step : step * Math.Max(growth, 0.2);
        previousStep = step;
        previousError = Math.Max(error, 1e-2);
        wasRejected = false;
    }

    [MethodImpl(Hot)]
    private void Predict(double step, bool extrapolates)
    {
        nint length = Path.Length;
        if (!extrapolates)
        {
            new Span<double>(stages, 3 * (int)length).Clear();
            return;
        }

        double ratio = step / previousStep;
        for (nint i = 0; i < length; i += Lanes)
        {
            Vector512<double> reached = Cubic(polynomial + i, length, Vector512<double>.One);
            (Cubic(polynomial + i, length, Simd.Splat(1 + (Node1 * ratio))) - reached).Store(stages + i);
            (Cubic(polynomial + i, length, Simd.Splat(1 + (Node2 * ratio))) - reached).Store(stages + length + i);
            (Cubic(polynomial + i, length, Simd.Splat(1 + ratio)) - reached).Store(stages + (2 * length) + i);
        }
    }

    [MethodImpl(Hot)]
    private Verdict Iterate(double step, double end, out int iterations)
    {
        Trajectory path = Path;
        nint length = path.Length;
        double* state = path.State;
        double* point = path.Other;
        double previousNorm = 0;
        double rounding = RoundingLevel;
        contraction = 0;

        // What is remembered of the speed of convergence fades, so that it is measured again every few steps.
        remainderFactor = Math.Max(4 * remainderFactor, 1e-4);
        for (iterations = 1; iterations <= MostIterations; iterations++)
        {
            for (nint stage = 0; stage < 3; stage++)
            {
                for (nint i = 0; i < length; i += Lanes)
                {
                    (Simd.Load(state + i) + Simd.Load(stages + (stage * length) + i)).Store(point + i);
                }

                if (
                    !path.Evaluate(
                        stage == 2 ? end : path.Time + ((stage == 0 ? Node1 : Node2) * step),
                        point,
                        slopes + (stage * length)
                    )
                )
                {
                    return Verdict.Undefined;
                }
            }

            double norm = Correct(step);
            if (iterations > 1)
            {
                contraction = norm / previousNorm;
                remainderFactor = contraction < 0.99 ? contraction / (1 - contraction) : 100;
            }

            if (norm <= rounding || remainderFactor * norm <= NewtonTolerance)
            {
                contraction = norm <= rounding ? 0 : contraction;
                return Verdict.Accepted;
            }

            double atBest = remainderFactor * norm;
            for (int later = iterations; later < MostIterations; later++)
            {
                atBest *= contraction;
            }

            if (!(contraction < 0.99 && atBest <= NewtonTolerance))
            {
                break;
            }

            previousNorm = norm;
        }

        path.WorstState = path.Worst(slopes);
        return Verdict.Rejected;
    }

    /// <summary>One Newton correction of the stages. It overwrites their slopes, and gives its norm.</summary>
    [MethodImpl(Hot)]
    private double Correct(double step)
    {
        nint length = Path.Length;
        double* first = slopes;
        double* second = first + length;
        double* third = second + length;
        double* weights = Path.Weights;
        double* z = stages;
        double rate = 1 / step;
        double gamma = RealEigenvalue * rate;
        double alpha = ComplexReal * rate;
        double beta = ComplexImaginary * rate;
        for (nint i = 0; i < length; i += Lanes)
        {
            Transform(z + i, length, out Vector512<double> w1, out Vector512<double> w2, out Vector512<double> w3);
            Transform(first + i, length, out Vector512<double> f1, out Vector512<double> f2, out Vector512<double> f3);
            (f1 - (w1 * gamma)).Store(first + i);
            (f2 - ((w2 * alpha) - (w3 * beta))).Store(second + i);
            (f3 - ((w3 * alpha) + (w2 * beta))).Store(third + i);
        }

        systems.SolveReal(first);
        systems.SolveComplex(second, third);
        Vector512<double> peak = default;
        for (nint i = 0; i < length; i += Lanes)
        {
            Vector512<double> a = Simd.Load(first + i);
            Vector512<double> b = Simd.Load(second + i);
            Vector512<double> c = Simd.Load(third + i);
            Vector512<double> d1 = Mix(0.09443876248897524, a, -0.1412552950209542, b, 0.03002919410514742, c);
            Vector512<double> d2 = Mix(0.2502131229653333, a, 0.20412935229379994, b, -0.3829421127572619, c);
            Vector512<double> d3 = a + b;
            (Simd.Load(z + i) + d1).Store(z + i);
            (Simd.Load(z + length + i) + d2).Store(z + length + i);
            (Simd.Load(z + (2 * length) + i) + d3).Store(z + (2 * length) + i);
            peak = Simd.Peak(peak, Simd.Peak(Simd.Peak(Vector512.Abs(d1), d2), d3) * Simd.Load(weights + i));
        }

        return Simd.Largest(peak);
    }

    /// <summary>
    /// Makes the candidate state and polynomial, and filters its defects through the iteration matrix. NaN means
    /// undefined.
    /// </summary>
    [MethodImpl(Hot)]
    private double Error(double step)
    {
        Trajectory path = Path;
        nint length = path.Length;
        double* atStart = slopes;
        double* inside = slopes + length;
        double* point = path.Scratch;
        double* state = path.State;
        double* q = candidate;
        double rate = 1 / step;
        for (nint i = 0; i < length; i += Lanes)
        {
            Vector512<double> a = Simd.Load(stages + i);
            Vector512<double> b = Simd.Load(stages + length + i);
            Vector512<double> c = Simd.Load(stages + (2 * length) + i);
            Vector512<double> linear = Mix((13 + (7 * Root6)) / 3, a, (13 - (7 * Root6)) / 3, b, 1.0 / 3, c);
            linear.Store(q + i);
            Mix((-23 - (22 * Root6)) / 3, a, (-23 + (22 * Root6)) / 3, b, -8.0 / 3, c).Store(q + length + i);
            Mix((10.0 / 3) + (5 * Root6), a, (10.0 / 3) - (5 * Root6), b, 10.0 / 3, c).Store(q + (2 * length) + i);
            (Simd.Load(state + i) + c).Store(path.Other + i);
            (Simd.Load(state + i) + Cubic(q + i, length, Simd.Splat(Probe))).Store(point + i);
            (Simd.Load(slope + i) - (linear * rate)).Store(atStart + i);
        }

        systems.SolveReal(atStart);
        double error = path.Norm(atStart);
        if (error <= 1)
        {
            if (!path.Evaluate(path.Time + (Probe * step), point, inside))
            {
                return double.NaN;
            }

            for (nint i = 0; i < length; i += Lanes)
            {
                Vector512<double> tangent = Mix(
                    1,
                    Simd.Load(q + i),
                    2 * Probe,
                    Simd.Load(q + length + i),
                    3 * Probe * Probe,
                    Simd.Load(q + (2 * length) + i)
                );
                (Simd.Load(inside + i) - (tangent * rate)).Store(inside + i);
            }

            systems.SolveReal(inside);
            error = Math.Max(error, ProbeFactor * path.Norm(inside));
        }

        if (error > 1)
        {
            path.WorstState = path.Worst(atStart);
        }

        return error;
    }
}

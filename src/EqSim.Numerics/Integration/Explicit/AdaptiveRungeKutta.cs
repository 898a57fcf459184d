using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>An embedded explicit pair with proportional-integral control of the step (Gustafsson, 1991).</summary>
internal sealed unsafe class AdaptiveRungeKutta(Tableau tableau) : AdaptiveIntegrator
{
    private const double Safety = 0.85;
    private const double GreatestGrowth = 8;
    private const double GreatestCut = 0.1;

    private RungeKuttaStages stages = null!;
    private double previousLogError;
    private bool wasRejected;

    protected override int StartingOrder => tableau.Order;

    protected override double* Slope => stages.Slope(0);

    protected override double* LastError => Path.Scratch;

    /// <summary>
    /// The last step as a fraction of the longest stable one. The last two stages share their time,
    /// so their difference quotient estimates the dominant eigenvalue (Hairer and Wanner, IV.2).
    /// </summary>
    [MethodImpl(Hot)]
    public double Stiffness()
    {
        Trajectory path = Path;
        double apart = Path.Loops.Distance(path.State, stages.StagePoint, path.Weights, path.Length);
        double response = Path.Loops.Distance(
            stages.Slope(tableau.Stages),
            stages.Slope(tableau.Stages - 1),
            path.Weights,
            path.Length
        );
        return apart > 0 ? (path.Time - path.PreviousTime) * response / (apart * tableau.StabilityLimit) : 0;
    }

    public override void TransferMethod(StateArchive archive)
    {
        base.TransferMethod(archive);
        archive.Value(ref previousLogError);
        archive.Value(ref wasRejected);
    }

    protected override void Allocate() => stages = new RungeKuttaStages(tableau, Path);

    protected override void TransferVectors(StateArchive archive) => stages.Transfer(archive);

    protected override void Start()
    {
        stages.Start();
        previousLogError = 0;
        wasRejected = false;
    }

    [MethodImpl(Hot)]
    protected override Verdict Attempt(double step, double end)
    {
        bool followsRejection = wasRejected;
        bool errorNeedsEnd = tableau.Error.Length > tableau.Stages;
        wasRejected = true;
        if (!stages.Advance(step, end) || (errorNeedsEnd && !stages.EvaluateEnd(end)))
        {
            return Verdict.Undefined;
        }

        Path.Scales.WeighRising(Path.Other);
        double error = Error(step);
        double logError = Math.Log(double.MaxNative(error, 1e-20));
        if (!(error <= 1))
        {
            StepSize =
                step
                * (
                    double.IsFinite(error)
                        ? Math.Max(GreatestCut, Safety * Math.Exp(-logError / tableau.Order))
                        : GreatestCut
                );
            if (StepSize <= Path.MinStep)
            {
                Path.WorstState = Path.Worst(Path.Scratch);
            }

            return Verdict.Rejected;
        }

        if (!errorNeedsEnd && !stages.EvaluateEnd(end))
        {
            return Verdict.Undefined;
        }

        if (
            tableau.CoarseError is null
            && Path.Loops.Over(
                Path.Length,
                new Spike(Path.State, Path.Other, Path.Weights, stages.Slope(0), stages.Slope(tableau.Stages), step)
            ) > 1
        )
        {
            StepSize = step / 4;
            return Verdict.Rejected;
        }

        double growth = Safety * Math.Exp(((0.2 * previousLogError) - (0.85 * logError)) / tableau.Order);
        StepSize = step * Math.Min(growth, followsRejection ? 1 : GreatestGrowth);
        previousLogError = Math.Max(logError, -9);
        wasRejected = false;
        stages.Accept();
        StepError = error;
        return Verdict.Accepted;
    }

    protected override void InterpolateInside(double time, double* state) => stages.Interpolate(time, state);

    [MethodImpl(Hot)]
    private double Error(double step)
    {
        double coarse = 0;
        if (tableau.CoarseError is { } weights)
        {
            stages.Sum(Path.Scratch, null, weights, step);
            coarse = Path.Norm(Path.Scratch);
        }

        stages.Sum(Path.Scratch, null, tableau.Error, step);
        double fine = Path.Norm(Path.Scratch);
        return coarse == 0 || fine == 0 ? fine : fine / Math.Sqrt(1 + (0.01 * (coarse / fine) * (coarse / fine)));
    }

    /// <summary>
    /// How far a state moved beyond what the slopes at the two ends can explain. A lone stage that lands past a steep
    /// kink weighs up to a hundred times more in the solution than in the error estimate of the 5(4) pair.
    /// </summary>
    private readonly struct Spike(
        double* before,
        double* after,
        double* weights,
        double* firstSlope,
        double* lastSlope,
        double step
    ) : IVectorLoop
    {
        [MethodImpl(Inline)]
        public double Run(int start, int count)
        {
            Vector512<double> peak = default;
            for (nint i = start; i < start + count; i += Lanes)
            {
                Vector512<double> explained =
                    Simd.Peak(Vector512.Abs(Simd.Load(firstSlope + i)), Simd.Load(lastSlope + i)) * (3 * step);
                peak = Vector512.MaxNative(
                    (Vector512.Abs(Simd.Load(after + i) - Simd.Load(before + i)) - explained) * Simd.Load(weights + i),
                    peak
                );
            }

            return Simd.Largest(peak);
        }
    }
}

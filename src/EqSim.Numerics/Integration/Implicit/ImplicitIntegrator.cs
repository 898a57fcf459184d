using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>A method for stiff systems, which solves for each step by a simplified Newton iteration.</summary>
internal abstract unsafe class ImplicitIntegrator : AdaptiveIntegrator, IShiftedSystem
{
    /// <summary>
    /// Corrections that grow this fast show that the iterate has met stiffness which the Jacobian lacks.
    /// </summary>
    protected const double Divergence = 10;

    /// <summary>
    /// A defect that moves no state by more than this in a step, in the error norm, needs no stiffness to excuse it.
    /// </summary>
    private const double HarmlessDefect = 0.5;

    /// <summary>The product of the step and an eigenvalue.</summary>
    private const double SlowestForcedMode = 1e-3;

    private const double LeastOvershoot = 16;
    private const double GreatestOvershoot = 1e6;

    private double* probe;
    private double* probeSlope;

    [Transient]
    private FastModes? fastModes;

    public OdeJacobian Jacobian { get; private set; } = null!;

    /// <summary>A correction below this, in the error norm, is rounding error.</summary>
    protected double RoundingLevel => 20 * Epsilon / Path.Tolerance;

    public abstract double FactoredShift { get; }

    protected GrowthLimit Growth { get; private set; } = null!;

    /// <summary>The product of step and eigenvalue up to which the method follows a growing mode well.</summary>
    protected abstract double Reach { get; }

    /// <summary>Ordering a pattern and laying out its factors takes about this long.</summary>
    protected override double AnalysisWork => 500;

    protected override double LongestStep => Math.Min(Path.MaxStep, Growth.LongestStep);

    /// <summary>Solves with the real matrix σI - J that was last factored.</summary>
    public abstract void Solve(double* rightSide);

    /// <summary>A stiff state gives way at once, and moves far less than the step times the change.</summary>
    public override void Respond(double* change)
    {
        Solve(change);
        Simd.Scale(change, FactoredShift * (Path.Time - Path.PreviousTime), change, Path.Length);
    }

    public override void Sharpen(double time, Span<double> state)
    {
        if (!Path.IsHeld && time > Path.PreviousTime && time < Path.Time)
        {
            fastModes?.Settle(this, time, state);
        }
    }

    protected override void Allocate()
    {
        fastModes = Path.Size <= FastModes.LargestSystem ? new FastModes(Path) : null;
        probe = Path.Memory.Take();
        probeSlope = Path.Memory.Take();
    }

    protected override void Analyse()
    {
        Jacobian = OdeJacobian.Of(Path);
        Growth = new GrowthLimit(Path, Jacobian, Reach, Jacobian is ExtendedJacobian ? Growth : null);
    }

    protected override void TransferVectors(StateArchive archive)
    {
        Path.Memory.Transfer(archive, probe);
        Path.Memory.Transfer(archive, probeSlope);
    }

    protected override void TransferAnalysis(StateArchive archive)
    {
        Jacobian.Transfer(archive);
        Growth.Transfer(archive);
    }

    /// <summary>
    /// Whether a step that cannot shrink passes whatever its error. That takes a mode which is about as fast, and which
    /// the method damps. Without one the error is that of a pole, which no step may cross.
    /// </summary>
    protected bool Forces(double step) => MayForce && step * Jacobian.SpectralRadius() > SlowestForcedMode;

    /// <summary>
    /// When a diode blocks or a contact opens within a step, the old Jacobian is far too stiff. It shrinks corrections
    /// and error estimates alike, and any state would pass. So a large defect at the end of a step is believed to be a
    /// small error only if overshooting the correction that it calls for really does change it.
    /// </summary>
    /// <param name="step">The length of the step.</param>
    /// <param name="end">Its end, where the candidate state is.</param>
    /// <param name="slope">The derivatives there.</param>
    /// <param name="defect">The derivatives less the slope of the method's polynomial.</param>
    /// <param name="shift">The σ of the matrix.</param>
    [MethodImpl(Hot)]
    protected bool IsStiffnessReal(double step, double end, double* slope, double* defect, double shift)
    {
        Trajectory path = Path;
        if (step * path.Norm(defect) <= HarmlessDefect || Forces(step))
        {
            return true;
        }

        double* state = path.Other;
        double* weights = path.Weights;
        Simd.Copy(probe, defect, path.Length);
        Solve(probe);

        // Tiny corrections are magnified further, to stand clear of rounding and of the noise of algebraic loops.
        double multiple = Math.Clamp(0.1 / path.Norm(probe), LeastOvershoot, GreatestOvershoot);
        for (nint i = 0; i < path.Length; i += Lanes)
        {
            Simd.Fma(Simd.Splat(multiple), Simd.Load(probe + i), Simd.Load(state + i)).Store(path.Scratch + i);
        }

        if (!path.Evaluate(end, path.Scratch, probeSlope))
        {
            return true;
        }

        for (nint i = 0; i < path.Length; i += Lanes)
        {
            Vector512<double> size = Vector512.Abs(Simd.Load(defect + i));
            Vector512<double> response =
                Simd.Load(probeSlope + i) - Simd.Load(slope + i) - (Simd.Load(probe + i) * (multiple * shift));
            Vector512<double> isLarge = Vector512.GreaterThan(
                size * Simd.Load(weights + i) * step,
                Simd.Splat(HarmlessDefect)
            );
            if ((isLarge & Vector512.LessThan(Vector512.Abs(response), size)).ExtractMostSignificantBits() != 0)
            {
                return false;
            }
        }

        return true;
    }
}

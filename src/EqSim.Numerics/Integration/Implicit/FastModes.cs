using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Takes the errors of the dense output out of the modes that are much faster than the step. They are within the
/// tolerance, but what follows from such a mode magnifies them: the flow through an open door hangs on the eighth digit
/// of two pressures. The equations themselves tell where those modes are, since they must give the solution's slope.
/// </summary>
[Transient]
internal sealed unsafe class FastModes(Trajectory path)
{
    /// <summary>A larger system is not worth an evaluation and two solutions for each row.</summary>
    public const int LargestSystem = 1000;

    private const int MostCorrections = 6;

    // In tolerances. A larger correction than the second is no error of the step, but one of its Jacobian.
    private const double SmallestCorrection = 1e-4;
    private const double LargestCorrection = 2;

    /// <summary>
    /// The rate of a fast mode, over the shift of the step's matrix. A slower one would take up the error of the slope.
    /// </summary>
    private const double SlowestRate = 2;

    /// <summary>The share of the step over which the slope of the dense output is taken.</summary>
    private const double SlopeSpan = 1e-4;

    private readonly double* point = path.Memory.Take();
    private readonly double* slope = path.Memory.Take();
    private readonly double* correction = path.Memory.Take();
    private readonly double* dense = path.Memory.Take();
    private readonly double* defect = path.Memory.Take();
    private readonly double* denseDefect = path.Memory.Take();
    private readonly double* before = path.Memory.Take();
    private readonly double* slowPart = path.Memory.Take();

    /// <param name="state">The dense output at that time, which is improved.</param>
    public void Settle(ImplicitIntegrator method, double time, Span<double> state)
    {
        double span = SlopeSpan * (path.Time - path.PreviousTime);
        double early = Math.Max(time - span, path.PreviousTime);
        double late = Math.Min(time + span, path.Time);
        if (!(late > early))
        {
            return;
        }

        method.Interpolate(early, new Span<double>(point, path.Size));
        method.Interpolate(late, new Span<double>(slope, path.Size));
        Simd.Subtract(slope, 1, point, path.Size);
        Simd.Scale(slope, 1 / (late - early), slope, path.Length);
        state.CopyTo(new Span<double>(point, path.Size));

        // The rows that are asked for must not sway the choice of a method.
        double work = path.Work;
        double size = Correction(method, time);
        Simd.Copy(dense, point, path.Length);
        Simd.Copy(denseDefect, defect, path.Length);
        double least = size;
        double multiple = 1;
        for (int round = 0; round < MostCorrections && size is > SmallestCorrection and < LargestCorrection; round++)
        {
            Simd.Copy(before, correction, path.Length);
            Simd.Subtract(point, -multiple, correction, path.Size);
            path.Scales.KeepSigns(point);
            size = Correction(method, time);
            multiple = Math.Min(multiple * SecantGain(), LargestCorrection / size);
            if (size < least && HasMovedFastMode(method.FactoredShift))
            {
                least = size;
                path.CopyOut(point, state);
            }
        }

        path.Work = work;
    }

    // The step's Jacobian may hold a stiffness that has faded since, so the response of the equations is what counts.
    private bool HasMovedFastMode(double shift)
    {
        double* move = slowPart;
        Simd.Copy(move, point, path.Length);
        Simd.Subtract(move, 1, dense, path.Size);
        int farthest = path.Worst(move);
        double response = Math.Abs(defect[farthest] - denseDefect[farthest]);
        return path.Norm(move) < LargestCorrection && response > SlowestRate * shift * Math.Abs(move[farthest]);
    }

    // Beside the cusp of a square root, the step's Jacobian is far too steep or too flat. This tells by how much.
    private double SecantGain()
    {
        double along = 0;
        double length = 0;
        for (int i = 0; i < path.Size; i++)
        {
            double change = (before[i] - correction[i]) * path.Weights[i];
            along += before[i] * path.Weights[i] * change;
            length += change * change;
        }

        return along > 0 ? along / length : 1;
    }

    // One step of Newton's method on the defect, less what it would do to the slow modes. NaN where undefined.
    private double Correction(ImplicitIntegrator method, double time)
    {
        if (!path.TryEvaluate(time, point, defect))
        {
            return double.NaN;
        }

        Simd.Subtract(defect, 1, slope, path.Size);
        Simd.Copy(correction, defect, path.Length);
        method.Solve(correction);
        Simd.Copy(slowPart, correction, path.Length);
        method.Solve(slowPart);
        Simd.Subtract(correction, method.FactoredShift, slowPart, path.Size);
        return path.Norm(correction);
    }
}

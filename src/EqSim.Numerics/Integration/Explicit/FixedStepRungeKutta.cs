using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Steps along the grid start + k step. A limit or a restart between two grid points splits that step alone.
/// </summary>
internal sealed unsafe class FixedStepRungeKutta(Tableau tableau) : IIntegrator, IStateful
{
    private Trajectory path = null!;
    private RungeKuttaStages stages = null!;
    private double stepSize;
    private double origin = double.NaN;
    private bool hasSlope;

    public double Time => path.Time;

    public ReadOnlySpan<double> State => path.StateSpan;

    public int WorstState => path.WorstState;

    public void Initialize(IOdeSystem system, IntegratorSettings settings)
    {
        if (!(settings.FixedStep > 0 && double.IsFinite(settings.FixedStep)))
        {
            throw new ArgumentOutOfRangeException(nameof(settings), "A fixed step must be positive and finite.");
        }

        path = new Trajectory(system, settings);
        stages = new RungeKuttaStages(tableau, path);
        stepSize = settings.FixedStep;
    }

    public bool TryChangeSystem(IOdeSystem system)
    {
        VectorArena before = path.Memory;
        path.ChangeSystem(system);
        stages = path.Memory == before ? stages : new RungeKuttaStages(tableau, path);
        return true;
    }

    public void Restart(double time, ReadOnlySpan<double> state)
    {
        origin = double.IsNaN(origin) ? time : origin;
        path.Reset(time, state);
        hasSlope = false;
    }

    [MethodImpl(Hot)]
    public StepOutcome Step(double limit)
    {
        // A grid point that differs from the time or the limit only by rounding is the same point.
        double time = path.Time;
        double slack = Math.Max(1e-9 * stepSize, path.MinStep);
        double end = origin + ((Math.Floor((time + slack - origin) / stepSize) + 1) * stepSize);
        end = end >= limit - slack ? limit : end;
        if (!(end > time) && limit > time)
        {
            return StepOutcome.StepTooSmall;
        }

        if (path.Size == 0 || end <= time)
        {
            path.Hold(end);
            return StepOutcome.Done;
        }

        if (!hasSlope)
        {
            stages.Start();
            hasSlope = path.Evaluate(time, path.State, stages.Slope(0));
        }

        if (!hasSlope || !stages.Advance(end - time, end) || !stages.EvaluateEnd(end))
        {
            path.Hold(time);
            return StepOutcome.DerivativesFailed;
        }

        stages.Accept();
        path.Advance(end);
        return StepOutcome.Done;
    }

    public void Interpolate(double time, Span<double> state)
    {
        if (!path.TryCopyEnd(time, state))
        {
            stages.Interpolate(time, path.Scratch);
            path.CopyOut(path.Scratch, state);
        }
    }

    public void Transfer(StateArchive archive)
    {
        VectorArena before = path.Memory;
        path.Transfer(archive);
        stages = path.Memory == before ? stages : new RungeKuttaStages(tableau, path);
        stages.Transfer(archive);
        archive.Value(ref origin);
        archive.Value(ref hasSlope);
    }
}

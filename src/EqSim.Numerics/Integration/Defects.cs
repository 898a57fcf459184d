using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Turns a change of the derivatives into the change of the states that it makes over a step of the method.
/// </summary>
internal unsafe interface IStepResponse
{
    void Respond(double* change);
}

/// <summary>Asks the equations about the last step at points that the method itself has not tried.</summary>
internal sealed unsafe class Defects(Trajectory path) : IStateful
{
    // In tolerances for each longest step, because what is overlooked tends to one side and adds up over a run.
    private const double LargestOversight = 0.1;

    /// <summary>
    /// Sharp stretches that go on would exceed that, so a step is given up when they have used this share.
    /// </summary>
    private const double EarlyShare = 0.1;

    /// <summary>In shortest steps. Taking less again would get nowhere.</summary>
    private const double ShortestStretch = 16;

    /// <summary>The dense output of a sound step has a defect of many times its error estimate.</summary>
    private const double DefectPerError = 20;

    /// <summary>
    /// The stages of a step tell nothing reliable about what is sharper than this share of it, so its error estimate
    /// then excuses nothing.
    /// </summary>
    private const double LeastSampled = 0.3;

    /// <summary>
    /// Where it has sampled a sharp stretch, the defect of a state may be this share of its change. A large state's
    /// tolerance can be more than all of that.
    /// </summary>
    private const double LargestShareOfChange = 1e-3;

    /// <summary>In tolerances. The errors at corners add up too.</summary>
    private const double LargestStumble = 0.01;

    /// <summary>
    /// The share of the step over which the derivatives' slopes are taken on the two sides of a corner.
    /// </summary>
    private const double CornerSpan = 1e-5;

    /// <summary>The share of the step over which the slope of the dense output is taken.</summary>
    private const double SlopeSpan = 1e-4;

    /// <summary>In tolerances: what the iterations of a step may leave in the states that feed a small one.</summary>
    private const double InheritedError = 0.01;

    /// <summary>
    /// The disturbances are smaller by this factor, and their effect is magnified. Rounding noise, which does not
    /// shrink with them, then gets room.
    /// </summary>
    private const double Magnification = 1e3;

    private readonly double* point = path.Memory.Take();
    private readonly double* defect = path.Memory.Take();
    private readonly double* other = path.Memory.Take();
    private readonly double* spare = path.Memory.Take();
    private double overlooked;
    private double overlookedWhereSharp;
    private long judgedStep;
    private uint draws;

    /// <inheritdoc cref="IIntegrator.Overlooks"/>
    public bool Overlooks(AdaptiveIntegrator method, double from, double to, Detail detail)
    {
        double step = path.Time - path.PreviousTime;
        double width = to - from;
        double middle = from + (width / 2);
        double span = Math.Min(SlopeSpan * step, Math.Min(middle - path.PreviousTime, path.Time - middle));
        double early = middle - span;
        double late = middle + span;
        if (width < ShortestStretch * path.MinStep)
        {
            return false;
        }

        if (judgedStep != path.Steps)
        {
            judgedStep = path.Steps;
            overlooked = 0;
            overlookedWhereSharp = 0;
        }

        method.Interpolate(middle, new Span<double>(point, path.Size));
        if (!path.TryEvaluate(middle, point, defect))
        {
            // Either the dense output has strayed, or the step has passed over a failure. A shorter step tells which.
            return true;
        }

        method.Interpolate(early, new Span<double>(point, path.Size));
        method.Interpolate(late, new Span<double>(other, path.Size));
        for (int i = 0; i < path.Size; i++)
        {
            double rounding = 4 * Epsilon * Math.Abs(point[i]) / (late - early);
            double difference = defect[i] - ((other[i] - point[i]) / (late - early));
            defect[i] = Math.Abs(difference) > rounding ? difference : 0;
            other[i] = defect[i];
        }

        // A fast state follows a pulse and falls back, which the error at the end of the step would not show.
        method.Respond(other);
        double passing = 0;
        double unexcused = 0;
        double excusedShare = width < LeastSampled * step ? 0 : LargestShareOfChange;
        for (int i = 0; i < path.Size; i++)
        {
            double effect = Math.Abs(other[i]);
            passing = Math.Max(passing, Math.Min(Math.Abs(defect[i]) * width, effect) * path.Weights[i]);
            unexcused = Math.Max(
                unexcused,
                (effect - (excusedShare * Math.Abs(path.State[i] - path.Other[i]))) * path.Weights[i]
            );
        }

        double allowed = LargestOversight * Math.Min(1, step / path.MaxStep);
        overlooked += path.Norm(other) * width / step;
        double allowedWhereSharp = detail == Detail.Known ? allowed : Math.Max(allowed, LargestStumble);
        overlookedWhereSharp +=
            detail != Detail.None && unexcused > allowedWhereSharp ? unexcused / allowedWhereSharp * width / step : 0;
        return overlookedWhereSharp > EarlyShare
            || Math.Max(overlooked, passing) > Math.Max(allowed, LargestStumble) + (DefectPerError * method.StepError);
    }

    /// <inheritdoc cref="IIntegrator.StumblesAt"/>
    public bool StumblesAt(AdaptiveIntegrator method, double before, double after)
    {
        double step = path.Time - path.PreviousTime;
        double span = Math.Max(CornerSpan * step, path.MinStep);
        double lead = before - path.PreviousTime;
        double rest = path.Time - after;

        // A jump is weighed by the whole step, and a corner by the shorter side, so that one at an end does not count.
        double cornerWeight = Math.Min(lead, rest) > span ? Math.Min(lead, rest) / span / 10 : 0;
        new Span<double>(other, path.Length).Clear();
        if (
            !TryAdd(method, after, 1 - cornerWeight)
            || !TryAdd(method, before, -1 - cornerWeight)
            || (
                cornerWeight > 0
                && !(TryAdd(method, after + span, cornerWeight) && TryAdd(method, before - span, cornerWeight))
            )
        )
        {
            return false;
        }

        method.Respond(other);
        return path.Norm(other) > LargestStumble;
    }

    /// <summary>
    /// A state that is a difference of large terms cannot be known better than they are. Finds out how far it is thrown
    /// when they change by their rounding and iteration errors, and allows it that. Tells whether it is worth doing
    /// again soon.
    /// </summary>
    public bool AllowForNoise(IStepResponse method, double limit)
    {
        double share = Math.Max(InheritedError * path.Tolerance / Magnification, 8 * Epsilon);
        double shift = Math.Max(
            share * (path.Time - path.PreviousTime),
            Disturbance.TimeShift(path.Time, path.MaxStep)
        );
        shift = path.Time - shift >= path.PreviousTime ? -shift : Math.Min(shift, limit - path.Time);
        draws += (uint)path.Size;
        if (
            !TryDisturbed(share, shift, defect)
            || !TryDisturbed(-share, shift / 2, spare)
            || !path.TryEvaluate(path.Time, path.State, other)
        )
        {
            return false;
        }

        // The lesser of two opposite trials, since one may have crossed a jump. What follows the time smoothly is no
        // noise, however steep.
        for (int i = 0; i < path.Size; i++)
        {
            double first = defect[i] - other[i];
            double second = spare[i] - other[i];
            double unexplainedByTime = first - (2 * second);
            defect[i] = Magnification * double.MinMagnitude(double.MinMagnitude(first, second), unexplainedByTime);
        }

        method.Respond(defect);
        method.Respond(other);
        return path.Scales.Allow(defect) | path.Scales.AllowChatter(other);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref overlooked);
        archive.Value(ref overlookedWhereSharp);
        archive.Value(ref judgedStep);
        archive.Value(ref draws);
        path.Memory.Transfer(archive, point);
        path.Memory.Transfer(archive, defect);
        path.Memory.Transfer(archive, other);
        path.Memory.Transfer(archive, spare);
    }

    private bool TryDisturbed(double share, double timeShift, double* derivatives)
    {
        for (int i = 0; i < path.Size; i++)
        {
            point[i] = path.State[i] * (1 + (share * Disturbance.Draw(draws + (uint)i)));
        }

        return path.TryEvaluate(path.Time + timeShift, point, derivatives);
    }

    private bool TryAdd(AdaptiveIntegrator method, double time, double weight)
    {
        method.Interpolate(time, new Span<double>(point, path.Size));
        bool isDefined = path.TryEvaluate(time, point, defect);
        Simd.Subtract(other, -weight, defect, path.Size);
        return isDefined;
    }
}

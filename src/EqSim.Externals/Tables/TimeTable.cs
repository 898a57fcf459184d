namespace EqSim.Externals;

/// <summary>Numbered as in Modelica.Blocks.Types.</summary>
internal enum TableEvents
{
    Always = 1,
    AtDiscontinuities,
    None,
}

/// <summary>
/// A table over time, which is zero before its start time, may jump, and says when its next event is.
/// </summary>
internal sealed class TimeTable(CurveTable curves, double startTime, double shiftTime, TableEvents events)
{
    /// <summary>Scaling and shifting an event's time there and back costs a few units in the last place.</summary>
    private const double Rounding = 2e-15;

    /// <summary>How far beyond an event a solver may stop, relative to the time.</summary>
    private const double Overshoot = 1e-9;

    // The ends of the table are always events, since the slope may jump there.
    private readonly Axis eventTimes = new(
        [
            .. curves.Axis.Knots.Where(
                (time, index) =>
                    events == TableEvents.Always
                    || time == curves.Axis.First
                    || time == curves.Axis.Last
                    || (events == TableEvents.AtDiscontinuities && time == curves.Axis.Knots[index - 1])
            ),
        ],
        Smoothness.Constant,
        Extrapolation.Hold
    );

    public Axis Axis => curves.Axis;

    private double Period => Axis.Extrapolation == Extrapolation.Periodic ? Axis.Last - Axis.First : 0;

    /// <summary>The greatest double if there is none.</summary>
    public double NextEvent(double time)
    {
        double slack = Slack(time);
        if (time + slack < startTime || Axis.Knots.Length == 1)
        {
            return time + slack < startTime ? startTime : double.MaxValue;
        }

        double offset = OffsetAt(time + slack);
        int passed = eventTimes.CountBefore(time + slack - offset, inclusive: true);
        return passed < eventTimes.Knots.Length ? offset + eventTimes.Knots[passed]
            : Period > 0 ? offset + Period + eventTimes.Knots[eventTimes.CountBefore(Axis.First, inclusive: true)]
            : double.MaxValue;
    }

    /// <summary>Until an event has been handled, the piece before it holds; from then on, the piece after it.</summary>
    public double Evaluate(in ExternalArguments call, double time, double nextEvent, int order)
    {
        double slack = Slack(time);
        bool isPending = time + slack >= nextEvent && time - nextEvent <= Overshoot * Math.Abs(time);
        double probe = isPending ? nextEvent - slack : time + slack;
        if (probe < startTime)
        {
            return 0;
        }

        double offset = OffsetAt(probe);
        int knot = Axis.CountBefore(probe - offset, inclusive: true) - 1;
        if (!isPending)
        {
            Axis.Require(call, time - offset, slack);
        }

        return curves.Evaluate(
            call,
            new Position(time - offset, knot, knot < 0 || knot == Axis.Knots.Length - 1),
            order
        );
    }

    /// <summary>As <see cref="KnotPlaces"/> gives it. Knots that are events need no other watching.</summary>
    public double PlaceOf(double time) =>
        events == TableEvents.Always || time < startTime ? KnotPlaces.Anywhere : KnotPlaces.On(Axis, time - shiftTime);

    private double Slack(double time) =>
        Math.Max(
            1e-300,
            Rounding
                * Math.Max(
                    Math.Abs(time),
                    Math.Max(Math.Abs(shiftTime), Period > 0 ? Math.Abs(Axis.First) + Period : 0)
                )
        );

    /// <summary>The time at which the table's own time is zero, in the present period.</summary>
    private double OffsetAt(double time) =>
        shiftTime + (Period > 0 ? Period * Math.Floor((time - shiftTime - Axis.First) / Period) : 0);
}

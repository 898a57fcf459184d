using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Two neighbouring times, between which an operation of the equations changes its branch without an event.
/// </summary>
internal readonly record struct Corner(double Before, double After);

/// <summary>Where the next steps must end, because the step that went past was wrong.</summary>
internal sealed class Landmarks : IStateful
{
    /// <summary>
    /// A corner within this share of a step from its start brings no progress. Sliding motion has nothing but those.
    /// </summary>
    private const double LeastProgress = 1e-4;
    private const int MostFutileCorners = 4;
    private const int LongestPause = 1 << 16;

    // After a sharp stretch, the steps are about as long as it was. They then grow, and ever faster while nothing is
    // sharp.
    private const double StretchesOfStep = 1.2;
    private const double SlowestGrowth = 1.02;
    private const double Acceleration = 1.02;
    private const double FastestGrowth = 8;

    /// <summary>After any other stretch that was overlooked, more like it may follow.</summary>
    private const double StretchesAfterPulse = 100;

    private double growth = SlowestGrowth;
    private double pace = double.PositiveInfinity;
    private double start;
    private double end = double.NegativeInfinity;
    private double pastCorner = double.NegativeInfinity;
    private bool isLanding;
    private int futileCorners;
    private int pause = 1;
    private int stepsToWait;

    public void Set(double from, double to, bool isSharp)
    {
        pace = (isSharp ? StretchesOfStep : StretchesAfterPulse) * (to - from);
        growth = isSharp ? SlowestGrowth : FastestGrowth;
        start = from;
        end = to;
        pastCorner = double.NegativeInfinity;
    }

    public void Set(double from, Corner corner, double stepEnd)
    {
        start = from;
        end = corner.Before;
        pastCorner = corner.After;
        futileCorners = corner.Before - from < LeastProgress * (stepEnd - from) ? futileCorners + 1 : 0;
        if (futileCorners == MostFutileCorners)
        {
            pause = Math.Min(2 * pause, LongestPause);
            stepsToWait = pause;
            futileCorners = 0;
        }
    }

    /// <summary>Gives the time that the step must not pass.</summary>
    public double BeginStep(double time, double limit)
    {
        double landmark =
            end > time ? end
            : pastCorner > time ? pastCorner
            : double.PositiveInfinity;
        limit = limit - time > StretchesOfStep * pace ? Math.Max(time + pace, Math.BitIncrement(time)) : limit;
        isLanding = landmark <= limit && pastCorner > time;
        stepsToWait = Math.Max(0, stepsToWait - 1);
        return Math.Min(limit, landmark);
    }

    public void Quicken(bool isSharp)
    {
        growth = isSharp && growth < FastestGrowth ? SlowestGrowth : Math.Min(FastestGrowth, growth * Acceleration);
        pace *= growth;
    }

    /// <summary>
    /// Whether the solver must start afresh, because what it remembers is from the other side of a corner.
    /// </summary>
    public bool IsJustPastCorner(double time) => time == pastCorner;

    /// <summary>
    /// Whether a stretch is the very one that a step has been taken again for. Taking it a third time would change
    /// nothing.
    /// </summary>
    public bool Spans(double from, double to) => from == start && to == end;

    /// <summary>A corner in the states moves a little when the step is taken again, and is not chased.</summary>
    public bool MayLandOn(Corner corner) =>
        stepsToWait == 0 && !(isLanding && pastCorner - corner.After <= LeastProgress * 100 * (pastCorner - start));

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref growth);
        archive.Value(ref pace);
        archive.Value(ref start);
        archive.Value(ref end);
        archive.Value(ref pastCorner);
        archive.Value(ref isLanding);
        archive.Value(ref futileCorners);
        archive.Value(ref pause);
        archive.Value(ref stepsToWait);
    }
}

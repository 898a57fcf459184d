using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>Functions of time that turn negative when an event is due.</summary>
public interface IIndicators
{
    void Evaluate(double time, Span<double> margins);
}

/// <summary>
/// Narrows a bracket around the first event, by parabolas through the last three points, safeguarded by bisection.
/// </summary>
[Transient]
public sealed class EventLocator(int count)
{
    // What stands for an exact zero on the far side.
    private const double Vanishing = 1e-290;

    private double[] early = new double[count];
    private double[] late = new double[count];
    private double[] dropped = new double[count];
    private double[] trial = new double[count];

    /// <summary>
    /// No margin is negative at <paramref name="before"/>, and one is at <paramref name="after"/>; NaN counts as not
    /// negative. Gives the earliest time found at which one is negative, within two ulps of the time or of the
    /// interval's length.
    /// </summary>
    [MethodImpl(Hot)]
    public double Locate(
        IIndicators indicators,
        double before,
        ReadOnlySpan<double> marginsBefore,
        double after,
        ReadOnlySpan<double> marginsAfter
    )
    {
        marginsBefore[..count].CopyTo(early);
        marginsAfter[..count].CopyTo(late);
        double resolution = Math.Max(Epsilon * (after - before), double.Epsilon);
        double droppedTime = double.NaN;
        double lastMove = double.PositiveInfinity;
        double olderMove = lastMove;
        double nudge = 1;
        while (true)
        {
            double width = after - before;
            double tolerance = Math.Max(resolution, Epsilon * Math.Max(Math.Abs(before), Math.Abs(after)));
            if (!(width > tolerance))
            {
                return after;
            }

            // An estimate at an end of the bracket is pushed inwards to close it, and ever further while rounding keeps
            // the margin flat.
            double offset = Estimate(width, droppedTime - before);
            double gap = Math.Min(0.75 * nudge * tolerance, width / 2);
            double time = Math.Clamp(before + offset, before + gap, Math.Max(before + gap, after - gap));

            // From the nearer end: measured from the last trial, no estimate would seem good after a bisection.
            double move = Math.Min(time - before, after - time);
            if (offset < gap || offset > width - gap)
            {
                nudge *= Math.Max(2, nudge);
            }
            else if (!(move < 0.4 * olderMove))
            {
                move = width / 2;
                time = before + move;
            }

            time = time > before && time < after ? time : before + (width / 2);
            olderMove = lastMove;
            lastMove = move;
            indicators.Evaluate(time, trial);
            if (NextNegative(trial, 0) >= 0)
            {
                droppedTime = after;
                after = time;
                (dropped, late) = (late, dropped);
                (late, trial) = (trial, late);
            }
            else
            {
                droppedTime = before;
                before = time;
                (dropped, early) = (early, dropped);
                (early, trial) = (trial, early);
            }
        }
    }

    [MethodImpl(Inline)]
    private static int NextNegative(double[] margins, int index)
    {
        ref double first = ref MemoryMarshal.GetArrayDataReference(margins);
        while (
            index + Lanes <= margins.Length
            && !Vector512.LessThanAny(Vector512.LoadUnsafe(ref first, (nuint)index), Vector512<double>.Zero)
        )
        {
            index += Lanes;
        }

        for (; index < margins.Length; index++)
        {
            if (margins[index] < 0)
            {
                return index;
            }
        }

        return -1;
    }

    /// <summary>
    /// A signal such as max(x, 0) stays at zero once it is there, so only the line through two points before tells
    /// where it arrives. Gives the share of the bracket, or NaN.
    /// </summary>
    /// <param name="third">Where the dropped point is, as such a share.</param>
    [MethodImpl(Inline)]
    private double ArrivalAtZero(int i, double third) =>
        third < 0 && late[i] > -Vanishing ? third * early[i] / (early[i] - dropped[i]) : double.NaN;

    /// <summary>The earliest crossing, measured from the start of the bracket.</summary>
    [MethodImpl(Hot)]
    private double Estimate(double width, double droppedOffset)
    {
        double earliest = 1;
        double third = droppedOffset / width;
        double inverseThird = 1 / third;
        double inverseSpan = 1 / (third - 1);
        for (int i = NextNegative(late, 0); i >= 0; i = NextNegative(late, i + 1))
        {
            // The margin is about a s² + b s + c on the bracket 0 ≤ s ≤ 1.
            double c = early[i];
            double rise = late[i] - c;
            double a = double.IsNaN(third) ? 0 : (((dropped[i] - c) * inverseThird) - rise) * inverseSpan;
            double b = rise - a;
            bool isFlat = !double.IsNaN(third) && (dropped[i] == late[i] || (dropped[i] == c && c != 0));
            double fraction = 0.5;
            if (ArrivalAtZero(i, third) is var beside and > 0 and < 1)
            {
                earliest = Math.Min(earliest, beside);
                continue;
            }

            if (!isFlat && earliest < 1 && (((a * earliest) + b) * earliest) + c > 0)
            {
                continue;
            }

            if (!isFlat)
            {
                double root = Math.Sqrt((b * b) - (4 * a * c));
                fraction = b > 0 ? (b + root) / (-2 * a) : 2 * c / (root - b);
            }

            earliest = Math.Min(earliest, fraction >= 0 && fraction < 2 && double.IsFinite(b * b) ? fraction : 0.5);
        }

        return earliest * width;
    }
}

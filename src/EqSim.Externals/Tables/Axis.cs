using System.Runtime.CompilerServices;
using EqSim.Equations;

namespace EqSim.Externals;

/// <summary>Numbered as in Modelica.Blocks.Types, like <see cref="Extrapolation"/>.</summary>
internal enum Smoothness
{
    Linear = 1,
    Akima,
    Constant,
    FritschButland,
    Steffen,
    ModifiedAkima,
}

internal enum Extrapolation
{
    Hold = 1,
    Slope,
    Periodic,
    None,
}

/// <summary>
/// The shares that an interval's two values and two slopes have in the interpolant, or in a derivative of it.
/// </summary>
internal readonly record struct Weights(
    int Left,
    int Right,
    double LeftValue,
    double RightValue,
    double LeftSlope = 0,
    double RightSlope = 0
)
{
    /// <summary>Written with a difference, so that a flat stretch is exactly flat.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Apply(double leftValue, double rightValue, double leftSlope, double rightSlope) =>
        (
            LeftValue == 0
                ? RightValue * rightValue
                : (Math.Round(LeftValue + RightValue) * leftValue) + (RightValue * (rightValue - leftValue))
        )
        + (LeftSlope * leftSlope)
        + (RightSlope * rightSlope);
}

/// <summary>A point on an axis.</summary>
/// <param name="Knot">The last knot that is not beyond it; -1 before the first.</param>
internal readonly record struct Position(double X, int Knot, bool IsOutside);

/// <summary>The knots of one dimension of a table, and how to interpolate between and beyond them.</summary>
internal sealed class Axis(double[] knots, Smoothness smoothness, Extrapolation extrapolation)
{
    private const int FewestForGuess = 16;

    public double[] Knots { get; } = knots;

    public Smoothness Smoothness { get; } = smoothness;

    public Extrapolation Extrapolation { get; } = extrapolation;

    public double First { get; } = knots[0];

    public double Last { get; } = knots[knots.Length - 1];

    /// <summary>
    /// A curve through two knots is a line. A surface still bends between two, because its twists come from the other
    /// axis.
    /// </summary>
    public bool IsOfSurface { get; init; }

    public bool IsCubic
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Smoothness is not (Smoothness.Linear or Smoothness.Constant) && Knots.Length > (IsOfSurface ? 1 : 2);
    }

    /// <summary>How many knots lie before x, and with <paramref name="inclusive"/> also at it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int CountBefore(double[] knots, double x, bool inclusive)
    {
        int low = 0;
        int high = knots.Length;
        if (high >= FewestForGuess && x > knots[0] && x < knots[high - 1])
        {
            // Long tables mostly have even steps, and the search then starts next to its end.
            int guess = (int)((x - knots[0]) / (knots[high - 1] - knots[0]) * (high - 1));
            guess = Math.Max(1, Math.Min(guess, high - 3));
            low = knots[guess - 1] < x ? guess : low;
            high = x < knots[guess + 2] ? guess + 2 : high;
        }

        while (low < high)
        {
            int middle = (low + high) / 2;
            if (knots[middle] < x || (inclusive && knots[middle] == x))
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    public int CountBefore(double x, bool inclusive) => CountBefore(Knots, x, inclusive);

    /// <summary>
    /// Finds the knot before a point, and its share of the way to the next. False from the last knot on, and before the
    /// first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPiece(double x, out int left, out double share)
    {
        double[] all = Knots;
        if (!(x >= First && x < Last))
        {
            (left, share) = (0, 0);
            return false;
        }

        left = all.Length == 2 ? 0 : CountBefore(all, x, inclusive: true) - 1;
        share = (x - all[left]) / (all[left + 1] - all[left]);
        return true;
    }

    /// <summary>On a knot, the sign of <paramref name="heading"/> says which side's derivative counts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Position Locate(in ExternalArguments call, double x, double heading)
    {
        if (Extrapolation == Extrapolation.Periodic && Last > First)
        {
            double period = Last - First;
            x =
                x < First ? x + (period * Math.Ceiling((First - x) / period))
                : x > Last ? x - (period * Math.Ceiling((x - Last) / period))
                : x;
            x =
                heading > 0 && x >= Last ? First
                : heading < 0 && x <= First ? Last
                : Math.Min(Last, Math.Max(First, x));
        }

        Require(call, x, 0);
        bool leaves =
            Extrapolation == Extrapolation.Hold && ((x == First && heading < 0) || (x == Last && heading > 0));
        return new Position(
            x,
            CountBefore(x, inclusive: heading >= 0) - 1,
            Knots.Length > 1 && (x < First || x > Last || leaves)
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Require(in ExternalArguments call, double x, double slack)
    {
        if (Extrapolation == Extrapolation.None && Knots.Length > 1 && (x < First - slack || x > Last + slack))
        {
            throw Outside(call, x);
        }
    }

    /// <param name="order">Of the derivative: 0, 1 or 2.</param>
    /// <param name="isStepped">Whether the value is that of the knot before.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Weights WeightsAt(Position at, int order, bool isStepped)
    {
        int left = Math.Max(0, Math.Min(at.Knot, Knots.Length - 2));
        int right = Math.Min(left + 1, Knots.Length - 1);
        double h = Knots[right] - Knots[left];
        double one = order == 0 ? 1 : 0;
        bool isAtRight = at.Knot >= right;
        if (h == 0 || isStepped || (at.IsOutside && Extrapolation != Extrapolation.Slope))
        {
            return new Weights(left, right, isAtRight ? 0 : one, isAtRight ? one : 0);
        }

        double s = (at.X - Knots[left]) / h;
        if (!IsCubic)
        {
            return order == 0
                ? new Weights(left, right, 1 - s, s)
                : new Weights(left, right, order == 1 ? -1 / h : 0, order == 1 ? 1 / h : 0);
        }

        if (at.IsOutside)
        {
            double reach =
                order == 0 ? at.X - Knots[isAtRight ? right : left]
                : order == 1 ? 1
                : 0;
            return isAtRight ? new Weights(left, right, 0, one, 0, reach) : new Weights(left, right, one, 0, reach, 0);
        }

        // The cubic Hermite basis.
        (double rise, double leftSlope, double rightSlope) = order switch
        {
            0 => (s * s * (3 - (2 * s)), h * s * (1 - s) * (1 - s), h * s * s * (s - 1)),
            1 => (6 * s * (1 - s) / h, (1 - s) * (1 - (3 * s)), s * ((3 * s) - 2)),
            _ => ((6 - (12 * s)) / (h * h), ((6 * s) - 4) / h, ((6 * s) - 2) / h),
        };
        return new Weights(left, right, one - rise, rise, leftSlope, rightSlope);
    }

    private EqSimException Outside(in ExternalArguments call, double x) =>
        call.Error(
            $"{x} is outside the table, which runs from {First} to {Last} and forbids extrapolation.",
            "Extend the table, or choose another extrapolation."
        );
}

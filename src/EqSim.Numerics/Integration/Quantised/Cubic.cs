using System.Runtime.CompilerServices;

namespace EqSim.Numerics;

/// <summary>C0 + C1 t + C2 t² + C3 t³.</summary>
internal readonly record struct Cubic(double C0, double C1, double C2, double C3)
{
    private const double RootTolerance = 1e-9;
    private const int MostIterations = 100;

    public static Cubic operator -(Cubic a, Taylor b) => new(a.C0 - b.Value, a.C1 - b.Slope, a.C2 - b.Curve, a.C3);

    public static Cubic Integral(double start, Taylor rate) =>
        new(start, rate.Value, 0.5 * rate.Slope, rate.Curve * (1.0 / 3));

    public double At(double t) => C0 + (t * (C1 + (t * (C2 + (t * C3)))));

    public double SlopeAt(double t) => C1 + (t * ((2 * C2) + (3 * t * C3)));

    /// <summary>The same polynomial about a later origin.</summary>
    [MethodImpl(Inline)]
    public Cubic Shifted(double t) => new(At(t), SlopeAt(t), C2 + (3 * t * C3), C3);

    /// <summary>The first t ≥ 0 at which the magnitude reaches the band, or infinity.</summary>
    [MethodImpl(Hot)]
    public double TimeToReach(double band)
    {
        if (!(Math.Abs(C0) < band))
        {
            return 0;
        }

        if (C3 != 0)
        {
            return SearchMonotoneStretches(band);
        }

        return C2 != 0 ? Math.Min(PositiveRoots(C0 - band, C1, C2).First, PositiveRoots(C0 + band, C1, C2).First)
            : C1 != 0 ? (Math.CopySign(band, C1) - C0) / C1
            : double.PositiveInfinity;
    }

    /// <summary>
    /// Of c + b t + a t², in order and without cancellation. Infinity stands for a root that is missing.
    /// </summary>
    [MethodImpl(Inline)]
    private static (double First, double Second) PositiveRoots(double c, double b, double a)
    {
        double half = -0.5 * (b + Math.CopySign(Math.Sqrt((b * b) - (4 * a * c)), b));
        double one = half / a;
        double other = c / half;
        one = one > 0 ? one : double.PositiveInfinity;

        // An overflow of the discriminant must not pass for a missing root.
        other =
            other > 0 ? other
            : double.IsInfinity(half) ? 0
            : double.PositiveInfinity;
        return one < other ? (one, other) : (other, one);
    }

    [MethodImpl(Hot)]
    private double SearchMonotoneStretches(double band)
    {
        var (firstTurn, secondTurn) = PositiveRoots(C1, 2 * C2, 3 * C3);

        // The time in which the fastest term alone would cross the band sets the scale of the search.
        double stride = Math.Min(
            Math.Min(band / Math.Abs(C1), Math.Sqrt(band / Math.Abs(C2))),
            Math.Cbrt(band / Math.Abs(C3))
        );
        if (!(stride > 0))
        {
            return 0;
        }

        for (double inside = 0; double.IsFinite(inside + stride); stride *= 2)
        {
            double next = Math.Min(
                inside + stride,
                inside < firstTurn ? firstTurn
                    : inside < secondTurn ? secondTurn
                    : double.PositiveInfinity
            );
            double reached = At(next);
            if (!(Math.Abs(reached) < band))
            {
                return Solve(Math.CopySign(band, reached), inside, next);
            }

            inside = next;
        }

        return double.PositiveInfinity;
    }

    /// <summary>Newton's method, kept within a bracket on which the polynomial is monotone.</summary>
    [MethodImpl(Hot)]
    private double Solve(double level, double inside, double outside)
    {
        double t = outside;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            double excess = At(t) - level;
            if (Math.Abs(excess) <= RootTolerance * Math.Abs(level))
            {
                return t;
            }

            if (excess > 0 == level > 0)
            {
                outside = t;
            }
            else
            {
                inside = t;
            }

            t -= excess / SlopeAt(t);
            t = t > inside && t < outside ? t : 0.5 * (inside + outside);
        }

        return inside;
    }
}

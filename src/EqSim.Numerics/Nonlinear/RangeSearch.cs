using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>Looks for a root within the bounds, when Newton's method has found one outside them.</summary>
[Transient]
public sealed class RangeSearch(NewtonSolver newton, int size, int rangeCount)
{
    // Where two roots part, they are about equally far from the last solution. One that is much farther is no
    // continuation of it.
    private const double FarthestContinuation = 4;
    private const int Depths = 24;
    private const int Fractions = 16;
    private const int Sweeps = 10;

    // A large system gets few attempts, and a very large one no matrix of slopes.
    private const int AttemptsTimesSize = 400;
    private const int FewestAttempts = 4;
    private const int MostSlopes = 1_000_000;

    private readonly Bounded[] ranges = new Bounded[rangeCount];
    private readonly double[] outside = new double[size];
    private readonly double[] best = new double[size];
    private readonly double[] residuals = new double[size];
    private double bestDistance;

    /// <summary>Whether the root x, at which the system was last evaluated, is within the bounds.</summary>
    public bool IsWithin(IBoundedSystem system, ReadOnlySpan<double> guess, ReadOnlySpan<double> x)
    {
        double scale = 0;
        for (int i = 0; i < size; i++)
        {
            scale = Math.Max(scale, Math.Max(Math.Abs(guess[i]), Math.Abs(x[i])));
        }

        foreach (Bounded range in system.Ranges(ranges) ? ranges : [])
        {
            if (range.IsOutside(scale))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Puts the nearest root within the bounds in the place of x, if it finds any, and evaluates the system there.
    /// </summary>
    /// <param name="isWide">
    /// False to take only a root that continues the guess, which is then an earlier solution.
    /// </param>
    public bool Improve(
        IBoundedSystem system,
        ReadOnlySpan<double> guess,
        Span<double> x,
        ReadOnlySpan<double> nominals,
        bool isWide
    )
    {
        x.CopyTo(outside);
        x.CopyTo(best);
        bestDistance = isWide ? double.PositiveInfinity : FarthestContinuation * Distance(guess, x, nominals);
        for (int i = 0; i < size; i++)
        {
            x[i] = (2 * guess[i]) - outside[i];
        }

        bool isFound = TryFrom(system, guess, x, nominals);
        bool looksFurther = isWide && (long)size * rangeCount <= MostSlopes;
        if (looksFurther && Linearise(system, x, nominals) is (Bounded[] atOutside, double[][] slopes))
        {
            int attempts = Math.Clamp(AttemptsTimesSize / size, FewestAttempts, Depths + Fractions);
            for (int attempt = 0; attempt < attempts; attempt++)
            {
                MoveInside(x, nominals, atOutside, slopes, attempt);
                isFound |= TryFrom(system, guess, x, nominals);
            }
        }

        best.CopyTo(x);
        system.Residuals(x, residuals);
        return isFound;
    }

    /// <summary>The greatest difference in any unknown, relative to its size.</summary>
    public static double Distance(ReadOnlySpan<double> guess, ReadOnlySpan<double> x, ReadOnlySpan<double> nominals)
    {
        double peak = 0;
        for (int i = 0; i < x.Length; i++)
        {
            peak = Math.Max(peak, Math.Abs(x[i] - guess[i]) / Linearization.ScaleOf(guess[i], nominals[i]));
        }

        return peak;
    }

    // How far beyond the bound an attempt aims: at multiples of the distance by which the root misses it, then all over
    // the range.
    private static double DepthOf(int attempt, double miss, double width)
    {
        if (attempt >= Depths)
        {
            return (attempt - Depths + 0.5) / Fractions * (double.IsFinite(width) ? width : miss);
        }

        int power = attempt < Depths - 4 ? attempt : Depths - 5 - attempt;
        return Math.Min(miss * Math.Pow(3, power), width / 2);
    }

    private bool TryFrom(
        IBoundedSystem system,
        ReadOnlySpan<double> guess,
        Span<double> x,
        ReadOnlySpan<double> nominals
    )
    {
        if (
            newton.Solve(system, x, nominals) != NonlinearOutcome.Converged
            || NewtonSolver.IsFarFrom(outside, x, nominals)
            || !IsWithin(system, guess, x)
            || !(Distance(guess, x, nominals) < bestDistance)
        )
        {
            return false;
        }

        bestDistance = Distance(guess, x, nominals);
        x.CopyTo(best);
        return true;
    }

    // The ranges at the root outside, and for each its change when an unknown moves by its scale.
    private (Bounded[] AtOutside, double[][] Slopes)? Linearise(
        IBoundedSystem system,
        Span<double> x,
        ReadOnlySpan<double> nominals
    )
    {
        var atOutside = new Bounded[rangeCount];
        outside.CopyTo(x);
        if (!system.Residuals(x, residuals) || !system.Ranges(atOutside))
        {
            return null;
        }

        double[][] slopes = Array.ConvertAll(atOutside, _ => new double[size]);
        for (int i = 0; i < size; i++)
        {
            x[i] += RootEpsilon * Linearization.ScaleOf(outside[i], nominals[i]);
            bool isDefined = system.Residuals(x, residuals) && system.Ranges(ranges);
            for (int range = 0; isDefined && range < rangeCount; range++)
            {
                slopes[range][i] = (ranges[range].Value - atOutside[range].Value) / RootEpsilon;
            }

            x[i] = outside[i];
        }

        return (atOutside, slopes);
    }

    // Kaczmarz's projections, one range after the other, on the linearised values.
    private void MoveInside(
        Span<double> x,
        ReadOnlySpan<double> nominals,
        Bounded[] atOutside,
        double[][] slopes,
        int attempt
    )
    {
        double[] move = new double[size];
        for (int visit = 0; visit < Sweeps * rangeCount; visit++)
        {
            var (first, min, max) = atOutside[visit % rangeCount];
            double[] slope = slopes[visit % rangeCount];
            double value = first + Dot(slope, move);
            double miss = Math.Max(min - value, value - max);
            double length = Dot(slope, slope);
            if (miss > 0 && length > 0)
            {
                double change = (miss + DepthOf(attempt, miss, max - min)) * (value < min ? 1 : -1);
                for (int i = 0; i < size; i++)
                {
                    move[i] += change * slope[i] / length;
                }
            }
        }

        for (int i = 0; i < size; i++)
        {
            x[i] = outside[i] + (move[i] * Linearization.ScaleOf(outside[i], nominals[i]));
        }
    }

    private static double Dot(double[] one, double[] other)
    {
        double sum = 0;
        for (int i = 0; i < one.Length; i++)
        {
            sum += one[i] * other[i];
        }

        return sum;
    }
}

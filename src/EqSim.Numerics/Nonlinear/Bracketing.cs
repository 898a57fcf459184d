namespace EqSim.Numerics;

/// <summary>
/// Solves one equation by walking outwards from the guess, and bisecting wherever the residual changes sign or its
/// domain ends.
/// </summary>
internal static class Bracketing
{
    private const double FirstReach = 1e-6;
    private const double LastReach = 1e15;
    private const double Growth = 1.5;

    public static bool Solve(
        INonlinearSystem system,
        DampedNewton newton,
        double guess,
        Span<double> x,
        ReadOnlySpan<double> nominals
    )
    {
        double scale = Linearization.ScaleOf(guess, nominals[0]);
        Trial centre = At(system, guess);
        Span<Trial> fronts = [centre, centre];
        for (double reach = FirstReach; reach < LastReach; reach *= Growth)
        {
            for (int side = 0; side < 2; side++)
            {
                Trial next = At(system, guess + ((1 - (2 * side)) * reach * scale));

                // A change of sign may be a jump, so Newton's method has the last word.
                if (
                    Bisect(system, fronts[side], next, out x[0])
                    && newton.Solve(system, x, nominals) == NonlinearOutcome.Converged
                )
                {
                    return true;
                }

                fronts[side] = next;
            }
        }

        return false;
    }

    private static bool Bisect(INonlinearSystem system, Trial near, Trial far, out double root)
    {
        if (!near.IsDefined)
        {
            (near, far) = (far, near);
        }

        root = near.Point;
        if (!near.IsDefined || near.HasSignOf(far))
        {
            return false;
        }

        double largest = double.MaxNumber(Math.Abs(near.Residual), Math.Abs(far.Residual));
        for (int halving = 0; halving < 120 && near.Residual != 0; halving++)
        {
            double middle = near.Point + ((far.Point - near.Point) / 2);
            if (middle == near.Point || middle == far.Point)
            {
                break;
            }

            Trial sample = At(system, middle);
            if (near.HasSignOf(sample))
            {
                near = sample;
            }
            else
            {
                far = sample;
            }
        }

        root = Math.Abs(far.Residual) < Math.Abs(near.Residual) ? far.Point : near.Point;

        // Towards a pole the residual grows.
        return double.MinNumber(Math.Abs(near.Residual), Math.Abs(far.Residual)) <= largest;
    }

    private static Trial At(INonlinearSystem system, double point)
    {
        Span<double> residual = [0];
        return new Trial(point, Linearization.Evaluate(system, [point], residual) ? residual[0] : double.NaN);
    }

    private readonly record struct Trial(double Point, double Residual)
    {
        public bool IsDefined => !double.IsNaN(Residual);

        public bool HasSignOf(Trial other) =>
            (Residual > 0 && other.Residual > 0) || (Residual < 0 && other.Residual < 0);
    }
}

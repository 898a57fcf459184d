namespace EqSim.Numerics;

/// <summary>
/// Measures the rounding errors of residuals by differences of high order (Moré and Wild, "Estimating computational
/// noise", 2011). Where a flow is driven by the last bits of two pressures, no iteration can do better than those.
/// </summary>
internal sealed class ResidualNoise(Linearization linearization)
{
    // Beside what the unknowns' scales can do to a residual, this is rounding, and that is too much for it.
    private const double SurelyRounding = 16 * Epsilon;
    private const double NeverRounding = 1e-10;

    // Relative to the unknowns. A smooth function's sixth difference is then of the order of its own rounding.
    private const double Spacing = 2e-3;

    private static readonly double[] Weights = [1, -6, 15, -20, 15, -6, 1];

    private readonly double[] point = new double[linearization.Pattern.Size];
    private readonly double[] residuals = new double[linearization.Pattern.Size];
    private readonly double[] shifted = new double[linearization.Pattern.Size];
    private readonly double[] sizes = new double[linearization.Pattern.Size];
    private readonly double[] differences = new double[linearization.Pattern.Size];
    private readonly double[] noise = new double[linearization.Pattern.Size];

    /// <summary>Whether each residual at a point is no larger than its own rounding errors.</summary>
    public bool Hides(INonlinearSystem system, ReadOnlySpan<double> x, ReadOnlySpan<double> nominals)
    {
        if (!Linearization.Evaluate(system, x, residuals) || !linearization.Update(system, x, nominals, residuals))
        {
            return false;
        }

        linearization.RowSizes(sizes);
        Array.Fill(noise, double.PositiveInfinity);
        if (!AreWithinNoise())
        {
            return false;
        }

        // A corner or a jump looks like noise from one side of it at most.
        return TryMeasure(system, x, Spacing) && TryMeasure(system, x, -Spacing) && AreWithinNoise();
    }

    private bool AreWithinNoise()
    {
        for (int i = 0; i < residuals.Length; i++)
        {
            double allowed = Math.Clamp(noise[i], SurelyRounding * sizes[i], NeverRounding * sizes[i]);
            if (!(Math.Abs(residuals[i]) <= allowed))
            {
                return false;
            }
        }

        return true;
    }

    private bool TryMeasure(INonlinearSystem system, ReadOnlySpan<double> x, double spacing)
    {
        const double GoldenSection = 0.6180339887498949;
        Array.Clear(differences);
        for (int k = 0; k < Weights.Length; k++)
        {
            for (int i = 0; i < point.Length; i++)
            {
                point[i] = x[i] * (1 + ((k + 1) * spacing * (0.5 + (i * GoldenSection % 1))));
            }

            if (!Linearization.Evaluate(system, point, shifted))
            {
                return false;
            }

            for (int i = 0; i < point.Length; i++)
            {
                differences[i] += Weights[k] * shifted[i];
            }
        }

        for (int i = 0; i < point.Length; i++)
        {
            noise[i] = Math.Min(noise[i], Math.Abs(differences[i]));
        }

        return true;
    }
}

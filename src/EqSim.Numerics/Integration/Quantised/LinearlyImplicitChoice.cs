namespace EqSim.Numerics;

/// <summary>
/// How LIQSS2 places q (Migoni and Kofman, Linearly implicit discrete event methods for stiff ODEs, 2009). In the model
/// x' = a q + u(t), with u linear, q either runs parallel to x, or starts a quantum away and is the tangent that x will
/// touch.
/// </summary>
/// <param name="Quantised">The new q.</param>
/// <param name="Wait">How long x takes to meet it; infinite if they run parallel.</param>
internal readonly record struct LinearlyImplicitChoice(Taylor Quantised, double Wait)
{
    /// <param name="x">The state.</param>
    /// <param name="old">Any q.</param>
    /// <param name="rate">The derivative that this q gives.</param>
    /// <param name="a">The Jacobian's diagonal element.</param>
    /// <param name="quantum">How far q may start from x.</param>
    public static LinearlyImplicitChoice Of(double x, Taylor old, Taylor rate, double a, double quantum)
    {
        // The first two derivatives that x would have if it were not quantised.
        double inputSlope = rate.Slope - (a * old.Slope);
        double speed = rate.Value + (a * (x - old.Value));
        double bend = (a * speed) + inputSlope;

        // A state that grows by itself has no stiffness to damp, and would be held at an equilibrium that it should
        // leave.
        if (a > 0 || (a == 0 && bend == 0))
        {
            return new LinearlyImplicitChoice(new Taylor(x, speed), double.PositiveInfinity);
        }

        double reach = Math.Abs(bend) / quantum;
        if (a * a > 0 && reach <= a * a)
        {
            double equilibrium = x - (bend / (a * a));
            return new LinearlyImplicitChoice(new Taylor(equilibrium, speed - (bend / a)), double.PositiveInfinity);
        }

        // With x - q = gap (1 - s t)², the model's first two derivatives give 2 s² - 2 a s + a² = reach.
        double gap = Math.CopySign(quantum, bend);
        double s = 0.5 * (a + Math.Sqrt((2 * reach) - (a * a)));
        return new LinearlyImplicitChoice(
            new Taylor(x - gap, speed + (gap * ((2 * s) - a))),
            s > 0 ? 1 / s : double.PositiveInfinity
        );
    }
}

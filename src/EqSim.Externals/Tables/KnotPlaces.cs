namespace EqSim.Externals;

/// <summary>
/// Tells where a look-up lies among a table's knots, as a number that rises with the argument and is whole at each
/// knot. Each function takes the arguments of the look-up that it stands beside.
/// </summary>
public static class KnotPlaces
{
    /// <summary>The place of a look-up that has no knots to pass.</summary>
    internal const double Anywhere = 0.5;

    public static double InTime(ExternalArguments call) => call.Object<TimeTable>(0).PlaceOf(call.Real(2));

    public static double OnCurve(ExternalArguments call) => On(call.Object<CurveTable>(0).Axis, call.Real(2));

    public static double OnFirstAxis(ExternalArguments call) => On(call.Object<SurfaceTable>(0).First, call.Real(1));

    public static double OnSecondAxis(ExternalArguments call) => On(call.Object<SurfaceTable>(0).Second, call.Real(2));

    public static double InCsv(ExternalArguments call) => Among(call.Object<double[][]>(0)[0], call.Real(2));

    internal static double On(Axis axis, double x)
    {
        double period = axis.Last - axis.First;
        double cycles =
            axis.Extrapolation == Extrapolation.Periodic && period > 0 ? Math.Floor((x - axis.First) / period) : 0;
        return (cycles * (axis.Knots.Length - 1)) + Among(axis.Knots, x - (cycles * period));
    }

    private static double Among(double[] knots, double x)
    {
        int passed = Axis.CountBefore(knots, x, inclusive: true);
        int last = knots.Length - 1;
        if (passed > 0 && passed <= last)
        {
            return passed - 1 + ((x - knots[passed - 1]) / (knots[passed] - knots[passed - 1]));
        }

        // Beyond the ends it comes ever closer to the next whole number, and never reaches it.
        double span = knots[last] - knots[0];
        double beyond = passed == 0 ? knots[0] - x : x - knots[last];
        double share = Anywhere * beyond / (beyond + span);
        return span == 0 ? Anywhere
            : passed == 0 ? -share
            : last + share;
    }
}

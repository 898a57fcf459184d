namespace EqSim.Externals;

/// <summary>The functions of C's math.h.</summary>
public static class MathLibrary
{
    public static double Remainder(ExternalArguments call) => call.Real(0) % call.Real(1);

    public static double Round(ExternalArguments call) => Math.Round(call.Real(0), MidpointRounding.AwayFromZero);
}

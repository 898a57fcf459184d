using System.Globalization;

namespace EqSim.Equations;

/// <summary>The factor by which the environment variable EQSIM_EFFORT raises the limits on work.</summary>
public static class Effort
{
    /// <summary>Ends the hint of each error that the factor can avert.</summary>
    public const string Hint = "If all of it is meant, raise the limit with the environment variable EQSIM_EFFORT=10.";

    private const long Greatest = 1_000_000;

    public static long Factor { get; } =
        long.TryParse(
            Environment.GetEnvironmentVariable("EQSIM_EFFORT"),
            NumberStyles.None,
            CultureInfo.InvariantCulture,
            out long factor
        )
        && factor > 0
            ? Math.Min(factor, Greatest)
            : 1;
}

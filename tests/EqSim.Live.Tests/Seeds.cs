using System.Globalization;

namespace EqSim.Live.Tests;

/// <summary>EQSIM_SEEDS=FIRST:LAST runs other seeds than the few that CI has time for.</summary>
internal static class Seeds
{
    public static IEnumerable<int> Of(string ofCi)
    {
        int[] ends = Array.ConvertAll((Environment.GetEnvironmentVariable("EQSIM_SEEDS") ?? ofCi).Split(':'), end =>
            int.Parse(end, CultureInfo.InvariantCulture)
        );
        return Enumerable.Range(ends[0], ends[^1] - ends[0] + 1);
    }
}

using CsCheck;

namespace EqSim.Tests;

internal static class Seeded
{
    /// <summary>Checks a property on the same cases in every run. A failure shows the seed that repeats it.</summary>
    public static void Check<T>(this Gen<T> cases, int count, Action<T> property)
    {
        for (uint stream = 1; stream <= count; stream++)
        {
            cases.Sample(property, seed: new PCG(stream, 20_261_221 + stream).ToString(), iter: 1, threads: 1);
        }
    }
}

namespace EqSim.Studies.Sweeps;

/// <summary>
/// Random numbers between 0 and 1, both left out. Those of one name depend on no other, so that varying one more leaves
/// the rest as they were.
/// </summary>
internal static class Shares
{
    public static double[] Independent(string name, int count, long seed) => [.. Stream(name, seed).Take(count)];

    /// <summary>One in each of as many equal parts, in random order (McKay, Beckman and Conover, 1979).</summary>
    public static double[] Stratified(string name, int count, long seed)
    {
        double[] numbers = Independent(name, 2 * count, seed);
        double[] shares =
        [
            .. numbers.Take(count).Select((within, part) => Math.Min((part + within) / count, Math.BitDecrement(1.0))),
        ];
        Array.Sort(numbers[count..], shares);
        return shares;
    }

    // SplitMix64 (Steele, Lea and Flood, 2014).
    private static IEnumerable<double> Stream(string name, long seed)
    {
        const ulong Increment = 0x9E3779B97F4A7C15;
        ulong state = name.Aggregate(Mix((ulong)seed + Increment), (hash, character) =>
            Mix(hash + character + Increment)
        );
        while (true)
        {
            state += Increment;
            yield return Math.ScaleB((Mix(state) >> 12) + 0.5, -52);
        }
    }

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}

namespace EqSim.Externals;

/// <summary>
/// The ModelicaRandom functions: the generators of Vigna, "An experimental exploration of Marsaglia's xorshift
/// generators, scrambled" and "Further scramblings of Marsaglia's xorshift generators". A word of state is two
/// Integers, the low half first.
/// </summary>
public static class RandomLibrary
{
    private const int LongStateLength = 33;

    public static double Xorshift64Star(ExternalArguments call)
    {
        double[] state = NextState(call, 2);
        ulong x = Word(state, 0);
        x ^= x >> 12;
        x ^= x << 25;
        x ^= x >> 27;
        return call.Set(2, Uniform(SetWord(state, 0, x * 2685821657736338717)));
    }

    public static double Xorshift128Plus(ExternalArguments call)
    {
        double[] state = NextState(call, 4);
        ulong x = Word(state, 0);
        ulong y = Word(state, 1);
        x ^= x << 23;
        SetWord(state, 0, y);
        return call.Set(2, Uniform(SetWord(state, 1, (x ^ y ^ (x >> 17) ^ (y >> 26)) + y)));
    }

    public static double Xorshift1024Star(ExternalArguments call) =>
        call.Set(2, Advance(NextState(call, LongStateLength)));

    public static double SetHiddenState(ExternalArguments call)
    {
        call.Memory.RandomWords = [.. call.Array(0, LongStateLength).Data];
        call.Memory.RandomId = call.Integer(2);
        return 0;
    }

    public static double FromHiddenState(ExternalArguments call) =>
        call.Memory.RandomWords is { } words && call.Memory.RandomId == call.Integer(0)
            ? Advance(words)
            : throw call.Error(
                $"impureRandom was called before its generator was initialised.",
                "Pass it the id that initializeImpureRandom gives."
            );

    public static double AutomaticSeed(ExternalArguments call) => Guid.NewGuid().GetHashCode();

    private static double Advance(double[] state)
    {
        int p = (int)state[LongStateLength - 1] & 15;
        ulong x = Word(state, p);
        ulong y = Word(state, (p + 1) & 15);
        p = (p + 1) & 15;
        state[LongStateLength - 1] = p;
        y ^= y << 31;
        return Uniform(SetWord(state, p, x ^ (x >> 30) ^ y ^ (y >> 11)) * 1181783497276652981);
    }

    private static double[] NextState(ExternalArguments call, int length)
    {
        double[] state = call.Array(1, length).Data;
        Array.Copy(call.Array(0, length).Data, state, length);
        return state;
    }

    private static ulong Word(double[] state, int index) =>
        (uint)(long)state[2 * index] | ((ulong)(long)state[(2 * index) + 1] << 32);

    private static ulong SetWord(double[] state, int index, ulong word)
    {
        state[2 * index] = (int)word;
        state[(2 * index) + 1] = (int)(word >> 32);
        return word;
    }

    // The word is taken as signed, which is what reproduces the published results of the library's examples.
    private static double Uniform(ulong word) => ((long)word / 18446744073709551616.0) + 0.5;
}

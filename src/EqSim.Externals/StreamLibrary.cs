using EqSim.Equations;

namespace EqSim.Externals;

/// <summary>
/// Random streams, and the names and keys of members. A draw is a pure function of the run's seed, a key and its own
/// number.
/// </summary>
public static class StreamLibrary
{
    public const string DrawSymbol = "EqSim_draw";
    public const string MemberKeySymbol = "EqSim_memberKey";
    public const string MemberNameSymbol = "EqSim_memberName";

    /// <summary>A whole number below 2^52, so that adding small numbers to it gives further keys.</summary>
    public static double KeyOf(string instanceName) =>
        instanceName.Aggregate(0UL, (hash, letter) => Variates.Mix(hash + letter + 1)) >> 12;

    /// <exception cref="ArgumentException">The parameters of the distribution are out of range.</exception>
    public static double Sample(Distribution distribution, long seed, double key, long number) =>
        distribution.Problem is { } problem
            ? throw new ArgumentException($"The distribution {distribution} needs {problem}.", nameof(distribution))
            : distribution.Sample(new Variates(seed, key, number));

    public static double Draw(ExternalArguments call)
    {
        var distribution = new Distribution(
            (Distribution.Law)(int)call.Real(0),
            call.Real(1),
            call.Real(2),
            call.Real(3)
        );
        return distribution.Problem is null && call.Context.Seed is { } seed
            ? distribution.Sample(new Variates(seed, call.Real(4), call.Real(5)))
            : throw Refusal(call, distribution);
    }

    public static double MemberKey(ExternalArguments call) =>
        Variates.Mix(Variates.Mix((ulong)call.Real(0)) + (ulong)call.Real(1)) >> 12;

    /// <summary>Fills in the first subscript that is still open.</summary>
    public static double MemberName(ExternalArguments call)
    {
        string name = call.Text(0);
        int open = name.IndexOf(FlatRoster.AnyRow, StringComparison.Ordinal);
        return call.Handle(
            open < 0
                ? name
                : name.Remove(open, FlatRoster.AnyRow.Length)
                    .Insert(open, FormattableString.Invariant($"[{(long)call.Real(1)}]"))
        );
    }

    private static EqSimException Refusal(ExternalArguments call, Distribution distribution) =>
        distribution.Problem is { } problem
            ? call.Error($"The distribution {distribution} needs {problem}.")
            : call.Error(
                $"A random number is needed to translate the model, but the seed belongs to the run.",
                "Keep it out of sizes and conditions of components. To have a random number of components, create them in a population."
            );
}

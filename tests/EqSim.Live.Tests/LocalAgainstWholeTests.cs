using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Live.Tests;

/// <summary>
/// Draws networks and their changes, and requires the same outcome as when each configuration is translated whole.
/// </summary>
public class LocalAgainstWholeTests
{
    private const string SeedsOfCi = "1:20";
    private const string SeedsOfModes = "1:12";
    private const int MostFailuresShown = 2;
    private const double Agreement = 1e-5;

    // Or else it would pass if everything were translated whole.
    private const double LeastShareInPlace = 0.6;

    private const double LeastShareOfModes = 0.4;

    private static readonly Dictionary<string, Func<RandomChanges, string>> Kinds = new()
    {
        ["Chain"] = draw => draw.Chain(),
        ["Ring"] = draw => draw.Ring(),
        ["Star"] = draw => draw.Star(),
        ["Modes"] = draw => draw.Modes(),
    };

    public static IEnumerable<object[]> Cases =>
        Kinds.Keys.SelectMany(kind => new object[][] { [kind, false], [kind, true] });

    public static IEnumerable<object[]> CasesOfModes =>
        "Scalars Sets Population".Split().SelectMany(kind => new object[][] { [kind, false], [kind, true] });

    [Theory]
    [MemberData(nameof(Cases))]
    public void TheOutcomeIsTheSame(string kind, bool isMechanical)
    {
        Trial[] trials =
        [
            .. Seeds
                .Of(SeedsOfCi)
                .Select(seed =>
                    Try(kind + (isMechanical ? "M" : "E"), seed, Kinds[kind](new RandomChanges(seed, isMechanical)))
                ),
        ];
        RequireAgreement(trials, LeastShareInPlace);
    }

    [Theory]
    [MemberData(nameof(CasesOfModes))]
    public void TheOutcomeOfModesIsTheSame(string kind, bool isMechanical)
    {
        string Draw(RandomModes draw) => kind == "Population" ? draw.Population() : draw.Array();
        RequireAgreement(
            [
                .. Seeds
                    .Of(SeedsOfModes)
                    .Select(seed =>
                        Try(
                            kind + (isMechanical ? "M" : "E"),
                            seed,
                            Draw(new RandomModes(seed, isMechanical)),
                            hasSets: kind == "Sets"
                        )
                    ),
            ],
            LeastShareOfModes
        );
    }

    // A row falls on a sliver of a delay line whose slope is read.
    [Fact]
    public void TheSlopeOfADelayIsTheSameBetweenStopsThatNearlyMeet() =>
        Assert.Null(Try("ChainE", 323, new RandomChanges(323, isMechanical: false).Chain()).Fault);

    private static void RequireAgreement(Trial[] trials, double leastShareInPlace)
    {
        Trial[] failed = [.. trials.Where(trial => trial.Fault is not null).OrderBy(trial => trial.Body.Length)];
        Assert.True(
            failed.Length == 0,
            $"Seeds {string.Join(", ", failed.Select(trial => trial.Seed).Order())} fail.\n"
                + string.Join(
                    "\n",
                    failed.Take(MostFailuresShown).Select(trial => $"{trial.Seed}: {trial.Fault}\n{trial.Body}")
                )
        );
        Trial[] sound = [.. trials.Where(trial => trial.IsInPlace is not null)];
        Assert.InRange(sound.Count(trial => trial.IsInPlace == true), leastShareInPlace * sound.Length, sound.Length);
        Assert.NotEmpty(sound);
    }

    private static Trial Try(string kind, int seed, string body, bool hasSets = false)
    {
        Outcome whole = Run(body, new FlattenOptions { UnrollsAll = true });
        var options = new FlattenOptions { FewestModes = 1 };
        Outcome local = Run(body, hasSets ? options with { SmallestSet = 5, FewestScalarsForSets = 0 } : options);
        string? fault =
            whole.Error?.Code != local.Error?.Code ? $"whole: {whole.Error?.Message}; in place: {local.Error?.Message}"
            : whole.Error is null
                ? FirstDifference(whole.Result, local.Result)
                    ?? whole
                        .Lifetimes.Except(local.Lifetimes)
                        .Concat(local.Lifetimes.Except(whole.Lifetimes))
                        .FirstOrDefault()
            : null;

        // A few sizes, and the states of the switches outside the members, have configurations of their own.
        bool isInPlace =
            local.Formulator.Unrolled.Count == 0
            && local.Formulator.TranslationCount < whole.Formulator.TranslationCount;
        return new Trial(seed, body, fault, whole.Error is null ? isInPlace : null);
    }

    private static Outcome Run(string body, FlattenOptions flattening)
    {
        var formulator = new Formulator(Models.Library(body), "M", flattening);
        var result = new SimulationResult();
        try
        {
            SimulationOptions options = Models.Until(2) with { Interval = 0.16, Warn = _ => { } };
            using var run = new Simulation(Configurations.ProgramOf(formulator), options, result);
            var history = new StructureHistory(run);
            run.Run();
            return new Outcome(formulator, result, null)
            {
                Lifetimes = [.. history.Lifetimes.Select(life => $"{life.Name} from {life.Start:F5} to {life.End:F5}")],
            };
        }
        catch (EqSimException failure) when (failure.Kind != FailureKind.Bug)
        {
            return new Outcome(formulator, result, failure.Error);
        }
    }

    // At the output points, none of which is an event's.
    private static string? FirstDifference(SimulationResult whole, SimulationResult local)
    {
        IEnumerable<string> names = whole
            .Variables.Select(variable => variable.Name)
            .Where(name => !name.StartsWith("der(", StringComparison.Ordinal));
        IEnumerable<string> differences =
            from point in Enumerable.Range(1, 12)
            let time = 0.16 * point
            let wholeRow = LastRowAt(whole, time)
            let localRow = LastRowAt(local, time)
            from name in names
            let expected = whole[name][wholeRow]
            let actual = local.Contains(name) ? local[name][localRow] : double.PositiveInfinity
            where !(expected.Equals(actual) || Math.Abs(actual - expected) <= Agreement * (1 + Math.Abs(expected)))
            select $"at {time}, {name} is {actual} and should be {expected}";
        return differences.FirstOrDefault();
    }

    private static int LastRowAt(SimulationResult result, double time) =>
        result.Time.ToList().FindLastIndex(row => row <= time + 1e-9);

    private sealed record Outcome(Formulator Formulator, SimulationResult Result, Diagnostic? Error)
    {
        public List<string> Lifetimes { get; init; } = [];
    }

    /// <param name="IsInPlace">Null if the model is wrong.</param>
    private sealed record Trial(int Seed, string Body, string? Fault, bool? IsInPlace);
}

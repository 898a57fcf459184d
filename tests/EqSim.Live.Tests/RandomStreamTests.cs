using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Externals;
using EqSim.Language;

namespace EqSim.Live.Tests;

public class RandomStreamTests
{
    private const string Library = "import EqSim.Events.*; import EqSim.Events.Random.*;\n";
    private const int Draws = 100_000;

    // With the mean, the variance, and one point of the distribution function.
    private static readonly Dictionary<
        string,
        (Distribution Twin, double Mean, double Variance, double Point, double Below)
    > Moments = new()
    {
        ["always(3)"] = (Distribution.Always(3), 3, 0, 3, 1),
        ["uniform(2, 5)"] = (Distribution.Uniform(2, 5), 3.5, 0.75, 3, 1.0 / 3),
        ["exponential(2)"] = (Distribution.Exponential(2), 2, 4, 2, 1 - Math.Exp(-1)),
        ["normal(1, 2)"] = (Distribution.Normal(1, 2), 1, 4, 3, 0.841345),
        ["logNormal(2, 1)"] = (Distribution.LogNormal(2, 1), 2, 1, 2 / Math.Sqrt(1.25), 0.5),
        ["triangular(1, 2, 5)"] = (Distribution.Triangular(1, 2, 5), 8.0 / 3, 13.0 / 18, 2, 0.25),
        ["gamma(0.5, 2)"] = (Distribution.Gamma(0.5, 2), 1, 2, 1, 0.682689),
        ["erlang(2, 4)"] = (Distribution.Erlang(2, 4), 4, 8, 2, 1 - (2 / Math.E)),
        ["weibull(2, 3)"] = (
            Distribution.Weibull(2, 3),
            1.5 * Math.Sqrt(Math.PI),
            9 * (1 - (Math.PI / 4)),
            3,
            1 - Math.Exp(-1)
        ),
        ["bernoulli(0.3)"] = (Distribution.Bernoulli(0.3), 0.3, 0.21, 0, 0.7),
        ["uniformInteger(1, 6)"] = (Distribution.UniformInteger(1, 6), 3.5, 35.0 / 12, 5, 5.0 / 6),
        ["poisson(3)"] = (Distribution.Poisson(3), 3, 3, 1, 4 * Math.Exp(-3)),
        ["poisson(100)"] = (Distribution.Poisson(100), 100, 100, 100, 0.526562),
    };

    public static TheoryData<string> Distributions => [.. Moments.Keys];

    [Theory]
    [MemberData(nameof(Distributions))]
    public void ADistributionHasItsMomentsInBothLanguages(string call)
    {
        var (twin, mean, variance, point, below) = Moments[call];
        double[] sample =
        [
            .. Enumerable.Range(1, Draws).Select(number => StreamLibrary.Sample(twin, seed: 0, key: 7, number)),
        ];
        Assert.Equal(mean, sample.Average(), 4 * Math.Sqrt(variance / Draws));
        Assert.Equal(variance, sample.Average(x => (x - mean) * (x - mean)), 0.05 * variance);
        Assert.Equal(below, sample.Count(x => x <= point) / (double)Draws, 2 / Math.Sqrt(Draws));
        Assert.Equal(sample[2], Read($"Real x = draw({call}, 7, 3);", "x"));
    }

    [Theory]
    [InlineData(1, 0, 0)]
    [InlineData(0, 1, 0)]
    [InlineData(0, 0, 1)]
    public void NeighbouringSeedsKeysAndDrawsAreUncorrelated(int seed, int key, int lag)
    {
        double Centred(int seed, int key, int number) =>
            StreamLibrary.Sample(Distribution.Uniform(-1, 1), seed, key, number);
        Assert.Equal(
            0,
            3 * Enumerable.Range(1, Draws).Average(number => Centred(0, 0, number) * Centred(seed, key, number + lag)),
            4 / Math.Sqrt(Draws)
        );
    }

    [Fact]
    public void AStreamFollowsTheSeedAndItsOwnNameOnly()
    {
        const string Line =
            "Generator generator(interval = exponential(0.1)); Delay way(duration = uniform()); Sink sink;"
            + "equation connect(generator.leave, way.arrive); connect(way.leave, sink.arrive);";
        double alone = Read(Line, "sink.sojourn.mean");
        Assert.Equal(
            alone,
            Read(
                "Generator other(interval = exponential(0.1)); Delay unused;"
                    + Line
                    + "connect(other.leave, unused.arrive);",
                "sink.sojourn.mean"
            )
        );
        Assert.NotEqual(alone, Read(Line, "sink.sojourn.mean", seed: 1));
        Assert.NotEqual(alone, Read(Line.Replace("way", "path", StringComparison.Ordinal), "sink.sojourn.mean"));
    }

    [Fact]
    public void AMemberHasTheSameStreamInARosterAndUnrolled()
    {
        const string Nested = """
            model Die parameter Real face = draw(uniform(), randomKey(), 1); String name = getInstanceName(); end Die;
            model Cup dynamic Die dice[:]; equation when initial() then create dice(); create dice(); end when; end Cup;
            dynamic Cup cups[:];
            equation when initial() then create cups(); create cups(); end when; when time >= 1 then remove cups[1]; end when;
            when terminal() then assert(cups[1].dice[2].name == "M.cups[2].dice[2]", cups[1].dice[2].name); end when;
            """;
        Assert.Equal(Read(Nested, "cups[2].dice[1].face"), Read(Nested, "cups[2].dice[1].face", unrolls: true));
        Assert.NotEqual(Read(Nested, "cups[2].dice[1].face"), Read(Nested, "cups[2].dice[2].face"));
    }

    [Theory]
    [InlineData("Real x = draw(exponential(-1), 0, 1);", "Exponential(-1) needs mean >= 0")]
    [InlineData(
        "parameter Integer n = integer(draw(uniformInteger(1, 3), randomKey(), 1)); Real x[n] = ones(n);",
        "the seed belongs to the run"
    )]
    public void AnImpossibleDrawIsAnError(string body, string expected) =>
        Assert.Contains(
            expected,
            Assert.Throws<EqSimException>(() => Read(body, "time")).Error.Message,
            StringComparison.Ordinal
        );

    private static double Read(string body, string name, long seed = 0, bool unrolls = false)
    {
        var options = new FlattenOptions { AllowsBuiltinExternals = true, UnrollsAll = unrolls };
        using var simulation = new Simulation(
            Configurations.ProgramOf(new Formulator(Models.Library(Library + body), "M", options)),
            Models.Until(2) with
            {
                Seed = seed,
            }
        );
        simulation.Run();
        return simulation[name];
    }
}

using EqSim.Compiler;
using EqSim.Tests;

namespace EqSim.Live.Tests;

/// <summary>
/// Holds the library to queueing theory. Each seed is fixed, and each interval has a confidence of 99%.
/// </summary>
public class QueueingTests
{
    [Theory]
    [InlineData(1, 0.5, "fifo")]
    [InlineData(1, 0.8, "fifo")]
    [InlineData(1, 0.5, "lifo")]
    [InlineData(3, 2, "fifo")]
    [InlineData(10, 8, "priority")]
    public void TheMeanWaitIsThatOfErlangC(int servers, double load, string discipline)
    {
        using Simulation run = Run(
            load,
            FormattableString.Invariant($"c = {servers}, discipline = Discipline.{discipline}")
        );
        double busy = Term(load, servers) * servers / (servers - load);
        double wait = busy / (busy + Enumerable.Range(0, servers).Sum(count => Term(load, count))) / (servers - load);
        Covers(wait + 1, run["sink.sojourn.mean"], run["sink.sojourn.halfWidth"]);
        Covers(load * wait, run["line.mean"], run["line.batches.halfWidth"]);
        Covers(load, run["busy.mean"], run["busy.batches.halfWidth"]);
    }

    [Fact]
    public void WithNoRoomToWaitTheLossIsThatOfErlangB()
    {
        using Simulation run = Run(2, "c = 3, capacity = 0");
        Covers(2 * (1 - (4.0 / 19)), run["busy.mean"], run["busy.batches.halfWidth"]);
        Assert.Equal(4.0 / 19, run["server.lost"] / run["generator.count"], 0.01);
    }

    [Fact]
    public void WithFixedServiceTheWaitIsThatOfPollaczekAndKhinchine()
    {
        using Simulation run = Run(0.6, "service = Random.always(1)");
        Covers(1 + (0.6 / (2 * 0.4)), run["sink.sojourn.mean"], run["sink.sojourn.halfWidth"]);
    }

    [Fact]
    public void AboutNineteenIntervalsInTwentyCoverTheTruth()
    {
        ModelProgram program = Compiled(
            Models.Formulator("extends EqSim.Events.Examples.MM1(serviceRate = 2, sink(batchSize = 250));")
        );
        int covered = Enumerable
            .Range(0, 100)
            .Count(seed =>
            {
                using var run = new Simulation(program, Models.Until(2600) with { Seed = seed });
                run.AdvanceTo(2599);
                return Math.Abs(run["sink.sojourn.mean"] - 1) < run["sink.sojourn.halfWidth"];
            });
        Assert.InRange(covered, 87, 99);
    }

    [Theory]
    [InlineData(0.95, 1, 12.7062)]
    [InlineData(0.99, 3, 5.8409)]
    [InlineData(0.9, 10, 1.8125)]
    [InlineData(0.95, 120, 1.9799)]
    public void StudentsQuantileIsThatOfTheTables(double probability, int freedom, double expected) =>
        Assert.Equal(
            expected,
            Models.Simulate(
                FormattableString.Invariant(
                    $"Real t = EqSim.Events.Statistics.studentQuantile({probability}, {freedom});"
                )
            )["t"][0],
            1e-4
        );

    [Theory]
    [InlineData("MM1")]
    [InlineData("MMc")]
    [InlineData("Oven")]
    [InlineData("Oscillator")]
    public void AnExamplePassesItsOwnAssertionsWithNothingUnrolled(string name)
    {
        var formulator = new Formulator(
            Models.Library(),
            "EqSim.Events.Examples." + name,
            new Language.FlattenOptions()
        );
        using var run = new Simulation(Compiled(formulator));
        run.Run();
        Assert.Empty(formulator.Unrolled);
    }

    [Theory]
    [InlineData("Generator generator(interval = Random.always(-1));", "interval between two jobs is negative")]
    [InlineData(
        "Generator g; Server server(service = Random.always(-1)); equation connect(g.leave, server.arrive);",
        "server.done sends a message with a delay of -1"
    )]
    [InlineData(
        "Generator g; Resource tools; equation connect(g.leave, tools.release);",
        "released that was not seized"
    )]
    [InlineData(
        "Generator g(kind = 3); Router router(rule = Rule.byKind); equation connect(g.leave, router.arrive);",
        "no way for a job of kind 3"
    )]
    [InlineData(
        "Timer timer; equation when time > 1 then send timer.schedule(-1); end when;",
        "scheduled for a negative time"
    )]
    [InlineData("Timer timer(first = -1);", "scheduled for a negative time")]
    [InlineData("Sink sink(batchSize = 0);", "at least one observation")]
    [InlineData("Flows.Pulse pulse(at = -1, number = 1);", "time advance is negative")]
    [InlineData("Statistics.TimeAverage average(u = sin(time));", "'average.u' is a discrete input")]
    [InlineData("Statistics.TimeAverage average; equation average.u = sin(time);", "average.u is discrete")]
    [InlineData(
        "Statistics.TimeAverage average; Real x(start = 1, fixed = true); equation der(x) = -x; average.u = x;",
        "average.u is discrete"
    )]
    public void MisuseOfABlockIsAnError(string body, string expected) =>
        Assert.Contains(expected, Models.Error("import EqSim.Events.*;\n" + body).Message, StringComparison.Ordinal);

    private static double Term(double load, int count) =>
        Enumerable.Range(1, count).Aggregate(1.0, (term, k) => term * load / k);

    private static void Covers(double truth, double mean, double halfWidth)
    {
        Assert.Equal(truth, mean, halfWidth);
        Assert.InRange(halfWidth, 0, 0.3 * truth);
    }

    private static ModelProgram Compiled(Formulator formulator) =>
        Configurations.ProgramOf(formulator, translation => new ModelProgram(
            translation.Plan,
            GeneratedCode.Compile(translation)
        ));

    private static Simulation Run(double load, string modifiers)
    {
        const int Customers = 50_000;
        const int Batches = 25;
        var run = new Simulation(
            Compiled(
                Models.Formulator(
                    FormattableString.Invariant(
                        $"""
                        import EqSim.Events.*;
                        Generator generator(interval = Random.exponential(1/{load}));
                        Server server({modifiers});
                        Sink sink(batchSize = {Customers / Batches}, confidence = 0.99);
                        Statistics.TimeAverage line(u = server.length, batchLength = {Customers
                            / Batches
                            / load}, confidence = 0.99);
                        Statistics.TimeAverage busy(u = server.busy, batchLength = line.batchLength, confidence = 0.99);
                        equation connect(generator.leave, server.arrive); connect(server.leave, sink.arrive);
                        """
                    )
                )
            ),
            Models.Until(Customers / load)
        );
        run.Run();
        return run;
    }
}

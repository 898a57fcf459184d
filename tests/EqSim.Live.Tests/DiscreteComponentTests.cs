using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Runtime;

namespace EqSim.Live.Tests;

/// <summary>Components that are written in C#.</summary>
public class DiscreteComponentTests
{
    private const string Library = "import EqSim.Events.*;\n";

    private enum Colour
    {
        Green,
        Red,
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AProcessServesJobsAsTheLibrarysServerDoes(bool unrolls)
    {
        using Simulation simulation = Start(
            Library
                + """
                Generator generator(interval = Random.exponential(0.2), limit = 6); Sink sink, twin;
                Server server(service = Random.exponential(0.2));
                equation connect(generator.leave, server.arrive); connect(server.leave, twin.arrive);
                """,
            stop: 20,
            unrolls
        );
        Actor<Job> server = simulation.Components.Add(
            "server",
            new Actor<Job>(async self =>
            {
                while (true)
                {
                    Job job = await self.Next();
                    await self.Sleep(self.Roll(Distribution.Exponential(0.2)));
                    self.Leave.Send(job);
                }
            })
        );
        simulation.Components.Connect("generator.leave", server.Arrive);
        simulation.Components.Connect(server.Leave, "sink.arrive");
        simulation.Run();
        Assert.Equal(6, simulation["sink.count"]);
        Assert.Equal(simulation["twin.sojourn.mean"], simulation["sink.sojourn.mean"], 1e-12);
    }

    [Fact]
    public void AnAtomicModelMakesTheTransitionsOfParallelDevs()
    {
        using Simulation simulation = Start(
            "Flows.Pulse early(at = 0.25, number = 5), first(at = 1, number = 6), second(at = 1, number = 7), late(at = 1.5, number = 8);"
        );
        Diary diary = simulation.Components.Add("diary", new Diary());
        Array.ForEach(["second.y", "late.y", "first.y", "early.y"], port =>
            simulation.Components.Connect(port, diary.U)
        );
        simulation.Run();
        Assert.Equal(("351236738", 0.75), (diary.Digits, diary.SinceLast));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void AtomicModelsOfBothLanguagesKeepStep(int at)
    {
        using Simulation simulation = Start($"Flows.Diary diary(timeAdvance(start = {at}));");
        Diary twin = simulation.Components.Add("twin", new Diary(at));
        simulation.Components.Connect("diary.y", twin.U);
        simulation.Components.Connect(twin.Y, "diary.u");
        simulation.Run();
        Assert.Equal(("1239", 1239), (twin.Digits, simulation["diary.digits"]));
    }

    [Fact]
    public void SimultaneousMessagesGoByTimeSentThenTheModelThenTheOrderOfAdding()
    {
        using Simulation simulation = Start(
            "Mail.Writer writer(digit = 1); Mail.Reader reader; equation connect(writer.out, reader.inbox);"
        );
        foreach (var (digit, at, priority) in new[] { (2, 1, 1), (3, 1, 0), (4, 0.5, 0), (5, 1, 0) })
        {
            simulation.Components.Connect(
                simulation
                    .Components.Add(
                        $"writer{digit}",
                        new Actor<Letter>(async self =>
                        {
                            await self.Sleep(at);
                            self.Leave.Send(new Letter(digit, [0, 0], $"from C# {digit}"), after: 1 - at, priority);
                        })
                    )
                    .Leave,
                "reader.inbox"
            );
        }

        simulation.Run();
        Assert.Equal((40135020, "from C# 2"), (simulation["reader.digits"], simulation.GetString("reader.text")));
    }

    [Fact]
    public void MessagesAreReadByNameOrAsRecordsAndOnceEach()
    {
        using Simulation simulation = Start(
            "Mail.Writer writer(digit = 7, delay = 0.5); Mail.Relay relay; equation connect(writer.out, relay.inbox);"
        );
        Collector<Fields> named = simulation.Components.Add("named", new Collector<Fields>());
        Collector<Letter> typed = simulation.Components.Add("typed", new Collector<Letter>());
        simulation.Components.Connect("writer.out", named.Arrive);
        simulation.Components.Connect("relay.inbox", named.Arrive);
        simulation.Components.Connect("relay.out", typed.Arrive);
        simulation.Run();
        Fields fields = Assert.Single(named.All);
        Assert.Equal((7, 0.5, "from 7"), ((int)fields["digit"], (double)fields["stamps[2]"], (string)fields["text"]));
        Letter letter = Assert.Single(typed.All);
        Assert.Equal((7, "from 7", 1.5), (letter.Digit, letter.Text, typed.Bags[0].Time));
        Assert.Equal([1, 0.5], letter.Stamps);
    }

    [Fact]
    public void NestedRecordsAndEnumerationsGoThereAndBack()
    {
        using Simulation simulation = Start(
            """
            type Colour = enumeration(red, green);
            record Point Real x[2, 2]; end Point;
            record Mark Point at; Colour colour; Boolean isNew; end Mark;
            input message Mark u; output message Colour y; output message Real corner; output message Mark unused;
            equation when received(u) then send y(u[1].colour); send corner(if u[1].isNew then u[1].at.x[2, 1] else 0); end when;
            """
        );
        var mark = new Fields
        {
            ["at.x[1,1]"] = 1,
            ["at.x[1,2]"] = 2,
            ["at.x[2,1]"] = 3.5,
            ["at.x[2,2]"] = 4,
            ["colour"] = "green",
            ["isNew"] = false,
        };
        simulation.Components.Connect(
            simulation.Components.Add("painter", Sending(mark.With("isNew", true))).Leave,
            "u"
        );
        Collector<Colour> colours = simulation.Components.Add("colours", new Collector<Colour>());
        Collector<double> corners = simulation.Components.Add("corners", new Collector<double>());
        simulation.Components.Connect("y", colours.Arrive);
        simulation.Components.Connect("corner", corners.Arrive);
        simulation.Run();
        Assert.Equal((Colour.Green, 3.5), (Assert.Single(colours.All), Assert.Single(corners.All)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void OneConnectionHearsEveryMember(bool unrolls)
    {
        using Simulation simulation = Start(
            """
            dynamic Mail.Writer writers[:];
            equation when time >= 0.5 then create writers(digit = 3); create writers(digit = 4); end when;
            """,
            unrolls: unrolls
        );
        Collector<Letter> heard = simulation.Components.Add("heard", new Collector<Letter>());
        simulation.Components.Connect("writers[:].out", heard.Arrive);
        simulation.Run();
        Assert.Equal(["from 3", "from 4"], Assert.Single(heard.Bags).Bag.Select(letter => letter.Text));
    }

    [Fact]
    public void AProcessWaitsForAContinuousConditionAndSetsAnInput()
    {
        using Simulation simulation = Start(
            "input Real heat(start = 2); Real x(start = 0, fixed = true); equation der(x) = heat - x;"
        );
        List<double> times = [];
        simulation.Components.Add(
            "thermostat",
            new Actor<int>(async self =>
            {
                await self.Watch(() => self["x"] >= 1);
                times.Add(self.Time);
                self["heat"] = 0;
                await self.Watch(() => self["x"] <= 0.5);
                times.Add(self.Time);
            })
        );
        simulation.Run();
        Assert.Equal([Math.Log(2), 2 * Math.Log(2)], times, (expected, actual) => Math.Abs(expected - actual) < 1e-7);
    }

    [Fact]
    public void ThoseWhoWaitForOneThingGetItInTurn()
    {
        using Simulation simulation = Start("Real x = time;");
        List<(int, double)> turns = [];
        bool isFree = true;
        foreach (int number in new[] { 1, 2, 3 })
        {
            simulation.Components.Add(
                $"user{number}",
                new Actor<int>(async self =>
                {
                    await self.Watch(() => isFree);
                    isFree = false;
                    turns = [.. turns, (number, self.Time)];
                    await self.Sleep(0.5);
                    isFree = true;
                })
            );
        }

        simulation.Run();
        Assert.Equal([(1, 0), (2, 0.5), (3, 1)], turns);
    }

    [Fact]
    public void ProcessesTalkTimeOutAndNestOnTheRunsThread()
    {
        using Simulation simulation = Start("Real x = time;");
        List<string> log = [];
        int thread = Environment.CurrentManagedThreadId;
        Actor<string> talker = simulation.Components.Add(
            "talker",
            new Actor<string>(async self =>
            {
                async Task Say(string word, double delay)
                {
                    await self.Sleep(delay).ConfigureAwait(false);
                    self.Leave.Send(word, after: 0.25);
                }

                await Task.WhenAll(Say("late", 1), Say("soon", 0.25));
                Assert.Equal((1, thread), (self.Time, Environment.CurrentManagedThreadId));
            })
        );
        simulation.Components.Connect(
            talker.Leave,
            simulation
                .Components.Add(
                    "hearer",
                    new Actor<string>(async self =>
                    {
                        for (int i = 0; i < 3; i++)
                        {
                            log.Add(
                                FormattableString.Invariant(
                                    $"{(await self.Expect(within: 0.625) ? await self.Next() : "nothing")} at {self.Time}"
                                )
                            );
                        }
                    })
                )
                .Arrive
        );
        simulation.Run();
        Assert.Equal(["soon at 0.5", "nothing at 1.125", "late at 1.25"], log);
    }

    [Fact]
    public void ComponentsComeAndGoInALiveSystem()
    {
        using var system = new LiveSystem(Models.Library(), options: Models.Until(10));
        DiscreteComponents components = system.Simulation.Components;
        system.Add("source", "EqSim.Events.Generator", ("limit", 1000));
        system.Add("sink", "EqSim.Events.Sink");
        Collector<Job> early = components.Add("early", new Collector<Job>());
        components.Connect("source.leave", early.Arrive);
        system.Simulation.AdvanceTo(5);
        double before = system.Simulation["source.count"];
        components.Remove(early);
        system.Add("counter", "EqSim.Events.Statistics.Counter");
        Collector<Job> late = components.Add("late", new Collector<Job>());
        components.Connect("source.leave", late.Arrive);
        Actor<Job> sender = components.Add("sender", Sending(new Job(1, 0)));
        components.Connect(sender.Leave, "counter.arrive");
        components.Connect(sender.Leave, "sink.arrive");
        components.Disconnect(sender.Leave, "sink.arrive");
        Assert.Equal(1, system.Simulation["counter.count"]);
        system.Simulation.Run();
        Assert.Equal(
            Enumerable.Range(1, (int)system.Simulation["source.count"]),
            early.All.Concat(late.All).Select(job => job.Id)
        );
        Assert.Equal((before, 0.0), ((double)early.Bags.Count, system.Simulation["sink.count"]));
        Assert.NotEmpty(late.Bags);
    }

    [Fact]
    public void AProcessMayStartOthersThatRemoveThemselves()
    {
        using Simulation simulation = Start("EqSim.Events.Sink sink;");
        DiscreteComponents components = simulation.Components;
        async Task Visit(Actor<Job> self)
        {
            var job = new Job(0, self.Time);
            await self.Sleep(0.25);
            self.Leave.Send(job, after: 0.25);
            components.Remove(self);
        }

        components.Add(
            "door",
            new Actor<int>(async self =>
            {
                for (int i = 0; i < 1000; i++)
                {
                    components.Connect(components.Add($"visitor{i}", new Actor<Job>(Visit)).Leave, "sink.arrive");
                    await self.Sleep(0.001);
                }
            })
        );
        simulation.Run();
        Assert.Equal(1000, simulation["sink.count"]);
        Assert.Equal(0.5, simulation["sink.sojourn.mean"], 1e-9);
    }

    [Fact]
    public void WrongConnectionsAreRefusedAndLeaveTheRunAsItWas()
    {
        using Simulation simulation = Start("Mail.Writer writer;");
        simulation.AdvanceTo(0.5);
        DiscreteComponents components = simulation.Components;
        Collector<Job> jobs = components.Add("jobs", new Collector<Job>());
        Collector<double> numbers = components.Add("numbers", new Collector<double>());
        void Refused(string expected, Action edit)
        {
            Diagnostic error = Assert.Throws<EqSimException>(edit).Error;
            Assert.Equal(RuntimeCodes.BadComponent, error.Code);
            Assert.Contains(expected, error.Message, StringComparison.Ordinal);
        }

        Refused(
            "writer.out and jobs.Arrive cannot be connected: writer.out carries Letter, and there is no field for Id",
            () => components.Connect("writer.out", jobs.Arrive)
        );
        Refused("numbers.Arrive cannot be connected", () => components.Connect("writer.out", numbers.Arrive));
        Refused("no message port writer.outt", () => components.Connect("writer.outt", jobs.Arrive));
        Refused("has not been added", () => components.Connect("writer.out", new Collector<Letter>().Arrive));
        Refused("jobs already", () => components.Add("jobs", new Diary()));
        Refused("added before", () => components.Add("again", jobs));
        Refused("not connected", () => components.Disconnect("writer.out", jobs.Arrive));
        Refused("outside the run's events", () => components.Add("diary", new Diary()).Y.Send(1));
        simulation.Run();
        Assert.Empty(jobs.Bags);
    }

    [Theory]
    [InlineData("throws", RuntimeCodes.ComponentFailed, "at time 0.5, culprit threw InvalidOperationException: broken")]
    [InlineData("condition", RuntimeCodes.UnknownVariable, "in culprit")]
    [InlineData(
        "lacks",
        RuntimeCodes.BadMessage,
        "culprit.Leave sends a message that is no Letter: the message lacks stamps[1], stamps[2], text"
    )]
    [InlineData("unfit", RuntimeCodes.BadMessage, "digit is of type Integer, and cannot be '1.5'")]
    [InlineData("past", RuntimeCodes.BadTiming, "culprit.Leave sends a message with a delay of -1")]
    [InlineData("back", RuntimeCodes.BadTiming, "in culprit, it waits for a time of -1")]
    [InlineData("foreign", RuntimeCodes.BadComponent, "in culprit, it awaits something outside the run")]
    [InlineData("spins", RuntimeCodes.EndlessMessages, "without end while no time passes: culprit")]
    [InlineData("echoes", RuntimeCodes.EndlessMessages, "culprit.Leave → relay.inbox")]
    public void AFaultNamesItsComponent(string fault, int code, string expected)
    {
        using Simulation simulation = Start("Mail.Relay relay;");
        var letter = new Fields
        {
            ["digit"] = 1,
            ["stamps[1]"] = 0,
            ["stamps[2]"] = 0,
            ["text"] = "",
        };
        Actor<Fields> culprit = simulation.Components.Add(
            "culprit",
            new Actor<Fields>(async self =>
            {
                Task Send(Fields message, double after = 0)
                {
                    self.Leave.Send(message, after);
                    return self.Next();
                }

                await self.Sleep(0.5);
                while (true)
                {
                    await (
                        fault switch
                        {
                            "condition" => self.Watch(() => self["nothing"] > 0),
                            "lacks" => Send(new Fields { ["digit"] = 1 }),
                            "unfit" => Send(letter.With("digit", 1.5)),
                            "past" => Send(letter, after: -1),
                            "back" => self.Sleep(-1),
                            "foreign" => new TaskCompletionSource().Task,
                            "spins" => self.Sleep(0),
                            "echoes" => Send(letter),
                            _ => throw new InvalidOperationException("broken"),
                        }
                    );
                }
            })
        );
        simulation.Components.Connect(culprit.Leave, "relay.inbox");
        simulation.Components.Connect("relay.out", culprit.Arrive);
        Diagnostic error = Assert.Throws<EqSimException>(simulation.Run).Error;
        Assert.Contains(expected, error.Message, StringComparison.Ordinal);
        Assert.Equal(code, error.Code);
    }

    private static Simulation Start(string body, double stop = 2, bool unrolls = false)
    {
        var formulator = new Formulator(Models.Library(body), "M", new FlattenOptions { UnrollsAll = unrolls });
        return new Simulation(
            formulator.FlattenFirst().Structure is null && formulator.FormulateFirst() is var only
                ? new ModelProgram(only.Plan, only.Functions)
                : Configurations.ProgramOf(formulator),
            Models.Until(stop)
        );
    }

    private static Actor<T> Sending<T>(T message) =>
        new(self =>
        {
            self.Leave.Send(message);
            return Task.CompletedTask;
        });

    private sealed record Letter(int Digit, double[] Stamps, string Text);
}

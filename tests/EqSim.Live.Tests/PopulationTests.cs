using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Runtime;
using EqSim.Runtime.Output;
using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

public class PopulationTests
{
    private const string Walkers =
        "model Walker parameter Real speed = 1; Real x(start = 0, fixed = true); equation der(x) = speed; end Walker; dynamic Walker walkers[:];\n";

    [Fact]
    public void MembersKeepTheirStateAndSerialNumberWhenAnEarlierOneGoes()
    {
        SimulationResult result = Simulate(
            Walkers
                + """
                Real total = sum(w.x for w in walkers);
                equation
                  when sample(0, 0.5) then create walkers(speed = 1 + time, x(start = 10*time)); end when;
                  when time >= 1.25 then remove walkers[1]; end when;
                """,
            stop: 1.4
        );
        Assert.Equal(
            [double.NaN, 5 + (1.5 * 0.9), 10 + (2 * 0.4)],
            Enumerable.Range(1, 3).Select(serial => result[$"walkers[{serial}].x"][^1]),
            (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-8
        );
        Assert.Equal(17.15, result["total"][^1], 1e-9);
    }

    [Fact]
    public void TheCallsOfAnAlgorithmKeepTheirOrderAroundALoopOverMembers()
    {
        List<string> printed = [];
        using var simulation = new Simulation(
            Configurations.ProgramOf(
                Formulator(
                    Walkers
                        + """
                        impure function say input String s; external "C" ModelicaInternal_print(s, "") annotation(Library = "ModelicaExternalC"); end say;
                        equation when initial() then create walkers(speed = 5); create walkers(speed = 6); end when;
                        algorithm when time > 0.5 then say("first"); for w in walkers loop say(String(w.speed)); end for; say("last"); end when;
                        """
                )
            ),
            Until(1) with
            {
                Print = printed.Add,
            }
        );
        simulation.Run();
        Assert.Equal(["first", "5", "6", "last"], printed);
    }

    // Three steps of Euler's method each halve the distance to 1. Without a time constant, there is no distance.
    [Theory]
    [InlineData("0", "4*time", 0.875)]
    [InlineData("1", "time - 0.125", 1)]
    public void ClockedEquationsAreSortedForTheValueThatACreateGives(string byDefault, string given, double expected) =>
        Assert.Equal(
            expected,
            Simulate(
                $"""
                model Lag parameter Real T = {byDefault}; Real u = sample(1, Clock(Clock(1, 4), "ExplicitEuler")), y(start = 0); equation T*der(y) + y = u; end Lag;
                dynamic Lag lags[:];
                equation when time >= 0.125 then create lags(T = {given}); end when;
                """,
                stop: 1
            )["lags[1].y"][^1],
            1e-12
        );

    [Fact]
    public void ASinkThatCannotTakeFurtherColumnsSaysSo()
    {
        ModelProgram program = Configurations.ProgramOf(
            Formulator(Walkers + "equation when time >= 0.5 then create walkers(); end when;")
        );
        using var csv = new MemoryStream();
        var writer = new CsvWriter(csv.Write);
        using var mat = new MatWriter(_ => { }, isFixed: false);
        Assert.All((IResultSink[])[writer, mat, new ChartRecorder(program.Plan, showsAll: true)], sink =>
        {
            using var simulation = new Simulation(program, Until(1), sink);
            Assert.StartsWith("walkers[1].x has appeared", Assert.Throws<EqSimException>(simulation.Run).Error.Message);
        });
        writer.Flush();
        Assert.DoesNotContain((byte)',', csv.ToArray());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AMemberThatLeavesItsRangeIsNamedByItsSerialNumber(bool isUnrolled)
    {
        ModelLibrary library = Library(
            """
            model Walker parameter Real room; Real x(start = 0, fixed = true, max = room/2); equation der(x) = 1; end Walker;
            dynamic Walker walkers[:];
            equation
              when initial() then create walkers(room = 1); create walkers(room = 1); create walkers(room = 3); end when;
              when time >= 0.25 then remove walkers[1]; end when;
            """
        );
        ModelProgram program = Configurations.ProgramOf(
            new Formulator(library, "M", new FlattenOptions { UnrollsAll = isUnrolled })
        );
        List<Diagnostic> warnings = [];
        using var simulation = new Simulation(program, Until(1) with { Warn = warnings.Add });
        simulation.Run();
        Assert.StartsWith("walkers[2].x is 1 at time 1", Assert.Single(warnings).Message);
    }

    [Fact]
    public void MembersCreatedInitiallyAreThereInTheFirstRow() =>
        Assert.Equal(
            6,
            Simulate(
                Walkers
                    + "Real speeds = sum(w.speed for w in walkers); equation when initial() then for i in 1:3 loop create walkers(speed = i); end for; end when;"
            )["speeds"][0]
        );

    [Fact]
    public void MembersThatLeaveTogetherAreBothRemoved() =>
        Assert.Equal(
            1,
            Simulate(
                Walkers
                    + """
                    Integer count = size(walkers, 1);
                    equation
                      when initial() then create walkers(speed = 1); create walkers(speed = 1); create walkers(speed = 0.1); end when;
                      for w in walkers loop when w.x > 1 then remove w; end when; end for;
                    """
            )["count"][^1]
        );

    [Fact]
    public void APopulationOfRecordsServesAsAQueue() =>
        Assert.Equal(
            1.0,
            Simulate(
                """
                record Job Real born; end Job;
                dynamic Job queue[:];
                discrete Real waited(start = 0, fixed = true);
                algorithm
                  when sample(0, 0.25) then create queue(born = time); end when;
                  when sample(0.6, 0.65) then waited := time - queue[1].born; remove queue[1]; end when;
                """,
                stop: 1.3
            )["waited"][^1],
            1e-12
        );

    [Fact]
    public void MembersMayHavePopulationsOfTheirOwn() =>
        Assert.Equal(
            0.3,
            Simulate(
                """
                model Egg Real age(start = 0, fixed = true); equation der(age) = 1; end Egg;
                model Hen parameter Real born; dynamic Egg eggs[:]; equation when time >= born + 0.7 then create eggs(); end when; end Hen;
                dynamic Hen hens[:];
                equation when sample(0, 1) then create hens(born = time); end when; when time >= 1.8 then remove hens[1]; end when;
                """
            )["hens[2].eggs[1].age"][^1],
            1e-9
        );

    [Fact]
    public void AMemberWithAResistanceOfZeroGetsAFormulationOfItsOwn() =>
        Assert.Equal(
            0.5 * (1 + 1 + 0.5 + 0.25),
            Simulate(
                """
                Parts.Source source; Parts.Ground ground; Parts.Resistor fixedPart; dynamic Parts.Resistor part[:];
                Real charge(start = 0, fixed = true);
                equation
                  der(charge) = fixedPart.i;
                  connect(source.p, fixedPart.p); connect(source.n, ground.p);
                  for r in part loop connect(fixedPart.n, r.p); connect(r.n, ground.p); end for;
                  when sample(0, 0.5) then create part(R = if time < 0.7 then 0 else 4*time - 3); end when;
                  when sample(0.5, 0.5) then remove part[1]; end when;
                """
            )["charge"][^1],
            1e-9
        );

    [Fact]
    public void AnEventNamesAMemberByItsSerialNumber()
    {
        using var simulation = new Simulation(
            Configurations.ProgramOf(
                Formulator(
                    Walkers
                        + """
                        equation when sample(0, 1) then create walkers(); end when; for w in walkers loop when w.x > 0.5 then remove w; end when; end for;
                        """
                )
            ),
            Until(1.9)
        );
        List<string> conditions = [];
        simulation.BeforeEvent += happened => conditions.AddRange(happened.Conditions);
        simulation.Run();
        Assert.Equal(["(0.5 < walkers[1].x)", "(0.5 < walkers[2].x)"], conditions);
    }

    [Fact]
    public void AMemberIsReadAndSetByItsSerialNumber()
    {
        var result = new SimulationResult();
        using var simulation = new Simulation(
            Configurations.ProgramOf(
                Formulator(
                    Walkers
                        + """
                        equation when sample(0, 0.5) then create walkers(); end when; when time >= 0.75 then remove walkers[1]; end when;
                        """
                )
            ),
            Until(2) with
            {
                Select = ["walkers[*].x"],
            },
            result
        );
        var history = new StructureHistory(simulation);
        simulation.AdvanceTo(1.25);
        Assert.Equal((false, true), (simulation.Has("walkers[1].x"), simulation.Has("der(walkers[3].x)")));
        simulation["walkers[2].x"] += 10;
        simulation["walkers[3].speed"] = 4;
        simulation.Run();
        Assert.Equal(11.5, simulation["walkers[2].x"], 1e-9);
        Assert.Equal(0.25 + 3, result["walkers[3].x"][^1], 1e-9);
        Assert.Equal(
            [new Lifetime("walkers[1]", 0, 0.75), new Lifetime("walkers[2]", 0.5, null)],
            history.Lifetimes.Take(2)
        );
        Assert.Equal([new Lifetime("walkers[1].x", 0, 0.75)], result.LifetimesOf("walkers[1].x"));
    }

    [Theory]
    [InlineData("assert(w.x < 1, \"too far\");", "walkers[2]")]
    [InlineData("when w.x > 1 then reinit(w.x, sqrt(-w.x)); end when;", "walkers[2].x")]
    public void AFailureNamesItsMember(string clause, string name) =>
        Assert.Contains(
            name,
            Error(
                    Walkers
                        + $"equation when initial() then create walkers(speed = 0.1); create walkers(); end when; for w in walkers loop {clause} end for;"
                )
                .ToString()
        );

    [Theory]
    [InlineData("bdf")]
    [InlineData("radau")]
    [InlineData("rk4")]
    [InlineData("qss3")]
    public void EverySolverFollowsAPopulation(string solver)
    {
        using var simulation = new Simulation(
            Configurations.ProgramOf(
                Formulator(
                    """
                    Parts.Source source; Parts.Ground ground; dynamic Crowds.Branch b[:];
                    equation
                      connect(source.n, ground.p); for m in b loop connect(m.p, source.p); end for;
                      when sample(0, 0.5) then create b(R = 1 + time); end when; when time >= 1.2 then remove b[1]; end when;
                    """
                )
            ),
            Until(2) with
            {
                Solver = solver,
            }
        );
        simulation.Run();
        Assert.Equal(1 - Math.Exp(-1), simulation["b[2].v"], 1e-6);
        Assert.Equal(1 - Math.Exp(-0.5), simulation["b[3].v"], 1e-6);
    }

    [Fact]
    public void RemovingAMemberThatIsNotThereIsAnError() =>
        Assert.Equal(
            RuntimeCodes.NoSuchMember,
            Error(Walkers + "equation when time > 1 then remove walkers[2]; end when;").Code
        );

    [Fact]
    public void EndlessCreationNamesItsCause() =>
        Assert.Contains(
            "create cells",
            Error(
                """
                model Cell Boolean ripe(start = false, fixed = true); equation when not initial() then ripe = true; end when; end Cell;
                dynamic Cell cells[:];
                equation when time > 1 then create cells(); end when; for c in cells loop when c.ripe then remove c; create cells(); end when; end for;
                """
            ).Message
        );
}

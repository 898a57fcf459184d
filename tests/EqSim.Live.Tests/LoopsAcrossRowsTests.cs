using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Live.Tests;

/// <summary>Algebraic loops that involve the rows of rosters, against the same members unrolled.</summary>
public class LoopsAcrossRowsTests
{
    // Twelve members come, in three lots, and two of the first go, so that the rows are out of order.
    private const string Comings = """
        when initial() then for i in 1:9 loop create m(k = 1 + i/10); end for; end when;
        when time >= 0.4 then create m(k = 3); create m(k = 0.5); end when;
        when time >= 0.9 then remove m[2]; end when;
        when time >= 1.3 then remove m[4]; create m(k = 2.2); end when;
        """;

    private const string BehindResistor = """
        model Line Parts.Pin n; equation 4*sin(5*time) + 1 - n.v = -0.3*n.i; end Line;
        Line line; dynamic Member m[:];
        Real y(start = 0, fixed = true), z = sum(member.x for member in m);
        equation
          der(y) = line.n.i^2;
          for member in m loop connect(member.p, line.n); end for;
        """;

    private static readonly Dictionary<string, string> Members = new()
    {
        ["Resistor"] = "equation p.v - x = k*p.i;",
        ["Bridge"] = """
            Real a, b; equation
              p.i = (p.v - a)/k + (p.v - b)*(2 + sin(time));
              (p.v - a)/k = (a - x)*(1 + x^2) + (a - b)*k; (p.v - b)*(2 + sin(time)) + (a - b)*k = b - x;
            """,
        ["Potentiometer"] =
            "equation p.v - x = (if time > 0.5 and time < 0.7 and k == 3 then 0 else k*(2 + sin(time)))*p.i;",
        ["Varistor"] = "equation p.v - x = k*p.i + p.i^3;",
        ["Junction"] = "Real u(max = 3); equation p.i = 1e-3*(exp(u/0.2) - 1); p.v - x = u + k*p.i;",
        ["IdealDiode"] = """
            Real s, u; Boolean off(start = true); equation
              off = s < 0; u = s*(if off then 1 else 1e-5); p.i = s*(if off then 1e-5 else 1); p.v - x = u + k*p.i;
            """,
        ["UnknownDerivative"] = """
            pure function bend input Real u; output Real y; external "C#" y = System.Math.Asinh(u); end bend;
            equation p.v - x = k*p.i + bend(p.i);
            """,
    };

    public static TheoryData<string> Kinds => [.. Members.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void BehindASharedResistor(string kind) => Compare(OnNode(kind, BehindResistor));

    // A short circuit has no solution there.
    public static TheoryData<string> KindsOnASource => [.. Members.Keys.Where(kind => kind != "Potentiometer")];

    [Theory]
    [MemberData(nameof(KindsOnASource))]
    public void StraightOnASource(string kind) =>
        Compare(
            OnNode(
                kind,
                """
                model Source Parts.Pin n; equation n.v = 4*sin(5*time) + 1; end Source;
                Source source; dynamic Member m[:]; Real y(start = 0, fixed = true), z = sum(member.x for member in m);
                equation der(y) = source.n.i^2;
                  for member in m loop connect(member.p, source.n); end for;
                """
            )
        );

    [Theory]
    [InlineData("0", "sum(other.out for other in m)/20")]
    [InlineData("0", "sin(sum(other.out*other.k for other in m))/30")]
    [InlineData("if size(m, 1) > 0 then max(other.out for other in m)/2 else 0", "all")]
    public void ThroughATotalThatEveryRowReads(string all, string input) =>
        Compare(
            $"""
            model Member parameter Real k = 1; input Real u; Real out = cos(k*time) - u, x(start = 0, fixed = true);
            equation der(x) = out; end Member;
            dynamic Member m[:]; Real y = time, z = sum(m.x), all = {all};
            equation for member in m loop member.u = {input}; end for;
            {Comings}
            """
        );

    [Theory]
    [MemberData(nameof(Kinds))]
    public void AlongALadder(string kind) =>
        Compare(
            Chain(
                $"""
                model Rung
                  parameter Real k = 1; Parts.Pin p; Real x(start = 0, fixed = true);
                {Members[kind]}
                  der(x) = p.i - x;
                end Rung;
                model Member
                  parameter Real k = 1; Parts.Pin a, b; Parts.Resistor r(R = 0.1*k); Rung rung(k = k); Real x = rung.x;
                equation connect(a, r.p); connect(r.n, b); connect(r.n, rung.p); end Member;
                """
            )
        );

    [Theory]
    [InlineData("equation a.i + b.i = 0; a.v - b.v = k*a.i; x = a.i;")]
    [InlineData("equation a.i + b.i = 0; a.v - b.v = k*a.i + a.i^3 + x; der(x) = a.i; initial equation x = 0;")]
    [InlineData("equation a.v - x = k*a.i; b.v - x = 2*b.i; der(x) = a.i + b.i; initial equation x = 0;")]
    [InlineData(
        "Real q(start = 0.1, fixed = true) = a.v - b.v; equation a.i = k*der(q); a.i + b.i = der(x); x = b.v; initial equation x = k;"
    )]
    public void InSeriesInSectionsAndWithImpulses(string rest) =>
        Compare(Chain($"model Member parameter Real k = 1; Parts.Pin a, b; Real x; {rest} end Member;"));

    // A half-wave rectifier passes 1/π of the amplitude in the mean. While the diodes block, none has a voltage of its
    // own.
    [Theory]
    [InlineData(10)]
    [InlineData(500)]
    public void PerfectDiodesInSeriesRectify(int count)
    {
        Formulator formulator = Models.Formulator(
            $"""
            model Diode Parts.Pin a, b; Real s; Boolean off = s < 0;
            equation a.i + b.i = 0; a.v - b.v = s*(if off then 1 else 0); a.i = s*(if off then 0 else 1); end Diode;
            model Source Parts.Pin n; equation n.v = sin(4*acos(-1)*time); end Source;
            Source source; Crowds.Load load(R = 1); dynamic Diode m[:]; Real charge(start = 0, fixed = true);
            equation
              der(charge) = load.p.i;
              when initial() then for i in 1:{count} loop create m(); end for; end when;
              dynamic if size(m, 1) > 0 then connect(source.n, m[1].a); connect(m[size(m, 1)].b, load.p); end if;
              for i in 2:size(m, 1) loop connect(m[i - 1].b, m[i].a); end for;
            """
        );
        using var run = new Simulation(Configurations.ProgramOf(formulator), Models.Until(1) with { Warn = _ => { } });
        run.Run();
        Assert.Equal(1 / Math.PI, run["charge"], 1e-7);
        Assert.Empty(formulator.Unrolled);
    }

    [Fact]
    public void ALadderOfThousandsIsAsItsEndlessForm()
    {
        Formulator formulator = Models.Formulator(
            """
            model Member Parts.Pin a, b; equation a.v - b.v = a.i; a.i + b.i = b.v; end Member;
            model Source Parts.Pin n; equation n.i = n.v - 1; end Source;
            Source source; dynamic Member m[:];
            equation
              when initial() then for i in 1:3000 loop create m(); end for; end when;
              dynamic if size(m, 1) > 0 then connect(source.n, m[1].a); end if;
              for i in 2:size(m, 1) loop connect(m[i - 1].b, m[i].a); end for;
            """
        );
        using var simulation = new Simulation(Configurations.ProgramOf(formulator), Models.Until(1));
        simulation.Run();
        double resistance = (1 + Math.Sqrt(5)) / 2;
        Assert.Equal(resistance / (1 + resistance), simulation["source.n.v"], 1e-12);
        Assert.Empty(formulator.Unrolled);
    }

    // So many members have an agenda, which leaves out what an event does not read unless the run is recorded.
    [Theory]
    [InlineData("equation p.v - x = k*p.i; der(x) = p.i;", "k = 0")]
    [InlineData("equation p.v = x; k*der(x) = p.i - x;", "k = 2")]
    [InlineData(
        "Real peak(start = 0, fixed = true); equation p.v - x = k*p.i; der(x) = p.i + peak; when sample(0, 0.3) then peak = p.i; end when;",
        "k = 2"
    )]
    public void ARunThatNobodyRecordsGivesTheSame(string rest, string last)
    {
        string body = $"""
            model Member parameter Real k = 1; Parts.Pin p; Real x(start = 0.5, fixed = true), loss = p.v*p.i; {rest} end Member;
            {BehindResistor}
              when initial() then for i in 1:400 loop create m(k = 1 + i/100); end for; end when;
              when sample(0.05, 0.2) then create m(k = 1 + line.n.v^2); remove m[7]; end when;
              when time > 1.9 then for i in 1:390 loop remove m[i]; end for; end when;
              when time > 1.95 then create m({last}); end when;
            """;
        SimulationResult recorded = Models.Simulate(body);
        double[] unrecorded = Final(Configurations.ProgramOf(Models.Formulator(body)), "auto");
        Assert.Equal(recorded["y"][^1], unrecorded[0], 1e-9 * unrecorded[0]);
        Assert.Equal(recorded["z"][^1], unrecorded[1], 1e-9);
    }

    [Fact]
    public void ALinearLoopThroughANodeIsSolvedAsLinear()
    {
        ModelPlan plan = Configurations.ProgramOf(Models.Formulator(OnNode("Resistor", BehindResistor))).Plan;
        Assert.NotEmpty(plan.Loops);
        Assert.All(plan.Loops, loop => Assert.Equal(LoopKind.LinearBetweenEvents, loop.Kind));
    }

    private static string Chain(string member) =>
        $"""
            {member}
            model Line Parts.Pin n; equation 4*sin(5*time) + 1 - n.v = -0.3*n.i; end Line;
            Line line; Crowds.Load load(R = 5); dynamic Member m[:];
            Real y(start = 0, fixed = true), z = sum(member.x for member in m);
            equation
              der(y) = line.n.i^2;
              dynamic if size(m, 1) > 0 then connect(line.n, m[1].a); connect(m[size(m, 1)].b, load.p); end if;
              for i in 2:size(m, 1) loop connect(m[i - 1].b, m[i].a); end for;
            {Comings}
            """;

    private static string OnNode(string kind, string circuit) =>
        $"""
            model Member
              parameter Real k = 1; Parts.Pin p; Real x(start = 0, fixed = true);
            {Members[kind]}
              der(x) = p.i - x;
            end Member;
            {circuit}
            {Comings}
            """;

    // The model has the results y and z.
    private static void Compare(string body)
    {
        var asRows = new Formulator(Models.Library(body), "M", new FlattenOptions());
        var unrolled = new Formulator(Models.Library(body), "M", new FlattenOptions { UnrollsAll = true });
        double[] expected = Final(Configurations.ProgramOf(unrolled), "auto");
        foreach (string solver in (string[])["auto", "bdf", "radau"])
        {
            Assert.All(expected.Zip(Final(Configurations.ProgramOf(asRows), solver)), pair =>
                Assert.Equal(pair.First, pair.Second, 2e-6 * (1 + Math.Abs(pair.First)))
            );
        }

        Assert.Empty(asRows.Unrolled);
    }

    private static double[] Final(ModelProgram program, string solver)
    {
        using var simulation = new Simulation(program, Models.Until(2) with { Solver = solver });
        simulation.Run();
        return [simulation["y"], simulation["z"]];
    }
}

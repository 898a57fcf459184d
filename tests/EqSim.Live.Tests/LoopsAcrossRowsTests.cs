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

    [Theory]
    [MemberData(nameof(Kinds))]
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

    [Fact]
    public void ALinearLoopThroughANodeIsSolvedAsLinear()
    {
        ModelPlan plan = Configurations.ProgramOf(Models.Formulator(OnNode("Resistor", BehindResistor))).Plan;
        Assert.NotEmpty(plan.Loops);
        Assert.All(plan.Loops, loop => Assert.Equal(LoopKind.LinearBetweenEvents, loop.Kind));
    }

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

using EqSim.Compiler;
using EqSim.Language;

namespace EqSim.Live.Tests;

/// <summary>A member is solved as accurately as the tolerance says, whoever has had its row before.</summary>
public class NewcomerAccuracyTests
{
    private const double Tolerance = 1e-6;

    // That of a run, as a multiple of the tolerance of a step.
    private const double ErrorGrowth = 300;

    // Forty swing slowly, which gives the solver long steps and its vector room to spare.
    private const string Swings = """
        model Swing
          parameter Real size = 1, w = 1;
          Real x(start = size, fixed = true), v(start = 0, fixed = true);
        equation der(x) = w*v; der(v) = -w*x; end Swing;
        dynamic Swing s[:];
        equation
          when initial() then for i in 1:40 loop create s(w = 0.3); end for; end when;
        """;

    private static readonly Dictionary<string, string> Changes = new()
    {
        ["IntoSpareRoom"] = "when time >= 1.8 then create s(size = 1e-7, w = 60); end when;",
        ["IntoARowLeftEarlier"] =
            "when time >= 1.7 then remove s[40]; end when; when time >= 1.8 then create s(size = 1e-7, w = 60); end when;",
        ["IntoARowLeftAtOnce"] = "when time >= 1.8 then remove s[40]; create s(size = 2e-3, w = 60); end when;",
        ["MovedByARemoval"] =
            "when time >= 1.8 then create s(size = 2e-3, w = 60); end when; when time >= 1.801 then remove s[3]; end when;",
    };

    public static IEnumerable<object[]> Cases =>
        from change in Changes.Keys
        from solver in (string[])["auto", "dop853", "bdf", "radau"]
        select new object[] { change, solver };

    [Theory]
    [MemberData(nameof(Cases))]
    public void ASmallQuickOneAmongLargeSlowOnes(string change, string solver)
    {
        double inPlace = Error(change, solver, unrollsAll: false);
        Assert.InRange(inPlace, 0, ErrorGrowth * Tolerance);
        Assert.InRange(inPlace, 0, (3 * Error(change, solver, unrollsAll: true)) + (3 * Tolerance));
    }

    // With x'' = w²(a - x), it swings between 0 and 2a.
    [Theory]
    [InlineData("auto")]
    [InlineData("dop853")]
    [InlineData("bdf")]
    public void ASmallOneThatStartsFromZero(string solver)
    {
        Formulator formulator = Models.Formulator(
            """
            model Riser parameter Real a = 1, w = 0.3; Real x(start = 0, fixed = true), v(start = 0, fixed = true);
            equation der(x) = w*v; der(v) = w*(a - x); end Riser;
            dynamic Riser r[:];
            equation
              when initial() then for i in 1:40 loop create r(); end for; end when;
              when time >= 1.8 then create r(a = 1e-9, w = 60); end when;
            """
        );
        SimulationOptions options = Models.Until(20) with { Tolerance = Tolerance, Solver = solver };
        using var run = new Simulation(Configurations.ProgramOf(formulator), options);
        run.AdvanceTo(2);
        Assert.Equal(1 - Math.Cos(12), run["r[41].x"] / 1e-9, ErrorGrowth * Tolerance);
    }

    // Of the newcomer, as a share of its size.
    private static double Error(string change, string solver, bool unrollsAll)
    {
        var options = new FlattenOptions { UnrollsAll = unrollsAll };
        var formulator = new Formulator(Models.Library(Swings + Changes[change]), "M", options);
        using var run = new Simulation(
            Configurations.ProgramOf(formulator),
            Models.Until(20) with
            {
                Tolerance = Tolerance,
                Solver = solver,
            }
        );
        run.AdvanceTo(2);
        double size = run["s[41].size"];
        return double.Hypot((run["s[41].x"] / size) - Math.Cos(12), (run["s[41].v"] / size) + Math.Sin(12));
    }
}

using EqSim.Compiler;

namespace EqSim.Live.Tests;

/// <summary>What the solver's work comes to where members act stiffly on each other, in counts.</summary>
public class StiffPopulationTests
{
    // All are pulled hard to where their mean follows the time. The differences between them fade as exp(-t).
    private const string Follower = """
        model Follower parameter Real x0 = 0; input Real pull; Real x(start = x0, fixed = true);
        equation der(x) = pull - x; end Follower;
        """;

    [Theory]
    [InlineData(50, "auto")]
    [InlineData(50, "bdf")]
    [InlineData(5000, "auto")]
    [InlineData(500, "radau")]
    public void MembersCoupledThroughTheirMeanTakeNoMoreStepsThanASmallArray(int count, string solver)
    {
        using Simulation array = Run(
            $"""
            {Follower} Follower f[50](x0 = {"{i/50 for i in 1:50}"}, each pull = 1e6*(time - mean)); Real mean = sum(f.x)/50;
            """,
            solver == "auto" && count > 100 ? "bdf" : solver
        );
        using Simulation members = Run(
            $"""
            {Follower} dynamic Follower f[:]; Real mean = sum(f.x)/max(1, size(f, 1));
            equation
              for member in f loop member.pull = 1e6*(time - mean); end for;
              when initial() then for i in 1:{count} loop create f(x0 = i/{count}); end for; end when;
            """,
            solver
        );
        Assert.InRange(members.Statistics.Steps, 1, 2 * array.Statistics.Steps);
        Assert.Equal(2, members["mean"], 1e-4);
        Assert.Equal(Math.Exp(-2) / count, members["f[2].x"] - members["f[1].x"], 1e-4 / count);
    }

    [Fact]
    public void MembersBehindASharedResistorKeepTheirPatternAsTheyCome()
    {
        using Simulation run = Run(
            """
            model Line Parts.Pin n; equation 1 - n.v = -1e-2*n.i; end Line;
            Line line; dynamic Crowds.Branch b[:];
            equation
              for member in b loop connect(member.p, line.n); end for;
              when sample(0, 0.01) and time < 0.995 then create b(R = 1e-7*(1 + time)); end when;
            """
        );

        // Each newcomer shares in the charge at once, and all are then charged through the line as one capacitor.
        double voltage = 0;
        for (int count = 1; count <= 100; count++)
        {
            double duration = count < 100 ? 0.01 : 1.01;
            voltage = 1 - ((1 - (voltage * (count - 1) / count)) * Math.Exp(-duration / (1e-2 * count)));
        }

        Assert.Equal(voltage, run["b[1].v"], 1e-5);
        Assert.InRange(run.Statistics.Steps, 1, 120 * 100);
        Assert.InRange(run.Statistics.Analyses, 1, 25);
    }

    // The highest stays with the time, and the distances to the others fade as exp(-t).
    [Fact]
    public void SoDoMembersCoupledThroughTheHighestOfThem()
    {
        using Simulation run = Run(
            $"""
            {Follower} dynamic Follower f[:]; Real top = if size(f, 1) > 0 then max(member.x for member in f) else 0;
            equation
              for member in f loop member.pull = 1e8*(time - top); end for;
              when initial() then for i in 1:50 loop create f(x0 = -i); end for; end when;
            """
        );
        Assert.Equal(2 - Math.Exp(-2), run["f[2].x"], 1e-4);
        Assert.InRange(run.Statistics.Steps, 1, 400);
    }

    // Each stays within a millionth of a second of the mean of its neighbours, between ends at 0 and at the time.
    [Theory]
    [InlineData("bdf")]
    [InlineData("radau")]
    [InlineData("auto")]
    public void AStiffChainTakesFewSteps(string solver)
    {
        using Simulation run = Run(
            $"""
            {Follower} dynamic Follower f[:];
            equation
              when initial() then for i in 1:199 loop create f(); end for; end when;
              when time > 1 then remove f[7]; create f(x0 = 1); end when;
              for i in 1:size(f, 1) loop
                f[i].pull = f[i].x + 1e12*((if i > 1 then f[i - 1].x else 0) + (if i < size(f, 1) then f[i + 1].x else time) - 2*f[i].x);
              end for;
            """,
            solver
        );
        Assert.Equal(2 * 100 / 200.0, run["f[101].x"], 1e-5);
        Assert.InRange(run.Statistics.Steps, 1, 3000);
    }

    [Fact]
    public void SoDoMembersThatHangStifflyOnThoseThatTheyName()
    {
        using Simulation run = Run(
            """
            model Node parameter Integer parent = 1; parameter Real x0 = 0; Parts.Pin up, down; Real x(start = x0, fixed = true);
            equation down.v = x; up.i = 1e8*(up.v - x); der(x) = up.i + down.i; end Node;
            dynamic Node n[:];
            equation
              when initial() then for i in 1:200 loop create n(parent = max(1, div(i, 3)), x0 = i); end for; end when;
              for node in n loop connect(node.up, n[node.parent].down); end for;
            """
        );
        Assert.Equal(100.5, run["n[200].x"], 1e-4);
        Assert.InRange(run.Statistics.Steps, 1, 1000);
    }

    private static Simulation Run(string body, string solver = "auto")
    {
        Formulator formulator = Models.Formulator(body);
        var simulation = new Simulation(
            Configurations.ProgramOf(formulator),
            Models.Until(2) with
            {
                Tolerance = 1e-6,
                Solver = solver,
            }
        );
        simulation.Run();
        Assert.Empty(formulator.Unrolled);
        return simulation;
    }
}

using EqSim.Equations;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>Models whose arrays stay whole, against closed forms.</summary>
public sealed class SetResultTests
{
    private readonly List<Diagnostic> warnings = [];

    [Fact]
    public void AWarningComesOnceForALoopAndOnceForEachComponent()
    {
        Run(
            """
            model Part Real x = time; equation for j in 1:80 loop assert(j*x < 2, "part", AssertionLevel.warning); end for; end Part;
            Part parts[70];
            equation for i in 1:70 loop assert(i*time < 2, "loop", AssertionLevel.warning); end for;
            """
        );
        Assert.Single(warnings, warning => warning.Message.Contains("loop"));
        Assert.Equal(70, warnings.Count(warning => warning.Message.Contains("part")));
    }

    [Fact]
    public void ArithmeticOnAnIteratorIsExact()
    {
        SimulationResult result = Run(
            "Real y[100], z[100]; equation for i in 1:100 loop y[i] = floor(i/49) + time*(i/49); z[i] = if i/49 >= 2 then time else 0; end for;"
        );
        Assert.Equal(2, result["y[49]"][^1]);
        Assert.Equal(4, result["y[98]"][^1]);
        Assert.Equal([0, 1], [result["z[97]"][^1], result["z[98]"][^1]]);
    }

    [Fact]
    public void ManyBranchesOnOneNodeShareItsVoltage()
    {
        // With conductances 1 to n behind one of 1, the node is at 1/(1 + n(n + 1)/2) of the source.
        SimulationResult result = Run(
            "Real u, i[100]; equation time - u = sum(i); for k in 1:100 loop i[k] = k*u; end for;"
        );
        Assert.Equal(1.0 / 5051, result["u"][^1], 1e-12);
        Assert.Equal(100.0 / 5051, result["i[100]"][^1], 1e-10);
    }

    [Fact]
    public void ARecurrenceRunsDownwardsToo()
    {
        SimulationResult result = Run("Real y[100]; equation y[100] = time; y[1:99] = y[2:100] + (1:99);");
        Assert.Equal(1 + (99 * 100 / 2), result["y[1]"][^1]);
    }

    private SimulationResult Run(string body)
    {
        var result = new SimulationResult();
        using var run = new Simulation(
            Translate(body).Interpreted(),
            new SimulationOptions { Interval = 0.5, Warn = warnings.Add },
            result
        );
        run.Run();
        return result;
    }
}

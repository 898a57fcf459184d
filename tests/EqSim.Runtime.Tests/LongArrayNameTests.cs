using EqSim.Equations;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>Results, settings and warnings of a model with over 10 million variables.</summary>
public sealed class LongArrayNameTests
{
    private static readonly ModelProgram Ramps = Translate(
            """
            parameter Integer n = 600000;
            parameter Real k[n] = {i/n for i in 1:n};
            Real x[n](each max = 1) = k*time, negated[n](each min = -1) = -x;
            Real y = x[n], same[15, n] = fill(time, 15, n);
            """
        )
        .Interpreted();

    private readonly List<Diagnostic> warnings = [];

    [Fact]
    public void AResultThatNobodyHasSelectedLeavesOutTheArrays()
    {
        SimulationResult result = Run([], _ => { });
        Assert.Equal(["y"], result.Variables.Select(variable => variable.Name));
        Assert.Equal([0, 1], result["y"]);
        Assert.Equal(RuntimeCodes.ResultLimited, Assert.Single(warnings).Code);
    }

    [Fact]
    public void ElementsAreSetSelectedAndWatchedByName()
    {
        SimulationResult result = Run(["*[123456]"], run =>
        {
            run["k[123456]"] = 2;
            run["k[7]"] = 3;
        });
        Assert.Equal(["k[123456]", "x[123456]", "negated[123456]"], result.Variables.Select(variable => variable.Name));
        Assert.Equal([0, -2], result["negated[123456]"]);
        Assert.Equal(
            [
                "x[7] is 3 at time 1, above its max of 1",
                "x[123456] is 2 at time 1, above its max of 1",
                "negated[7] is -3 at time 1, below its min of -1",
                "negated[123456] is -2 at time 1, below its min of -1",
            ],
            warnings.Select(warning => warning.Message)
        );
    }

    [Fact]
    public void ARunAllocatesNoObjectForEachElement()
    {
        long slots = Ramps.Plan.SlotCount;
        long before = GC.GetAllocatedBytesForCurrentThread();
        Run(["y"], _ => { });
        long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.InRange(bytes, 0, 2L * sizeof(double) * slots);
    }

    private SimulationResult Run(string[] patterns, Action<Simulation> set)
    {
        var result = new SimulationResult();
        var options = new SimulationOptions
        {
            Interval = 1,
            Select = patterns,
            Warn = warnings.Add,
        };
        using var simulation = new Simulation(Ramps, options, result);
        set(simulation);
        simulation.Run();
        return result;
    }
}

using EqSim.CodeGen;
using EqSim.Language;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>
/// Holds speed by counts, which do not depend on the machine. Translation has threads of its own, so its bytes are
/// those of the whole process, and no other test may run meanwhile.
/// </summary>
[Collection(nameof(GrowthTests))]
[CollectionDefinition(nameof(GrowthTests), DisableParallelization = true)]
public sealed class GrowthTests
{
    private const int Size = 256;

    private static readonly Dictionary<string, Func<int, string>> Bodies = new()
    {
        ["array of components"] = n => $"extends Parts.Ladder(n = {n});",
        ["declared components"] = n =>
            $"Parts.Mass m0(s(start = 1, fixed = true)); {Each(n, k => $"Parts.Mass m{k}(m = {k}); Parts.Spring s{k}(c = {k + 1});")}"
            + $"equation {Each(n, k => $"connect(m{k - 1}.p, s{k}.p); connect(s{k}.n, m{k}.p);")}",
        ["grid"] = n =>
            $$"""
                Real u[16, {{n / 16}}](each start = 1, each fixed = true);
                equation
                  for i in 1:16, j in 1:{{n / 16}} loop
                    der(u[i, j]) = u[max(i - 1, 1), j] + u[i, max(j - 1, 1)] - 3*u[i, j]^3;
                  end for;
                """,
        ["events"] = n =>
            $$"""
                Real h[{{n}}](start = {0.1 + mod(k, 4)/4 for k in 1:{{n}}}, each fixed = true);
                equation for k in 1:{{n}} loop der(h[k]) = -1; when h[k] < 0 then reinit(h[k], 1); end when; end for;
                """,
        ["constraints"] = n => $"Real x[{n}], y[{n}], f[{n}]; equation der(x) = f; der(y) = -f - x; x = 2*y .+ time;",
    };

    [Theory]
    [InlineData("array of components")]
    [InlineData("grid")]
    [InlineData("events")]
    [InlineData("constraints")]
    public void TranslationOfArraysAllocatesTheSameForAnySize(string kind) =>
        Assert.InRange(BytesOfTranslation(kind, 1000 * Size), 0, 1.2 * BytesOfTranslation(kind, 4 * Size));

    [Theory]
    [InlineData("array of components")]
    [InlineData("declared components")]
    [InlineData("grid")]
    [InlineData("events")]
    [InlineData("constraints")]
    public void TranslationOfScalarsAllocatesInProportionToTheModel(string kind) =>
        Assert.InRange(
            BytesOfTranslation(kind, 4 * Size, int.MaxValue),
            0,
            9 * BytesOfTranslation(kind, Size / 2, int.MaxValue)
        );

    [Theory]
    [InlineData("declared components")]
    [InlineData("constraints")]
    public void GeneratedCodeHasTheSameLinesForAnySize(string kind) =>
        Assert.Equal(Lines(kind, 4 * Size), Lines(kind, 12 * Size));

    // The current to ground is a sum over all members, whose tree has one more level for each doubling.
    [Fact]
    public void GeneratedCodeGrowsOnlyWithTheDepthOfALongSum() =>
        Assert.InRange(Lines("array of components", 8000), 0, 1.2 * Lines("array of components", 2000));

    [Theory]
    [InlineData("array of components", "auto")]
    [InlineData("declared components", "auto")]
    [InlineData("grid", "bdf")]
    [InlineData("events", "auto")]
    public void SteppingThroughALargeModelAllocatesNothing(string kind, string solver)
    {
        using var simulation = new Simulation(
            Translate(Bodies[kind](Size)).Interpreted(),
            new SimulationOptions { StopTime = 10, Solver = solver }
        );
        simulation.AdvanceTo(5);
        long steps = simulation.Statistics.Steps;
        Assert.Equal(0, Allocated(() => simulation.AdvanceTo(9)));
        Assert.True(simulation.Statistics.Steps > steps + 10);
    }

    private static string Each(int count, Func<int, string> text) =>
        string.Join('\n', Enumerable.Range(1, count).Select(text));

    private static int Lines(string kind, int size) =>
        ModelCodeEmitter.Emit(Translate(Bodies[kind](size)), "Code").Count('\n');

    // The least of two, since the first also fills the parser's tables.
    private static long BytesOfTranslation(string kind, int size, int smallestSet = 64)
    {
        string body = Bodies[kind](size);
        long Bytes()
        {
            long before = GC.GetTotalAllocatedBytes(precise: true);
            Open(body, new FlattenOptions { SmallestSet = smallestSet }).Planned.OrThrow();
            return GC.GetTotalAllocatedBytes(precise: true) - before;
        }

        return Math.Min(Bytes(), Bytes());
    }

    private static long Allocated(Action work)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        work();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}

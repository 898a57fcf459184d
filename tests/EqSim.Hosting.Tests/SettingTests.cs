using EqSim.Runtime.CommandLine;

namespace EqSim.Hosting.Tests;

public sealed class SettingTests : IDisposable
{
    private readonly Workspace files = new();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("k[1] = 5", "k={1,2}", 12)]
    [InlineData("k = {1, 2}", "k[1]=5", 52)]
    [InlineData("pair.a = 5; k[2] = 3", "pair=Pair(a=1)", 103)]
    public void TheCommandLineWinsOverAFileForWholesAndParts(string file, string set, double expected)
    {
        using Simulation simulation = Start("--parameters", files.Write("values.txt", file), "--set", set);
        Assert.Equal(expected, simulation["y"]);
    }

    [Theory]
    [InlineData("""title="a" + "b" """, "ab")]
    [InlineData("""title="a\" + \"b" """, "a\" + \"b")]
    [InlineData("title=a + b", "a + b")]
    public void AnExpressionOfTextsIsEvaluated(string set, string expected)
    {
        using Simulation simulation = Start("--set", set);
        Assert.Equal(expected, simulation.GetString("title"));
    }

    private Simulation Start(params string[] words)
    {
        string path = files.Write("M.mo", """
            model M
              record Pair Real a; end Pair;
              parameter Pair pair(a = 0);
              parameter Real k[2] = {0, 0};
              parameter String title = "";
              Real y = 100*pair.a + 10*k[1] + k[2];
            end M;
            """);
        return new ModelLoader(new ModelSources([path], []), Executor.Interpreted).Load("M", RunOptions.ReadSettings(new Arguments(words, RunOptions.All))).CreateSimulation();
    }
}

using System.Xml.Linq;

namespace EqSim.Live.Tests;

public sealed class SinkTests : IDisposable
{
    private readonly string file = Path.GetTempFileName().Replace('\\', '/');

    public void Dispose() => File.Delete(file);

    [Theory]
    [InlineData("")]
    [InlineData("dynamic EqSim.Blocks.Sources.Clock clock if time >= 1 and time < 1.5;")]
    public void ToFileReplacesWhatWasThereAndWritesEachSampleOnce(string beside)
    {
        File.WriteAllText(file, "old\n");
        Models.Simulate(
            $$"""EqSim.Blocks.Sinks.ToFile b(file = "{{file}}", n = 2, u = {2*time, 5}, period = 1); {{beside}}"""
        );
        Assert.Equal(["time\tu1\tu2", "0\t0\t5", "1\t2\t5", "2\t4\t5"], File.ReadAllLines(file));
    }

    [Fact]
    public void ADisplayPrintsEachSample()
    {
        List<string> lines = [];
        var program = Configurations.ProgramOf(
            Models.Formulator("EqSim.Blocks.Sinks.Display b(n = 2, u = {2*time, 5});")
        );
        using var run = new Simulation(program, new SimulationOptions { StopTime = 1.5, Print = lines.Add });
        run.Run();
        Assert.Equal(["M.b at 0: 0, 5", "M.b at 1: 2, 5"], lines);
    }

    [Fact]
    public void ADataFilePlaysBack()
    {
        Models.Simulate(
            $$"""EqSim.Blocks.Sinks.ToDataFile b(file = "{{file}}", n = 2, u = {time^2, 1/3}, period = 1);"""
        );
        var result = Models.Simulate(
            $$"""EqSim.Blocks.Sources.FromDataFile a(file = "{{file}}", n = 2); EqSim.Blocks.Sinks.Terminator b(n = 2); equation connect(a.y, b.u);""",
            1.5
        );
        Assert.Equal([2.5, 1.0 / 3], [result["b.u[1]"][^1], result["b.u[2]"][^1]]);
    }

    [Theory]
    [InlineData("TimePlot b(", "90,420 440,320 790,20")]
    [InlineData("XYGraph b(x = -7*time, ", "790,420 440,320 90,20")]
    public void APlotFillsItsFrame(string block, string points)
    {
        Models.Simulate($$"""EqSim.Blocks.Sinks.{{block}}file = "{{file}}", u = {time^2 - 1}, period = 1);""");
        var picture = XDocument.Load(file);
        Assert.Equal(points, picture.Descendants().Attributes("points").Single().Value.Trim());
        Assert.Contains(picture.Descendants(), label => label.Value == "3");
    }
}

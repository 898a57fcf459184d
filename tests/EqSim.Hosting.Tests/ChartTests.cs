using System.Xml.Linq;
using EqSim.Runtime.Output;

namespace EqSim.Hosting.Tests;

public sealed class ChartTests
{
    private const string Markup = "</text><script>alert(\"&\")</script>";

    [Fact]
    public void AModelsTextStaysText()
    {
        var chart = new Chart(
            Markup,
            0,
            1,
            [new Panel(Markup, [new Curve(Markup, Markup + "\u0001", "#000000", false, [0, 1], [1, 2])])]
        );
        XElement[] elements = [.. XDocument.Parse(SvgChart.Draw(chart)).Descendants()];
        Assert.DoesNotContain(elements, element => element.Name.LocalName == "script");
        Assert.Equal(3, elements.Count(element => element.Name.LocalName == "text" && element.Value.Contains(Markup)));
        Assert.DoesNotContain("<script>alert", HtmlChart.Draw(chart));
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1e-320, 2e-320)]
    [InlineData(-1e308, 1e308)]
    [InlineData(1e9, 1e9 + 1e-6)]
    public void AnyRangeGivesFiniteCoordinates(double first, double last)
    {
        string svg = SvgChart.Draw(
            new Chart("M", 0, 0, [new Panel("", [new Curve("x", "", "#000000", false, [0, 0], [first, last])])])
        );
        Assert.DoesNotMatch("NaN|Infinity", svg);
        Assert.InRange(svg.Length, 500, 5000);
    }

    [Fact]
    public void ALongResultIsThinnedAndKeepsItsSpikes()
    {
        using var files = new Workspace();
        string path = files.Write(
            "M.mo",
            "model M Real x = if noEvent(abs(time - 0.3) < 1e-7) then 9 else sin(time); end M;"
        );
        ModelProgram program = new ModelLoader(new ModelSources([path], []), Executor.Interpreted).Load(null).Program;
        var recorder = new ChartRecorder(program.Plan, showsAll: false);
        using var simulation = new Simulation(program, new SimulationOptions { Interval = 1e-5 }, recorder);
        simulation.Run();
        Curve curve = recorder.ToChart(warning => Assert.Fail(warning.Message)).Panels[0].Curves[0];
        Assert.InRange(curve.Positions.Length, 1000, 6100);
        Assert.Equal((9, 0, 1), (curve.Values.Max(), curve.Positions[0], curve.Positions[^1]));
    }
}

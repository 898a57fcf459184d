using EqSim.Language;
using EqSim.Tooling.Diagrams;

namespace EqSim.Tooling.Tests;

public sealed class DiagramReaderTests
{
    [Theory]
    [InlineData("Electrical.Ground", "Electrical.Resistor", true)]
    [InlineData("Electrical.Ground", "Thermal.Heater", false)]
    [InlineData("Translational.Wall", "Rotational.Housing", false)]
    [InlineData("Signals.RealInput", "Signals.RealOutput", true)]
    [InlineData("Signals.RealInput", "Signals.BooleanOutput", false)]
    [InlineData("Events.Generator", "Events.Sink", true)]
    [InlineData("Events.Generator", "Events.Generator", false)]
    [InlineData("Events.Generator", "Signals.RealOutput", false)]
    public void OnlyConnectorsOfOneKindFit(string left, string right, bool fit)
    {
        Diagram diagram = Read($"model M EqSim.{left} a; EqSim.{right} b; end M;");
        Assert.Equal(fit, diagram.Mismatches[diagram.Parts[0].Ports[0].Kind][diagram.Parts[1].Ports[0].Kind] is null);
    }

    [Theory]
    [InlineData("", "u y")]
    [InlineData("(hasStartInput = true)", "start u y")]
    [InlineData("(resetOn = chosen)", "reset u y")]
    [InlineData("(hasStartInput = 1 < 2)", "start u y")]
    public void AConnectorIsHiddenIfItsConditionIsPlainlyFalse(string modifier, string ports) =>
        Assert.Equal(
            ports.Split(' '),
            Read(
                $"model M import EqSim.Blocks.*; parameter Edge chosen = Edge.rising; Continuous.Integrator i{modifier}; end M;"
            )
                .Parts[0]
                .Ports.Select(port => port.Name)
                .Order()
        );

    [Fact]
    public void AnUnknownClassCostsOnlyItsOwnPart()
    {
        Diagram diagram = Read("model M Missing a; EqSim.Electrical.Ground b; Real x; end M;");
        Assert.Equal([("a", 0), ("b", 1)], diagram.Parts.Select(part => (part.Name, part.Ports.Count)));
        Assert.Contains("Missing", diagram.Parts[0].Description);
    }

    [Fact]
    public void AConnectorWithoutAPlacementKeepsClearOfTheOthers()
    {
        IReadOnlyList<DiagramPort> ports = Read(
            "model M model P extends EqSim.Electrical.Branch; EqSim.Signals.RealInput u, w; end P; P p; end M;"
        )
            .Parts[0]
            .Ports;
        Assert.Equal(4, ports.Count);
        Assert.All(ports, one => Assert.Single(ports, other => double.Hypot(one.X - other.X, one.Y - other.Y) < 25));
    }

    [Fact]
    public void EveryExampleHasItsDiagramInItsText()
    {
        var browser = new LibraryBrowser(ModelLibrary.FromText(""));
        IReadOnlyList<ClassEntry> examples = browser.Children("EqSim.Examples");
        Assert.NotEmpty(examples);
        Assert.All(examples.Select(example => new DiagramReader(browser.Find(example.Name)).Read()), diagram =>
        {
            Assert.All(diagram.Parts, part => Assert.NotNull(part.Placement));
            Assert.All(
                diagram.Wires.Where(wire =>
                    diagram.Parts.Count(part => part.Name == wire.From.Part || part.Name == wire.To.Part) == 2
                ),
                wire => Assert.NotEmpty(wire.Points)
            );
        });
    }

    private static Diagram Read(string source) =>
        new DiagramReader(new LibraryBrowser(ModelLibrary.FromText(source)).Find("M")).Read();
}

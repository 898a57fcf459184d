using EqSim.Equations;
using EqSim.Language;
using EqSim.Language.Classes;
using EqSim.Tooling.Diagrams;
using EqSim.Tooling.Documentation;
using EqSim.Tooling.Editing;

namespace EqSim.Tooling.Tests;

/// <summary>The editor shows a converted class, and changes the text as it is written.</summary>
public sealed class OldTextTests
{
    private const string Library = """
        package Lib
          connector Out = output Real;
          model Wave parameter Real f = 1, a = 1, k = 1; Out y; end Wave;
          model Step parameter Integer n = 0; end Step;
          annotation(version = "2.0.0", conversion(from(version = "1", change(
            convertClass("Lib.Sources.Sine", "Lib.Wave"),
            convertElement("Lib.Sources.Sine", {"freq", "signal"}, {"f", "y"}),
            convertModifiers("Lib.Sources.Sine", {"k"}, {"k=2*%k%"}),
            convertModifiers("Lib.Sources.Sine", {"strict"}, fill("", 0)),
            convertModifiers("Lib.Step", fill("", 0), {"n=1"})))));
        end Lib;
        """;

    private const string Old = """
        model M
          Lib.Sources.Sine first(freq = 2, k = 3);
          Lib.Sources.Sine second(strict = true) annotation(Placement(transformation(extent = {{0, 0}, {9, 9}})));
          Lib.Out out;
        equation
          connect(second.signal, out);
          annotation(uses(Lib(version = "1")));
        end M;

        """;

    private static readonly Placement Here = new(0, 0, new Box(-1, -1, 1, 1), 0);

    [Fact]
    public void PlacesInTheDiagramAreThoseOfTheWrittenText()
    {
        Diagram diagram = new DiagramReader(Find(Old)).Read();

        Assert.Equal(
            (Old.IndexOf("second(", StringComparison.Ordinal), Old.IndexOf("connect", StringComparison.Ordinal)),
            (diagram.Parts.Single(part => part.Name == "second").Offset, Assert.Single(diagram.Wires).Offset)
        );
    }

    [Fact]
    public void AnEditLeavesAllOldNames()
    {
        Changes(new PlacePart("second", Here), "{{0, 0}, {9, 9}}", "{{-1, -1}, {1, 1}}");
        Changes(new SetValue("first.f", "5"), "freq = 2", "freq = 5");
        Changes(new SetValue("first.f", ""), "freq = 2, ", "");
        Changes(new SetValue("first.a", "5"), "k = 3", "k = 3, a = 5");
        Changes(new RenamePart("second", "other"), "second", "other");
        Changes(new RemoveWire("second.y", "out"), "  connect(second.signal, out);\n", "");
        Changes(new RemovePart("first"), "  Lib.Sources.Sine first(freq = 2, k = 3);\n", "");
        Changes(new SetExperiment("StopTime", 2), "\"1\"))", "\"1\")), experiment(StopTime = 2)");
    }

    [Fact]
    public void AnEditThatTheConversionWouldChangeIsRefused()
    {
        Edit[] edits =
        [
            new SetValue("first.k", "5"),
            new SetValue("second.a", "5"),
            new AddPart("step", "Lib.Step", Here),
        ];

        Assert.All(edits, edit =>
            Assert.Equal(
                EditCodes.NeedsConversion,
                Assert.Throws<EqSimException>(() => ClassEditor.Apply(Old, [edit], Find)).Error.Code
            )
        );
    }

    private static ClassNode Find(string text) =>
        new LibraryBrowser(ModelLibrary.FromTexts([new("Lib.mo", Library), new("M.mo", text)])).Find("M");

    private static void Changes(Edit edit, string before, string after) =>
        Assert.Equal(Old.Replace(before, after), ClassEditor.Apply(Old, [edit], Find));
}

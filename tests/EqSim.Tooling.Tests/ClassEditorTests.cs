using EqSim.Equations;
using EqSim.Language;
using EqSim.Tooling.Diagrams;
using EqSim.Tooling.Documentation;
using EqSim.Tooling.Editing;

namespace EqSim.Tooling.Tests;

public sealed class ClassEditorTests
{
    private const string Square = "extent = {{-10, -10}, {10, 10}}";

    private const string Circuit = """
        // Before the class
        model M "Has comments"
            import EqSim.Electrical.*;
            parameter Real k=2;   // Doubles
            /* The parts */
            Resistor a( R=1 /* ohm */ ) "First"
              annotation (Placement(visible=true, transformation(extent={{-20,0},{0,20}})), __Other(kept=1)); // a stays
            Resistor b(R=k*a.R), c[2](each R=3);
        protected
            Real hidden = a.v "a";
        equation
            connect(a.n,b.p) annotation (Line(points={{0,0},{5,5}}, thickness=0.5));
            // Between
            for i in 1:2 loop
                connect(b.n, c[i].p);
            end for;
        end M;

        """;

    private static readonly Placement Here = new(30, -2.5, new Box(-10, -10, 10, 10), 0);

    [Fact]
    public void APlacementReplacesOnlyItsTransformation() =>
        Changes(
            new PlacePart("a", Here with { Rotation = 90 }),
            "(extent={{-20,0},{0,20}})",
            $"(origin = {{30, -2.5}}, {Square}, rotation = 90)"
        );

    [Fact]
    public void AFirstPlacementFollowsItsOwnDeclaration() =>
        Changes(
            new PlacePart("b", Here),
            "a.R),",
            $"a.R) annotation(Placement(transformation(origin = {{30, -2.5}}, {Square}))),"
        );

    [Fact]
    public void ANewPartHasTheIndentationAndTheShortestNameOfItsClass() =>
        Changes(
            new AddPart("g", "EqSim.Electrical.Ground", Here),
            "// a stays\n",
            $"// a stays\n    Ground g annotation(Placement(transformation(origin = {{30, -2.5}}, {Square})));\n"
        );

    [Fact]
    public void RenamingLeavesCommentsAndStringsAlone() =>
        Changes(
            new RenamePart("a", "z"),
            "Resistor a(",
            "Resistor z(",
            "k*a.R",
            "k*z.R",
            "= a.v",
            "= z.v",
            "connect(a.n",
            "connect(z.n"
        );

    [Fact]
    public void APartTakesItsConnectionsWithIt() =>
        Changes(new RemovePart("c"), ", c[2](each R=3)", "", "        connect(b.n, c[i].p);\n", "");

    [Fact]
    public void ARemovedDeclarationLeavesTheCommentOfItsLine() =>
        Changes(
            new RemovePart("a"),
            Circuit[
                Circuit.IndexOf("Resistor a(", StringComparison.Ordinal)..Circuit.IndexOf(
                    "// a stays",
                    StringComparison.Ordinal
                )
            ],
            "",
            "    connect(a.n,b.p) annotation (Line(points={{0,0},{5,5}}, thickness=0.5));\n",
            ""
        );

    [Theory]
    [InlineData("k", "5", "k=2", "k=5")]
    [InlineData("a.R", " 2 * k // why", "R=1 /*", "R=2 * k /*")]
    [InlineData("a.v.start", "1", "R=1 /*", "R=1, v(start = 1) /*")]
    [InlineData("b.R", "", "b(R=k*a.R)", "b")]
    [InlineData("c.R", "{1, 2}", "each R=3", "R={1, 2}")]
    public void AValueChangesOnlyItsModifier(string name, string value, string before, string after) =>
        Changes(new SetValue(name, value), before, after);

    [Fact]
    public void AWireFollowsTheLastConnection() =>
        Changes(
            new AddWire("a.p", "c[1].n", [0, 0, 1, 2], [0, 0, 255]),
            "    // Between",
            "    connect(a.p, c[1].n) annotation(Line(points = {{0, 0}, {1, 2}}, color = {0, 0, 255}));\n    // Between"
        );

    [Fact]
    public void ARouteKeepsTheRestOfItsLine() =>
        Changes(new RouteWire("a.n", "b.p", [1, 2, 3, 4]), "{{0,0},{5,5}}", "{{1, 2}, {3, 4}}");

    [Fact]
    public void AnExperimentIsAddedAtTheEnd() =>
        Changes(new SetExperiment("StopTime", 1e-7), "end M;", "    annotation(experiment(StopTime = 1e-07));\nend M;");

    [Theory]
    [InlineData("model M end M;")]
    [InlineData("model M \"d\" // c\nend M;")]
    [InlineData("model M\n  annotation(Icon());\nend M;")]
    [InlineData("model M\n  annotation(Icon());\n  parameter Real x = 1;\nend M;")]
    [InlineData("model M\nprotected\n  Real x;\ninitial equation\n  x = 1;\nalgorithm\n  assert(true, \"\");\nend M;")]
    public void ACircuitCanBeBegunInAnyClass(string source)
    {
        Diagram diagram = Read(
            Apply(
                source,
                new AddPart("g", "EqSim.Electrical.Ground", Here),
                new AddPart("h", "EqSim.Electrical.Ground", Here),
                new AddWire("g.p", "h.p", [0, 0, 1, 1], [0, 0, 0])
            )
        );
        Assert.Equal([("g", Here), ("h", Here)], diagram.Parts.Select(part => (part.Name, part.Placement)));
        Assert.Equal([0, 0, 1, 1], Assert.Single(diagram.Wires).Points);
    }

    [Theory]
    [InlineData("EqSim.Electrical.Resistor r(R = 2) if true", "EqSim.Electrical.Resistor s(R = 2) if true")]
    [InlineData(
        "final inner replaceable EqSim.Electrical.Resistor r",
        "final inner replaceable EqSim.Electrical.Resistor s"
    )]
    [InlineData(
        "EqSim.Electrical.Resistor[3] r[2](each R = 1) \"Why\"",
        "EqSim.Electrical.Resistor s[2, 3](each R = 1) \"Why\""
    )]
    public void ACopyIsDeclaredLikeItsOriginal(string original, string copy)
    {
        string source = $"model M\n  {original};\nend M;";
        DiagramPart part = Assert.Single(Read(source).Parts);
        Assert.Contains(
            $"\n  {copy} annotation(",
            Apply(source, new AddPart("s", part.ClassName, Here, part.Prefixes, part.Details))
        );
    }

    [Fact]
    public void AnInheritedPartIsSetThroughItsExtendsClauseButNotMoved()
    {
        const string Source = "model B\n  EqSim.Electrical.Resistor r;\nend B;\nmodel M\n  extends B;\nend M;";
        Assert.Equal(Source.Replace("extends B", "extends B(r(R = 4))"), Apply(Source, new SetValue("r.R", "4")));
        Assert.Equal(
            EditCodes.NotOwn,
            Assert.Throws<EqSimException>(() => Apply(Source, new PlacePart("r", Here))).Error.Code
        );
    }

    [Theory]
    [InlineData("b")]
    [InlineData("i")]
    [InlineData("end")]
    [InlineData("time")]
    [InlineData("1x")]
    [InlineData("x; Real y")]
    public void ANameThatWouldChangeTheMeaningIsRefused(string name) =>
        Assert.Equal(
            EditCodes.BadName,
            Assert.Throws<EqSimException>(() => Apply(Circuit, new RenamePart("a", name))).Error.Code
        );

    [Theory]
    [InlineData("1), x(R = 2")]
    [InlineData("1; Real y = 2")]
    [InlineData("1 /*")]
    [InlineData("// nothing")]
    public void AValueMustBeOneExpression(string value) =>
        Assert.Throws<EqSimException>(() => Apply(Circuit, new SetValue("a.R", value)));

    private static string Apply(string source, params Edit[] edits) =>
        ClassEditor.Apply(source, edits, text => new LibraryBrowser(ModelLibrary.FromText(text)).Find("M"));

    private static Diagram Read(string source) =>
        new DiagramReader(new LibraryBrowser(ModelLibrary.FromText(source)).Find("M")).Read();

    /// <param name="replacements">Each text that goes, and the one that takes its place. All else must stay.</param>
    private static void Changes(Edit edit, params string[] replacements) =>
        Assert.Equal(
            replacements.Chunk(2).Aggregate(Circuit, (text, pair) => text.Replace(pair[0], pair[1])),
            Apply(Circuit, edit)
        );
}

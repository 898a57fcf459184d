using EqSim.Equations;
using EqSim.Language.Conversion;
using EqSim.Language.Parsing;
using EqSim.Language.Tests.Flattening;

namespace EqSim.Language.Tests.Conversion;

/// <summary>When a conversion applies, with which scripts, and what it reads.</summary>
public class ConversionLoadingTests
{
    private const string Wave = $"model M Lib.Parts.Sine s(freq = 3, amp = 2); Real y = s.y; {OldProject.Uses} end M;";

    private readonly OldProject project = new();

    [Fact]
    public void AnOldModelMeansWhatItDid()
    {
        Flat flat = project.Flatten(
            $"model M Lib.Parts.Line l(c = 2, k = 3); Lib.Parts.Hot h; {OldProject.Uses} end M;"
        );

        Assert.Equal((2 * (1 + 3), 1), (flat["l.y"], flat["h.heated"]));
        Assert.Empty(flat.Warnings);
    }

    [Fact]
    public void TheOldVersionIsTakenIfItIsThereButNotByTheCommand()
    {
        project.Files["/lib/Lib 1.mo"] =
            "package Lib package Parts model Sine parameter Real freq, amp; Real y = -1; end Sine; end Parts; end Lib;";

        Assert.Equal(-1, project.Flatten(Wave)["y"]);
        Assert.Equal(["Lib 1 to 2"], project.Convert("/project/M.mo").Upgrades);
    }

    [Theory]
    [InlineData("model M Old.Hum a(freq = 2); New.Hum b; annotation(uses(Lib(version = \"1\"), Old, New)); end M;")]
    [InlineData("model M Old.Hum a(f = 2); New.Hum b; end M;")]
    public void OfTwoVersionsThatAreUsedTheNewerIsLoaded(string model)
    {
        project.Files["/lib/Lib 1.mo"] = "package Lib end Lib;";
        project.Files["/lib/Old.mo"] =
            $"package Old model Hum extends Lib.Parts.Sine(amp = 5); end Hum; {OldProject.Uses} end Old;";
        project.Files["/lib/New.mo"] =
            "package New model Hum = Lib.Parts.Wave(f = 7); annotation(uses(Lib(version = \"2\"))); end New;";

        Flat flat = project.Flatten(model);

        Assert.Equal((10, 7), (flat["a.y"], flat["b.y"]));
        Assert.Empty(flat.Warnings);
    }

    [Theory]
    [InlineData("from(version = \"1\", to = \"2\", script = \"a.mos\"), from(version = \"2\", script = \"b.mos\")")]
    [InlineData(
        "from(version = \"2\", to = \"2.5\", script = \"b.mos\"), noneFromVersion = \"2.5\", from(version = \"1.0\", script = \"1_to_2.0.mos\")"
    )]
    [InlineData(
        "from(version = \"1\", to = \"2\", change(convertClass(\"C.A\", \"C.B\"), convertElement(\"C.A\", \"p\", \"q\"))), from(version = \"2\", script = \"modelica:/C/b.mos\")"
    )]
    [InlineData(
        "from(version = \"1\", to = \"2\", change = {convertClass(\"C.A\", \"C.B\"), convertElement(\"C.A\", \"p\", \"q\")}), from(version = \"2\", script = \"b.mos\")"
    )]
    public void ScriptsAreChained(string conversion)
    {
        project.Files["/lib/C/package.mo"] =
            $"package C model D parameter Real r; end D; annotation(version = \"3\", conversion({conversion})); end C;";
        project.Files["/lib/C/a.mos"] = project.Files["/lib/C/1_to_2.0.mos"] =
            "convertClass(\"C.A\", \"C.B\"); convertElement(\"C.A\", \"p\", \"q\");";
        project.Files["/lib/C/b.mos"] =
            "convertClass(\"C.B\", \"C.D\"); convertModifiers(\"C.B\", {\"q\"}, {\"r=10*%q%\"});";
        const string Model =
            "model M C.A a(p = 2 + 1); Lib.SI.Temp t = 4; annotation(uses(C(version = \"1\"), Lib(version = \"1\"))); end M;";

        Flat flat = project.Flatten(Model);

        Assert.Equal((30, 4), (flat["a.r"], flat["t"]));
        Assert.Empty(flat.Warnings);
        Assert.Equal(
            "model M C.D a(r = 10*(2 + 1)); Lib.Units.Kelvin t = 4; annotation(uses(C(version = \"3\"), Lib(version = \"2\"))); end M;",
            Assert.Single(project.Convert("/project/M.mo").Files).After
        );
    }

    [Fact]
    public void ALibraryThatAsksForANewerVersionTooLateIsNamed()
    {
        project.Files["/lib/W 1.mo"] = "package W constant Real c = 1; end W;";
        project.Files["/lib/W 2.mo"] = "package W constant Real c = 2; end W;";
        project.Files["/lib/Between.mo"] = "package Between constant Real c = New.c; end Between;";
        project.Files["/lib/New.mo"] =
            "package New constant Real c = W.c; annotation(uses(W(version = \"2\"))); end New;";

        Flat flat = project.Flatten(
            "model M Real a = W.c, b = Between.c; annotation(uses(W(version = \"1\"))); end M;"
        );

        Assert.Contains("loaded before", Assert.Single(flat.Warnings).Message);
    }

    [Fact]
    public void AnErrorPointsAtTheTextAsItIsWritten()
    {
        const string Line = "  Lib.Parts.Clip c(atInit = true); Lib.SI.Temp t = missing + 1;";

        Diagnostic error = Assert
            .Throws<EqSimException>(() =>
                project.Flatten($"model M\n  Lib.Parts.Clip b(\n    strict = true);\n{Line}\n{OldProject.Uses} end M;")
            )
            .Error;

        Assert.Equal(
            new SourceLocation("/project/M.mo", 4, Line.IndexOf("missing", StringComparison.Ordinal) + 1, 7, Line),
            error.Location
        );
    }

    [Fact]
    public void ARefusalOrAMessageConcernsOnlyTheClassesThatAreUsed()
    {
        project.Files["/project/P.mo"] = $"""
            package P
              model Fine Lib.SI.Temp t = 1; end Fine;
              model Refused Lib.Parts.Cold c(d = 1); end Refused;
              model Told Lib.Parts.Gone g; end Told;
              {OldProject.Uses}
            end P;
            """;
        ModelLibrary library = project.Load("/project/P.mo");
        IEnumerable<int> Codes(string model) =>
            Flattener.Flatten(library, model).Diagnostics.Select(diagnostic => diagnostic.Code);

        Assert.Empty(Codes("P.Fine"));
        Assert.Equal([ConversionCodes.CannotConvert], Codes("P.Refused"));
        Assert.Contains(
            Assert.Throws<EqSimException>(() => Flattener.Flatten(library, "P.Told").OrThrow()).Diagnostics,
            told => told.Code == ConversionCodes.ScriptMessage
        );
    }

    [Fact]
    public void OnlyTheFilesThatAModelNeedsAreRead()
    {
        project.Files["/lib/Old/package.mo"] = $"package Old import Lib.SI; {OldProject.Uses} end Old;";
        project.Files["/lib/Old/Base.mo"] = "within Old; model Base extends Lib.Parts.Sine; end Base;";
        project.Files["/lib/Old/Used.mo"] = "within Old; model Used extends Base(freq = 4); SI.Temp t = amp; end Used;";
        project.Files["/lib/Old/Unused.mo"] = "not Modelica";
        ModelLibrary library = project.Load();

        Assert.Equal(4, new Flat(Flattener.Flatten(library, "Old.Used"))["y"]);
        Assert.Equal(
            [
                OldProject.ScriptPath,
                "/lib/Lib/package.mo",
                "/lib/Old/Base.mo",
                "/lib/Old/Used.mo",
                "/lib/Old/package.mo",
            ],
            library.FilesRead.Select(file => file.Path)
        );
    }

    [Fact]
    public void AModelThatNeedsNoConversionReadsNeitherAScriptNorALibraryThatItDoesNotName()
    {
        project.Files["/lib/Idle.mo"] =
            "package Idle annotation(version = \"2\", conversion(noneFromVersion = \"1\")); end Idle;";
        project.Files["/project/M.mo"] =
            "model M Lib.Units.Length x = 1; annotation(uses(Lib(version = \"2\"), Idle(version = \"1\"))); end M;";
        ModelLibrary library = project.Load("/project/M.mo");

        Flattener.Flatten(library, "M").OrThrow();

        Assert.Equal(["/lib/Lib/package.mo", "/project/M.mo"], library.FilesRead.Select(file => file.Path));
    }

    [Fact]
    public void EachClassOfAFileHasItsOwnVersionAlsoWithinAPackageThatIsMissing()
    {
        project.Files["/project/M.mo"] = $"""
            within Nowhere;
            model A Lib.Parts.Line l(c = 2, k = 3); {OldProject.Uses} end A;
            model B Lib.Parts.Line l(c = 2, k = 3); A a; end B;
            """;

        var flat = new Flat(Flattener.Flatten(project.Load("/project/M.mo"), "Nowhere.B"));

        Assert.Equal((8, 5), (flat["a.l.y"], flat["l.y"]));
        Assert.Contains("A Lib.Parts.Line l(c = 2, k = 6)", project.Convert("/project/M.mo").Files[0].After);
    }

    [Fact]
    public void TheFilesThatWereReadAreEnoughToConvertAgainAndAFurtherTextIsConvertedOnce()
    {
        project.Files["/project/M.mo"] = $"model M Lib.Parts.Line l(c = 2, k = 3); {OldProject.Uses} end M;";
        ModelLibrary first = project.Load("/project/M.mo");
        Flattener.Flatten(first, "M").OrThrow();

        ModelLibrary again = ModelLibrary
            .FromTexts(first.FilesRead.ToDictionary(file => file.Path, file => file.Text))
            .With($"model N M m; Lib.Parts.Sine s(freq = 5); {OldProject.Uses} end N;", "N.mo");

        var flat = new Flat(Flattener.Flatten(again, "N"));
        Assert.Equal((8, 5), (flat["m.l.y"], flat["s.y"]));
    }

    [Theory]
    [InlineData("Lib.SI.Length x;", "It is now Lib.Units.Length.")]
    [InlineData("Lib.SI.Deg x;", "It is now Lib.Other.Degrees.")]
    [InlineData("import Lib.SI; SI.Length x;", "It is now Lib.Units.")]
    [InlineData("Lib.Parts.Wave w(freq = 1);", "It is now 'f'.")]
    [InlineData("Lib.Parts.LoudWave w; Real x = w.amp;", "It is now 'a'.")]
    [InlineData("Lib.Parts.Clip c(atInit = true);", "It has been removed.")]
    [InlineData("Lib.Parts.Gone g;", "Build it yourself.")]
    public void WithoutUsesAnOldNameGetsAHintFromTheScript(string body, string words)
    {
        string hint = Assert.Throws<EqSimException>(() => project.Flatten($"model M {body} end M;")).Error.Hint!;

        Assert.Contains(words, hint);
        Assert.Contains("uses(Lib(version=\"1\"))", hint);
    }

    [Theory]
    [InlineData(null, ConversionCodes.BadScript, "is missing")]
    [InlineData("", ConversionCodes.BadScript, "is empty")]
    [InlineData("convertClass(\"Lib.A\");", ConversionCodes.BadScript, "does not take 1")]
    [InlineData("convertClass(\"Lib.A\", name);", ConversionCodes.BadScript, "needs a string")]
    [InlineData("convertClass(\"Lib.A\", \"Lib.B\"", ConversionCodes.BadScript, "needs a comma or )")]
    [InlineData("convertClass(\"Lib.A\", \"B; Real x\");", ConversionCodes.BadScript, "is not a name")]
    [InlineData("convertClass({\"A\", \"B\"}, {\"C\", \"D\", \"E\"});", ConversionCodes.BadScript, "differ in length")]
    [InlineData("system(\"ls\");", ConversionCodes.BadScript, "'system' is no conversion rule")]
    [InlineData(
        "convertClass(\"Lib.Parts.Sine\", {\"Lib.A\", \"Lib.B\"});",
        ConversionCodes.CannotConvert,
        "in two ways"
    )]
    [InlineData(
        "convertModifiers(\"Lib.Parts.Sine\", {\"freq\"}, {\"f=2*)%freq%\"});",
        ConversionCodes.CannotConvert,
        "no modifier"
    )]
    public void AScriptThatCannotBeFollowedIsAnError(string? script, int code, string words)
    {
        project.Files.Remove(OldProject.ScriptPath);
        project.Files[script is null ? "/elsewhere" : OldProject.ScriptPath] = script ?? "";

        Diagnostic error = Assert.Throws<EqSimException>(() => project.Flatten(Wave)).Error;

        Assert.Equal(code, error.Code);
        Assert.Contains(words, error.Message);
    }

    [Theory]
    [InlineData(
        "model M\n  Lib.SI.Temp t;\nend M;",
        "model M\n  Lib.Units.Kelvin t;\n  annotation(uses(Lib(version=\"2\")));\nend M;"
    )]
    [InlineData("model M annotation(Icon()); end M;", "model M annotation(uses(Lib(version=\"2\")), Icon()); end M;")]
    [InlineData("type M = Lib.SI.Temp \"T\";", "type M = Lib.Units.Kelvin \"T\" annotation(uses(Lib(version=\"2\")));")]
    [InlineData("model M annotation(uses(Lib)); end M;", "model M annotation(uses(Lib(version=\"2\"))); end M;")]
    [InlineData(
        "model M Lib.Parts.Relic r; annotation(uses(Addon(version = \"5\"), Lib(version = \"0.9\", versionBuild = 3))); end M;",
        "model M Attic.Relic r; annotation(uses(Lib(version = \"2\"), Attic(version=\"7\"))); end M;"
    )]
    public void TheCommandBringsUsesUpToDate(string before, string after)
    {
        project.Files["/lib/Attic.mo"] = "package Attic model Relic end Relic; annotation(version = \"7\"); end Attic;";
        project.Files["/project/M.mo"] = before;

        Assert.Equal(
            after,
            project.Files["/project/M.mo"] = Assert.Single(project.Convert("/project/M.mo", ("Lib", "1")).Files).After
        );
        Assert.Empty(project.Convert("/project/M.mo", ("Lib", "1")).Files);
    }

    [Theory]
    [InlineData("/project/P/A.mo", "1", ConversionCodes.PartOfPackage)]
    [InlineData("/project/P", "0.1", ConversionCodes.NoConversion)]
    [InlineData("/project/Bare.mo", "1", ConversionCodes.NoConversion)]
    [InlineData("/project/Lost.mo", "1", SyntaxCodes.MissingLibrary)]
    public void TheCommandRefusesWhatItCannotFinish(string path, string version, int code)
    {
        project.Files["/project/P/package.mo"] = $"package P annotation(uses(Lib(version = \"{version}\"))); end P;";
        project.Files["/project/P/A.mo"] = "within P; model A Lib.SI.Temp t; end A;";
        project.Files["/project/Bare.mo"] = "model Bare Lib.SI.Temp t; end Bare;";
        project.Files["/project/Lost.mo"] = "model Lost annotation(uses(Other(version = \"1\"))); end Lost;";

        Assert.Equal(code, Assert.Throws<EqSimException>(() => project.Convert(path)).Error.Code);
    }
}

using System.Text;
using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;

namespace EqSim.Language.Tests.Loading;

public class ModelLibraryTests
{
    private readonly Dictionary<string, string> files = new()
    {
        ["/lib/P/package.mo"] = "package P package Inline end Inline; end P;",
        ["/lib/P/package.order"] = "Z\r\nInline\r\nSub\r\n",
        ["/lib/P/A.mo"] = "within P; model A end A;",
        ["/lib/P/Z.mo"] = "within P; model Z end Z;",
        ["/lib/P/Z copy.mo"] = "not Modelica",
        ["/lib/P/Resources/data.txt"] = "",
        ["/lib/P/Sub/package.mo"] = "within P; package Sub end Sub;",
        ["/lib/P/Sub/B.mo"] = "within P.Sub; model B end B;",
        ["/lib/V 1.9.0/package.mo"] = "package V \"1.9\" end V;",
        ["/lib/V 1.10.0.mo"] = "package V \"1.10\" annotation(version = \"1.10.0\"); end V;",
    };

    [Fact]
    public void AFolderListsItsClassesInOrderWithoutReadingThem()
    {
        ModelLibrary library = Load("/lib/P/");

        Assert.Equal(["Z", "Sub", "A"], Find(library, "P").Folder.Names);
        Assert.Equal(["package.mo", "package.order"], library.FilesRead.Select(file => Path.GetFileName(file.Path)));
        Assert.Same(Find(library, "P.Sub.B"), Find(library, "P.Sub.B"));
    }

    [Fact]
    public void AClassInAFileOfItsOwnClashesWithAnotherThatIsInherited()
    {
        files["/lib/Base.mo"] = "package Base package B constant Real c = 10; end B; end Base;";
        files["/lib/Heir/package.mo"] = "package Heir extends Base; end Heir;";
        files["/lib/Heir/B.mo"] = "within Heir; package B constant Real c = 20; end B;";
        files["/project/M.mo"] = "model M Real y = Heir.B.c; end M;";

        var clash = Assert.Throws<EqSimException>(() => Flattener.Flatten(Load("/project/M.mo"), "M").OrThrow());

        Assert.Equal(SemanticCodes.Duplicate, clash.Error.Code);
    }

    [Fact]
    public void AFileInsideAPackageFindsItsSurroundings()
    {
        ModelLibrary library = ModelLibrary.Load(["/lib/P/Sub/B.mo"], [], FileStore.InMemory(files));

        Assert.Equal(["P", "Sub", "B"], library.NamedClasses.Single());
        Assert.Equal(ClassKind.Model, Find(library, "P.A").Kind);
    }

    [Fact]
    public void ALoneFileIsLaidOverTheLibraryThatItLiesWithin()
    {
        files["/project/mine.mo"] = "within P.Inline; model Mine end Mine;";
        files["/project/other.mo"] = "within Nowhere.Else; model Other end Other;";
        ModelLibrary library = Load("/project/mine.mo", "/project/other.mo");

        Assert.Equal(
            ["Mine", "A", "Other"],
            new[] { "P.Inline.Mine", "P.A", "Nowhere.Else.Other" }.Select(name => Find(library, name).Name)
        );
    }

    [Theory]
    [InlineData("", "1.10", 0)]
    [InlineData("annotation(uses(V(version = \"1.9.0\")));", "1.9", 0)]
    [InlineData("annotation(uses(V(version = \"2.0.0\")));", "1.10", 1)]
    public void TheVersionAskedForIsTakenAndOtherwiseTheNewest(string annotation, string expected, int warnings)
    {
        files["/project/M.mo"] = $"model M {annotation} end M;";
        ModelLibrary library = Load("/project/M.mo");

        Assert.Equal((expected, warnings), (Find(library, "V").Description, library.Warnings.Count));
    }

    [Theory]
    [InlineData(null, "10", 0)]
    [InlineData("2", "2", 0)]
    [InlineData("2.0", "2", 0)]
    [InlineData("10 Beta", "10 Beta", 0)]
    [InlineData("1", "2", 0)]
    [InlineData("3", "10", 1)]
    public void AVersionMayBeOneNumberOrStandInForAnEarlierOne(string? wanted, string expected, int warnings)
    {
        foreach (string version in (string[])["2", "9.1", "10 Beta", "10", "Test"])
        {
            string conversion =
                version == "2" ? "annotation(conversion(noneFromVersion = \"0.9\", noneFromVersion = \"1\"));" : "";
            files[$"/lib/N {version}.mo"] = $"package N \"{version}\" {conversion} end N;";
        }

        files["/project/M.mo"] = wanted is null
            ? "model M end M;"
            : $"model M annotation(uses(N(version = \"{wanted}\"))); end M;";
        ModelLibrary library = Load("/project/M.mo");

        Assert.Equal((expected, warnings), (Find(library, "N").Description, library.Warnings.Count));
    }

    [Fact]
    public void AnotherVersionIsReportedWithTheModelAndWithItsErrors()
    {
        files["/lib/W.mo"] = "package W constant Real here = 1; annotation(version = \"2.0\"); end W;";
        files["/project/M.mo"] =
            "package M model Runs Real x = W.here; end Runs; model Fails Real x = W.gone; end Fails; annotation(uses(W(version = \"1.0\"))); end M;";

        Assert.Equal(
            SyntaxCodes.OtherLibraryVersion,
            Assert.Single(Flattener.Flatten(Load("/project/M.mo"), "M.Runs").Diagnostics).Code
        );
        Assert.Equal(
            SyntaxCodes.OtherLibraryVersion,
            Assert
                .Throws<EqSimException>(() => Flattener.Flatten(Load("/project/M.mo"), "M.Fails").OrThrow())
                .Diagnostics[0]
                .Code
        );
    }

    [Theory]
    [InlineData("/lib/P/A.mo", "within Q; model A end A;", SyntaxCodes.WrongWithin)]
    [InlineData("/lib/P/A.mo", "model A end A;", SyntaxCodes.WrongWithin)]
    [InlineData("/lib/P/A.mo", "within P; model B end B;", SyntaxCodes.WrongFileContents)]
    [InlineData("/lib/P/A.mo", "within P; model A end A; model B end B;", SyntaxCodes.WrongFileContents)]
    [InlineData("/lib/P/Inline.mo", "within P; model Inline end Inline;", SyntaxCodes.DuplicateClass)]
    [InlineData("/lib/P/Sub.mo", "within P; model Sub end Sub;", SyntaxCodes.DuplicateClass)]
    public void AFileThatContradictsItsPlaceIsAnError(string path, string text, int code)
    {
        files[path] = text;

        Assert.Equal(code, Assert.Throws<EqSimException>(() => Find(Load("/lib/P"), "P.A")).Error.Code);
    }

    [Fact]
    public void AClassCannotComeFromTwoFilesButAFileCanBeNamedTwice()
    {
        files["/a.mo"] = "model M end M;";
        files["/b.mo"] = "model M end M;";

        Assert.Single(Load("/a.mo", "/a.mo").NamedClasses);
        Assert.Equal(
            SyntaxCodes.DuplicateClass,
            Assert.Throws<EqSimException>(() => Load("/a.mo", "/b.mo")).Error.Code
        );
    }

    [Theory]
    [InlineData("/missing.mo")]
    [InlineData("/lib")]
    public void APathThatIsNeitherFileNorPackageIsAnError(string path) =>
        Assert.Equal(SyntaxCodes.UnreadableFile, Assert.Throws<EqSimException>(() => Load(path)).Error.Code);

    [Fact]
    public void AMissingLibrarySaysWhereToPutIt()
    {
        ModelLibrary library = ModelLibrary.FromText("model M annotation(uses(Pumps(version = \"2.1\"))); end M;");

        Assert.Matches(@"Pumps 2\.1[\s\S]*-L", library.ExplainMissing("Pumps", default).ToString());
        Assert.Null(library.ExplainMissing("typo", default));
        Assert.NotNull(library.Classes.Find("ModelicaServices"));
    }

    [Theory]
    [InlineData("Default", "3.2.3", "theirs")]
    [InlineData("SomeTool", "3.2.3", "For the Modelica Standard Library up to 4.0.0")]
    [InlineData("SomeTool", "4.1.0", "What the Modelica Standard Library leaves to the tool")]
    public void TheServicesOfAnotherToolGiveWayToBuiltInOnesOfTheVersionWanted(
        string target,
        string version,
        string description
    )
    {
        files["/M.mo"] = $"model M annotation(uses(ModelicaServices(version = \"{version}\"))); end M;";
        files["/lib/ModelicaServices.mo"] =
            $"package ModelicaServices \"theirs\" constant String target = \"{target}\"; end ModelicaServices;";

        Assert.StartsWith(description, Find(Load("/M.mo"), "ModelicaServices").Description, StringComparison.Ordinal);
    }

    [Fact]
    public void TextsInMemoryFormTheirPackages()
    {
        ModelLibrary library = ModelLibrary.FromTexts([
            .. files.Where(file =>
                file.Key.StartsWith("/lib/P/", StringComparison.Ordinal) && !file.Key.Contains("Resources")
            ),
        ]);

        Assert.Equal(["P"], library.Classes.Names);
        Assert.Equal("B", Find(library, "P.Sub.B").Name);
    }

    [Fact]
    public void EveryCommonEncodingOnDiskGivesTheSameText()
    {
        const string Text = "model M \"5 € at 20 °C\r\nand\rso on\" end M;";
        Encoding[] encodings =
        [
            Encoding.UTF8,
            Encoding.Unicode,
            Encoding.BigEndianUnicode,
            CodePagesEncodingProvider.Instance.GetEncoding(1252),
        ];
        string path = Path.GetTempFileName();
        foreach (
            byte[] bytes in encodings.SelectMany(encoding =>
                new byte[][] { encoding.GetBytes(Text), [.. encoding.Preamble, .. encoding.GetBytes(Text)] }
            )
        )
        {
            File.WriteAllBytes(path, bytes);
            Assert.Equal("5 € at 20 °C\nand\nso on", Find(ModelLibrary.Load([path], []), "M").Description);
        }

        File.Delete(path);
    }

    private static ClassSyntax Find(ModelLibrary library, string name) =>
        name.Split('.')
            .Aggregate(default(ClassSyntax), (owner, part) =>
                (owner is null ? library.Classes : owner.Folder).Find(part)
            );

    private ModelLibrary Load(params string[] paths) => ModelLibrary.Load(paths, ["/lib"], FileStore.InMemory(files));
}

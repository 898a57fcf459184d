using System.IO.Compression;

namespace EqSim.Cli.Tests;

public sealed class PinTests : LibraryTest
{
    private const string PinFile = "project/eqsim-libraries.ini";

    public PinTests()
    {
        Publish("Base", "1.0.0", "10");
        Publish("L", "1.0.0", "Base.k + 1", Uses("Base", "1.0.0"));
        Publish("L", "2.0.0", "2");
        Directory.CreateDirectory(Files.PathOf("project/models"));
    }

    [Fact]
    public void AProjectUsesExactlyItsPins()
    {
        Publish("Other", "1.0.0");
        Succeed("library add L Other");
        Files.Write("variable/L 2.0.0.mo", Package("L", "2.0.0", "5"));
        Variables["MODELICAPATH"] = Files.PathOf("variable");

        Succeed("library pin L@1.0.0 --project project");

        Assert.Equal(11, ValueOf("L.k", Uses("L", "2.0.0"), "project/models"));
        Assert.Equal(5, ValueOf("L.k"));
        Assert.Equal(11, Last(RunIn("project/models", "simulate", "../../M.mo", "-o", "-").Output));
        AssertFails(Evaluate("Other.k", Uses("Other", "1.0.0"), "project"), "EQ1105", "pin Other@1.0.0 --project");
        Outcome overridden = Evaluate("L.k", "", "project", "-L", "variable");
        Assert.Equal((5, true), (Last(overridden.Output), overridden.Error.Contains("warning EQ7112")));
        Succeed("library pin L@2.0.0 --project project");
        Assert.Equal(2, ValueOf("L.k", Uses("L", "2.0.0"), "project/models"));
    }

    [Fact]
    public void AColleagueGetsTheSameWithoutTheIndexThoughTheZipIsPackedAnew()
    {
        Files.Write("project/models/Own.mo", $"model Own annotation({Uses("L", "1.0.0")}); end Own;");
        Succeed("library pin --project project");
        string pins = Files.Read(PinFile);
        string package = Package("L", "1.0.0", "Base.k + 1", Uses("Base", "1.0.0"));
        Server.Serve(
            "L-1.0.0.zip",
            Zip(CompressionLevel.NoCompression, ("renamed/README", ""), ("renamed/L/package.mo", package))
        );
        Variables["EQSIM_LIBRARIES"] = Files.PathOf("colleague");
        Server.Requests.Clear();

        AssertFails(
            Evaluate("L.k", "", "project"),
            "EQ7102",
            "pins L 1.0.0",
            "pins Base 1.0.0",
            "library restore --project"
        );
        Assert.Equal(0, RunIn("project/models", "library", "restore").Status);
        Succeed("library restore --project project");

        Assert.Equal(11, ValueOf("L.k", "", "project"));
        Assert.Equal(["Base-1.0.0.zip", "L-1.0.0.zip"], Server.Requests.Select(request => request.Path).Order());
        Assert.Equal(pins, Files.Read(PinFile));
    }

    [Fact]
    public void OtherContentIsNeitherRestoredNorUsed()
    {
        Succeed("library pin L --project project");
        Assert.Contains("still pins L 2.0.0", Succeed("library remove L --project project").Error);
        Publish("L", "2.0.0", "666");

        AssertFails(Run("library restore --project project"), "EQ7103", "Nothing was installed");
        AssertNothingIsLeft();
        Succeed("library add L");
        AssertFails(Evaluate("L.k", "", "project"), "EQ7103", "another hash");
    }

    [Theory]
    [InlineData("package.mo")]
    [InlineData("Added.mo")]
    public void AnEditOfThePinnedFilesIsNoticedAndKept(string file)
    {
        Succeed("library pin L --project project");
        string folder = Directory.GetDirectories(Files.PathOf("store"), "L *").Single();
        File.SetLastWriteTimeUtc(Path.Combine(folder, "package.mo"), DateTime.UtcNow.AddDays(-1));
        Assert.Equal(2, ValueOf("L.k", "", "project"));

        File.WriteAllText(Path.Combine(folder, file), Package("L", "2.0.0", "3"));

        AssertFails(Evaluate("L.k", "", "project"), "EQ7103", "was changed", "library restore");
        Succeed("library restore --project project");
        Assert.Equal(2, ValueOf("L.k", "", "project"));
        string kept = Directory.GetFiles(Files.PathOf("store/.changed"), file, SearchOption.AllDirectories).Single();
        Assert.Contains("k = 3", File.ReadAllText(kept));
    }

    [Fact]
    public void AFileThatAPersonHasBegunIsFilledInAndKeepsItsComments()
    {
        Files.Write(
            PinFile,
            "\uFEFF; ours\r\nFormat=1\r\n\r\n[ L ]\r\n# not 2 yet\r\n\tVersion = \"1.0.0\"  # see above\r\n"
        );
        AssertFails(Evaluate("L.k", "", "project"), "EQ7102", "no hash yet");

        Succeed("library restore --project project");

        Assert.Equal(11, ValueOf("L.k", "", "project"));
        Assert.Matches(
            "^; ours\r\n(?s:.*)# not 2 yet\r\n.*# see above\r\nzip = .*\npath = L\r\nhash = .*\n\r\n\\[Base]",
            Files.Read(PinFile)
        );
        AssertFails(Run("library unpin base --project project"), "EQ7106", "Did you mean 'Base'?");
        Succeed("library unpin Base --project project");
        Assert.Matches("path = L\r\nhash = \\S*\r\n$", Files.Read(PinFile));
    }

    [Theory]
    [InlineData(true, "EQ7103")]
    [InlineData(false, "EQ7101")]
    public void AVersionThatIsEditedDoesNotRelabelTheOldFiles(bool keepsHash, string code)
    {
        Succeed("library pin L --project project");
        string pins = Files.Read(PinFile).Replace("version = 2.0.0", "version = 1.0.0");
        Files.Write(PinFile, keepsHash ? pins : pins[..pins.IndexOf("hash", StringComparison.Ordinal)]);

        AssertFails(Evaluate("L.k", "", "project"), "EQ7102");
        AssertFails(Run("library restore --project project"), code);
        Files.Write(PinFile, pins[..pins.IndexOf("zip", StringComparison.Ordinal)]);
        Succeed("library restore --project project");
        Assert.Equal(11, ValueOf("L.k", "", "project"));
    }

    [Theory]
    [InlineData("", "(1,1)", "starts with its format")]
    [InlineData("[L]", "(1,1)", "starts with its format")]
    [InlineData("format = 2\n[L]\nnew = 1", "(1,1)", "Update EqSim")]
    [InlineData("format = 1\n[L]\n[L]", "(3,1)", "pinned twice")]
    [InlineData("format = 1\n[../L]", "(2,1)", "not the name")]
    [InlineData("format = 1\n[L]\nversion = >=1", "(3,1)", "not a version")]
    [InlineData("format = 1\n[L]\nverison = 1", "(3,1)", "no key 'verison'")]
    [InlineData("format = 1\n[L]\nhash = sha256:../..", "(3,1)", "64 hexadecimal")]
    [InlineData("format = 1\n<<<<<<< HEAD", "(2,1)", "neither")]
    [InlineData("format = 1\n[L]\nzip = a.zip\ngit = b", "(2,1)", "both")]
    public void AMalformedLineIsNamed(string text, string place, string message)
    {
        Files.Write(PinFile, text);

        AssertFails(Evaluate("1", "", "project"), "EQ7101", "eqsim-libraries.ini" + place, message);
    }

    [Theory]
    [InlineData("0123abc")]
    [InlineData("0123abcde")]
    public void AFileOfFormatOneIsRestored(string revision)
    {
        File.Copy(
            Path.Combine(Workspace.Repository, "tests/EqSim.Cli.Tests/Libraries/format-1.ini"),
            Files.PathOf(PinFile)
        );
        WriteZip(
            "project/archives/old.zip",
            (
                "w/Old/package.mo",
                $"package Old constant Real k = 7; annotation(revisionId=\"{revision} 2020\"); end Old;"
            ),
            ("w/Old/Resources/t.txt", "1 2")
        );

        Succeed("library restore --project project");

        Assert.Equal(7, ValueOf("Old.k", "", "project"));
    }

    [Fact]
    public void ASourceThatIsEditedMustGiveThePinnedFiles()
    {
        WriteZip("project/a.zip", ("Own.mo", Package("Own", "1", "5")));
        WriteZip("project/same.zip", ("Own.mo", Package("Own", "1", "5")));
        WriteZip("project/other.zip", ("Own.mo", Package("Own", "1", "6")));
        Succeed("library pin project/a.zip --project project");
        string pins = Files.Read(PinFile);

        Files.Write(PinFile, pins.Replace("a.zip", "other.zip"));
        AssertFails(Evaluate("Own.k", "", "project"), "EQ7102", "another source", "library restore");
        AssertFails(Run("library restore --project project"), "EQ7103", "remove the pin's hash line");
        Files.Write(PinFile, pins.Replace("a.zip", "same.zip"));
        Succeed("library restore --project project");
        Assert.Equal(5, ValueOf("Own.k", "", "project"));

        // Both sources are known now, wherever the project lies.
        Files.Write("copy/eqsim-libraries.ini", pins);
        Assert.Equal(5, ValueOf("Own.k", "", "copy"));
        Succeed("library restore --project copy");
    }

    [Fact]
    public void PinningDoesNotTakeAwayALibraryThatOnlyOpenModelicaHas()
    {
        Files.Write("openmodelica/Theirs 1.0.0/package.mo", Package("Theirs", "1.0.0", "4"));
        string uses = "uses(Theirs(version = \"1.0.0\"), Base(version = \"1.0.0\"))";
        Assert.Equal(4, ValueOf("Theirs.k", uses, "project"));

        AssertFails(Run("library pin --project project"), "EQ7106", "Nothing was pinned", "MODELICAPATH");
        AssertFails(Run("library pin Theirs@1.0.0 --project project"), "EQ7106", "MODELICAPATH");
        Assert.False(File.Exists(Files.PathOf(PinFile)));

        Succeed("library pin Base --project project");
        AssertFails(Evaluate("Theirs.k", uses, "project"), "EQ1105", $"{Files.PathOf("openmodelica")} in MODELICAPATH");
        File.Delete(Files.PathOf(PinFile));
        Variables["MODELICAPATH"] = Files.PathOf("openmodelica");
        Succeed("library pin --project project");
        Assert.Equal(14, ValueOf("Theirs.k + Base.k", uses, "project"));
    }

    [Fact]
    public void NoFileIsWrittenWithoutPins()
    {
        Files.Write("project/Own.mo", $"model Own annotation({Uses("Nowhere", "1")}); end Own;");

        AssertFails(Run("library pin --project project"), "EQ7106", "nothing to pin");

        Assert.False(File.Exists(Files.PathOf(PinFile)));
    }

    [Fact]
    public void ALibraryThatOnlyTheConvertedTextNamesIsPinned()
    {
        const string Conversion =
            """conversion(from(version = "1.0.0", change = {convertClass("New.old", "Attic.k")}))""";
        Publish("New", "2.0.0", annotation: Conversion, members: "'convertFromVersion': ['1.0.0']");
        Publish("Attic", "2.0.0", "7");
        Publish("Attic", "3.0.0", "8");
        Files.Write("project/P/package.mo", $"package P annotation({Uses("New", "1.0.0")}); end P;");
        Files.Write("project/P/Broken.mo", "within P; model Broken");
        Files.Write("project/P/Q.mo", "within P; package Q constant Real k = New.old; end Q;");

        Succeed("library pin --project project");

        Assert.Equal(["Attic 2.0.0", "New 2.0.0"], Installed);
        Assert.Equal(7, ValueOf("New.old", Uses("New", "1.0.0"), "project"));
    }
}

using System.Runtime.Versioning;
using System.Text;

namespace EqSim.Cli.Tests;

public sealed class ConvertTests : ToolTest
{
    private const string Head = "package P\n  annotation(uses(Lib(version = \"1\")));\nend P;\n";
    private const string Model =
        "within P;\nmodel A \"Größe\"\n  Lib.Sine s(\n    strict = true,\n    freq = 3);\nend A;\n";
    private const string Converted = "within P;\nmodel A \"Größe\"\n  Lib.Wave s(\n    f = 3);\nend A;\n";

    public ConvertTests()
    {
        Files.Write(
            "libs/Lib/package.mo",
            """
            package Lib
              model Wave parameter Real f = 1; Real y = f*time; end Wave;
              annotation(version = "2", conversion(from(version = "1", script = "modelica://Lib/Resources/up.mos")));
            end Lib;
            """
        );
        Files.Write(
            "libs/Lib/Resources/up.mos",
            """
            convertClass("Lib.Sine", "Lib.Wave");
            convertElement("Lib.Sine", "freq", "f");
            convertModifiers("Lib.Sine", {"strict"}, fill("", 0));
            convertModifiers("Lib.Sine", {"turns", "period"}, {"f=%turns%/%period%"});
            convertMessage("Lib.Gone", "Use a Wave.");
            """
        );
        Files.Write("P/package.mo", Head);
        Files.Write("P/A.mo", Model);
    }

    [Fact]
    public void ADryRunShowsTheChangesAndTheMessagesAndWritesNothing()
    {
        Files.Write("P/B.mo", "within P;\nmodel B Lib.Gone g; end B;");

        Outcome outcome = Succeed("convert P -L libs --dry-run");

        Assert.Contains("--- P/A.mo\n+++ P/A.mo\n@@ -1,6 +1,5 @@\n", outcome.Output);
        Assert.Contains(
            "-  Lib.Sine s(\n-    strict = true,\n-    freq = 3);\n+  Lib.Wave s(\n+    f = 3);\n end A;",
            outcome.Output
        );
        Assert.Contains("P/B.mo(2,9): warning EQ1203: Lib.Gone is not converted to Lib 2: Use a Wave.", outcome.Error);
        Assert.Equal((Head, Model), (Files.Read("P/package.mo"), Files.Read("P/A.mo")));
    }

    [Fact]
    public void AModelGivesTheSameBeforeAndAfterAndASecondRunChangesNothing()
    {
        const string Simulate = "simulate P -L libs --select s.y -o -";
        Assert.Equal(3, Last(Succeed(Simulate).Output));

        Assert.Contains("2 files from Lib 1 to 2", Succeed("convert P -L libs").Error);
        Assert.Contains("Nothing to convert", Succeed("convert P -L libs").Error);

        Assert.Equal((Head.Replace('1', '2'), Converted), (Files.Read("P/package.mo"), Files.Read("P/A.mo")));
        Assert.Equal(3, Last(Succeed(Simulate).Output));
    }

    [Theory]
    [InlineData("utf-8", "\uFEFF", "\r\n")]
    [InlineData("utf-16", "\uFEFF", "\r\n")]
    [InlineData("iso-8859-1", "", "\r")]
    public void AFileKeepsItsEncodingAndTheEndOfEachLine(string encoding, string mark, string end)
    {
        byte[] Saved(string text) =>
            Encoding.GetEncoding(encoding).GetBytes(mark + text.Replace("\n", end).Replace("3);" + end, "3);\n"));
        File.WriteAllBytes(Files.PathOf("P/A.mo"), Saved(Model));

        Succeed("convert P -L libs");

        Assert.Equal(Saved(Converted), File.ReadAllBytes(Files.PathOf("P/A.mo")));
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public void AFileKeepsItsModeAndALinkStaysALink()
    {
        const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupExecute;
        File.Move(Files.PathOf("P/A.mo"), Files.PathOf("real.txt"));
        File.SetUnixFileMode(Files.PathOf("real.txt"), Mode);
        File.CreateSymbolicLink(Files.PathOf("P/A.mo"), "../real.txt");

        Succeed("convert P -L libs");

        Assert.Equal((Converted, Mode), (Files.Read("real.txt"), File.GetUnixFileMode(Files.PathOf("real.txt"))));
        Assert.NotNull(new FileInfo(Files.PathOf("P/A.mo")).LinkTarget);
    }

    [Theory]
    [InlineData("within P; model Z Real x end Z;", "EQ1002")]
    [InlineData("within P; model Z Lib.Sine s(turns = 1); end Z;", "EQ1202")]
    public void AnErrorInTheLastFileChangesNone(string last, string code)
    {
        Files.Write("P/Z.mo", last);

        Outcome outcome = Run("convert P -L libs");

        Assert.Equal(1, outcome.Status);
        Assert.Contains(code, outcome.Error);
        AssertUnchanged();
    }

    [Fact]
    public void AWriteThatFailsHalfWayChangesNoFile()
    {
        Files.Write("P/Z.mo", $"within P; model Z Lib.Sine s; /* {new string('x', 100_000)} */ end Z;");

        // Only the last file is larger than the process may write.
        string command = $"ulimit -f 50; exec dotnet '{typeof(Tool).Assembly.Location}' convert P -L libs";
        Outcome outcome = Workspace.Finish(Files.Start("bash", ["-c", command], ("DOTNET_EnableWriteXorExecute", "0")));

        Assert.Contains("cannot write P/Z.mo", outcome.Error);
        AssertUnchanged();
    }

    [Fact]
    public void AFileWithoutUsesNeedsItsVersionNamed()
    {
        Files.Write("M.mo", "model M Lib.Sine s; end M;");
        Assert.Contains("--from", Run("convert M.mo -L libs").Error);
        Assert.Equal(2, Run("convert M.mo -L libs --from 1").Status);

        Succeed("convert M.mo -L libs --from Lib@1");

        Assert.Equal("model M Lib.Wave s; annotation(uses(Lib(version=\"2\"))); end M;", Files.Read("M.mo"));
    }

    private void AssertUnchanged()
    {
        Assert.Equal((Head, Model), (Files.Read("P/package.mo"), Files.Read("P/A.mo")));
        Assert.Equal(3, Directory.GetFileSystemEntries(Files.PathOf("P")).Length);
    }
}

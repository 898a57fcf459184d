using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Studio.Files;
using EqSim.Studio.Server;

namespace EqSim.Studio.Tests;

public sealed class CopyTests : IDisposable
{
    private const string Library = """
        package Lib
          import Tools = Lib.Parts;
          import Lib.Parts.three;
          constant Real two = 2;
          package Parts
            constant Real three = 3;
            model Source parameter Real k = 1; Real y = k; end Source;
            function twice input Real u; output Real y = 2*u; algorithm end twice;
          end Parts;
          model Plain Parts.Source s(k = two); Real y = s.y + Parts.twice(three); end Plain;
          model Aliased extends Tools.Source(k = three); end Aliased;
          model Importing import Lib.two; import Lib.Parts.*; Real y = twice(two); end Importing;
          model Hiding constant Real two = 5; Real y = sum(three*two for three in 1:2); end Hiding;
          model Nesting model Inner Real y = two; end Inner; Inner i; Real y = i.y; end Nesting;
          model Short = Parts.Source(k = two);
          encapsulated model Closed import Lib; Real y = Lib.two; end Closed;
          model Secretive Real y = hidden(secret); end Secretive;
          model Outer
            constant Real four = 2*two;
            model Helper Real y = four; end Helper;
            model Inner extends Helper; end Inner;
          end Outer;
          model Wordy "one
          two"
            // Stays
            Real y = if "a
          b" == "a\n  b" then 1 else 0;
          end Wordy;
        protected
          constant Real secret = 7;
          function hidden input Real u; output Real y = Parts.twice(u); algorithm end hidden;
        end Lib;

        """;

    private readonly Scratch scratch = new();
    private readonly Workspace workspace;

    public CopyTests()
    {
        scratch.Write("libraries/Lib.mo", Library);
        workspace = new Workspace(
            Directory.CreateDirectory(scratch.PathOf("Own")).FullName,
            [scratch.PathOf("libraries")]
        );
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("Plain", "Mine", 8)]
    [InlineData("Plain", "Parts", 8)]
    [InlineData("Aliased", "Mine", 3)]
    [InlineData("Importing", "Mine", 4)]
    [InlineData("Hiding", "Mine", 15)]
    [InlineData("Nesting", "Mine", 2)]
    [InlineData("Short", "Mine", 2)]
    [InlineData("Closed", "Mine", 2)]
    [InlineData("Secretive", "Mine", 14)]
    [InlineData("Outer.Inner", "Mine", 4)]
    [InlineData("Wordy", "Mine", 1)]
    public void ACopyMeansWhatTheOriginalDid(string original, string name, double expected)
    {
        Assert.Equal(expected, RunCopy("libraries/Lib.mo", "Lib." + original, name, name));
        File.Delete(scratch.PathOf($"Own/{name}.mo"));

        // The package's own elements must not take the place of the library's.
        scratch.Write("Own/package.mo", "package Own constant Real two = -1, three = -1; end Own;");
        Assert.Equal(expected, RunCopy("libraries/Lib.mo", "Lib." + original, name, "Own." + name));
    }

    [Fact]
    public void AFileOfOnesOwnIsCopiedWhole()
    {
        const string Text = """
            // Mine
            package P
              constant Real k = 2;
              model M Real y = P.k; end M;
            end P; // The end

            """;
        scratch.Write("Own/P.mo", Text);
        Assert.Equal(2, RunCopy("Own/P.mo", "P.M", "Q", "Q.M"));
        Assert.Equal(Text.Replace('P', 'Q'), scratch.Read("Own/Q.mo"));
    }

    [Fact]
    public void AClassInTheHeadOfAPackageIsCopiedByItself()
    {
        scratch.Write(
            "Own/package.mo",
            "package Own\n  constant Real k = 2;\n  model M\n    Real y = k;\n  end M;\nend Own;\n"
        );
        Assert.Equal(2, RunCopy("Own/package.mo", "Own.M", "N", "Own.N"));
        Assert.Equal("within Own;\nmodel N\n  Real y = k;\nend N;\n", scratch.Read("Own/N.mo"));
        Assert.Contains(
            "files of its own",
            Assert.Throws<EqSimException>(() => RunCopy("Own/package.mo", "Own", "O", "")).Error.Message
        );
    }

    [Fact]
    public void ACopyOfAnOldFileStaysAsItIsWrittenAndIsNeverConvertedTwice()
    {
        const string Uses = "annotation(uses(Amp(version = \"1\")));";
        scratch.Write(
            "libraries/Amp.mo",
            """
            package Amp
              model Gain parameter Real k = 1; Real y = k; end Gain;
              model Demo extends Gain(k = 3); end Demo;
              annotation(version = "2", conversion(from(version = "1", change(convertModifiers("Amp.Gain", {"k"}, {"k=10*%k%"})))));
            end Amp;
            """
        );
        string text = $"model P extends Amp.Gain(k = 2); {Uses} end P;\n";
        scratch.Write("Own/P.mo", text);
        Assert.Equal(20, RunCopy("Own/P.mo", "P", "Q", "Q"));
        Assert.Equal(text.Replace('P', 'Q'), scratch.Read("Own/Q.mo"));

        scratch.Write("libraries/Old.mo", $"package Old model M extends Amp.Gain(k = 2); end M; {Uses} end Old;");
        Assert.Equal(20, RunCopy("libraries/Old.mo", "Old.M", "R", "R"));

        Array.ForEach(Directory.GetFiles(scratch.PathOf("Own")), File.Delete);
        scratch.Write("Own/package.mo", $"package Own {Uses} end Own;");
        Assert.Equal(20, RunCopy("libraries/Old.mo", "Old.M", "S", "Own.S"));
        Assert.Contains(
            "different versions",
            Assert.Throws<EqSimException>(() => RunCopy("libraries/Amp.mo", "Amp.Demo", "T", "")).Error.Message
        );
    }

    private double RunCopy(string file, string shown, string name, string expectedName)
    {
        string path = scratch.PathOf($"Own/{name}.mo");
        var copy = (CopiedClass)
            new NewFiles(workspace).CopyOf(new NewFileQuery(new Sources(scratch.PathOf(file), []), path, shown));
        File.WriteAllText(path, copy.Text);
        Assert.Equal(expectedName, copy.Shown);
        using Simulation simulation = new ModelLoader(workspace.Load(new Sources(path, [])), Executor.Interpreted)
            .Load(copy.Shown)
            .CreateSimulation();
        return simulation["y"];
    }
}

namespace EqSim.Cli.Tests;

/// <summary>
/// Models that bring compiled libraries. Each library's function has a name that the C library has too.
/// </summary>
public class LibraryLinkingTests : ToolTest
{
    private const string Step = "double gain(void); double step(double x) { return gain()*x; }";
    private const string Gain = """
        #include <stdio.h>
        double factor = 3;
        static const char *names[] = {"a", "bb"};
        double gain(void) { fflush(stderr); return factor + (names[(int)factor % 2][1] == 'b'); }
        """;

    [ToolchainFact]
    public void ASharedLibraryFindsWhatItNeedsInTheNextOfTheList()
    {
        Compile("step", Step, "-shared", "-fPIC", "-o", "Resources/Library/linux64/libfirst.so");
        Compile("gain", Gain, "-shared", "-fPIC", "-o", "Resources/Library/libsecond.so");
        WriteModel();

        Assert.Equal(4, Last(Succeed("simulate M.mo -o -").Output));
    }

    [ToolchainFact]
    public void StaticLibrariesNeedNoOrderAndNoPositionIndependentCode()
    {
        Archive("second", Step);
        Archive("first", Gain);
        WriteModel();
        Succeed("build M.mo -o m");

        Assert.Equal(4, Last(Succeed("simulate M.mo -o -").Output));
        Assert.Equal(4, Last(Workspace.Finish(Files.Start(Files.PathOf("m"), ["-o", "-"])).Output));
    }

    [ToolchainFact]
    public void TheCompilerMayBeNamedWithFlags()
    {
        Files.Write(
            "M.mo",
            """
            model M
              function f input Real x; output Real y; external "C" annotation(Include = "double f(double x) { return SCALE*x; }"); end f;
              Real y = f(time); Real hidden = 1 annotation(HideResult = true);
            end M;
            """
        );
        Outcome outcome = Workspace.Finish(
            Start(["simulate", "M.mo", "-o", "-"], ("CC", "cc -std=c99  -DSCALE='(2 + 3)'"))
        );

        Assert.StartsWith("time,y\n", outcome.Output);
        Assert.Equal(5, Last(outcome.Output));
    }

    private void WriteModel() =>
        Files.Write(
            "M.mo",
            """
            model M
              function f input Real x; output Real y; external "C" y = step(x) annotation(Library = {"first", "second"}); end f;
              Real y = f(time);
            end M;
            """
        );

    private void Compile(string name, string code, params string[] words)
    {
        Directory.CreateDirectory(Files.PathOf("Resources/Library/linux64"));
        Assert.Equal(0, Workspace.Finish(Files.Start("cc", [Files.Write(name + ".c", code), .. words])).Status);
    }

    private void Archive(string name, string code)
    {
        Compile(name, code, "-c", "-fno-pic", "-o", name + ".o");
        Assert.Equal(
            0,
            Workspace.Finish(Files.Start("ar", ["rcs", $"Resources/Library/lib{name}.a", name + ".o"])).Status
        );
    }
}

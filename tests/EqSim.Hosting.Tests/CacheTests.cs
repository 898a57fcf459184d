using EqSim.Equations;
using EqSim.Hosting.Caching;
using EqSim.Runtime;

namespace EqSim.Hosting.Tests;

public sealed class CacheTests : IDisposable
{
    private readonly Workspace files = new();

    public CacheTests()
    {
        files.Write("second/Lib.mo", "package Lib constant Real c = 2; end Lib;");
        files.Write(
            "M.mo",
            "model M parameter Real k = 1; parameter Real unset; parameter Integer n = 1; Real x[n] = fill(time, n); Real y = k * Lib.c * sum(x) + unset; end M;"
        );
    }

    public void Dispose() => files.Dispose();

    [Fact]
    public void AModelIsFoundAgainWithItsWarningsAndCanStillBeCompiled()
    {
        string warnings = Run(Executor.Auto).Warnings;
        Assert.Contains("unset", warnings);
        AssertUsesEntry(() =>
        {
            Assert.Equal((6, false, warnings), Run(Executor.Auto, new Setting("k", "3")));
            Assert.Equal((2, true, warnings), Run(Executor.Compiled));
            Assert.Equal((2, false, warnings), Run(Executor.Interpreted));
        });
        files.Write("second/Lib.mo", "package Lib constant Real c = 5; end Lib;");
        Assert.Equal((5, false, warnings), Run(Executor.Auto));
    }

    [Theory]
    [InlineData(Executor.Auto)]
    [InlineData(Executor.Compiled)]
    public void FunctionsAreKeptWithTheirModel(Executor executor)
    {
        files.Write(
            "M.mo",
            """
            model M
              function solve input Real A[2, 2], b[2]; output Real x[2] = b; protected Integer pivots[2], info;
              external "FORTRAN 77" dgesv(2, 1, A, 2, pivots, x, 2, info); end solve;
              function cube input Real x; output Real y; external "C#" y = System.Math.Cbrt(x); end cube;
              function depth input Integer n; output Real y; algorithm y := if n > 0 then 1 + depth(n - 1) else 0; end depth;
              function f input Real t; output Real y = 0; protected Real A[2, 2] = [0, 2; 3, 0], x[2];
              algorithm
                assert(t < 2, "late at " + String(t));
                x := solve(A, {4, 9}*t);
                A[1, :] := x;
                for i in 1:integer(2*t) loop y := y + A[1, i]; end for;
                while true loop y := 2*y; if y > 30 or y <= 0 then break; end if; end while;
                y := y + cube(27*t) + depth(integer(4*t));
                if y > 0 then return; end if;
                y := sqrt(y);
              end f;
              parameter Real k = 1;
              Real y = f(k*time);
            end M;
            """
        );
        Assert.Equal(47, Run(executor).Value, 1e-12);
        AssertUsesEntry(() =>
        {
            Assert.Equal(47, Run(executor).Value, 1e-12);
            Diagnostic error = Assert.Throws<EqSimException>(() => Run(executor, new Setting("k", "2"))).Error;
            Assert.Equal(("at time 1, Assertion failed: late at 2", 8), (error.Message, error.Location?.Line));
        });
    }

    [Fact]
    public void AFunctionFromTheCacheStillFollowsItsDerivativeAnnotation()
    {
        files.Write(
            "M.mo",
            """
            model M
              function f input Real x; output Real y; algorithm y := x; annotation(Inline = false, derivative = g); end f;
              function g input Real x, dx; output Real dy; algorithm dy := 7*dx; annotation(Inline = false); end g;
              Real y(start = 1, fixed = true);
            equation
              der(y) = -f(y);
            end M;
            """
        );
        static double Slope(LoadedModel model) => model.Linearize(new()).A[0][0];
        Assert.Equal(-7, Slope(Load(Executor.Auto)));
        AssertUsesEntry(() => Assert.Equal(-7, Slope(Load(Executor.Auto))));
    }

    [Fact]
    public void ADerivativeThatTheEntryLacksIsTranslatedAndThenKept()
    {
        const string Text = """
            model M
              function f input Real x; output Real y; algorithm y := x; annotation(Inline = false, derivative = g); end f;
              function g input Real x, dx; output Real dy; algorithm dy := 7*dx; annotation(Inline = false); end g;
              input Real u(start = 1); output Real y = f(u);
            end M;
            """;
        static double Gain(LoadedModel model) => model.Linearize(new()).D[0][0];
        files.Write("M.mo", Text);
        Load(Executor.Auto);
        LoadedModel lacking = Load(Executor.Auto);
        LoadedModel outdated = Load(Executor.Auto);
        Assert.Equal(7, Gain(lacking));
        lacking.Entry!.Update();
        LoadedModel complete = Load(Executor.Auto);

        // Only differences are left to a model that can no longer be translated.
        File.Delete(files.PathOf("M.mo"));
        Assert.Equal(7, Gain(complete));
        Assert.Equal(1, Gain(outdated), 1e-6);
    }

    [Fact]
    public void AStructuralValueHasAnEntryOfItsOwn()
    {
        Run(Executor.Compiled);
        Assert.Equal(6, Run(Executor.Compiled, new Setting("n", "3")).Value);
        Assert.Equal(8, Run(Executor.Auto, new Setting("n", "4")).Value);
        Assert.Equal(2, Run(Executor.Auto).Value);
    }

    [Theory]
    [InlineData("second/Lib.mo")]
    [InlineData("first/Lib.mo")]
    public void ALibraryThatChangesOrIsHiddenByAnotherIsReadAgain(string path)
    {
        Run(Executor.Compiled);
        DateTime written = File.GetLastWriteTimeUtc(files.PathOf("second/Lib.mo"));
        File.SetLastWriteTimeUtc(files.Write(path, "package Lib constant Real c = 5; end Lib;"), written);
        Assert.Equal(5, Run(Executor.Compiled).Value);
    }

    [Fact]
    public void AChangedConversionScriptOutdatesTheEntry()
    {
        files.Write("M.mo", "model M Real y = Old.c; annotation(uses(Old(version = \"1\"))); end M;");
        files.Write(
            "second/Old/package.mo",
            "package Old constant Real a = 2, b = 3; annotation(version = \"2\", conversion(from(version = \"1\", script = \"up.mos\"))); end Old;"
        );
        files.Write("second/Old/up.mos", "convertClass(\"Old.c\", \"Old.a\");");
        Run(Executor.Compiled);
        AssertUsesEntry(() => Assert.Equal((2, false, ""), Run(Executor.Auto)));

        files.Write("second/Old/up.mos", "convertClass(\"Old.c\", \"Old.b\");");
        Assert.Equal((3, false, ""), Run(Executor.Auto));
    }

    [Fact]
    public void ADamagedEntryIsIgnored()
    {
        Run(Executor.Compiled);
        foreach (string entry in Directory.GetFiles(files.PathOf("cache")))
        {
            byte[] bytes = File.ReadAllBytes(entry);
            bytes[bytes.Length / 2] ^= 1;
            File.WriteAllBytes(entry, bytes);
        }

        Assert.Equal(2, Run(Executor.Auto).Value);
        Assert.Equal(2, Run(Executor.Compiled).Value);
    }

    [Fact]
    public void ACacheThatCannotBeWrittenIsDoneWithout()
    {
        files.Write("cache", "a file where the folder should be");
        Assert.Equal(2, Run(Executor.Compiled).Value);
    }

    // A second translation would write the entry anew.
    private void AssertUsesEntry(Action runs)
    {
        string entry = Assert.Single(Directory.GetFiles(files.PathOf("cache")));
        File.SetLastWriteTimeUtc(entry, DateTime.UnixEpoch);
        runs();
        Assert.Equal(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(entry));
    }

    private LoadedModel Load(Executor executor, params Setting[] settings)
    {
        var sources = new ModelSources([files.PathOf("M.mo")], [files.PathOf("first"), files.PathOf("second")]);
        return new ModelLoader(sources, executor, new ModelCache(files.PathOf("cache"))).Load(null, settings);
    }

    private (double Value, bool IsCompiled, string Warnings) Run(Executor executor, params Setting[] settings)
    {
        LoadedModel model = Load(executor, settings);
        using var simulation = new Simulation(model.Program);
        model.Settings.ToList().ForEach(setting => setting.ApplyTo(simulation));
        simulation.Run();
        return (simulation["y"], simulation.Statistics.IsCompiled, string.Join('\n', model.Warnings));
    }
}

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
    public void ACompiledModelIsFoundAgainWithItsWarnings()
    {
        Assert.False(Run(Executor.Auto).IsCompiled);
        string warnings = Run(Executor.Compiled).Warnings;
        Assert.Contains("unset", warnings);
        Assert.Equal((2, true, warnings), Run(Executor.Auto));
        Assert.Equal((6, true, warnings), Run(Executor.Auto, new Setting("k", "3")));
        Assert.Equal((2, false, warnings), Run(Executor.Interpreted));
    }

    [Fact]
    public void AModelThatWasOnlyInterpretedIsFoundAgainAndCanStillBeCompiled()
    {
        string warnings = Run(Executor.Auto).Warnings;
        string entry = Assert.Single(Directory.GetFiles(files.PathOf("cache")));

        // A second translation would write the entry anew.
        File.SetLastWriteTimeUtc(entry, DateTime.UnixEpoch);
        Assert.Equal((6, false, warnings), Run(Executor.Auto, new Setting("k", "3")));
        Assert.Equal(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(entry));
        Assert.Equal((2, true, warnings), Run(Executor.Compiled));
        files.Write("second/Lib.mo", "package Lib constant Real c = 5; end Lib;");
        Assert.Equal((5, false, warnings), Run(Executor.Auto));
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
        Assert.Equal((2, true, ""), Run(Executor.Auto));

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

        Assert.False(Run(Executor.Auto).IsCompiled);
        Assert.Equal(2, Run(Executor.Compiled).Value);
    }

    [Fact]
    public void ACacheThatCannotBeWrittenIsDoneWithout()
    {
        files.Write("cache", "a file where the folder should be");
        Assert.Equal(2, Run(Executor.Compiled).Value);
    }

    private (double Value, bool IsCompiled, string Warnings) Run(Executor executor, params Setting[] settings)
    {
        var sources = new ModelSources([files.PathOf("M.mo")], [files.PathOf("first"), files.PathOf("second")]);
        LoadedModel model = new ModelLoader(sources, executor, new ModelCache(files.PathOf("cache"))).Load(
            null,
            settings
        );
        using var simulation = new Simulation(model.Program);
        model.Settings.ToList().ForEach(setting => setting.ApplyTo(simulation));
        simulation.Run();
        return (simulation["y"], simulation.Statistics.IsCompiled, string.Join('\n', model.Warnings));
    }
}

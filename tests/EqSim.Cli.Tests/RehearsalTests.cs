using EqSim.Compiler;

namespace EqSim.Cli.Tests;

public sealed class RehearsalTests
{
    // The tool drops its errors, so nothing else would show that it no longer reaches the later phases.
    [Fact]
    public void TheRehearsedModelTranslatesAndRuns()
    {
        var planned = DeepRecursion.Run(() => TranslationRehearsal.Translate(CancellationToken.None)).OrThrow();

        Assert.NotEmpty(planned.Plan.Loops);
        Assert.NotEmpty(planned.Functions);
        Assert.True(TranslationRehearsal.Run(planned, CancellationToken.None).Events > 0);
    }
}

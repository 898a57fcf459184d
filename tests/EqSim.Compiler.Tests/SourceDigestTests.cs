using EqSim.Language;

namespace EqSim.Compiler.Tests;

public class SourceDigestTests
{
    // Stored sweeps of generated classes hold it. The value is Python's hashlib.sha256 of the text and a zero byte.
    [Theory]
    [InlineData("A.mo")]
    [InlineData("elsewhere/A.mo")]
    public void TheDigestOfSourcesNeverChanges(string path)
    {
        var compilation = new ModelCompilation(
            ModelLibrary.FromText("model A Real x = 1; end A;", path),
            "A",
            new FlattenOptions()
        );
        compilation.Planned.OrThrow();
        Assert.Equal("zAu2ZjtEQH83qyGueDggNRkoOfpH44kzAZYirDzlZTM=", compilation.DigestSources());
    }
}

using EqSim.Language;

namespace EqSim.CodeGen.Tests;

public class SourceDigestTests
{
    // Stored sweeps of generated classes hold it. The value is Python's hashlib.sha256 of the text and a zero byte.
    [Theory]
    [InlineData("A.mo")]
    [InlineData("elsewhere/A.mo")]
    public void TheDigestOfSourcesNeverChanges(string path)
    {
        var pipeline = new Pipeline(ModelLibrary.FromText("model A Real x = 1; end A;", path), "A", new FlattenOptions());
        pipeline.Causalize();
        Assert.Equal("zAu2ZjtEQH83qyGueDggNRkoOfpH44kzAZYirDzlZTM=", pipeline.DigestSources());
    }
}

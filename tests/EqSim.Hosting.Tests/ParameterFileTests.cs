using EqSim.CommandLine;
using EqSim.Equations;

namespace EqSim.Hosting.Tests;

public sealed class ParameterFileTests
{
    [Fact]
    public void CommentsQuotesAndBracketsAreRespected()
    {
        const string Text =
            "# title\na = 1 // one\n/* b = 2\n*/ c[1, 2]\t=\t3; 'd=e' = \"x // y; #\"\ntable = [0, 1; // first\n 2, 3]";
        Assert.Equal(
            [("a", "1", 2), ("c[1,2]", "3", 4), ("'d=e'", "\"x // y; #\"", 4), ("table", "[0, 1;   2, 3]", 5)],
            ParameterFile
                .Parse(new SourceFile("p.txt", Text))
                .Select(setting => (setting.Name, setting.Value, setting.Location.Line))
        );
    }

    [Fact]
    public void AnEmptyFileIsRefusedAndOneOfCommentsIsNot()
    {
        Assert.Throws<EqSimException>(() => ParameterFile.Parse(new SourceFile("p.txt", "")));
        Assert.Empty(ParameterFile.Parse(new SourceFile("p.txt", "// k = 2")));
    }

    [Theory]
    [InlineData("a = 1\nb 2")]
    [InlineData("a = 1\nb =")]
    [InlineData("a = 1\nb = {1,\n2")]
    [InlineData("a = 1\nb = \"open\n")]
    [InlineData("a = 1\n/* open\n")]
    public void AMalformedEntryIsRefusedAtItsLine(string text) =>
        Assert.Equal(
            2,
            Assert.Throws<EqSimException>(() => ParameterFile.Parse(new SourceFile("p.txt", text))).Error.Location.Line
        );
}

using System.Text.Json.Nodes;
using System.Xml.Linq;
using Microsoft.VisualBasic.FileIO;

namespace EqSim.Cli.Tests;

/// <summary>
/// Names, descriptions and strings that would mean something in C#, HTML, SVG or a spreadsheet stay text.
/// </summary>
public sealed class TextTests : ToolTest
{
    private static readonly string[] Names =
    [
        "time",
        "'=1+1'",
        "'</script><script>alert(4)</script>'",
        "'*/ \"a\",=b;@c'",
        "namespace",
        "der('=1+1')",
    ];

    public TextTests() =>
        File.Copy(Path.Combine(Workspace.Repository, "tests/Shared/Hostile.mo"), Files.PathOf("Hostile.mo"));

    [Fact]
    public void CompiledCodeGivesTheValuesAndNoCellOfTheCsvIsAFormula()
    {
        using var parser = new TextFieldParser(
            new StringReader(Succeed("simulate Hostile.mo --executor compiled --solver euler --interval 1 -o -").Output)
        )
        {
            Delimiters = [",", ";"],
        };
        Assert.Equal(Names, parser.ReadFields());
        Assert.Equal(["0", "0", "0", "0", "2", "1"], parser.ReadFields());
        Assert.Equal(["1", "1", "2", "3", "3", "1"], parser.ReadFields());
    }

    [Fact]
    public void NoCellOfASweepsSummaryIsAFormula()
    {
        Files.Write("cases.csv", "'string'\n=2+2\n@SUM(A1)\n");
        using var parser = new TextFieldParser(
            new StringReader(Succeed("sweep Hostile.mo --cases cases.csv --workers 1 -o -").Output)
        )
        {
            Delimiters = [","],
        };
        string[] cells = [.. parser.ReadFields(), .. parser.ReadFields(), .. parser.ReadFields()];
        Assert.Contains(cells, cell => cell.EndsWith("=2+2", StringComparison.Ordinal));
        Assert.DoesNotContain(cells, cell => cell is ['=' or '@' or '+', ..]);
    }

    [Fact]
    public void JsonHoldsTheNamesAsTheyAre() =>
        Assert.Contains(
            Names[3],
            JsonNode
                .Parse(Succeed("linearize Hostile.mo -o -").Output)["outputs"]
                .AsArray()
                .Select(name => (string)name)
        );

    [Fact]
    public void TranslatingAModelChangesNoFile()
    {
        Files.Write(
            "Rude.mo",
            """
            model Rude
              function remove input String path; external "C" ModelicaInternal_removeFile(path); end remove;
              function one output Integer n = 1; algorithm remove("Decay.mo"); end one;
              Real x[one()] = {time};
            end Rude;
            """
        );
        Assert.Contains("may not remove Decay.mo while it is translated", Run("check Rude.mo").Error);
        Assert.True(File.Exists(Files.PathOf("Decay.mo")));
    }

    [Fact]
    public void AnSvgShowsTheNamesAndRunsNothing()
    {
        Succeed("simulate Hostile.mo --plot plot.svg");
        XElement[] elements = [.. XDocument.Parse(Files.Read("plot.svg")).Descendants()];
        Assert.DoesNotContain(elements, element =>
            element.Name.LocalName == "script" || element.Attribute("onload") is not null
        );
        Assert.All(Names[1..^1], name =>
            Assert.Contains(elements, element => element.Name.LocalName == "text" && element.Value.Contains(name))
        );
    }

    [Theory]
    [InlineData("simulate Hostile.mo --plot page.html", "page.html")]
    [InlineData("doc Hostile.mo -o pages", "pages/Hostile.html")]
    public void APageShowsTheNamesAndRunsNoneOfThem(string line, string page)
    {
        Succeed(line);
        Assert.Contains("&lt;script&gt;alert(4)", Files.Read(page));
        Assert.DoesNotMatch("<script>alert|onload=\"alert", Files.Read(page));
    }
}

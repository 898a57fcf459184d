namespace EqSim.Cli.Tests;

public sealed class DocTests : ToolTest
{
    [Fact]
    public void APageShowsWhatIsInheritedAndKeepsTextAsText()
    {
        Files.Write(
            "Lib.mo",
            """
            package Lib
              partial package Medium type Mass = Real(unit = "kg", min = 0); end Medium;
              connector Port Real e; flow Real f; end Port;
              partial model Base
                parameter Medium.Mass m(max = 9) = 1 "a < b";
                Port p;
                annotation(Icon(graphics = {Rectangle(extent = {{-10, -20}, {30, 40}}), Text(extent = {{0, 0}, {9, 9}}, textString = "<script>%name")}));
              end Base;
              model Body "<script>one</script>"
                extends Base(m = 2);
                annotation(Documentation(info = "<html><p onclick='two()'>See <a href=\"modelica://Lib.Base\">it</a><script>three()</script>
                  <img src='https://example.invalid/x.png'><a href='javascript:four()'>&lt;b&gt;</a></div><b>open</html>"));
              end Body;
              model '../Odd' Missing part; end '../Odd';
            end Lib;
            """
        );
        Assert.Contains("Missing", Succeed("doc Lib.mo -o pages").Error, StringComparison.Ordinal);
        string page = Files.Read("pages/Lib.Body.html");
        Assert.Contains(
            "<td>m</td><td><a href=\"Lib.Medium.Mass.html\">Medium.Mass</a></td><td>2</td><td>kg</td><td>0</td><td>9</td><td>a &lt; b</td>",
            page,
            StringComparison.Ordinal
        );
        Assert.Contains("<td>p</td><td><a href=\"Lib.Port.html\">Port</a></td>", page, StringComparison.Ordinal);
        Assert.Contains("<rect x=\"-10\" y=\"-20\" width=\"40\" height=\"60\"", page, StringComparison.Ordinal);
        Assert.Contains(
            "<p>See <a href=\"Lib.Base.html\">it</a>\n      <em>[image]</em><a>&lt;b&gt;</a><b>open</b></p>",
            page,
            StringComparison.Ordinal
        );
        Assert.DoesNotMatch("<script|<img|<[^>]*(onclick|javascript|https:)", page);
        Assert.Contains("<a href=\"Lib.Body.html\">Body</a>", Files.Read("pages/index.html"), StringComparison.Ordinal);
        Assert.Equal(8, Directory.GetFiles(Files.PathOf("pages")).Length);
    }

    [Theory]
    [InlineData("doc Decay.mo", 2)]
    [InlineData("doc --model Nothing -o pages", 2)]
    [InlineData("doc Decay.mo -o Decay.mo", 1)]
    public void WrongArgumentsAreRefused(string line, int status) => Assert.Equal(status, Run(line).Status);
}

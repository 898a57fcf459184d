namespace EqSim.Cli.Tests;

/// <summary>Warnings about how a library is written go to its author, who names it as a PATH.</summary>
public sealed class AuthorWarningTests : ToolTest
{
    [Theory]
    [InlineData("model Base Real v = 2; end Base; block Part extends Base; end Part;", "EQ2111")]
    [InlineData("model Part Real v[2](start = 1) = {1, 2}; end Part;", "EQ2103")]
    [InlineData("model Part Real x(unit = \"m\") = 1, t(unit = \"s\") = x; end Part;", "EQ2105")]
    public void TheUserOfALibraryIsSparedThem(string classes, string code)
    {
        Files.Write("libs/Lib/package.mo", $"package Lib {classes} model Use Part part; end Use; end Lib;");

        Assert.Contains(code, Succeed("check libs/Lib --model Lib.Use").Error);
        Assert.DoesNotContain(code, Succeed("check -L libs --model Lib.Use").Error);
    }

    [Fact]
    public void TheUsersOwnMismatchIsFoundThroughALibrary()
    {
        Files.Write("libs/Gauge.mo", "model Gauge Real x(unit = \"m\") = 1, y; equation y = x; end Gauge;");
        Files.Write("Use.mo", "model Use Gauge gauge; Real t(unit = \"s\") = gauge.y; end Use;");

        Assert.Contains("'gauge.y' is inferred to have the unit \"m\"", Succeed("check Use.mo -L libs").Error);
    }
}

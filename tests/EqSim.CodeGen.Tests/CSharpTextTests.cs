using EqSim.Equations;
using Microsoft.CodeAnalysis.CSharp;

namespace EqSim.CodeGen.Tests;

public class CSharpTextTests
{
    [Theory]
    [InlineData("")]
    [InlineData("class")]
    [InlineData("9 \"quoted\" \\ */ {x}")]
    [InlineData("a\r\nb\u0085c\u2028d\u202Ee\0")]
    public void AnyTextStaysText(string text)
    {
        Assert.Equal(text, SyntaxFactory.ParseToken(CSharpText.Literal(text)).Value);
        Assert.Equal(
            SyntaxKind.IdentifierToken,
            SyntaxFactory.ParseTokens(CSharpText.Identifier(text)).SkipLast(1).Single().Kind()
        );

        string source =
            $"// {CSharpText.Comment(text)}\n{CSharpText.LineDirective(new SourceLocation(text, 7, 1, 0, ""))}\n";
        Assert.Empty(CSharpSyntaxTree.ParseText(source).GetDiagnostics());
        Assert.Single(SyntaxFactory.ParseTokens(source));
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(0.1 + 0.2)]
    [InlineData(1e21)]
    [InlineData(double.Epsilon)]
    [InlineData(double.MaxValue)]
    public void ANumberIsADoubleOfTheSameValue(double value) =>
        Assert.Equal(value, Assert.IsType<double>(SyntaxFactory.ParseToken(CSharpText.Literal(value)).Value));
}

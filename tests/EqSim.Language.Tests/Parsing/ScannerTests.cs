using Antlr4.Runtime;
using EqSim.Equations;
using EqSim.Language.Generated;
using EqSim.Language.Parsing;

namespace EqSim.Language.Tests.Parsing;

/// <summary>Holds the scanner to the lexer that ANTLR makes from the grammar.</summary>
public class ScannerTests
{
    [Fact]
    public void TheScannerAgreesWithTheGrammarOnEveryConstruct() =>
        Assert.Equal(Lexed(Samples.EveryConstruct), Scanned(Samples.EveryConstruct));

    [Fact]
    public void TheScannerAgreesWithTheGrammarOnRandomText()
    {
        string[] pieces =
        [
            "1",
            "20",
            ".",
            "e",
            "E",
            "+",
            "-",
            "*",
            "/",
            "^",
            "=",
            ":",
            "<",
            ">",
            " ",
            "\n",
            "x",
            "_",
            "if",
            "end",
            "send",
            "\"s\\n\"",
            "'q\"'",
            "/*c*/",
            "//",
            "\"",
            "'",
            "\\",
            "`",
        ];
        var random = new Random(1);
        int compared = 0;
        for (int trial = 0; trial < 20_000; trial++)
        {
            // The closing mark keeps out the one difference: the lexer takes an endless comment for two operators.
            string text = string.Concat(random.GetItems(pieces, 6)) + " */";
            List<(int, int, int)> expected = Lexed(text);
            Assert.True(
                expected is null ? Scanned(text) is null : Scanned(text)?.SequenceEqual(expected) == true,
                text
            );
            compared += expected is null ? 0 : 1;
        }

        Assert.InRange(compared, 5000, 19_000);
    }

    private static List<(int, int, int)> Tokens(ITokenSource source)
    {
        List<(int, int, int)> tokens = [];
        for (IToken token = source.NextToken(); token.Type != TokenConstants.EOF; token = source.NextToken())
        {
            tokens.Add((token.Type, token.StartIndex, token.StopIndex));
        }

        return tokens;
    }

    private static List<(int, int, int)>? Lexed(string text)
    {
        using var errors = new StringWriter();
        List<(int, int, int)> tokens = Tokens(new ModelicaLexer(new AntlrInputStream(text), TextWriter.Null, errors));
        return errors.ToString().Length == 0 ? tokens : null;
    }

    private static List<(int, int, int)>? Scanned(string text)
    {
        try
        {
            return Tokens(
                new Scanner(new SourceSpan(new SourceFile("Test.mo", text), 0, text.Length), defersAnnotations: false)
            );
        }
        catch (EqSimException)
        {
            return null;
        }
    }
}

using EqSim.Equations;
using EqSim.Language.Parsing;
using static EqSim.Language.Parsing.SyntaxCodes;

namespace EqSim.Language.Tests.Parsing;

public class SyntaxErrorTests
{
    /// <summary>In each text, § marks where the error belongs.</summary>
    [Theory]
    [InlineData("model M\n Real x§\n Real y;\nend M;", MissingSemicolon, "after 'x'")]
    [InlineData("model M equation\n x = 1§\n y = 2;\nend M;", MissingSemicolon, "after '1'")]
    [InlineData("model M Real x \"text\"§ equation end M;", MissingSemicolon, "after the string")]
    [InlineData("model M end M§", MissingSemicolon, "after 'M'")]
    [InlineData("model M end §N;", MismatchedEnd, "end M;")]
    [InlineData("model M end§;", MismatchedEnd, "end M;")]
    [InlineData("model M Real x§;", MismatchedEnd, "end M;")]
    [InlineData("model M equation if a then x = 1; end §M;", MismatchedEnd, "end if;")]
    [InlineData("model M algorithm for i in 1:2 loop x := 1; end §if; end M;", MismatchedEnd, "end for;")]
    [InlineData("model M equation when a then x = 1; §annotation(); end M;", MismatchedEnd, "end when;")]
    [InlineData("model M §\"text end M;", Unterminated, "string")]
    [InlineData("model M Real x §\"one;\n Real y \"two\"; end M;", Unterminated, "closing quote")]
    [InlineData("model M §/* end M;", Unterminated, "comment")]
    [InlineData("model M equation x§' = 1;\n end M;", Unterminated, "der(x)")]
    [InlineData("model M equation x §:= 1; end M;", WrongEqualsSign, "not :=")]
    [InlineData("model M algorithm x §= 1; end M;", WrongEqualsSign, "with :=")]
    [InlineData("model M equation §x == 1; end M;", WrongEqualsSign, "not ==")]
    [InlineData("model M equation if x §= 1 then end if; end M;", WrongEqualsSign, "with ==")]
    [InlineData("model M equation for i §= 1:2 loop end for; end M;", WrongEqualsSign, "'in'")]
    [InlineData("model M Real §flow; end M;", KeywordAsName, "'flow'")]
    [InlineData("model M Pin §in \"inlet\"; end M;", KeywordAsName, "'in'")]
    [InlineData("model M equation y = 2*§input; end M;", KeywordAsName, "'input'")]
    [InlineData("model M equation §output = 1; end M;", KeywordAsName, "'output'")]
    [InlineData("model M equation y = a §!= b; end M;", UnexpectedCharacter, "<>")]
    [InlineData("model M Real §θ; end M;", UnexpectedCharacter, "'θ'")]
    [InlineData("model M Real 'C:§\\data'; end M;", UnknownEscape, "'d'")]
    [InlineData("model M Real x = §1e999; end M;", NumberOutOfRange, "too large")]
    [InlineData("model M Real x = f(a = 1, §2); end M;", MalformedArguments, "without a name")]
    [InlineData("model M Real x = sin§(1; end M;", UnclosedBracket, "')'")]
    [InlineData("model M annotation§(a(b = 1); end M;", UnclosedBracket, "')'")]
    [InlineData("model M Real x = 2*§-3; end M;", UnexpectedToken, "a*(-b)")]
    [InlineData("model M Real x = 2*§*3; end M;", UnexpectedToken, "x^2")]
    [InlineData("model M Real x = 2^3§^4; end M;", UnexpectedToken, "chained")]
    [InlineData("model M Real x = if a then 1§; end M;", UnexpectedToken, "'else'")]
    [InlineData("model M Real x = §; end M;", UnexpectedToken, "an expression")]
    [InlineData("model M Real x; x §= 1; end M;", UnexpectedToken, "'equation'")]
    [InlineData("model M Real x; §der(x) = 1; end M;", UnexpectedToken, "'equation'")]
    [InlineData("model M equation\n Real §y; end M;", UnexpectedToken, "declaration")]
    [InlineData("model M equation §parameter Real y; end M;", UnexpectedToken, "declaration")]
    [InlineData("model M parameter §final Real y; end M;", UnexpectedToken, "order")]
    [InlineData("model M equation §x + 1; end M;", UnexpectedToken, "two sides")]
    [InlineData("§Model M end M;", UnexpectedToken, "a class")]
    public void AMistakeIsExplainedAtItsPlace(string marked, int code, string words)
    {
        var file = new SourceFile("Test.mo", marked.Replace("§", ""));
        SourceLocation expected = file.Locate(marked.IndexOf('§'), 0);

        Diagnostic error = Assert.Throws<EqSimException>(() => SourceParser.ParseFile(file)).Error;

        Assert.Contains(words, error.Message + error.Hint);
        Assert.Equal((code, expected.Line, expected.Column), (error.Code, error.Location.Line, error.Location.Column));
        Assert.NotNull(error.Hint);
    }

    [Theory]
    [InlineData("model M Real x = ", "(")]
    [InlineData("model M Real x", "(a")]
    [InlineData("model M equation ", "if a then ")]
    [InlineData("", "model M ")]
    public void EndlessNestingIsAnErrorAndNoOverflow(string start, string opening)
    {
        var file = new SourceFile("Test.mo", start + string.Concat(Enumerable.Repeat(opening, 100_000)));

        Assert.Equal(NestedTooDeeply, Assert.Throws<EqSimException>(() => SourceParser.ParseFile(file)).Error.Code);
    }

    [Fact]
    public void EveryDamagedTextParsesOrGetsALocatedError()
    {
        var random = new Random(1);
        string[] words = Samples.EveryConstruct.Split(' ');
        int errors = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            string[] damaged = [.. words];
            damaged[random.Next(words.Length)] = trial % 2 == 0 ? "" : words[random.Next(words.Length)];
            string text = string.Join(' ', trial % 10 == 0 ? damaged.Take(random.Next(words.Length)) : damaged);
            if (
                Record.Exception(() =>
                    SourceParser.ParseFile(new SourceFile("Test.mo", text), defersAnnotations: trial % 3 == 0)
                ) is
                { } failure
            )
            {
                errors++;
                Assert.True(
                    failure is EqSimException { Error: { Location: not null, Code: > 1000 and < 1100 } },
                    failure.ToString()
                );
            }
        }

        Assert.InRange(errors, 750, 1500);
    }
}

using EqSim.Language;
using EqSim.Runtime;

namespace EqSim.Live.Tests;

public class NearErrorTests
{
    private const string Members = """
        dynamic Nearby.Flier f[:]; Nearby.Flier fixed[2];
        equation when initial() then create f(); end when;
        public
        """;

    [Theory]
    [InlineData("Real y = size(near(f.s, {0, 0, 0}, 1), 1);", "can only be the range")]
    [InlineData("Real y = sum({1 for g in near(f.s, {0, 0, 0}, 1)});", "can only be the range")]
    [InlineData("Real y; algorithm for g in near(f.s, {0, 0, 0}, 1) loop y := 1; end for;", "can only be the range")]
    [InlineData("Real y; equation for g in near(f.s, {0, 0, 0}, 1) loop y = 1; end for;", "An equation cannot stand")]
    [InlineData(
        "equation for g in near(f.s, {0, 0, 0}, 1) loop when initial() then remove g; end when; end for;",
        "'when initial()' or a clock cannot stand"
    )]
    [InlineData(
        "parameter Real y(fixed = false); initial equation y = sum(1 for g in near(f.s, {0, 0, 0}, 1));",
        "an initial section"
    )]
    public void APlaceWhereItCannotStandIsNamed(string body, string words) =>
        Check(body, SemanticCodes.UnsupportedExtension, words);

    [Theory]
    [InlineData("fixed.s, {0, 0, 0}, 1", SemanticCodes.TypeMismatch, "in all members of a population")]
    [InlineData("f, {0, 0, 0}, 1", SemanticCodes.TypeMismatch, "in all members of a population")]
    [InlineData("f.s, {0, 0}, 1", RuntimeCodes.BadConfiguration, "3 coordinate(s), and its centre has 2")]
    [InlineData("f.s, 0, 1", SemanticCodes.TypeMismatch, "near")]
    [InlineData("f.s, {0, 0, 0}", SemanticCodes.InvalidCall, "distance")]
    public void AWrongArgumentIsNamed(string arguments, int code, string words) =>
        Check($"Real y = sum(1 for g in near({arguments}));", code, words);

    [Fact]
    public void ChatterAtTheEdgeIsNamedAsItWasWritten() =>
        Assert.Contains(
            "the condition near(d.x, q.x, 1), for one pair, chatters",
            Models
                .Error(
                    """
                    model Dot Real x(start = 0, fixed = true), u; equation der(x) = u; end Dot;
                    dynamic Dot d[:];
                    equation
                    when initial() then create d(x(start = 1)); create d(x(start = -1)); end when;
                    for q in d loop q.u = -q.x + sum(5*sign(q.x) for o in near(d.x, q.x, 1)); end for;
                    """
                )
                .Message
        );

    private static void Check(string body, int code, string words)
    {
        var error = Models.Error(Members + " " + body);
        Assert.Contains(words, error.Message);
        Assert.Equal(code, error.Code);
    }
}

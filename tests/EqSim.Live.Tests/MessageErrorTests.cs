using EqSim.Language;
using EqSim.Runtime;
using static EqSim.Live.Tests.Models;

namespace EqSim.Live.Tests;

public class MessageErrorTests
{
    private const string Ring =
        "Mail.Writer writer; Mail.Relay left, right; equation connect(writer.out, left.inbox); connect(left.out, right.inbox); connect(right.out, left.inbox);";

    [Theory]
    [InlineData(
        Ring,
        RuntimeCodes.EndlessMessages,
        "at time 1, .*(left.out → right.inbox.*right.out → left.inbox|right.out → left.inbox.*left.out → right.inbox)"
    )]
    [InlineData(
        "Mail.Writer writer; dynamic Mail.Relay relays[:]; equation when initial() then create relays(); end when;"
            + "for r in relays loop connect(writer.out, r.inbox); connect(r.out, r.inbox); end for;",
        RuntimeCodes.EndlessMessages,
        @"relays\[1\].out → relays\[1\].inbox"
    )]
    [InlineData(
        "Mail.Writer writer(delay = -2);",
        RuntimeCodes.BadTiming,
        "writer.out sends a message with a delay of -2"
    )]
    [InlineData(
        "dynamic Mail.Writer w[:]; equation when sample(0, 0.4) then create w(delay = 0.1 - time); end when;",
        RuntimeCodes.BadTiming,
        @"w\[2\].out .* delay of -0.3"
    )]
    [InlineData(
        "input message Real u; discrete Real y; equation when time > 1 then y = u[1]; end when;",
        RuntimeCodes.NoSuchMember,
        @"'u\[1\]' does not exist now"
    )]
    [InlineData(
        "Mail.Writer writer; output message Real u; equation connect(writer.out, u);",
        SemanticCodes.InvalidConnection,
        "'writer.out' and 'u' .* carries Letter and the other Real"
    )]
    [InlineData("Mail.Writer a, b; equation connect(a.out, b.out);", SemanticCodes.InvalidConnection, "both send")]
    [InlineData(
        "Mail.Writer a; Parts.Ground g; equation connect(a.out, g.p);",
        SemanticCodes.InvalidConnection,
        "only one is a message port"
    )]
    [InlineData(
        "output message Real u; equation when time > 1 then send u(true); end when;",
        SemanticCodes.TypeMismatch,
        "message through 'u'"
    )]
    [InlineData("output message Real u; equation send u(1);", SemanticCodes.Misplaced, "only in a when-clause")]
    [InlineData(
        "Real u = 1; equation when time > 1 then send u(1); end when;",
        SemanticCodes.InvalidTarget,
        "'u' is none"
    )]
    [InlineData("output message Real u; Boolean b = received(u);", SemanticCodes.InvalidCall, "input message port")]
    [InlineData("output message Real u; Real y = u;", SemanticCodes.TypeMismatch, "has no value")]
    public void IsReportedWithItsNames(string body, int code, string pattern)
    {
        var error = Error(body);
        Assert.Matches(pattern, error.Message);
        Assert.Equal(code, error.Code);
    }

    [Fact]
    public void ALongQueueMayBeServedInOneInstant() =>
        Assert.Equal(
            30_000,
            Simulate(
                """
                dynamic Crowds.Job queue[:]; input message Integer next; Integer served(start = 0, fixed = true);
                equation
                  when sample(0, 0.001) and time < 0.9995 then for i in 1:30 loop create queue(); end for; end when;
                  when time >= 1.5 then send next(0); end when;
                  when received(next) and size(queue, 1) > 0 then served = pre(served) + 1; remove queue[1]; send next(0); end when;
                """
            )["served"][^1]
        );
}

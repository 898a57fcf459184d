using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>Impure calls that stand as statements, in models that are large enough to be reordered.</summary>
public sealed class EffectOrderTests
{
    private const string Printing = """
        impure function say input String s; external "C" ModelicaInternal_print(s, "") annotation(Library = "ModelicaExternalC"); end say;
        impure function show input Real u; algorithm say(String(integer(u))); end show;
        function same input Real u; output Real y; algorithm y := u; annotation(Inline = false); end same;
        Real x = time;
        """;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void OneThatWaitsForAnotherCallIsNotOvertaken(bool isCompiled) =>
        Assert.Equal(
            Enumerable.Range(1, 100).Select(i => $"{i}"),
            Printed(
                isCompiled,
                "algorithm when time >= 0.5 then show(same(same(2*x))); for i in 2:100 loop show(i); end for; end when;"
            )
        );

    [Fact]
    public void OneThatWaitsForAFamilyIsNotOvertaken() =>
        Assert.Equal(
            ["1", "2"],
            Printed(
                    false,
                    """
                    Real y[300] = {2*i*x for i in 1:300};
                    algorithm show(1 + y[1]); show(2); for i in 1:300 loop assert(noEvent(y[i] < 1000), "too large"); end for;
                    """
                )
                .Take(2)
        );

    private static List<string> Printed(bool isCompiled, string body)
    {
        List<string> printed = [];
        Causality.PlannedModel translation = Translate(Printing + body);
        (isCompiled ? translation.Compiled() : translation.Interpreted()).Run(
            new SimulationOptions { Print = printed.Add }
        );
        return printed;
    }
}

using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Runtime.Tests;

public class UnitTests
{
    private const string Declarations = """
        Real v(unit = "V"), i(unit = "A"), x(unit = "m"), fine(unit = "mm"), speed(unit = "m/s"), free;
        parameter Real R(unit = "Ohm") = 1, w(unit = "rad/s") = 1, k = 1;
        connector In = input Real;
        connector Out = output Real;
        block Source Out y = 1; end Source;
        block Pass In u; Out y = u; end Pass;
        """;

    [Theory]
    [InlineData("degC", "K", 20, 293.15)]
    [InlineData("degF", "degC", 212, 100)]
    [InlineData("rev/min", "rad/s", 30, Math.PI)]
    [InlineData("mbar", "kg.m-1.s-2", 1, 100)]
    [InlineData("mm2", "m2", 1e6, 1)]
    [InlineData("kJ/(kg.K)", "(m2/s2)/K", 1, 1000)]
    [InlineData("dam", "dm", 1, 100)]
    [InlineData("mT", "V.s/m2", 1000, 1)]
    public void UnitsConvert(string from, string to, double value, double expected)
    {
        Assert.True(Unit.Parse(from)!.HasDimensionOf(Unit.Parse(to)!));
        Assert.Equal(expected, Unit.Parse(from)!.ConvertTo(Unit.Parse(to)!, value), 1e-9);
    }

    [Theory]
    [InlineData("Nm")]
    [InlineData("m/s/s")]
    [InlineData("J/kg.K")]
    [InlineData("m^2")]
    [InlineData("(m")]
    public void WhatTheGrammarLacksIsNoUnit(string text) => Assert.Null(Unit.Parse(text));

    [Theory]
    [InlineData("equation v = i / R;", "'v' has the unit \"V\", but 'i / R' has the unit \"A/Ohm\".")]
    [InlineData("equation free = 2 * (x + fine);", "'x' has the unit \"m\", but 'fine' has the unit \"mm\".")]
    [InlineData("equation der(speed) = x;", "'der(speed)' has the unit \"m/s2\", but 'x' has the unit \"m\".")]
    [InlineData(
        "equation v = free; free = i;",
        "'free' is inferred to have the unit \"V\", but 'i' has the unit \"A\"."
    )]
    [InlineData(
        "Real p[100](each unit = \"W\") = fill(v, 100);",
        "'p' has the unit \"W\", but 'fill(v, 100)' has the unit \"V\"."
    )]
    [InlineData(
        "equation if k > 0 then x = v; else x = i; end if;",
        "'x' has the unit \"m\", but 'v' has the unit \"V\"."
    )]
    [InlineData(
        "Source a(y(unit = \"K\")); Pass b(u(unit = \"degC\")); equation connect(a.y, b.u);",
        "'a.y' has the unit \"K\", but 'b.u' has the unit \"degC\"."
    )]
    [InlineData(
        "Source a(y(unit = \"V\")); Pass b, c(u(unit = \"A\")); equation connect(a.y, b.u); connect(b.y, c.u);",
        "'b.y' is inferred to have the unit \"V\", but 'c.u' has the unit \"A\"."
    )]
    public void AMismatchIsNamedOnce(string body, string message) => Assert.Equal([message], Warnings(body));

    [Theory]
    [InlineData("equation v = R * i * sin(w * time); der(x) = speed; fine = 1000 * x;")]
    [InlineData("equation v = k * i + 1; x = sin(time); speed = sqrt(x * der(speed)); i^2 = v * i / R;")]
    [InlineData("Real both[2] = {x, v}; equation both[1] = x; both[2] = v;")]
    [InlineData("Real price(unit = \"EUR\") = x; equation x = if k > 0 then x else v;")]
    public void WhatIsRightOrUnknownIsQuiet(string body) => Assert.Empty(Warnings(body));

    private static string[] Warnings(string body) =>
        [
            .. Flattener
                .Flatten(ModelLibrary.FromTexts([new("M.mo", $"model M\n{Declarations}\n{body}\nend M;")]), "M")
                .Diagnostics.Select(warning => warning.Message),
        ];
}

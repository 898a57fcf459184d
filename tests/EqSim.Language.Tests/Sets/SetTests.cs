using EqSim.Equations;
using static EqSim.Language.Tests.Sets.SetModel;

namespace EqSim.Language.Tests.Sets;

/// <summary>Long arrays are kept whole, and mean what their scalars do.</summary>
public sealed class SetTests
{
    public static TheoryData<string> KeptWhole =>
        [
            "Real x[n]; equation der(x[1]) = 0; for i in 2:n loop der(x[i]) = x[i - 1] - i*x[i]; end for;",
            "Real x[n], y[n - 1](start = linspace(0, 1, n - 1)); equation y = x[2:end] - x[1:end - 1]; x = cat(1, {time}, y .^ 2);",
            "Real x[n], y[n] = x[n:-1:1], total = sum(x) + max(y) + x*y; equation x = {sin(i*time) for i in 1:n};",
            "parameter Real p[:] = 1:n; Real x[size(p, 1)](start = 2*p) = sin(p*time);",
            "Real x[n, 3], y[3, n] = transpose(x), z[n] = x*{1, 2, 3}; equation x = [z, fill(time, n), ones(n)];",
            "Real x[n]; equation for i in 1:n loop if i < n/3 then x[i] = 1; elseif mod(i, 2) == 0 then der(x[i]) = 2; else x[i] = x[mod(i, n) + 1]; end if; end for;",
            "Real x[n], y[n]; equation if time > 1 then x = y; der(y) = x; else x = 2*y; der(y) = -x; end if;",
            "Real x[n] = fill(time, n), held[n]; equation for i in 1:n loop when x[i] > i then held[i] = pre(held[i]) + x[i]; end when; end for;",
            "Real x[n] = (1:n)*time, held[n]; equation when {x[i] > 1 for i in 1:n} then held = x; elsewhen time > 2 then held = -x; end when;",
            "Point a[n], b[n]; equation a = b; for i in 1:n loop b[i] = Point(i, a[n + 1 - i].x); end for;",
            "Resistor r[n](R = 1:n); Ground g; equation connect(r[1:n - 1].n, r[2:n].p); connect(r[n].n, g.p);",
            "Resistor r[n]; Ground g; equation for i in 1:n loop connect(r[i].n, g.p); connect(r[i].p, r[1].p); end for;",
            "Pair pair[2, n]; Pin rail[n]; equation connect(pair[1, :].n, pair[2, :].p); connect(rail, pair[1, :].p);",
            "Duct d[n]; Port inlet; equation connect(inlet, d[1].a); for i in 2:n loop connect(d[i - 1].b, d[i].a); end for;",
            "Resistor r[n]; Real count[n] = {cardinality(r[i].p) for i in 1:n}; equation connect(r[1:n - 1].n, r[2:n].p);",
            "function slope input Real u[:]; output Real d[size(u, 1)]; algorithm d := cat(1, u[2:end] - u[1:end - 1], {u*u}); annotation(Inline = true); end slope; Real x[n]; equation der(x) = slope(x);",
            "function left input Real u[:]; input Integer i; output Real y = u[i - 1]; end left; Real x[n] = {if i > 1 then left(x, i) else time for i in 1:n};",
            "Real x[n], a[n], b[n]; algorithm a[1] := time; for i in 2:n loop a[i] := i*x[i - 1]; end for; b := x[n:-1:1];",
            "model A parameter Real k; Real y; algorithm y := k; for j in 1:3 loop y := y*time + j; end for; end A; A a[n](k = 1:n);",
        ];

    [Theory]
    [MemberData(nameof(KeptWhole))]
    public void TheFlatModelDoesNotGrowWithTheArrays(string body)
    {
        SetModel small = SetModel.Of("parameter Integer n = 60;" + body);
        SetModel large = SetModel.Of("parameter Integer n = 3000000;" + body);
        Assert.Empty(large.Model.ScalarParts);
        Assert.Equal(small.Size, large.Size);
    }

    [Theory]
    [MemberData(nameof(KeptWhole))]
    [InlineData("Real x[n, n], y[n], z[n] = x*y; equation for i in 1:n, j in 1:n loop x[i, j] = i*j*y[j]; end for;")]
    [InlineData(
        "Resistor r[n, n]; Ground g[n]; equation for i in 1:n, j in 1:n loop connect(r[i, j].n, g[j].p); end for;"
    )]
    [InlineData(
        "parameter Real p[n] = {3, 1, 4, 1, 5, 9, 2, 6, 5, 3, 5}; Resistor r[n](R = p); Real x[n] = p .* r.p.v;"
    )]
    [InlineData(
        "Real x[n]; equation if time > 1 then x[1] = 0; x[2:n] = ones(n - 1); else x[1:n - 1] = zeros(n - 1); x[n] = 2; end if;"
    )]
    [InlineData(
        """
record Frame Real angles[11]; function equalityConstraint input Frame a, b; output Real residue[0]; end equalityConstraint; end Frame;
connector Joint Frame frame; end Joint;
Joint a, b; Real y[n];
equation Connections.root(a.frame); connect(a, b);
"""
    )]
    public void TheSetsStandForTheScalars(string body) => AssertSame("parameter Integer n = 11;" + body);

    [Theory]
    [InlineData("Real x[n], y[n]; equation for i in 1:n loop y[i] = sum(x[1:i]); end for;", "the loop at")]
    [InlineData("Real x[n*n]; equation for i in 1:n, j in 1:n loop x[(i - 1)*n + j] = j; end for;", "the loop at")]
    [InlineData("Real x[n](fixed = {i == 1 for i in 1:n}), y[n];", "x")]
    [InlineData("Real x[n], y[n]; equation when time > 1 then x[1] = 1; end when;", "x")]
    [InlineData("parameter Integer p[n] = 1:n; Real x[p[3]], y[n];", "p")]
    [InlineData("parameter Real p[n] = {if i == 1 then 1 else 2*p[i - 1] for i in 1:n}; Real y[n] = p;", "p")]
    [InlineData("model A parameter Integer m; Real x[m]; end A; A a[n](m = 1:n); Real y[n];", "a")]
    [InlineData("Resistor r[n]; Real y[n]; equation connect(r.p, r[n:-1:1].p);", "r")]
    [InlineData("Duct d[n]; Port inlet; Real y[n]; equation for i in 1:n loop connect(inlet, d[i].a); end for;", "d")]
    [InlineData(
        "model A parameter Real b[9] = 1:9; Real x; equation if b[1] > 0 then x = b[2]; end if; end A; A a[n];",
        "a.b"
    )]
    [InlineData("Real a[n]; algorithm for i in 1:n loop a[i] := time + a[mod(i, n) + 1]; end for;", "the algorithm at")]
    [InlineData("Real a[n], b[n]; algorithm b := a; a := fill(time, n);", "the algorithm at")]
    [InlineData("Real a[n](each start = 3); algorithm for i in 2:n loop a[i] := time; end for;", "the algorithm at")]
    [InlineData("Real a[n]; algorithm a[2:n] := ones(n - 1); a[n] := time;", "the algorithm at")]
    public void WhatResistsIsSpeltOutAndNamed(string body, string part)
    {
        SetModel model = AssertSame("parameter Integer n = 11;" + body);
        Assert.StartsWith(part, model.Model.ScalarParts[0].Name, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("p[3]", "7")]
    [InlineData("p", "fill(7, 11)")]
    [InlineData("r[5].R", "7")]
    [InlineData("x[2].start", "7")]
    [InlineData("pair[4].r[2].R", "7")]
    public void ElementsCanBeSet(string name, string value)
    {
        const string Body = """
            parameter Real p[11] = 1:11;
            Real x[11](each start = 1, each fixed = true);
            Resistor r[11](R = p);
            Pair pair[11];
            """;
        SetModel model = AssertSame(Body, (name, value));
        Assert.Empty(model.Model.ScalarParts);
        Assert.NotEqual(SetModel.Of(Body).Scalars(), model.Scalars());
    }

    [Theory]
    [InlineData("Real x[n]; equation for i in 1:n loop x[i] = x[i + 2]; end for;")]
    [InlineData("Real x[n], y[n]; equation x = y[0:n - 1];")]
    [InlineData("Real x[n], y[n - 1]; equation x = y;")]
    [InlineData("model A Real x[2]; equation x[3] = 1; end A; A a[n];")]
    [InlineData("model A parameter Real k; end A; A a[n];")]
    [InlineData("Resistor r[n]; Duct d[n]; equation connect(r.p, d.a);")]
    public void MessagesAreThoseOfTheScalarsAtAnySize(string body)
    {
        string[] Messages(int n, int smallestSet) =>
            [
                .. SetModel
                    .Flatten($"parameter Integer n = {n};\n{body}", smallestSet)
                    .Diagnostics.Select(said => said.ToString()),
            ];

        string[] expected = Messages(97, int.MaxValue);
        Assert.NotEmpty(expected);
        Assert.Equal(expected, Messages(97, smallestSet: 8));
        Assert.Equal(
            expected,
            Messages(10_000_097, smallestSet: 8).Select(said => said.Replace("100000", "", StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("Real x[300000000];")]
    [InlineData("Real x[2000000, 2000000, 2000000];")]
    [InlineData("Resistor r[100000000];")]
    public void SetsHaveALimitToo(string body) =>
        Assert.Equal(LimitCodes.TooLarge, SetModel.Flatten(body, smallestSet: 8).Error?.Code);

    [Theory]
    [InlineData("Real x[7], y[4, 4]; equation for i in 1:100 loop assert(time < i, \"late\"); end for;")]
    [InlineData("parameter Real table[9] = {1, 2, 3, 4, 5, 6, 7, 8, 9}, grid[8, 1] = [1; 2; 3; 4; 5; 6; 7; 8];")]
    [InlineData("parameter Real table[:] = {1, 2, 3, 4, 5, 6, 7, 8, 9};")]
    [InlineData(
        "Real x[20]; equation dynamic if time > 1 then x = ones(20); else x = fill(delay(time, 1), 20); end if;"
    )]
    [InlineData("Real x[20]; equation when Clock(0.1) then x = previous(x); end when;")]
    public void SomeModelsHaveNoSets(string body) => Assert.False(SetModel.Of(body).Model.HasSets);

    [Fact]
    public void AnArrayThatIsTooLargeToBeSpeltOutSaysWhyItMustBe()
    {
        Diagnostic error = SetModel
            .Flatten(
                "connector Out = output Real; model A Out y = 1; end A; A a[20000000], b; equation connect(a[7].y, b.y);",
                smallestSet: 8
            )
            .Error!;
        Assert.Equal(LimitCodes.TooLarge, error.Code);
        Assert.Equal("a is made scalar because a signal has two sources", error.Notes.Single().Message);
    }

    [Fact]
    public void InputsAreListedInASet() =>
        Assert.Single(
            AssertSame(
                "input Real u[11]; Real x[11]; equation for i in 1:11 loop der(x[i]) = u[i] - x[i]; end for;"
            ).Model.Equations
        );

    [Fact]
    public void AParameterThatKeepsASubscriptInRangeIsStructural()
    {
        SetModel model = AssertSame(
            "parameter Real last = 10.5; Real x[11], y[11] = {if i < last then x[i + 1] else 0 for i in 1:11};"
        );
        Assert.True(model.Model.Variables.Single(variable => variable.Name == "last").IsStructural);
    }
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Tests.Flattening;

public class AlgorithmTests
{
    [Theory]
    [InlineData("y := time; y := y*y; y := y + 1;", 3, 10)]
    [InlineData("y := y + time;", 3, 8)]
    [InlineData("y := 0; for i in 1:5 loop if i > time then break; end if; y := y + i; end for;", 3.5, 6)]
    [InlineData(
        "y := 0; for i in 1:3 loop for j in 1:3 loop if j > time then break; end if; y := y + i*j; end for; end for;",
        2,
        18
    )]
    [InlineData("y := 1; while y < time loop y := 2*y; end while;", 100, 128)]
    [InlineData("y := 0; for k in 1:2 loop for i in 1:integer(time) loop y := y + k*i; end for; end for;", 4.5, 30)]
    [InlineData("x := zeros(3); x[integer(time)] := 7; y := x*{1, 10, 100};", 2.5, 70)]
    [InlineData("x := {1, 2, 3}; y := 0; while x[1] < time loop x[1] := x[1] + x[3]; y := sum(x); end while;", 5, 12)]
    [InlineData("if time > 2 then y := 1; elseif time > 1 then y := 2; end if;", 1.5, 2)]
    public void AnAlgorithmBecomesAssignments(string statements, double time, double expected)
    {
        var flat = Flat.Of($"Real y(start = 5), x[3]; algorithm x := ones(3); {statements}");
        flat.Time = time;
        Assert.Equal(expected, flat["y"]);
        Assert.Equal(4, flat.Model.Equations.Count(equation => equation.Kind == EquationKind.Assignment));
    }

    [Theory]
    [InlineData("protected Real a = x, b = a; algorithm a := 100; y := b;", 3, 3)]
    [InlineData("algorithm y := 1; if x > 2 then return; end if; y := 2;", 3, 1)]
    [InlineData("algorithm y := 1; if x > 2 then return; end if; y := 2;", 1, 2)]
    [InlineData("protected R r[2]; algorithm r[2].v[1] := x; r.k := {5, 6}; y := r[2].v[1]*r[1].k + r[1].v[2];", 3, 15)]
    [InlineData("algorithm y := if x <= 1 then 1 else x*f(x - 1);", 5, 120)]
    public void InliningKeepsTheMeaningOfAFunction(string body, double time, double expected)
    {
        foreach (string inline in new[] { "true", "false" })
        {
            var flat = Flat.Of(
                "Real y = f(time);",
                $"record R Real v[2], k; end R; function f input Real x; output Real y; {body} annotation(Inline = {inline}); end f;"
            );
            flat.Time = time;
            Assert.Equal(expected, flat["y"]);
        }
    }

    [Theory]
    [InlineData("i, j", 1, 2, 1)]
    [InlineData("i, j", 3, 1, 6)]
    [InlineData("i, j", 3, 3, 8)]
    [InlineData("i, i", 1, 0, 0)]
    [InlineData("i, i", 2, 0, 4)]
    public void SubscriptsThatVaryAssignExactlyOneElement(string subscripts, int row, int column, int offset)
    {
        var flat = Flat.Of($"input Integer i, j; Real x[3, 3]; algorithm x := zeros(3, 3); x[{subscripts}] := 1;");
        flat.Given["i"] = row;
        flat.Given["j"] = column;
        Assert.Equal(Enumerable.Range(0, 9).Select(element => element == offset ? 1.0 : 0), flat.Values("x"));
    }

    [Theory]
    [InlineData(
        "for a in c, b in c loop k := 0; while k < time loop y := y + a.p*(1 + b.p); k := k + 1; end while; end for;",
        1,
        11 * 13
    )]
    [InlineData("while c[1].x < time loop c[1].x := c[1].x + 1; y := y + sum(c.x); end while;", 3, 1 + 2 + 3)]
    [InlineData("while c[1].x < time loop c[1].x := c[1].x + 1; y := y + c[first].x; end while;", 3, 1 + 2 + 3)]
    [InlineData(
        "while k < time loop k := k + 1; for i in 1:2 loop c[i].r.n := i; end for; y := y + c[2].r.n + sum(c.r.n); end while;",
        1,
        2 + 3
    )]
    [InlineData("while k < time loop k := k + 1; r := R(k); y := y + c[r.n].p; end while;", 2, 1 + 10)]
    public void ALoopThatIsNotUnrolledKnowsWhichNamesMeanOneVariable(string statements, double time, double expected)
    {
        var flat = Flat.Of(
            $"parameter Integer first = 1; C c[2](p = {{1, 10}}); R r; Integer k; Real y; algorithm c.x := zeros(2); c.r.n := zeros(2); r.n := 1; k := 0; y := 0; {statements}",
            "record R Integer n; end R; model C parameter Real p; Real x; R r; end C;"
        );
        flat.Time = time;
        Assert.Equal(expected, flat["y"]);
    }

    [Fact]
    public void AnErrorInAWhenClauseThatIsRuledOutLeavesLaterRelationsTheirEvents() =>
        Assert.Equal(
            Op.Event,
            Flat.Of(
                    """
                    parameter Boolean on = false; Real x[1] = {1}, y; Boolean late;
                    algorithm
                    if on then when time > 1 then y := x[2]; end when; end if;
                    late := time > 2;
                    """
                )
                .RightSide("late")
                .Op
        );

    [Theory]
    [InlineData("Integer n; algorithm n := f(time);", true)]
    [InlineData("Real x[2]; algorithm when time > 1 then x[1] := 1; end when; x[2] := time;", true)]
    [InlineData("Real y = n; protected Integer n; algorithm n := 0; while n < time loop n := n + 1; end while;", true)]
    [InlineData(
        "Real y; protected Integer n; algorithm n := 0; while n < time loop n := n + 1; end while; y := n;",
        false
    )]
    [InlineData("Integer n; algorithm n := integer(time);", false)]
    [InlineData("Integer n; initial algorithm n := f(time); equation when time > 1 then n = 0; end when;", false)]
    [InlineData("Integer n; algorithm n := f(time) + sample(1, Clock(0.1));", false)]
    [InlineData(
        "Boolean b; Integer n; algorithm when time > 1 then b := f(time) > 0; end when; when b then n := f(time); end when;",
        false
    )]
    public void AValueThatWouldGoStaleBetweenEventsBecomesContinuous(string body, bool isFollowed) =>
        Assert.Equal(
            isFollowed,
            Flat.Of(body, "function f input Real u; output Integer n; algorithm n := integer(u); end f;")
                .Model.Variables.Any(variable =>
                    variable is { Name: "n" or "x[2]", Variability: Variability.Continuous }
                )
        );

    [Theory]
    [InlineData("equation")]
    [InlineData("algorithm")]
    public void AVectorisedCallThatStandsAloneIsMadeForEachElement(string section) =>
        Assert.Equal(
            ["check(time)", "check(2*time)"],
            Flat.Of(
                    $"{section} check({{time, 2*time}});",
                    "function check input Real u; output Real y = u; algorithm assert(u < 1, \"\"); end check;"
                )
                .Model.Actions.Select(action => ((CallAction)action).Call.ToString())
        );

    [Theory]
    [InlineData("protected Box b(corner(x = u)); algorithm y := 10*b.corner.x + b.corner.y;", 32)]
    [InlineData("protected Room r(box(corner(y = u))); algorithm y := 10*r.box.corner.x + r.box.corner.y;", 73)]
    [InlineData("protected Moved b = Moved(); algorithm y := 10*b.corner.x + b.corner.y;", 52)]
    [InlineData("protected Moved b(corner = Point(u, 4)); algorithm y := 10*b.corner.x + b.corner.y;", 34)]
    public void TheOutermostModifierWinsInAFunctionAndARecordConstructor(string body, double expected) =>
        Assert.Equal(
            expected,
            Flat.Of(
                "Real y = f(3);",
                $"""
                record Point Real x, y; end Point;
                record Box Point corner = Point(1, 2); end Box;
                record Moved = Box(corner(x = 5));
                record Room Box box = Box(Point(7, 8)); end Room;
                function f input Real u; output Real y; {body} end f;
                """
            )["y"]
        );

    [Fact]
    public void AnElementIsChosenByOneComparison() =>
        Assert.Equal(Op.Equal, Flat.Of("input Integer i; Real x[9]; algorithm x[i] := 1;").RightSide("x[8]")[0].Op);

    [Fact]
    public void AFunctionWhoseDerivativeKnowsMoreThanItsBodyStaysACall()
    {
        var flat = Flat.Of(
            "Real y = position({time, 1}, time);",
            """
            function position input Real q[2], dummy; output Real y = q[1];
              annotation(derivative(noDerivative = q) = speed, LateInline = true); end position;
            function speed input Real q[2], dummy, dummyRate; output Real v = q[2]; end speed;
            """
        );
        Assert.Equal(Op.Output, flat.RightSide("y").Op);
    }

    [Fact]
    public void CallsFillInDefaultsAndAreVectorised()
    {
        var flat = Flat.Of(
            "Real y[2] = f({1, 2}, c = 100);",
            "function f input Real a, b = 10*a, c = 0; output Real y = a + b + c; end f;"
        );
        Assert.Equal([111, 122], flat.Values("y"));
    }

    [Fact]
    public void FunctionsCanBePassedWithSomeInputsBound()
    {
        var flat = Flat.Of(
            "Real y = twice(function scale(k = time), 2);",
            """
            partial function Map input Real x; output Real y; end Map;
            function scale extends Map; input Real k; algorithm y := k*x; end scale;
            function twice input Map f; input Real x; output Real y = f(f(x)); annotation(Inline = false); end twice;
            """
        );
        flat.Time = 3;
        Assert.Equal(18, flat["y"]);
    }

    [Fact]
    public void AResultOfOpenSizeIsFoundByRunningTheFunction()
    {
        var flat = Flat.Of(
            "parameter Integer n = 12; parameter Integer d[:] = divisors(n);",
            """
            function divisors input Integer n; output Integer d[:];
            algorithm for i in 1:n loop if mod(n, i) == 0 then d := cat(1, d, {i}); end if; end for; end divisors;
            """
        );
        Assert.Equal([1, 2, 3, 4, 6, 12], flat.Values("d"));
        Assert.True(flat.Variable("n").IsStructural);
    }

    [Theory]
    [InlineData("equation when time > 2 then n = 20; elsewhen time > 1 then n = pre(n) + 1; end when;")]
    [InlineData("algorithm when time > 2 then n := 20; elsewhen time > 1 then n := n + 1; end when;")]
    public void AWhenClauseActsAsItsConditionBecomesTrue(string section)
    {
        var flat = Flat.Of("Real n; " + section);
        string[] before = [.. flat.Model.Variables.Select(variable => $"pre({variable.Name})")];
        flat.Given[before[0]] = 5;
        flat.Given[before[1]] = 0;
        flat.Given[before[2]] = 0;
        Assert.Equal([5, 6, 20], [At(0.5), At(1.5), At(2.5)]);
        flat.Given[before[2]] = 1;
        Assert.Equal(5, At(1.5));
        Assert.Equal(Variability.Discrete, flat.Variable("n").Variability);

        double At(double time)
        {
            flat.Time = time;
            return flat["n"];
        }
    }

    [Fact]
    public void TheBranchesOfAnIfEquationArePairedByTheirVariables()
    {
        var flat = Flat.Of("Real x; Integer n; equation if time > 1 then x = 1; n = 2; else n = 3; x = 4; end if;");
        Assert.Equal([4, 3], [flat["x"], flat["n"]]);
    }

    [Theory]
    [InlineData("Real y = x - pre(x);", true)]
    [InlineData("Real y; algorithm y := pre(x);", true)]
    [InlineData("Real y; equation when x > pre(x) + 1 then y = 1; end when;", true)]
    [InlineData("Real y; equation when time > 1 then y = pre(x); end when;", false)]
    [InlineData("Real y; algorithm when time > 1 then y := pre(x); end when;", false)]
    [InlineData("Real y, z = pre(y); equation when time > 1 then y = x; end when;", false)]
    [InlineData("Boolean b = x > 1, c = pre(b);", false)]
    [InlineData("initial equation pre(x) = 0;", false)]
    public void PreOfAContinuousVariableGetsAWarningOutsideAWhenClause(string body, bool warns) =>
        Assert.Equal(
            warns ? [SemanticCodes.PreOfContinuous] : [],
            Flat.Of($"Real x = time; {body}").Warnings.Select(warning => warning.Code)
        );
}

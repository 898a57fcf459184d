using EqSim.Symbolic;
using static EqSim.CodeGen.Tests.Functions.FunctionUnderTest;

namespace EqSim.CodeGen.Tests.Functions;

public class DerivativeTests
{
    // The annotated functions are wrong on purpose, so that a result shows which one was called.
    private const string Annotated = """
        function g input Real a, b; output Real c; algorithm c := a*b;
          annotation(derivative(zeroDerivative = b) = gConstant, derivative(noDerivative = b) = gAssumed); end g;
        function gConstant input Real a, b, da; output Real dc; algorithm dc := 100*da; annotation(derivative(zeroDerivative = b, order = 2) = gSecond); end gConstant;
        function gAssumed input Real a, b, da; output Real dc; algorithm dc := 200*da; end gAssumed;
        function gSecond input Real a, b, da, dda; output Real ddc; algorithm ddc := 300*da + dda; end gSecond;
        function root input Real a; output Real c = a; algorithm while abs(c*c - a) > 1e-12 loop c := (c + a/c)/2; end while; end root;
        """;

    [Theory]
    [MemberData(nameof(Algorithms.Cases), MemberType = typeof(Algorithms))]
    public void TwoOrdersOfDerivativesMatchDifferences(string body, double[] values)
    {
        const double Step = 1e-5;
        var function = new FunctionUnderTest(values.Length, body, Algorithms.Helpers);
        Expr[] lower = function.Results;
        foreach ((double dx, double dy) in new[] { (0.7, -0.4), (0.0, 1.0) })
        {
            Expr[] higher = Derive(lower, dx, dy, DerivativeKind.Partial);
            double[] ahead = function.At(2 + (Step * dx), 3 + (Step * dy), lower);
            double[] behind = function.At(2 - (Step * dx), 3 - (Step * dy), lower);
            Assert.Equal(ahead.Zip(behind, (a, b) => (a - b) / (2 * Step)), function.At(2, 3, higher), (left, right) =>
                Math.Abs(left - right) < 1e-6 * (1 + Math.Abs(left))
            );
            lower = higher;
        }
    }

    [Theory]
    [InlineData(0, DerivativeKind.Time, 100)]
    [InlineData(0, DerivativeKind.Partial, 100)]
    [InlineData(1, DerivativeKind.Time, 200)]
    [InlineData(1, DerivativeKind.Partial, 5)]
    public void TheFirstAnnotationThatHoldsIsUsed(double yRate, DerivativeKind kind, double expected)
    {
        var function = new FunctionUnderTest(1, "algorithm r[1] := g(x, y);", Annotated);

        Assert.Equal([expected], function.At(2, 3, Derive(function.Results, 1, yRate, kind)));
    }

    [Theory]
    [InlineData(2, 600)]
    [InlineData(1, 0)]
    public void AHigherOrderAnnotationNeedsTheSameDirection(double secondRate, double expected)
    {
        var function = new FunctionUnderTest(1, "algorithm r[1] := g(x, y);", Annotated);

        Assert.Equal([expected], function.At(2, 3, Derive(Derive(function.Results, 2, 0), secondRate, 0)));
    }

    [Fact]
    public void AJacobianLeavesAnIterationToDifferences()
    {
        var function = new FunctionUnderTest(1, "algorithm r[1] := g(x, root(y));", Annotated);

        Assert.Null(Derive(function.Results, 1, 1, DerivativeKind.Partial));
        Assert.Equal([200], function.At(2, 3, Derive(function.Results, 1, 1)));
    }

    [Theory]
    [InlineData("while b - a > 1e-9 loop")]
    [InlineData("for i in 1:60 loop")]
    public void ASearchForAMinimumHasNoKnownDerivative(string loop)
    {
        string body = $"""
            protected Real a = 0, b = 10, c, d;
            algorithm
              {loop} c := a + (b - a)/3; d := b - (b - a)/3;
                if (c - x)^2 < (d - x)^2 then b := d; else a := c; end if; end {loop.Split(' ')[0]};
              r[1] := a;
            """;

        Assert.Null(Derive(new FunctionUnderTest(1, body).Results, 1, 0));
    }

    [Fact]
    public void TheSecantMethodMayEndOnTheSizeOfItsStep()
    {
        const string Body = """
            protected Real a = 1, b = 2, c;
            algorithm while abs(b - a) > 1e-9 loop c := b - (b*b - x)*(b - a)/(b*b - a*a); a := b; b := c; end while; r[1] := b;
            """;
        var function = new FunctionUnderTest(1, Body);
        Expr[] slope = Derive(function.Results, 1, 0);

        Assert.All(Enumerable.Range(0, 40).Select(i => 1.55 + (i / 10.0)), x =>
            Assert.Equal(0.5 / Math.Sqrt(x), function.At(x, 0, slope)[0], 1e-6)
        );
    }

    [Fact]
    public void TheSecantMethodHasTheDerivativeOfItsRoot()
    {
        const string Body = """
            protected Real a = 1, b = 2, c;
            algorithm
              while abs(b*b - x) > 1e-13 loop c := b - (b*b - x)*(b - a)/(b*b - a*a); a := b; b := c; end while;
              r[1] := b;
            """;
        var function = new FunctionUnderTest(1, Body);
        Expr[] slope = Derive(function.Results, 1, 0);

        Assert.All(Enumerable.Range(0, 40).Select(i => 1.5 + (i / 10.0)), x =>
            Assert.Equal(0.5 / Math.Sqrt(x), function.At(x, 0, slope)[0], 1e-6)
        );
    }

    [Fact]
    public void AnInputThatTheAnnotationLeavesOutNeedsNoTangentButStillCounts()
    {
        const string Helper = "function h input Real x, y, dx; output Real dr[1]; algorithm dr[1] := 7*y; end h;";
        var function = new FunctionUnderTest(
            1,
            "algorithm r[1] := x*y;",
            Helper,
            "derivative(noDerivative = y) = h, Inline = false"
        );

        Assert.Equal(
            (true, false),
            (
                function.Function.NeedsTangent(0, DerivativeKind.Time),
                function.Function.NeedsTangent(1, DerivativeKind.Time)
            )
        );
        Assert.True(function.Function.NeedsTangent(1, DerivativeKind.Partial));
        Assert.Equal([21], function.At(2, 3, Derive(function.Results, 0, 1)));
    }

    [Fact]
    public void AnInputLeftOutAtTwoOrdersNeedsNoTangentAtEither()
    {
        const string Helpers = """
            function h input Real x, y, dx; output Real dr[1]; algorithm dr[1] := 7*y; annotation(derivative(noDerivative = y, order = 2) = k); end h;
            function k input Real x, y, dx, ddx; output Real ddr[1]; algorithm ddr[1] := 11*y; end k;
            """;
        var function = new FunctionUnderTest(
            1,
            "algorithm r[1] := x*y;",
            Helpers,
            "derivative(noDerivative = y) = h, Inline = false"
        );
        Expr[] first = Derive(function.Results, 1, 1);

        Assert.False(first[0][0].Function.NeedsTangent(1, DerivativeKind.Time));
        Assert.Equal([33], function.At(2, 3, Derive(first, 1, 1)));
        Assert.Null(Derive(first, 2, 1));
    }

    [Fact]
    public void AnInfiniteSlopeOfWhatDoesNotMoveIsHarmless()
    {
        var function = new FunctionUnderTest(
            2,
            "protected Real v[2] = {x, y}; algorithm r := {sqrt(v[1]) + v[2], sum(v[1]^i for i in 0:2)};"
        );

        Assert.Equal([1, 0], function.At(0, 3, Derive(function.Results, 0, 1)));
        Assert.Equal(1, function.At(0, 3, Derive(function.Results, 1, 0))[1]);
    }
}

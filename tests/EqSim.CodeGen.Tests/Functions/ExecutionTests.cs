using System.Reflection;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Functions.Code;
using EqSim.Functions.Compiling;
using EqSim.Symbolic;
using static EqSim.Execution.FunctionCodes;

namespace EqSim.CodeGen.Tests.Functions;

public class ExecutionTests
{
    [Theory]
    [MemberData(nameof(Algorithms.Cases), MemberType = typeof(Algorithms))]
    public void AllExecutorsGiveTheKnownResult(string body, double[] expected) =>
        Assert.Equal(
            expected,
            new FunctionUnderTest(expected.Length, body, Algorithms.Helpers).At(2, 3),
            (left, right) => Math.Abs(left - right) < 1e-12
        );

    [Theory]
    [InlineData("algorithm assert(x > y, \"x is \" + String(x));", AssertionFailed, "x is 2")]
    [InlineData("algorithm r[integer(y)] := 1;", IndexOutOfRange, "subscript 3")]
    [InlineData("algorithm r[1] := r[integer(1e12*x)];", IndexOutOfRange, "subscript 2000000000000")]
    [InlineData("algorithm r[1] := r[integer(x - 2)];", IndexOutOfRange, "subscript 0")]
    [InlineData("algorithm r := fill(x, integer(y));", SizeMismatch, "size 2")]
    [InlineData("algorithm r[1] := sum(ones(integer(x)) + ones(integer(y)));", SizeMismatch, "[2] and [3]")]
    [InlineData("algorithm r[1] := sum(ones(integer(x - y)));", SizeMismatch, "-1 elements")]
    [InlineData("algorithm r[1] := if sqrt(x - y) > 0 then 1 else 0;", OutsideDomain, "sqrt(-1)")]
    [InlineData("algorithm r := {1, 2}/(x - 2);", OutsideDomain, "Division by zero")]
    [InlineData("algorithm r[1] := (-x)^(1/y);", OutsideDomain, "power")]
    [InlineData("algorithm r := f(x, y);", RunawayRecursion, "too deeply")]
    public void AFailureIsLocatedAndTheSameInAllExecutors(string body, int code, string words)
    {
        var function = new FunctionUnderTest(2, body);

        Diagnostic error = Assert.Throws<EqSimException>(() => function.At(2, 3)).Error;

        Assert.Equal((code, "Test.mo", 2), (error.Code, error.Location.Path, error.Location.Line));
        Assert.Contains(words, error.Message);
    }

    [Fact]
    public void AWarningIsGivenOnceAndTheFunctionGoesOn()
    {
        var function = new FunctionUnderTest(1, "algorithm assert(x > y, \"low\", AssertionLevel.warning); r[1] := x;");

        Assert.Equal([2], function.At(2, 3));
        Assert.Contains("warning EQ5501", Assert.Single(function.Printed));
    }

    [Theory]
    [InlineData("algorithm while x < y loop end while;")]
    [InlineData("algorithm for i in 1:integer(1e300 * x) loop end for;")]
    public void AnEndlessLoopCanBeCancelled(string body)
    {
        ScalarFunction function = new FunctionUnderTest(1, body).Function;
        var context = new FunctionContext(new StringPool()) { Cancellation = new CancellationToken(canceled: true) };

        Assert.All(
            [function.Invoke, FunctionUnderTest.Compile(function), FunctionUnderTest.Emit(function)],
            (FunctionCode code) => Assert.Throws<OperationCanceledException>(() => code(context, [2, 3], new double[1]))
        );
    }

    [Fact]
    public void TheIlFindsTheMethodOfEveryPrimitive()
    {
        Primitive[] all =
        [
            .. typeof(Primitive)
                .GetProperties(BindingFlags.NonPublic | BindingFlags.Static)
                .Select(property => (Primitive)property.GetValue(null)),
        ];
        Assert.NotEmpty(all);
        Assert.All(all, primitive => Assert.Contains($".{Members.Of(primitive).Name}(", primitive.Template));
    }

    [Fact]
    public void CodeCountsAsManyRoundsAtTranslationAsTheInterpreter()
    {
        const string Helpers = "function g input Real x; output Real y; algorithm y := 2*x; end g;";
        const string Body =
            "algorithm for i in 1:integer(100*x) loop for j in 1:i loop r[1] := r[1] + g(y); end for; end for;";
        ScalarFunction function = new FunctionUnderTest(1, Body, Helpers).Function;
        long Rounds(FunctionCode code)
        {
            var context = new FunctionContext(new StringPool()) { StepsBeforeCompiling = 1000 };
            double[] result = new double[1];
            code(context, [2, 3], result);
            Assert.Equal(6 * 200 * 201 / 2, result[0]);
            return context.RoundsAtTranslation;
        }

        Assert.InRange(Rounds(function.Invoke), 20_000, 41_000);
        Assert.Equal(Rounds(function.Invoke), Rounds(FunctionUnderTest.Promoted(function)));
    }

    [Fact]
    public void ALongLoopLeavesTheInterpreter()
    {
        const string Body = "algorithm while r[1] < 1e6*x loop r[1] := r[1] + 1; end while; r[1] := r[1] + y;";
        var context = new FunctionContext(new StringPool()) { MayCompile = true };
        double[] result = new double[1];

        new FunctionUnderTest(1, Body).Function.Invoke(context, [2, 3], result);

        Assert.Equal([2e6 + 3], result);
        Assert.InRange(context.Work, context.StepsBeforeCompiling, 2 * context.StepsBeforeCompiling);
    }

    [Fact]
    public void ABuiltInExternalWritesItsOutputs()
    {
        const string Helpers = """
            function solve input Real A[2, 2], b[2]; output Real x[2] = b; output Integer info = -1; protected Integer pivots[2];
            external "FORTRAN 77" dgesv(2, 1, A, 2, pivots, x, 2, info); end solve;
            """;
        const string Body =
            "protected Real A[2, 2] = [0, x; y, 0]; Integer info; algorithm (r[1:2], info) := solve(A, {4, 9}); r[3:4] := {info, A[1, 1]};";

        Assert.Equal([3, 2, 0, 0], new FunctionUnderTest(4, Body, Helpers).At(2, 3));
    }

    [Fact]
    public void AnExternalInAnotherLanguageIsRefusedByName()
    {
        Diagnostic error = Assert
            .Throws<EqSimException>(() => new FunctionUnderTest(1, "external \"FORTRAN 77\" mystery(x, r);"))
            .Error;

        Assert.Equal(UnsupportedExternal, error.Code);
        Assert.Contains("mystery", error.Message);
    }
}

using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.CodeGen.Tests.Functions;

public class ExpansionTests
{
    private const string Late = "derivative(noDerivative = y) = rate, InlineAfterIndexReduction = true";

    // An input that only the derivative reads keeps the front end from inlining the call early.
    private const string Helpers = """
        function rate input Real x, y, dx; output Real dr[2]; algorithm dr := {y, dx}; end rate;
        function cube input Real u; output Real w; algorithm w := u^3; annotation(Inline = false); end cube;
        """;

    [Theory]
    [InlineData("algorithm r := {x, cube(x)};", 2, 8)]
    [InlineData("algorithm r := [x, 1; 0, x]*{x, 1} + {sum(skew({x, 0, 0})*{0, 1, 3}), 0};", 1, 2)]
    [InlineData(
        "algorithm for i in 1:2 loop if x > 1.5*i then r[i] := x*i; else r[3 - i] := r[3 - i] + 5; end if; end for;",
        7,
        0
    )]
    public void AFunctionBecomesExpressionsOfWhatItReads(string body, double first, double second)
    {
        Expr call = new FunctionUnderTest(2, body, Helpers, Late).Results[0][0];

        Assert.Equal([first, second], Values(call.Function.Expand(call.Arguments), y: double.NaN));
    }

    [Fact]
    public void ADerivativeIsExpandedLikeItsFunction()
    {
        Expr call = FunctionUnderTest.Derive(
            new FunctionUnderTest(2, "algorithm r := {x, x};", Helpers, Late).Results,
            5,
            1
        )[0][0];

        Assert.Equal([call.Pool.Variable(1), call.Pool.Constant(5)], call.Function.Expand(call.Arguments));
    }

    [Theory]
    [InlineData("algorithm assert(x > 0, \"negative\"); r := {x, x};", Late)]
    [InlineData("algorithm r[integer(x)] := x;", Late)]
    [InlineData("algorithm r := {x, y};", "Inline = false")]
    public void WhatCannotOrMayNotBeInlinedStaysACall(string body, string annotations)
    {
        Expr call = new FunctionUnderTest(2, body, Helpers, annotations).Results[0][0];

        Assert.Null(call.Function.Expand(call.Arguments));
    }

    private static double[] Values(IReadOnlyList<Expr> expressions, double y)
    {
        var evaluator = new Evaluator(
            variable => variable.Index == 0 ? 2 : y,
            (function, inputs) =>
            {
                double[] outputs = new double[function.OutputCount];
                ((ScalarFunction)function).Invoke(new FunctionContext(new StringPool()), inputs, outputs);
                return outputs;
            }
        );
        return [.. expressions.Select(evaluator.Evaluate)];
    }
}

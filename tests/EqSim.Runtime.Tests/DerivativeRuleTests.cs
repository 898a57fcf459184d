using CsCheck;
using EqSim.Causality;
using EqSim.CodeGen;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Language;
using EqSim.Numerics;
using EqSim.Symbolic;
using EqSim.Tests;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>
/// Holds the derivative of every operation, in every form that applies the rules, to differences of its values.
/// </summary>
public sealed class DerivativeRuleTests
{
    private const double Step = 1e-4;

    private static readonly Gen<Taylor> Paths = Gen.Select(
        Gen.Int[-900, 900],
        Gen.Int[-3, 3],
        Gen.Int[-3, 3],
        (value, slope, curve) => new Taylor(value / 1000.0, slope / 3.0, curve / 3.0)
    );

    public static TheoryData<Op> Operations { get; } =
    [.. Enum.GetValues<Op>().Where(op => op.IsUnary() || op.IsBinary())];

    public static TheoryData<Op> RealOperations { get; } =
    [.. Enum.GetValues<Op>().Where(op => (op.IsUnary() || op.IsBinary()) && !op.IsStepwise())];

    [Theory]
    [MemberData(nameof(Operations))]
    public void OfAnExpression(Op op) => HoldToDifferences(op, Expansion(Expression(op)));

    [Theory]
    [MemberData(nameof(Operations))]
    public void OfASeries(Op op) =>
        HoldToDifferences(op, (a, b) =>
            op.IsUnary() ? TaylorArithmetic.Apply(op, a) : TaylorArithmetic.Apply(op, a, b)
        );

    [Theory]
    [MemberData(nameof(Operations))]
    public void OfAKernel(Op op) => HoldToDifferences(op, KernelTangent(op), hasCurve: false);

    [Theory]
    [MemberData(nameof(RealOperations))]
    public void OfAFunction(Op op) => HoldToDifferences(op, Expansion(Function($"y := {TextOf(op)};")));

    // Min and max do not go element by element.
    [Theory]
    [MemberData(nameof(RealOperations))]
    public void OfAFunctionOnArrays(Op op) =>
        HoldToDifferences(
            op,
            Expansion(
                Function(
                    op is Op.Min or Op.Max
                        ? $"y := {op.ToString().ToLowerInvariant()}({{a, b}});"
                        : $"y := {{0, 1}}*({TextOf(op, "fill(a, 2)", "fill(b, 2)").Replace("*", " .*").Replace("/", " ./").Replace("^", " .^")});"
                )
            )
        );

    [Theory]
    [InlineData(Op.Abs, 0, 0, 2)]
    [InlineData(Op.Min, 1, 1, 3)]
    [InlineData(Op.Power, 0, 2, 0)]
    [InlineData(Op.Power, 0, 1, 2)]
    public void ExpressionsKernelsAndFunctionsAgreeAtKinksAndSingularPoints(Op op, double a, double b, double slope)
    {
        Assert.Equal(slope, Expansion(Expression(op))(new Taylor(a, 2), new Taylor(b, 3)).Slope);
        Assert.Equal(slope, KernelTangent(op)(new Taylor(a, 2), new Taylor(b, 3)).Slope);
        Assert.Equal(slope, Expansion(Function($"y := {TextOf(op)};"))(new Taylor(a, 2), new Taylor(b, 3)).Slope);
    }

    [Fact]
    public void AtATieMaxFollowsItsFirstOperandInAnEquationAndItsSecondInAFunction()
    {
        Taylor first = new(1, 2);
        Taylor second = new(1, 3);
        Assert.Equal(2, Expansion(Expression(Op.Max))(first, second).Slope);
        Assert.Equal(2, KernelTangent(Op.Max)(first, second).Slope);
        Assert.Equal(3, Expansion(Function("y := max(a, b);"))(first, second).Slope);
    }

    [Fact]
    public void ARootThatMaxGuardsInAFunctionHasNoSlopeAtZero() =>
        Assert.Equal(0, Expansion(Function("y := sqrt(max(a, 0)) + b;"))(new Taylor(0, -1), new Taylor(1)).Slope);

    [Fact]
    public void ASeriesTakesTheSideOfAKinkThatTimeMovesTo()
    {
        Assert.Equal(new Taylor(0, 2, -1), TaylorArithmetic.Apply(Op.Abs, new Taylor(0, -2, 1)));
        Assert.Equal(new Taylor(0, 0, 1), TaylorArithmetic.Apply(Op.Abs, new Taylor(0, 0, -1)));
        Assert.Equal(new Taylor(1, 2, 3), TaylorArithmetic.Apply(Op.Min, new Taylor(1, 2, 3), new Taylor(1, 2, 4)));
        Assert.Equal(new Taylor(1, 5, 0), TaylorArithmetic.Apply(Op.Max, new Taylor(1, 2, 3), new Taylor(1, 5, 0)));
    }

    [Fact]
    public void ATangentKernelCompilesLikeAnyOther()
    {
        PlannedModel model = Translate(
            """
            Real x(start = 1, fixed = true), v(start = 0, fixed = true);
            equation der(v) = x; der(x) = noEvent(if x > 0 then exp(x*v)/x else abs(v)*sin(x));
            """
        );
        int number = Assert.Single(model.Plan[Phase.Derivatives]).Index;
        int[] states = [model.Plan.Variables.Find("x")!.Value.Slot, model.Plan.Variables.Find("v")!.Value.Slot];
        int rate = model.Plan.Variables.Find("der(x)")!.Value.Slot;
        var probe = new TangentKernelProbe(model.Plan.Kernels[number], states);
        model.Plan.Kernels[number] = Assert.Single(probe.Pieces);
        KernelCode code = GeneratedCode.Compile(model).Kernels[number]!;

        Assert.Equal((Math.Exp(6) * 5 / 4) + Math.Exp(6), probe.Run(rate, [2, 3], [1, 1], code).Change, 1e-10);
        Assert.Equal((3 * Math.Cos(2)) + Math.Sin(2), probe.Run(rate, [-2, -3], [1, 1], code).Change, 1e-14);
        Assert.Equal(probe.Run(rate, [2, 3], [1, 1]), probe.Run(rate, [2, 3], [1, 1], code));
    }

    [Fact]
    public void ALongTangentKernelIsCompiledInPieces()
    {
        const int Depth = 400;
        IEnumerable<int> levels = Enumerable.Range(1, Depth);
        PlannedModel model = Translate(
            string.Concat(levels.Select(level => $"Real y{level} = sin(y{level - 1});"))
                + $"Real y0(start = 1, fixed = true); equation der(y0) = y{Depth};"
        );
        Kernel kernel = model.Plan.Kernels[Assert.Single(model.Plan[Phase.Derivatives]).Index];
        int rate = model.Plan.Variables.Find("der(y0)")!.Value.Slot;
        var probe = new TangentKernelProbe(kernel, model.Plan.Variables.Find("y0")!.Value.Slot);
        KernelCode[] pieces = Array.ConvertAll(probe.Pieces, piece =>
            new IlCompiler([]).Compile(piece, OperandMap.None, new CalledFunctions([], []))!
        );
        var expected = levels.Aggregate((Value: 1.0, Change: 1.0), (inner, _) =>
            (Math.Sin(inner.Value), Math.Cos(inner.Value) * inner.Change)
        );

        Assert.True(pieces.Length > 1);
        Assert.Equal(expected, probe.Run(rate, [1], [1]));
        Assert.Equal(expected, probe.Run(rate, [1], [1], (KernelCode)Delegate.Combine(pieces)!));
    }

    private static void HoldToDifferences(Op op, Func<Taylor, Taylor, Taylor> expand, bool hasCurve = true)
    {
        int compared = 0;
        Gen.Select(Paths, Paths)
            .Check(200, paths =>
            {
                var (a, b) = paths;
                double At(double time) =>
                    op.IsUnary() ? Arithmetic.Apply(op, a.At(time)) : Arithmetic.Apply(op, a.At(time), b.At(time));

                // Near a kink, a jump or a pole the differences are no reference.
                if (
                    double.IsFinite(At(0))
                    && Math.Min(Math.Min(Math.Abs(a.Value), Math.Abs(b.Value)), Math.Abs(a.Value - b.Value)) > 0.1
                )
                {
                    double slope = (At(Step) - At(-Step)) / (2 * Step);
                    double curve = hasCurve ? (At(Step) - (2 * At(0)) + At(-Step)) / (2 * Step * Step) : 0;
                    Taylor series = expand(a, b);
                    Assert.Equal(At(0), series.Value, 1e-14);
                    Assert.Equal(slope, series.Slope, 1e-5 * (1 + Math.Abs(slope)));
                    Assert.Equal(curve, series.Curve, 1e-5 * (1 + Math.Abs(curve)));
                    compared++;
                }
            });
        Assert.InRange(compared, 50, 200);
    }

    /// <summary>Of the variables 0 and 1.</summary>
    private static Expr Expression(Op op)
    {
        var pool = new ExprPool();
        return op.IsUnary() ? pool.Apply(op, pool.Variable(0)) : pool.Apply(op, pool.Variable(0), pool.Variable(1));
    }

    private static Func<Taylor, Taylor, Taylor> KernelTangent(Op op)
    {
        Instruction[] code =
        [
            new(Operation.Load, default, Target: 0, A: 0),
            new(Operation.Load, default, Target: 1, A: 1),
            new(op.IsUnary() ? Operation.Unary : Operation.Binary, op, Target: 2, A: 0, B: 1),
            new(Operation.Store, default, Target: 0, A: 2, B: 2),
        ];
        var probe = new TangentKernelProbe(new Kernel(code, [], [], RegisterCount: 3, []), 0, 1);
        return (a, b) =>
        {
            var (value, change) = probe.Run(2, [a.Value, b.Value], [a.Slope, b.Slope]);
            return new Taylor(value, change);
        };
    }

    private static string TextOf(Op op, string a = "a", string b = "b") =>
        ExprPrinter.Print(Expression(op), index => index == 0 ? a : b);

    private static Expr Function(string statement) =>
        Flattener
            .Flatten(
                ModelLibrary.FromText(
                    $"""
                    model M
                      function f input Real a, b; output Real y; algorithm {statement} annotation(Inline = false); end f;
                      input Real a, b; Real y = f(a, b);
                    end M;
                    """
                ),
                "M"
            )
            .OrThrow()
            .Equations[0]
            .Right;

    // The variables 2 and 3 are the rates of 0 and 1, and 4 and 5 are theirs.
    private static Func<Taylor, Taylor, Taylor> Expansion(Expr value)
    {
        var differentiator = new Differentiator(
            DerivativeKind.Time,
            leaf => leaf.Pool.Variable(leaf.Index + 2),
            timeVaries: true
        );
        Expr first = differentiator.Derive(value)!;
        Expr second = differentiator.Derive(first)!;
        var context = new FunctionContext(value.Pool.Strings);
        double[] Call(Callable function, double[] inputs)
        {
            double[] outputs = new double[function.OutputCount];
            ((ScalarFunction)function).Invoke(context, inputs, outputs);
            return outputs;
        }

        return (a, b) =>
        {
            double[] point = [a.Value, b.Value, a.Slope, b.Slope, 2 * a.Curve, 2 * b.Curve];
            var evaluator = new Evaluator(leaf => point[leaf.Index], Call);
            return new Taylor(evaluator.Evaluate(value), evaluator.Evaluate(first), evaluator.Evaluate(second) / 2);
        };
    }
}

using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Symbolic;

namespace EqSim.CodeGen.Tests.Functions;

/// <summary>Calls use the arrays of earlier calls again, and that must never show in a result.</summary>
public class ArrayReuseTests
{
    private const string Sums = "protected Real a[2]; algorithm a[1] := a[1] + x; a[2] := a[2] + y; r := r + a;";

    private readonly FunctionContext context = new(new StringPool()) { Seed = 0 };

    public static TheoryData<bool> Executors { get; } = [true, false];

    [Theory]
    [MemberData(nameof(Algorithms.Cases), MemberType = typeof(Algorithms))]
    public void ALaterCallAllocatesNothingAndGivesTheSame(string body, double[] expected)
    {
        var function = new FunctionUnderTest(expected.Length, body, Algorithms.Helpers).Function;
        foreach (
            FunctionCode code in (FunctionCode[])
                [FunctionUnderTest.Compile(function), FunctionUnderTest.Emit(function), function.Invoke]
        )
        {
            double[] results = new double[expected.Length];
            long bytes = AllocatedOnceWarm(code, [2, 3], results);
            Assert.Equal(expected, results, (left, right) => Math.Abs(left - right) < 1e-12);
            Assert.True(bytes == 0 || body.Contains("String("), $"{bytes} bytes");
        }
    }

    [Theory]
    [MemberData(nameof(Executors))]
    public void ArraysOfRecordsPassInAndOutWithoutAllocating(bool isCompiled)
    {
        const string Text = """
            model Test
              record Point Real a, v[2]; end Point;
              function f input Point p[2]; input Real m[2, 2]; output Point q[2];
              algorithm for i in 1:2 loop q[i] := Point(-p[i].a, m*p[i].v); end for; annotation(Inline = false); end f;
              input Point p[2]; input Real m[2, 2]; Point q[2] = f(p, m);
            end Test;
            """;
        var function = (ScalarFunction)
            Language
                .Flattener.Flatten(Language.ModelLibrary.FromText(Text), "Test")
                .OrThrow()
                .Equations[0]
                .Right[0]
                .Function;
        double[] results = new double[6];
        Assert.Equal(
            0,
            AllocatedOnceWarm(
                isCompiled ? FunctionUnderTest.Compile(function) : function.Invoke,
                [1, 2, 3, 4, 5, 6, 1, 10, 100, 1000],
                results
            )
        );
        Assert.Equal([-1, 32, 3200, -4, 65, 6500], results);
    }

    [Theory]
    [MemberData(nameof(Executors))]
    public void AFailedCallEndsTheReuse(bool isCompiled)
    {
        FunctionCode code = Code(isCompiled, Sums + "assert(x > 0, \"negative\");");
        Assert.Throws<EqSimException>(() => Call(code, -1, 1));
        Tensor kept = new Tensor([2], [7, 8]).Copy();
        Assert.Equal([2, 3], Call(code, 2, 3));
        Assert.Equal(0, AllocatedOnceWarm(code, [2, 3], new double[2]));
        Assert.Equal([7, 8], kept.Data);
    }

    [Theory]
    [InlineData(true, "assert(x < 0, \"positive\", AssertionLevel.warning);")]
    [InlineData(false, "assert(x < 0, \"positive\", AssertionLevel.warning);")]
    [InlineData(true, "say(\"\");")]
    [InlineData(false, "say(\"\");")]
    public void ACallbackMayCallFunctionsAndKeepArrays(bool isCompiled, string statement)
    {
        const string Say = "function say input String s; external \"C\" ModelicaInternal_print(s, s); end say;";
        FunctionCode outer = Code(isCompiled, Sums + statement + "r := r + a;", Say);
        FunctionCode inner = Code(isCompiled, Sums);
        Tensor? kept = null;
        double[]? innerResults = null;
        context.Print = _ =>
        {
            kept = new Tensor([2], [7, 8]).Copy();
            innerResults = Call(inner, 10, 20);
        };
        context.Warn = _ => context.Print("");
        Assert.Equal([4, 6], Call(outer, 2, 3));
        Call(Code(isCompiled, "algorithm for i in 1:50 loop r := r + {x, y}; end for;"), 1, 1);
        Assert.Equal([10, 20], innerResults!);
        Assert.Equal([7, 8], kept!.Data);
    }

    [Theory]
    [MemberData(nameof(Executors))]
    public void CallsThatOutgrowThePoolStayRight(bool isCompiled)
    {
        FunctionCode code = Code(
            isCompiled,
            "protected Real a[integer(x)]; algorithm for i in 1:integer(y) loop a := a .+ 1; end for; r := {sum(a), a[end]};"
        );
        for (int size = 1000; size < 1020; size++)
        {
            Assert.Equal([200 * size, 200], Call(code, size, 200));
        }

        Assert.Equal(0, AllocatedOnceWarm(code, [3, 2], new double[2]));
    }

    [Fact]
    public void ARoutineThatGivesScalarsReturnsItsArraysAndLeavesThoseOfItsCaller()
    {
        const string Helpers = """
            function total input Real v[:], k; output Real s; algorithm s := sum(k*v + v); end total;
            """;
        const string Body = """
            protected Real own[200] = fill(x, 200);
            algorithm for i in 1:1000 loop r[1] := r[1] + total(own, i); end for; r[2] := sum(own) + y;
            """;
        ScalarFunction function = new FunctionUnderTest(2, Body, Helpers).Function;
        foreach (FunctionCode code in new[] { FunctionUnderTest.Compile(function), FunctionUnderTest.Emit(function) })
        {
            double[] results = new double[2];
            Assert.Equal(0, AllocatedOnceWarm(code, [2, 3], results));
            Assert.Equal([400 * ((1000 * 1001 / 2) + 1000), 403], results);
        }
    }

    [Fact]
    public async Task ThreadsShareNoArrays()
    {
        FunctionCode code = Code(isCompiled: true, "algorithm for i in 1:100 loop r := r + {x, y}; end for;");
        await Task.WhenAll(
            Enumerable
                .Range(1, 4)
                .Select(x =>
                    Task.Factory.StartNew(
                        () =>
                        {
                            var own = new FunctionContext(new StringPool());
                            double[] results = new double[2];
                            for (int y = 0; y < 1000; y++)
                            {
                                code(own, [x, y], results);
                                Assert.Equal([100 * x, 100 * y], results);
                            }
                        },
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                )
        );
    }

    private static FunctionCode Code(bool isCompiled, string body, string helpers = "") =>
        new FunctionUnderTest(2, body, helpers).Function is var function && isCompiled
            ? FunctionUnderTest.Compile(function)
            : function.Invoke;

    private double[] Call(FunctionCode code, double x, double y)
    {
        double[] results = new double[2];
        code(context, [x, y], results);
        return results;
    }

    // Twice to warm up, since a pool that other tests have filled is emptied as a call begins.
    private long AllocatedOnceWarm(FunctionCode code, double[] inputs, double[] results)
    {
        code(context, inputs, results);
        code(context, inputs, results);
        long before = GC.GetAllocatedBytesForCurrentThread();
        code(context, inputs, results);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}

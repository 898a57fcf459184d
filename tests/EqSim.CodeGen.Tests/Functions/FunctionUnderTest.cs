using System.Reflection;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Functions;
using EqSim.Functions.Compiling;
using EqSim.Language;
using EqSim.Symbolic;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace EqSim.CodeGen.Tests.Functions;

/// <summary>
/// A call of a function of two Reals, x and y. Every call is made by the interpreter, by C#, by IL, and by the
/// interpreter as it goes over to IL. All must agree to the last bit.
/// </summary>
internal sealed class FunctionUnderTest
{
    public const int CallsOfEach = 5;

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private readonly Dictionary<ScalarFunction, FunctionCode[]> others = [];
    private readonly FunctionContext context;

    /// <param name="body">What follows the inputs x and y and the output r, of this size, in a function.</param>
    /// <param name="helpers">Classes that it uses.</param>
    /// <param name="annotations">They must keep the function from being inlined at once.</param>
    public FunctionUnderTest(int size, string body, string helpers = "", string annotations = "Inline = false")
    {
        string text = $"""
            model Test {helpers}
              function f input Real x, y; output Real r[{size}]; {body} annotation({annotations}); end f;
              input Real x, y; Real r[{size}] = f(x, y);
            end Test;
            """;
        FlatModel model = Flattener.Flatten(ModelLibrary.FromText(text), "Test").OrThrow();
        Results = [.. model.Equations.Select(equation => equation.Right)];
        context = new FunctionContext(model.Pool.Strings)
        {
            StepsBeforeCompiling = 3,
            Print = Printed.Add,
            Warn = warning => Printed.Add(warning.ToString()),
        };
    }

    public Expr[] Results { get; }

    public List<string> Printed { get; } = [];

    public ScalarFunction Function => (ScalarFunction)Results[0][0].Function;

    public static FunctionCode Emit(ScalarFunction function) => FunctionIl.Compile((RoutineFunction)function);

    /// <summary>It may go over to IL within a loop or between two calls.</summary>
    public static FunctionCode Promoted(ScalarFunction function) =>
        (context, inputs, outputs) =>
        {
            context.MayCompile = true;
            try
            {
                function.Invoke(context, inputs, outputs);
            }
            finally
            {
                context.MayCompile = false;
            }
        };

    public static FunctionCode Compile(ScalarFunction function)
    {
        string source =
            $"#nullable enable\ninternal static class Generated\n{{\n{FunctionEmitter.Emit([function])}}}\n";
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            optimizationLevel: OptimizationLevel.Release,
            warningLevel: 9999
        );
        using var image = new MemoryStream();
        var result = CSharpCompilation
            .Create("Generated", [CSharpSyntaxTree.ParseText(source)], References, options)
            .Emit(image);
        Assert.True(result.Diagnostics.IsEmpty, string.Join("\n", result.Diagnostics) + "\n" + source);
        return Assembly
            .Load(image.ToArray())
            .GetType("Generated")
            .GetMethod("Function0", BindingFlags.NonPublic | BindingFlags.Static)
            .CreateDelegate<FunctionCode>();
    }

    /// <summary>Along the line on which x and y change at these rates; null if unknown.</summary>
    public static Expr[]? Derive(Expr[] results, double xRate, double yRate, DerivativeKind kind = DerivativeKind.Time)
    {
        var differentiator = new Differentiator(
            kind,
            variable => variable.Pool.Constant(variable.Index == 0 ? xRate : yRate),
            timeVaries: kind == DerivativeKind.Time
        );
        Expr[] derivatives = Array.ConvertAll(results, differentiator.Derive);
        return derivatives.Contains(null) ? null : derivatives;
    }

    public double[] At(double x, double y, Expr[]? results = null) =>
        Array.ConvertAll(results ?? Results, result => Evaluate(result, x, y));

    private double Evaluate(Expr node, double x, double y)
    {
        if (node.Op != Op.Output)
        {
            return node.Op == Op.Variable ? (node.Index == 0 ? x : y) : node.Value;
        }

        var function = (ScalarFunction)node[0].Function;
        double[] inputs = At(x, y, node[0].Arguments);
        double[] interpreted = new double[function.OutputCount];
        if (!others.TryGetValue(function, out FunctionCode[]? codes))
        {
            codes = [Compile(function), Emit(function), Promoted(function), Promoted(function)];
            others[function] = codes;
        }

        Exception failure = Record.Exception(() => function.Invoke(context, inputs, interpreted));
        foreach (FunctionCode code in codes)
        {
            double[] generated = new double[function.OutputCount];
            Assert.Equal(failure?.Message, Record.Exception(() => code(context, inputs, generated))?.Message);
            Assert.Equal(
                interpreted.Select(BitConverter.DoubleToInt64Bits),
                generated.Select(BitConverter.DoubleToInt64Bits)
            );
        }

        return failure is null ? interpreted[node.Index] : throw failure;
    }
}

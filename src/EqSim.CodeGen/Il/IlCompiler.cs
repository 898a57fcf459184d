using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Functions.Compiling;

namespace EqSim.CodeGen;

/// <summary>
/// Compiles the kernels of a plan in this process, one at a time and on any thread. The code gives the same bits as the
/// interpreter and the C#, and is collected with its last user.
/// </summary>
/// <param name="functions">Those that the plan's kernels call.</param>
public sealed class IlCompiler(IReadOnlyList<ScalarFunction> functions)
{
    // IL numbers locals with 16 bits, and a register may need several.
    private const int MostLocals = 20_000;

    private readonly Callees ofPlan = new(functions);

    /// <summary>Null in a process that cannot make code, such as a native executable.</summary>
    public static KernelCompiler? For(IReadOnlyList<ScalarFunction> functions) =>
        RuntimeFeature.IsDynamicCodeSupported ? new IlCompiler(functions).Compile : null;

    /// <summary>The kernels that have C#, at once. A function that only others call waits for its first call.</summary>
    public CompiledCode CompileAll(ModelPlan plan)
    {
        plan = plan.LaidOut;
        var kernels = new KernelCode?[plan.Kernels.Length];
        foreach (var uses in ModelCodeEmitter.UsesOfKernels(plan))
        {
            kernels[uses.Key] = Compile(plan.Kernels[uses.Key], uses.First().Step.OperandMap);
        }

        return new CompiledCode(kernels, [.. Enumerable.Range(0, ofPlan.Count).Select(Deferred)]);
    }

    /// <inheritdoc cref="KernelCompiler"/>
    public KernelCode? Compile(Kernel kernel, OperandMap example, CalledFunctions? own = null)
    {
        Callees callees = own is null ? ofPlan : new Callees(own);
        var trees = new KernelTrees(kernel);
        if (!CanCompile(kernel, trees, callees))
        {
            return null;
        }

        KernelIl NewMethod() => new(kernel, trees, callees);
        if (kernel.IsFused || kernel.IsOverRows)
        {
            return kernel.IsFused ? NewMethod().Fused() : NewMethod().OverRoster();
        }

        // Most kernels get only runs or only single rows, so the other half waits until it is needed.
        if (example.Runs.Length == 0)
        {
            return NewMethod().Rows(runs: new(() => NewMethod().Runs(rows: null)));
        }

        var rows = new Lazy<KernelCode>(() => NewMethod().Rows(runs: null));
        return NewMethod().Runs(example.Rows.Length > 0 ? new(rows.Value) : rows);
    }

    private FunctionCode Deferred(int number) =>
        (context, inputs, outputs) => ofPlan.CodeOf(number)(context, inputs, outputs);

    private static bool CanCompile(Kernel kernel, KernelTrees trees, Callees callees)
    {
        int locals = kernel.Strides.Length;
        HashSet<int> called = [];
        foreach (Instruction code in trees.Code)
        {
            if (code.Operation != Operation.Call)
            {
                locals += code.Operation == Operation.Store || trees.IsFolded[code.Target] ? 0 : 1;
            }
            else if (
                called.Add(code.A)
                && callees.Direct(code) is { } function
                && !RoutineCode.CanCompile(function.Routine)
            )
            {
                return false;
            }
            else
            {
                locals += callees.OutputCount(code);
            }
        }

        return locals <= MostLocals;
    }
}

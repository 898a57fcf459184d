using EqSim.Equations;
using EqSim.Execution;
using EqSim.Functions;
using EqSim.Functions.Compiling;

namespace EqSim.CodeGen;

/// <summary>The functions that kernels call by number, and how compiled code reaches each.</summary>
internal sealed class Callees
{
    private readonly RoutineFunction?[] routines;
    private readonly int[] outputCounts;
    private readonly Func<int, FunctionCode> codeOf;

    /// <summary>Those of a plan, which are compiled with the first kernel that calls them.</summary>
    public Callees(IReadOnlyList<ScalarFunction> functions)
    {
        routines = [.. functions.Cast<RoutineFunction>()];
        outputCounts = [.. functions.Select(function => function.OutputCount)];
        Lazy<FunctionCode>[] entries = Array.ConvertAll(routines, function => new Lazy<FunctionCode>(() =>
            FunctionIl.Compile(function!)
        ));
        codeOf = number => entries[number].Value;
    }

    /// <summary>Of which only the code is known.</summary>
    public Callees(CalledFunctions functions)
    {
        routines = new RoutineFunction?[functions.Code.Length];
        outputCounts = functions.OutputCounts;
        codeOf = number => functions.Code[number];
    }

    public int Count => routines.Length;

    public int OutputCount(Instruction call) => outputCounts[call.A];

    /// <summary>Null if its arguments must go through a buffer.</summary>
    public RoutineFunction? Direct(Instruction call) =>
        routines[call.A] is { PassesArrays: false } plain ? plain : null;

    public FunctionCode CodeOf(int number) => codeOf(number);
}

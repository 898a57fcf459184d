using EqSim.Equations;
using EqSim.Execution;

namespace EqSim;

/// <summary>A translated model with the means to run it. One program serves any number of simulations.</summary>
public sealed class ModelProgram
{
    private readonly Lazy<CompiledCode>? code;

    /// <summary>Runs as generated C#.</summary>
    public ModelProgram(ModelPlan plan, CompiledCode code)
    {
        (Plan, this.code) = (plan, new Lazy<CompiledCode>(code));
        Functions = code.Functions;
    }

    /// <summary>Runs in the interpreter. Given <paramref name="compile"/>, a run goes over to its code once that pays.</summary>
    public ModelProgram(ModelPlan plan, IReadOnlyList<ScalarFunction> functions, Func<CompiledCode>? compile = null)
    {
        // The interpreter runs about this many instructions in the time that it takes to start Roslyn, and to compile one.
        const long WorkOfStartingCompiler = 200_000_000, WorkOfCompilingInstruction = 10_000;

        // Less is asked of a run that can be seen to be long, because its code is cached for the runs after it.
        const long WorkOfLongRun = 20_000_000;
        (Plan, code) = (plan, compile is null ? null : new Lazy<CompiledCode>(compile));
        Definitions = functions;
        Functions = [.. functions.Select(function => (FunctionCode)function.Invoke)];
        double compiling = compile is null ? double.PositiveInfinity : WorkOfCompilingInstruction * plan.Kernels.Sum(kernel => (long)kernel.Instructions.Length);
        (WorkBeforeCompiling, WorkAheadWorthCompiling) = (WorkOfStartingCompiler + compiling, WorkOfLongRun + compiling);
    }

    public ModelPlan Plan { get; }

    /// <summary>Set if the structure can change. The plan is then that of the first configuration.</summary>
    public IConfigurations? Configurations { get; init; }

    /// <summary>The plan's functions in a form that can be differentiated. Null if only their code is at hand.</summary>
    public IReadOnlyList<ScalarFunction>? Definitions { get; init; }

    /// <summary>Interpreted in this configuration so far, over all visits.</summary>
    internal long Work { get; set; }

    /// <summary>Set once the runs that are to come are known to repay it.</summary>
    internal bool IsWorthCompiling { get; set; }

    internal FunctionCode[] Functions { get; }

    internal double WorkBeforeCompiling { get; }

    internal double WorkAheadWorthCompiling { get; }

    internal CompiledCode Code => code!.Value;
}

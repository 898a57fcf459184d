using EqSim.Equations;
using EqSim.Execution;
using EqSim.Runtime;

namespace EqSim;

/// <summary>A translated model with the means to run it. One program serves any number of simulations.</summary>
public sealed class ModelProgram
{
    /// <summary>Runs as code from the start.</summary>
    public ModelProgram(ModelPlan plan, CompiledCode code)
    {
        Plan = plan.LaidOut;
        Promotion = new Promotion(code.Kernels);
        Functions = code.Functions;
    }

    /// <summary>
    /// Runs in the interpreter. Given a compiler, each kernel and function goes over to code once that pays.
    /// </summary>
    public ModelProgram(ModelPlan plan, IReadOnlyList<ScalarFunction> functions, KernelCompiler? compiler = null)
    {
        Plan = plan.LaidOut;
        Promotion = new Promotion(Plan, compiler);
        Definitions = functions;
        Functions = [.. functions.Select(function => (FunctionCode)function.Invoke)];
    }

    public ModelPlan Plan { get; }

    /// <summary>Set if the structure can change. The plan is then that of the first configuration.</summary>
    public IConfigurations? Configurations { get; init; }

    /// <summary>
    /// The plan's functions in a form that can be differentiated. Null if only their code is at hand.
    /// </summary>
    public IReadOnlyList<ScalarFunction>? Definitions { get; init; }

    /// <summary>Those that a run starts with.</summary>
    internal FunctionCode[] Functions { get; }

    internal Promotion Promotion { get; }
}

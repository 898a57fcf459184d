using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using EqSim.Causality;
using EqSim.CodeGen;
using EqSim.Compiler;
using EqSim.Execution;

namespace EqSim.Live;

/// <summary>Compiles the configurations of a live system, in a process that has the C# compiler.</summary>
[UnconditionalSuppressMessage(
    "Trimming",
    "IL2026",
    Justification = "Trimming removes the compiler, which is looked for first."
)]
[UnconditionalSuppressMessage("SingleFile", "IL3000", Justification = "An empty location is what is tested for.")]
internal static class ProcessCompiler
{
    private static readonly Lazy<bool> IsAtHand = new(FindCompiler);

    /// <summary>It starts in the interpreter, and goes over to compiled code once that pays.</summary>
    public static ModelProgram ProgramOf(PlannedModel planned) =>
        new(
            planned.Plan,
            planned.Functions,
            RuntimeFeature.IsDynamicCodeSupported && IsAtHand.Value ? () => Compile(planned) : null
        );

    // In a single file, the assemblies that the code refers to cannot be read.
    private static bool FindCompiler() =>
        typeof(CompiledCode).Assembly.Location is { Length: > 0 } runtime
        && File.Exists(Path.Combine(Path.GetDirectoryName(runtime)!, "Microsoft.CodeAnalysis.CSharp.dll"));

    private static CompiledCode Compile(PlannedModel planned) =>
        DeepRecursion.Run(() =>
            CodeLoader.Load(
                CSharpCompiler.Compile(
                    ModelCodeEmitter.Emit(planned.Plan, planned.Functions, ModelCodeEmitter.DefaultClassName)
                )
            )
        );
}

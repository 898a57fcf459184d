using System.Runtime.Loader;
using EqSim.Causality;
using EqSim.CodeGen;
using EqSim.Execution;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace EqSim.Tests;

/// <summary>Compiles generated C#, which must give no warning.</summary>
internal static class GeneratedCode
{
    private static readonly Lazy<MetadataReference[]> References = new(() =>
        [
            .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
                .Split(Path.PathSeparator)
                .Select(path => MetadataReference.CreateFromFile(path)),
        ]
    );

    /// <summary>
    /// The C# and the IL of each kernel take turns, so whatever a test requires of compiled code holds both to it.
    /// </summary>
    public static CompiledCode Compile(PlannedModel translation)
    {
        CompiledCode written = CompileCSharp(translation);
        CompiledCode emitted = new IlCompiler(translation.Functions).CompileAll(translation.Plan);
        return written with { Kernels = [.. written.Kernels.Zip(emitted.Kernels, InTurns)] };
    }

    public static CompiledCode CompileCSharp(PlannedModel translation) =>
        Create<CompiledCode>(ModelCodeEmitter.Emit(translation, "Code"));

    /// <summary>Calls the entry point of a class named Code.</summary>
    public static T Create<T>(string source)
    {
        using var assembly = new MemoryStream();
        var emitted = CSharpCompilation
            .Create(
                "Generated",
                [CSharpSyntaxTree.ParseText(source)],
                References.Value,
                new CSharpCompilationOptions(
                    OutputKind.DynamicallyLinkedLibrary,
                    optimizationLevel: OptimizationLevel.Release
                )
            )
            .Emit(assembly);
        Assert.DoesNotContain(emitted.Diagnostics, diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning);
        assembly.Position = 0;
        return (T)
            new AssemblyLoadContext(null)
                .LoadFromStream(assembly)
                .GetType("Code")!
                .GetMethod(ModelCodeEmitter.EntryPoint)!
                .Invoke(null, null)!;
    }

    private static KernelCode? InTurns(KernelCode? written, KernelCode? emitted)
    {
        int calls = 0;
        return written is null ? null : (frame, map) => (calls++ % 2 == 0 ? written : emitted!)(frame, map);
    }
}

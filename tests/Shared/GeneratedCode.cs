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

    public static CompiledCode Compile(PlannedModel translation) =>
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
}

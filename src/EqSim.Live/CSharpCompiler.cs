using System.Diagnostics.CodeAnalysis;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Externals;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace EqSim.Live;

/// <summary>Compiles generated C# with Roslyn, against the assemblies of this process.</summary>
[UnconditionalSuppressMessage("SingleFile", "IL3000", Justification = "Its callers know that assemblies are files.")]
internal static class CSharpCompiler
{
    private static readonly string[] FrameworkAssemblies =
    [
        "System.Private.CoreLib",
        "System.Runtime",
        "System.Collections",
        "System.Memory",
        "System.Numerics.Vectors",
        "System.Runtime.InteropServices",
        "System.Runtime.Intrinsics",
    ];

    private static readonly MetadataReference[] References =
    [
        .. FrameworkAssemblies
            .Select(name => Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, name + ".dll"))
            .Concat(
                new[]
                {
                    typeof(Symbolic.Expr),
                    typeof(ModelPlan),
                    typeof(CompiledCode),
                    typeof(ExternalArguments),
                }.Select(type => type.Assembly.Location)
            )
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public static byte[] Compile(string source)
    {
        // Other threads would lack the large stack that deep expressions need.
        var options = new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            optimizationLevel: OptimizationLevel.Release,
            allowUnsafe: true,
            concurrentBuild: false,
            warningLevel: 0
        );
        using var assembly = new MemoryStream();
        var result = CSharpCompilation
            .Create("EqSimModel", [CSharpSyntaxTree.ParseText(source)], References, options)
            .Emit(assembly);
        return result.Success
            ? assembly.ToArray()
            : throw new EqSimException(
                new Equations.Diagnostic(
                    FaultCodes.InvalidCode,
                    "internal error: the generated C# does not compile",
                    Hint: Bug.Hint
                )
                {
                    Notes =
                    [
                        .. result
                            .Diagnostics.Where(error => error.Severity == DiagnosticSeverity.Error)
                            .Take(5)
                            .Select(error => new DiagnosticNote(error.ToString())),
                    ],
                }
            );
    }
}

using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace EqSim.Generator.Tests;

/// <summary>A project in memory, with the generator run on it.</summary>
internal sealed class UserProject
{
    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private static readonly CSharpParseOptions Parsing = new(documentationMode: DocumentationMode.Diagnose);

    /// <param name="models">The texts of Model0.mo, Model1.mo and so on.</param>
    public UserProject(params string[] models)
        : this([.. models.Select((text, index) => new ModelText($"/project/Model{index}.mo", text))], []) { }

    /// <param name="properties">Those that the package's targets hand to the compiler.</param>
    public UserProject(AdditionalText[] files, Dictionary<string, string> properties)
    {
        Files = files;
        Driver = CSharpGeneratorDriver
            .Create(
                [GeneratorLoader.Create().AsSourceGenerator()],
                Files,
                Parsing,
                new BuildProperties(properties),
                driverOptions: new(default, trackIncrementalGeneratorSteps: true)
            )
            .RunGeneratorsAndUpdateCompilation(Empty, out Compilation generated, out var messages);
        Generated = generated;
        Messages = messages;
    }

    /// <summary>One for all tests, so that the references are read once.</summary>
    public static Compilation Empty { get; } =
        CSharpCompilation.Create(
            "User",
            [],
            References,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary)
        );

    public AdditionalText[] Files { get; }

    public GeneratorDriver Driver { get; }

    public Compilation Generated { get; }

    public IReadOnlyList<Diagnostic> Messages { get; }

    /// <summary>Compiles statements that return numbers, with no using directive, and runs them.</summary>
    public double[] Evaluate(string statements)
    {
        Assert.DoesNotContain(Messages, message => message.Severity == DiagnosticSeverity.Error);
        using var assembly = new MemoryStream();
        var result = With(statements).Emit(assembly);
        Assert.Empty(result.Diagnostics.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning));
        return Assembly.Load(assembly.ToArray()).GetType("Probe").GetMethod("Run").CreateDelegate<Func<double[]>>()();
    }

    public Compilation With(string statements) =>
        Generated.AddSyntaxTrees(
            CSharpSyntaxTree.ParseText(
                $"static class Probe {{ public static double[] Run() {{ {statements} }} }}",
                Parsing
            )
        );
}

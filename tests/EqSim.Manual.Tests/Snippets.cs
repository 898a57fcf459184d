using System.Globalization;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace EqSim.Manual.Tests;

/// <summary>
/// Makes a console project of each block of C#, with the page's models and with those of its blocks that only declare
/// types.
/// </summary>
internal sealed class Snippets(IEnumerable<Block> blocks)
{
    // As in a project from 'dotnet new console'.
    private const string ImplicitUsings = """
        global using System; global using System.Collections.Generic; global using System.IO;
        global using System.Linq; global using System.Threading; global using System.Threading.Tasks;
        """;

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private readonly Dictionary<Block, SyntaxTree> trees = blocks.ToDictionary(
        block => block,
        block => CSharpSyntaxTree.ParseText(block.Text, path: block.Place)
    );

    /// <returns>What the block prints.</returns>
    public string Run(Block block, IEnumerable<string> models)
    {
        bool runs = HasStatements(trees[block]);
        var project = CSharpCompilation.Create(
            "Snippet",
            [
                CSharpSyntaxTree.ParseText(ImplicitUsings),
                .. trees.Values.Where(tree => tree == trees[block] || !HasStatements(tree)),
            ],
            References,
            new(
                runs ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary,
                nullableContextOptions: NullableContextOptions.Enable
            )
        );
        CSharpGeneratorDriver
            .Create(
                [GeneratorLoader.Create().AsSourceGenerator()],
                models.Select(path => new ModelText(path, File.ReadAllText(path)))
            )
            .RunGeneratorsAndUpdateCompilation(project, out Compilation generated, out var messages);
        using var assembly = new MemoryStream();
        Diagnostic[] faults =
        [
            .. messages
                .Concat(generated.Emit(assembly).Diagnostics)
                .Where(message => message.Severity >= DiagnosticSeverity.Warning),
        ];
        Assert.True(faults.Length == 0, string.Join("\n", faults.AsEnumerable()));
        return runs ? OutputOf(Assembly.Load(assembly.ToArray()).EntryPoint) : "";
    }

    private static bool HasStatements(SyntaxTree tree) =>
        tree.GetCompilationUnitRoot().Members.Any(member => member is GlobalStatementSyntax);

    private static string OutputOf(MethodInfo main)
    {
        using var output = new StringWriter();
        TextWriter console = Console.Out;
        CultureInfo culture = CultureInfo.CurrentCulture;
        Console.SetOut(output);
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            main.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Array.Empty<string>()], null);
            return output.ToString();
        }
        finally
        {
            Console.SetOut(console);
            CultureInfo.CurrentCulture = culture;
        }
    }
}

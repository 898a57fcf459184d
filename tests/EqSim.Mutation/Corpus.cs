using System.Text.RegularExpressions;
using EqSim.Equations;
using EqSim.Language;
using Microsoft.CodeAnalysis.CSharp;

namespace EqSim.Mutation;

/// <summary>
/// The project's own models: those of the library, of the tests' .mo files, and of the tests' string literals.
/// </summary>
internal sealed class Corpus
{
    private readonly Dictionary<string, string> testFiles;

    public Corpus(string root)
    {
        IEnumerable<string> Find(string folder, string pattern) =>
            Directory
                .EnumerateFiles(Path.Combine(root, folder), pattern, SearchOption.AllDirectories)
                .Where(path =>
                    !path.Contains("node_modules")
                    && !path.Contains("EqSim.Benchmarks")
                    && !path.Contains("EqSim.Mutation")
                )
                .Order(StringComparer.Ordinal);
        testFiles = Find("tests", "*.mo").DistinctBy(Path.GetFileName).ToDictionary(Path.GetFileName, File.ReadAllText);
        var library = Find("stdlib", "*.mo")
            .ToDictionary(path => Path.GetRelativePath(Path.Combine(root, "stdlib"), path), File.ReadAllText);
        Filed =
        [
            .. ModelsOf(library, "EqSim.Examples"),
            .. ModelsOf(library, "EqSim.Events.Examples"),
            .. testFiles.SelectMany(file =>
                ModelsOf(WithNeeds(file.Key, file.Value), Path.GetFileNameWithoutExtension(file.Key))
            ),
        ];
        Quoted = [.. Find("tests", "*Tests.cs").SelectMany(Literals).Distinct().SelectMany(ModelsOfLiteral)];
    }

    /// <summary>Fewer, and larger.</summary>
    public IReadOnlyList<Specimen> Filed { get; }

    /// <summary>Small, and often wrong on purpose.</summary>
    public IReadOnlyList<Specimen> Quoted { get; }

    // A model's own C may do anything to the process when its arguments change, and the tests of limits are slow by
    // design.
    private static IEnumerable<string> Literals(string path) =>
        path.EndsWith("LimitTests.cs", StringComparison.Ordinal)
            ? []
            : CSharpSyntaxTree
                .ParseText(File.ReadAllText(path))
                .GetRoot()
                .DescendantTokens()
                .Select(token => token.Value)
                .OfType<string>()
                .Where(text => text.Contains(';') && !text.Contains("Include") && !text.Contains("\"C#\""));

    private static List<Specimen> ModelsOf(Dictionary<string, string> files, string prefix)
    {
        try
        {
            return
            [
                .. ModelCatalog
                    .List(ModelLibrary.FromTexts(files), prefix)
                    .Where(model => !model.IsNested)
                    .Select(model => new Specimen(model.Name, model.Span, files)),
            ];
        }
        catch (EqSimException)
        {
            return [];
        }
    }

    private List<Specimen> ModelsOfLiteral(string text) =>
        Regex.Match(text, @"^\s*(?:model|package) (\w+).*end \1;\s*$", RegexOptions.Singleline)
            is { Success: true } whole
            ? ModelsOf(WithNeeds("Whole.mo", text), whole.Groups[1].Value)
            : ModelsOf(WithNeeds("M.mo", $"model M\n{text}\nend M;"), "M");

    private Dictionary<string, string> WithNeeds(string path, string text)
    {
        Dictionary<string, string> files = new() { [path] = text };
        bool IsNeeded(string file) =>
            !files.ContainsKey(file)
            && files.Values.Any(user => user.Contains(Path.GetFileNameWithoutExtension(file) + "."));
        while (testFiles.Keys.FirstOrDefault(IsNeeded) is { } needed)
        {
            files[needed] = testFiles[needed];
        }

        return files;
    }
}

using System.Text.RegularExpressions;
using EqSim.CommandLine;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Language;

namespace EqSim.Testing;

/// <summary>Decides which models are tests.</summary>
public static class TestFinder
{
    /// <summary>
    /// With references, the models that have one. Otherwise those with a TestCase or an experiment annotation; where a
    /// path or a prefix has none, all of its models.
    /// </summary>
    /// <exception cref="EqSimException">A path is malformed, or a prefix finds nothing.</exception>
    public static IReadOnlyList<TestCase> Find(ModelSources sources, IReadOnlyList<string> prefixes, string? references)
    {
        if (references is not null && !Directory.Exists(references))
        {
            throw new EqSimException(
                ToolCodes.UnreadableFile,
                $"there is no folder {references}",
                hint: "--references names the folder that holds the reference results"
            );
        }

        IEnumerable<string> roots =
            prefixes.Count > 0 ? prefixes
            : sources.Paths.Count > 0 || references is null
                ? sources.Library.NamedClasses.Select(parts => string.Join('.', parts))
            : Directory
                .GetDirectories(references)
                .Order(StringComparer.Ordinal)
                .Append(references)
                .Select(folder => new DirectoryInfo(folder).Name)
                .Where(name => name.All(char.IsLetterOrDigit));
        List<TestCase> cases = [];
        foreach (string root in roots)
        {
            List<TestCase> found = Below(sources.Library, root, references, mayBeFragment: prefixes.Count > 0);
            cases.AddRange(
                found.Count > 0 || prefixes.Count == 0
                    ? found
                    : throw NothingFound($" under {root}", references, sources.Library.HintToGet(root))
            );
        }

        return cases.Count > 0 ? [.. cases.DistinctBy(test => test.Model)] : throw NothingFound("", references);
    }

    private static EqSimException NothingFound(string where, string? references, string? howToGet = null) =>
        new(
            ToolCodes.NoTests,
            $"there is no model to test{where}{(references is null ? "" : $" that has a reference in {references}")}",
            hint: "name files or package folders, or a library's package with --model and -L"
                + (references is null ? "" : "; the reference of A.B.C is A/B/C/C.csv")
                + (howToGet is null ? "" : $". {howToGet}")
        );

    private static List<TestCase> Below(ModelLibrary library, string prefix, string? references, bool mayBeFragment)
    {
        List<TestCase> unreadable = [];
        void Skip(string name, EqSimException failure)
        {
            if (
                name.StartsWith(prefix.TrimEnd('.'), StringComparison.Ordinal)
                && (references is null || HasReferencesBelow(references, name))
            )
            {
                unreadable.Add(
                    new TestCase(name, ShouldPass: true, null)
                    {
                        Outcome = TestOutcome.Of(failure.Error, !ExpectsRejection(failure.Error)),
                    }
                );
            }
        }

        IReadOnlyList<ModelCandidate> models = ModelCatalog.List(library, prefix, Skip);
        if (models.Count == 0 && unreadable.Count == 0 && mayBeFragment)
        {
            string? parent = prefix.LastIndexOf('.') is > 0 and var dot ? prefix[..dot] : null;
            models =
            [
                .. ModelCatalog
                    .List(library, parent, Skip)
                    .Where(model => model.Name.StartsWith(prefix, StringComparison.Ordinal)),
            ];
        }

        if (references is not null)
        {
            return
            [
                .. models
                    .Select(model => new TestCase(model.Name, ShouldPass: true, ReferenceOf(references, model.Name)))
                    .Where(test => test.Reference is not null),
                .. unreadable,
            ];
        }

        List<ModelCandidate> marked =
        [
            .. models.Where(model =>
                model.ShouldPass is not null
                || (model.Experiment is not null && !model.IsNested)
                || model.Name == prefix
            ),
        ];
        return
        [
            .. (marked.Count > 0 ? marked : models.Where(model => !model.IsNested)).Select(model => new TestCase(
                model.Name,
                model.ShouldPass ?? true,
                null
            )),
            .. unreadable,
        ];
    }

    // The annotation of a file that does not parse can only be found in its text.
    private static bool ExpectsRejection(Diagnostic error) =>
        error.Location is { } location
        && File.Exists(location.Path)
        && Regex.Matches(InputFile.Read(location.Path).Text, @"TestCase\s*\(\s*shouldPass\s*=\s*(\w+)") is [var only]
        && only.Groups[1].Value == "false";

    private static IEnumerable<string> Stems(string references, string name)
    {
        string[] parts = name.Split('.');
        yield return Path.Join([references, .. parts]);
        if (new DirectoryInfo(references).Name == parts[0])
        {
            yield return Path.Join([references, .. parts[1..]]);
        }
    }

    private static bool HasReferencesBelow(string references, string name) =>
        Stems(references, name).Any(Directory.Exists);

    private static string? ReferenceOf(string references, string name) =>
        Stems(references, name)
            .Select(stem => Path.Join(stem, name.Split('.')[^1] + ".csv"))
            .Append(Path.Join(references, name + ".csv"))
            .FirstOrDefault(File.Exists);
}

using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;

namespace EqSim.Mutation;

/// <summary>A model, with the texts of all files that it needs.</summary>
internal sealed record Specimen(string Model, SourceSpan Span, IReadOnlyDictionary<string, string> Files)
{
    /// <summary>
    /// Where its equations are written, if that is in one of its files. A change there is sure to be translated.
    /// </summary>
    public IReadOnlyList<SourceSpan> FindEquations()
    {
        try
        {
            return
            [
                .. new ModelCompilation(ModelLibrary.FromTexts(Files), Model, new FlattenOptions())
                    .Flat.OrThrow()
                    .Equations.Select(equation => equation.Origin.Span)
                    .Where(span => span.File is not null && Files.ContainsKey(span.File.Path))
                    .Distinct(),
            ];
        }
        catch (EqSimException)
        {
            return [];
        }
    }

    public void WriteTo(string folder)
    {
        foreach (var (path, text) in Files)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(folder, path))!);
            File.WriteAllText(Path.Combine(folder, path), text);
        }
    }
}

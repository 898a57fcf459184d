using System.Collections.Concurrent;
using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Conversion;

/// <summary>Finds and reads the rules of each upgrade once. Safe for use from several threads.</summary>
internal sealed class Scripts(SourceReader reader)
{
    private const string Scheme = "modelica:/";

    private readonly ConcurrentDictionary<SourceSpan, ConversionRules> read = new();

    /// <exception cref="EqSimException">The script is missing or malformed.</exception>
    public ConversionRules RulesOf(ClassSyntax library, Upgrade upgrade) =>
        read.GetOrAdd(upgrade.Entry.Span, _ => new ConversionRules(ScriptReader.Read(TextOf(library, upgrade.Entry))));

    /// <summary>What is in the brackets of <c>change(…)</c>, or of the older <c>change = {…}</c>.</summary>
    private static SourceSpan InlineRules(ElementModificationSyntax change)
    {
        SourceFile file = change.Span.File!;
        Token list = Tokens.Grouped(file, change.Name.Span.End()).First(token => token.Type != EqualsSign);
        return list.Type is LeftParenthesis or LeftBrace
            ? new SourceSpan(file, list.Start + 1, list.End - list.Start - 2)
            : throw ScriptReader.Malformed("'change' needs a list of conversion rules.", change.Span);
    }

    private SourceSpan TextOf(ClassSyntax library, ModificationSyntax entry)
    {
        if (entry.Named("change").FirstOrDefault() is { } change)
        {
            return InlineRules(change);
        }

        var script =
            entry.Find("script")?.Value as StringSyntax
            ?? throw ScriptReader.Malformed("This conversion has neither a script nor a change.", entry.Span);
        string path = PathOf(script, library);
        SourceFile? file = reader.Store.IsFile(path) ? reader.Read(path) : null;

        // An empty one is what a failed copy leaves, and would pass every model as converted.
        return !string.IsNullOrWhiteSpace(file?.Text)
            ? new SourceSpan(file, 0, file!.Text.Length)
            : throw new EqSimException(
                ConversionCodes.BadScript,
                $"The conversion script {path} is {(file is null ? "missing" : "empty")}.",
                script.Span,
                $"Get a complete copy of {library.Name}, or the version that the model uses."
            );
    }

    // Section 13.5. A plain file name starts at the library's folder.
    private string PathOf(StringSyntax script, ClassSyntax library)
    {
        string head = library.Span.File!.Path;
        string folder = Path.GetDirectoryName(head) is { Length: > 0 } given
            ? given
            : Path.GetDirectoryName(reader.Store.FullPath(head)) ?? "";
        if (!script.Value.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            return Path.Combine(folder, script.Value);
        }

        string[] parts = Uri.UnescapeDataString(script.Value[Scheme.Length..]).TrimStart('/').Split('/');
        string[] packages = parts[0].Split('.');
        return packages[0] == library.Name
            ? Path.Combine([folder, .. packages.Skip(1), .. parts.Skip(1)])
            : throw ScriptReader.Malformed(
                $"A conversion script of {library.Name} must lie in that library.",
                script.Span
            );
    }
}

using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Conversion;

/// <summary>
/// Converts import clauses. Each keeps the name that it introduces, so the names that go through it stay as they are,
/// and none is hidden.
/// </summary>
internal sealed class ImportRewriter(ConversionDraft draft, NameRewriter names)
{
    /// <param name="clause">One import, or those of <c>import A.{B, C}</c>.</param>
    public void Rewrite(IReadOnlyList<ImportSyntax> clause, ClassScope scope)
    {
        SourceSpan span = clause[0].Span;
        List<(ImportSyntax Import, List<PartChange> Changes)> kept =
        [
            .. clause.Where(import => !IsDissolved(import, scope)).Select(import => (import, ChangesOf(import, scope))),
        ];
        if (kept.Count == 0)
        {
            Remove(span);
            return;
        }

        if (kept.Count == clause.Count && kept.TrueForAll(entry => entry.Changes.Count == 0))
        {
            return;
        }

        Token[] tokens =
        [
            .. Tokens
                .Scan(span, defersAnnotations: true)
                .Skip(1)
                .TakeWhile(token => token.Type is not (StringLiteral or Annotation)),
        ];
        List<(string? Alias, string[] Name)> converted = kept.ConvertAll(entry =>
            (entry.Import.Alias, Renamer.Apply(entry.Import.Name.Parts, entry.Changes))
        );
        converted.ForEach(import => names.Require(import.Name, span));
        if (Array.Exists(tokens, token => token.Type == LeftBrace))
        {
            RewriteList(clause, converted, tokens);
            return;
        }

        bool hasAlias = tokens is [_, { Type: EqualsSign }, ..];
        Token[] parts = [.. tokens.Skip(hasAlias ? 2 : 0).Where(token => token.Type is not (Dot or DotTimes or Times))];
        if (!hasAlias && converted[0] is ({ } alias, var name) && alias != name[^1])
        {
            draft.Changes.Add(TextChange.Insert(parts[0].Start, $"{alias} = "));
        }

        kept[0].Changes.ForEach(change => names.Write(change, clause[0].Name.Parts, parts, span));
    }

    private void RewriteList(
        IReadOnlyList<ImportSyntax> clause,
        List<(string? Alias, string[] Name)> converted,
        Token[] tokens
    )
    {
        string[] package = [.. converted[0].Name.Take(converted[0].Name.Length - 1)];
        if (
            package.Length > 0
            && converted.Count == clause.Count
            && converted.TrueForAll(import => import.Name.SequenceEqual([.. package, import.Alias]))
        )
        {
            IReadOnlyList<string> old = clause[0].Name.Parts;
            Token[] parts = [.. tokens.Where(token => token.Type != Dot)];
            names.Write(new PartChange(0, old.Count - 1, package, IsFullName: true), old, parts, clause[0].Span);
            return;
        }

        IEnumerable<string> apart = converted.Select(import =>
            (import.Alias == import.Name[^1] ? "" : $"{import.Alias} = ") + string.Join(".", import.Name)
        );
        draft.Replace(tokens[0].Start, tokens[^1].End, string.Join("; import ", apart));
    }

    private List<PartChange> ChangesOf(ImportSyntax import, ClassScope scope) =>
        import.Name.Parts is var parts
        && parts.Any(draft.Rules.Words.Contains)
        && draft.Resolver.Top(parts[0], scope) is { } start
            ? names.Renamer.Changes(parts, start.IsPassed ? 1 : 0, start.Facets, import.Span)
            : [];

    /// <summary>Whether it names a package that is gone, since its classes have moved away one by one.</summary>
    private bool IsDissolved(ImportSyntax import, ClassScope scope) =>
        draft.Rules.Root.Find(import.Name.Parts) is { Renamings: [], Choices: [], Message: null } package
        && package.Children.Values.Any(member => member.Renamings is [{ Kept: 0 }, ..])
        && draft.Resolver.Find(import.Name.Parts, isGlobal: true, scope) is [OldFacet old]
        && draft.Resolver.Successor(old).Count == 0;

    private void Remove(SourceSpan clause)
    {
        string text = draft.File.Text;
        int end = Tokens.Terminator(clause).End;
        int lineStart = text.LastIndexOf('\n', clause.Start) + 1;
        bool fillsLine =
            string.IsNullOrWhiteSpace(text[lineStart..clause.Start]) && end < text.Length && text[end] == '\n';
        draft.Replace(fillsLine ? lineStart : clause.Start, fillsLine ? end + 1 : end, "");
    }
}

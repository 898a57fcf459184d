using EqSim.Equations;
using EqSim.Language.Parsing;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Conversion;

/// <summary>
/// Converts the annotations in a class's text, and the <c>modelica://</c> links in its strings. It goes by tokens,
/// since syntax trees drop the annotations of equations.
/// </summary>
internal sealed class AnnotationRewriter(ConversionDraft draft, DeclarationRewriter declarations)
{
    private const string Scheme = "modelica:/";

    private readonly string text = draft.File.Text;

    public void Rewrite(ClassScope scope)
    {
        foreach (
            Token token in OwnStretches(scope.Syntax).SelectMany(span => Tokens.Scan(span, defersAnnotations: true))
        )
        {
            if (token.Type is StringLiteral or Deferred)
            {
                RewriteLinks(token);
            }

            if (token.Type == Deferred && HasWordOfScript(token) && Parse(token.In(draft.File)) is { } annotation)
            {
                RewriteEntries(annotation, new NameSite(scope));
            }
        }
    }

    private static bool IsOfName(char letter) => letter == '_' || char.IsLetterOrDigit(letter);

    private IEnumerable<SourceSpan> OwnStretches(ClassSyntax syntax)
    {
        int start = syntax.Span.Start;
        foreach (SourceSpan nested in ModelCatalog.NestedIn(syntax).Select(inner => inner.Span))
        {
            yield return new SourceSpan(draft.File, start, nested.Start - start);
            start = nested.End();
        }

        yield return new SourceSpan(draft.File, start, syntax.Span.End() - start);
    }

    /// <summary>Most annotations have none outside their strings, and need not be parsed.</summary>
    private bool HasWordOfScript(Token annotation)
    {
        for (int position = annotation.Start; position < annotation.End; position++)
        {
            int start = position;
            if (text[position] is '"' or '\'')
            {
                for (position++; position < annotation.End && text[position] != text[start]; position++)
                {
                    position += text[position] == '\\' ? 1 : 0;
                }
            }
            else if (text[position] == '/' && text[position + 1] is '/' or '*')
            {
                // A quote in a comment would mislead this search.
                return true;
            }
            else
            {
                while (IsOfName(text[position]) && IsOfName(text[position + 1]))
                {
                    position++;
                }
            }

            if (
                (IsOfName(text[start]) || text[start] == '\'')
                && draft.Rules.Words.Contains(text[start..Math.Min(position + 1, annotation.End)])
            )
            {
                return true;
            }
        }

        return false;
    }

    // A malformed annotation is no obstacle to a translation that does not read it.
    private ModificationSyntax? Parse(SourceSpan annotation)
    {
        try
        {
            return SourceParser.ParseModification(annotation);
        }
        catch (EqSimException failure)
        {
            draft.Warn(
                annotation,
                $"This annotation is not converted to {draft.Target}, since it is malformed. {failure.Error.Message}",
                "Correct it, and check its names."
            );
            return null;
        }
    }

    private void RewriteEntries(ModificationSyntax? entries, NameSite site)
    {
        declarations.RewriteExpressions([entries?.Value], site);
        foreach (ArgumentSyntax entry in entries?.Arguments ?? [])
        {
            switch (entry)
            {
                case ElementModificationSyntax { Name.Parts: not ["uses" or "conversion"] } nested:
                    RewriteEntries(nested.Modification, site);
                    break;
                case RedeclarationSyntax choice:
                    declarations.RewriteRedeclared(choice.Element, site, holder: []);
                    break;
            }
        }
    }

    private void RewriteLinks(Token token)
    {
        int position = token.Start;
        while (
            (position = text.IndexOf(Scheme, position, token.End - position, StringComparison.OrdinalIgnoreCase)) >= 0
        )
        {
            position += Scheme.Length;
            position += text[position] == '/' ? 1 : 0;
            int start = position;
            while (IsOfName(text[position]) || text[position] is '.' or '\'')
            {
                position++;
            }

            // A link may end a sentence, or stand in single quotes.
            string name = text[start..position].TrimEnd('.');
            name = name.Count(letter => letter == '\'') % 2 == 0 ? name : name[..name.LastIndexOf('\'')];
            string converted = string.Join(".", draft.Rules.Convert([.. ModelCatalog.Split(name)]));
            if (converted != name)
            {
                draft.Changes.Add(new TextChange(start, start + name.Length, converted));
            }
        }
    }
}

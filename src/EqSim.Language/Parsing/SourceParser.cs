using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Parsing;

/// <summary>
/// Text to syntax trees, by recursive descent along the grammar. Safe for use from several threads; the first error is
/// thrown as an <see cref="EqSimException"/>.
/// </summary>
internal static class SourceParser
{
    /// <param name="defersAnnotations">
    /// Whether to step over annotations, whose errors then show only when they are read.
    /// </param>
    public static StoredDefinitionSyntax ParseFile(SourceFile file, bool defersAnnotations = true) =>
        Parse(Whole(file), defersAnnotations, EntryRule.File, tokens => new ClassParser(tokens).StoredDefinition());

    public static ExpressionSyntax ParseExpression(SourceFile file) =>
        Parse(Whole(file), defersAnnotations: false, EntryRule.Expression, tokens =>
            new ExpressionParser(tokens).Expression()
        );

    /// <summary>A parenthesised list of modifications.</summary>
    public static ModificationSyntax ParseModification(SourceSpan span) =>
        Parse(span, defersAnnotations: false, EntryRule.Modification, tokens =>
            new DeclarationParser(tokens, new ExpressionParser(tokens)).ClassModification()
        );

    private static T Parse<T>(SourceSpan range, bool defersAnnotations, EntryRule rule, Func<TokenCursor, T> read)
    {
        TokenCursor tokens;
        T syntax;
        try
        {
            tokens = new TokenCursor(range, defersAnnotations);
            syntax = read(tokens);
            tokens.Expect(Token.EndOfText);
        }
        catch (EqSimException)
        {
            GrammarCheck.Run(range, defersAnnotations, rule);
            throw;
        }

        return tokens.Refusal is { } refusal ? throw refusal : syntax;
    }

    private static SourceSpan Whole(SourceFile file) => new(file, 0, file.Text.Length);
}

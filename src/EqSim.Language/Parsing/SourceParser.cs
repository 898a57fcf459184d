using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Parsing;

/// <summary>
/// Text to syntax trees. Safe for use from several threads; the first error is thrown as an
/// <see cref="EqSimException"/>.
/// </summary>
internal static class SourceParser
{
    /// <param name="defersAnnotations">
    /// Whether to step over annotations, whose errors then show only when they are read.
    /// </param>
    public static StoredDefinitionSyntax ParseFile(SourceFile file, bool defersAnnotations = true)
    {
        var builder = new ClassBuilder(file);
        return builder.StoredDefinition(
            GuardedParser.Parse(
                Whole(file),
                defersAnnotations,
                parser => parser.storedDefinition(),
                builder.BuildLastItem
            )
        );
    }

    public static ExpressionSyntax ParseExpression(SourceFile file) =>
        new ExpressionBuilder(file).Expression(
            GuardedParser
                .Parse(Whole(file), defersAnnotations: false, parser => parser.standaloneExpression())
                .expression()
        );

    /// <summary>A parenthesised list of modifications.</summary>
    public static ModificationSyntax ParseModification(SourceSpan span) =>
        new ClassBuilder(span.File!).ClassModification(
            GuardedParser
                .Parse(span, defersAnnotations: false, parser => parser.standaloneModification())
                .classModification()
        )!;

    private static SourceSpan Whole(SourceFile file) => new(file, 0, file.Text.Length);
}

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
    public static StoredDefinitionSyntax ParseFile(SourceFile file, bool defersAnnotations = true) =>
        ParseFile(file, defersAnnotations, isOutline: false);

    /// <summary>Also steps over nested classes and the modifications of constants, until they are read.</summary>
    public static StoredDefinitionSyntax ParseOutline(SourceFile file) =>
        ParseFile(file, defersAnnotations: true, isOutline: true);

    /// <summary>A class that an outline has left out, as an outline itself.</summary>
    public static ClassSyntax ParseClassInGap(SourceSpan span) =>
        InGap(span, builder =>
            builder.Class(
                GuardedParser.Parse(
                    span,
                    defersAnnotations: true,
                    parser => parser.classDefinition(),
                    builder.BuildLastItem,
                    isOutline: true
                ),
                Prefixes.None
            )
        );

    /// <summary>The same for a modification.</summary>
    public static IReadOnlyList<ArgumentSyntax> ParseArgumentsInGap(SourceSpan span) =>
        InGap(span, builder =>
            builder
                .ClassModification(
                    GuardedParser
                        .Parse(span, defersAnnotations: true, parser => parser.standaloneModification())
                        .classModification()
                )!
                .Arguments
        );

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

    private static StoredDefinitionSyntax ParseFile(SourceFile file, bool defersAnnotations, bool isOutline)
    {
        var builder = new ClassBuilder(file);
        return builder.StoredDefinition(
            GuardedParser.Parse(
                Whole(file),
                defersAnnotations,
                parser => parser.storedDefinition(),
                builder.BuildLastItem,
                isOutline
            )
        );
    }

    // A fault may have misled the search for the gap's end, so it is explained from the whole file.
    private static T InGap<T>(SourceSpan span, Func<ClassBuilder, T> parse)
    {
        try
        {
            return parse(new ClassBuilder(span.File!));
        }
        catch (EqSimException)
        {
            ParseFile(span.File!);
            throw;
        }
    }

    private static SourceSpan Whole(SourceFile file) => new(file, 0, file.Text.Length);
}

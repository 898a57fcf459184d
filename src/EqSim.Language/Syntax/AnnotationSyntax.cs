using EqSim.Equations;
using EqSim.Language.Parsing;

namespace EqSim.Language.Syntax;

/// <summary>An annotation, parsed when it is first asked for. Safe for use from several threads.</summary>
internal sealed class AnnotationSyntax
{
    private readonly SourceSpan parentheses;
    private readonly IReadOnlyList<AnnotationSyntax>? parts;
    private ModificationSyntax? parsed;

    public AnnotationSyntax(SourceSpan span, SourceSpan parentheses)
    {
        Span = span;
        this.parentheses = parentheses;
    }

    public AnnotationSyntax(SourceSpan span, ModificationSyntax parsed)
    {
        Span = span;
        this.parsed = parsed;
    }

    private AnnotationSyntax(IReadOnlyList<AnnotationSyntax> parts)
    {
        Span = parts[^1].Span;
        this.parts = parts;
    }

    /// <summary>Covers at least the parentheses.</summary>
    public SourceSpan Span { get; }

    public ModificationSyntax Modification =>
        parsed ?? Interlocked.CompareExchange(ref parsed, Parse(), null) ?? parsed;

    /// <summary>The annotations of one class as one, which stands in the place of the last.</summary>
    public static AnnotationSyntax Join(IReadOnlyList<AnnotationSyntax> parts) =>
        parts is [var only] ? only : new AnnotationSyntax(parts);

    /// <summary>The entry with this name. An annotation whose text lacks the name stays unparsed.</summary>
    public ModificationSyntax? Find(string name) => Mentions(name) ? Modification.Find(name) : null;

    public bool Mentions(string word) =>
        parts is not null
            ? AnyPartMentions(word)
            : Span.File is null || Span.File.Text.IndexOf(word, Span.Start, Span.Length, StringComparison.Ordinal) >= 0;

    public bool? Flag(string name) => (Find(name)?.Value as BooleanSyntax)?.Value;

    private bool AnyPartMentions(string word) => parts!.Any(part => part.Mentions(word));

    private ModificationSyntax Parse() =>
        parts is null
            ? SourceParser.ParseModification(parentheses)
            : parts[^1].Modification with
            {
                Arguments = [.. parts.SelectMany(part => part.Modification.Arguments)],
            };
}

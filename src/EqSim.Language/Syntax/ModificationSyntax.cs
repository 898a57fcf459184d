using EqSim.Equations;

namespace EqSim.Language.Syntax;

/// <summary><c>(arguments) = value</c>, of which either part may be missing.</summary>
internal sealed record ModificationSyntax(
    IReadOnlyList<ArgumentSyntax> Arguments,
    ExpressionSyntax? Value,
    SourceSpan Span
)
{
    /// <summary>The value is the keyword <c>break</c>.</summary>
    public bool RemovesValue { get; init; }

    /// <summary>The modification of the first argument with this undotted name.</summary>
    public ModificationSyntax? Find(string name) => Named(name).FirstOrDefault()?.Modification;

    public IEnumerable<ElementModificationSyntax> Named(string name) =>
        Arguments
            .OfType<ElementModificationSyntax>()
            .Where(argument => argument.Name.Parts is [var only] && only == name);
}

internal abstract record ArgumentSyntax(SourceSpan Span)
{
    public bool IsEach { get; init; }

    public bool IsFinal { get; init; }
}

/// <summary><c>a.b(c = 1) = 2 "description"</c></summary>
internal sealed record ElementModificationSyntax(NameSyntax Name, ModificationSyntax? Modification, SourceSpan Span)
    : ArgumentSyntax(Span)
{
    public string Description { get; init; } = "";
}

/// <summary>A <c>redeclare</c> or <c>replaceable</c> argument. The element is a component or a short class.</summary>
internal sealed record RedeclarationSyntax(NamedElementSyntax Element, SourceSpan Span) : ArgumentSyntax(Span);

/// <summary><c>break name</c> in an extends-clause.</summary>
internal sealed record BreakElementSyntax(string Name, SourceSpan Span) : ArgumentSyntax(Span);

/// <summary><c>break connect(a, b)</c> in an extends-clause.</summary>
internal sealed record BreakConnectionSyntax(ConnectSyntax Connection, SourceSpan Span) : ArgumentSyntax(Span);

/// <summary>An annotation, parsed when it is first asked for.</summary>
/// <param name="span">Covers at least the parentheses.</param>
internal sealed class AnnotationSyntax(SourceSpan span, Lazy<ModificationSyntax> modification)
{
    public SourceSpan Span { get; } = span;

    public ModificationSyntax Modification => modification.Value;

    private IReadOnlyList<AnnotationSyntax>? Parts { get; init; }

    /// <summary>The annotations of one class as one, which stands in the place of the last.</summary>
    public static AnnotationSyntax Join(IReadOnlyList<AnnotationSyntax> parts)
    {
        ModificationSyntax All() =>
            parts[^1].Modification with
            {
                Arguments = [.. parts.SelectMany(part => part.Modification.Arguments)],
            };

        return parts is [var only]
            ? only
            : new AnnotationSyntax(parts[^1].Span, new Lazy<ModificationSyntax>(All)) { Parts = parts };
    }

    /// <summary>The entry with this name. An annotation whose text lacks the name stays unparsed.</summary>
    public ModificationSyntax? Find(string name) => Mentions(name) ? Modification.Find(name) : null;

    public bool Mentions(string word) =>
        Parts is not null
            ? AnyPartMentions(word)
            : Span.File is null || Span.File.Text.IndexOf(word, Span.Start, Span.Length, StringComparison.Ordinal) >= 0;

    public bool? Flag(string name) => (Find(name)?.Value as BooleanSyntax)?.Value;

    private bool AnyPartMentions(string word) => Parts!.Any(part => part.Mentions(word));
}

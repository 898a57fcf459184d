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

using EqSim.Equations;

namespace EqSim.Language.Syntax;

/// <summary>A dotted name without subscripts; global if it starts with a dot.</summary>
internal sealed record NameSyntax(IReadOnlyList<string> Parts, bool IsGlobal, SourceSpan Span)
{
    public override string ToString() => string.Join(".", Parts);
}

/// <summary>The keywords that can precede a class or a component.</summary>
[Flags]
internal enum Prefixes
{
    None = 0,
    Redeclare = 1 << 0,
    Final = 1 << 1,
    Inner = 1 << 2,
    Outer = 1 << 3,
    Replaceable = 1 << 4,
    Flow = 1 << 5,
    Stream = 1 << 6,
    Discrete = 1 << 7,
    Parameter = 1 << 8,
    Constant = 1 << 9,
    Input = 1 << 10,
    Output = 1 << 11,
    Encapsulated = 1 << 12,
    Partial = 1 << 13,
    Pure = 1 << 14,
    Impure = 1 << 15,
    Dynamic = 1 << 16,
    Message = 1 << 17,
}

internal abstract record ElementSyntax(SourceSpan Span)
{
    public bool IsProtected { get; init; }
}

/// <summary>
/// <c>import A.B.C</c> has the alias C, <c>import D = A.B.C</c> the alias D, and <c>import A.B.*</c> the name A.B and
/// no alias. <c>import A.{B, C}</c> is two of these.
/// </summary>
internal sealed record ImportSyntax(NameSyntax Name, string? Alias, SourceSpan Span) : ElementSyntax(Span);

internal sealed record ExtendsSyntax(NameSyntax Base, ModificationSyntax? Modification, SourceSpan Span)
    : ElementSyntax(Span);

internal sealed record ConstraintSyntax(NameSyntax Type, ModificationSyntax? Modification, SourceSpan Span);

/// <param name="Span">From the name to the end of the declaration.</param>
internal abstract record NamedElementSyntax(string Name, SourceSpan Span) : ElementSyntax(Span)
{
    public Prefixes Prefixes { get; init; }

    public ConstraintSyntax? Constraint { get; init; }

    /// <summary>
    /// Also the one that follows a constraining clause, if the element has none of its own. Likewise the annotation.
    /// </summary>
    public virtual string Description { get; init; } = "";

    public virtual AnnotationSyntax? Annotation { get; init; }

    public bool Has(Prefixes any) => (Prefixes & any) != 0;
}

/// <summary>One declared component: <c>Real a, b;</c> is two of these.</summary>
internal sealed record ComponentSyntax(string Name, NameSyntax Type, SourceSpan Span) : NamedElementSyntax(Name, Span)
{
    /// <summary>Those after the name, then those after the type: <c>Real[3] x[2]</c> has 2, 3.</summary>
    public IReadOnlyList<ExpressionSyntax> Dimensions { get; init; } = [];

    public ModificationSyntax? Modification { get; init; }

    public ExpressionSyntax? Condition { get; init; }
}

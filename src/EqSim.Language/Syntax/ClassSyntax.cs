using EqSim.Equations;

namespace EqSim.Language.Syntax;

internal enum ClassKind
{
    Class,
    Model,
    Record,
    OperatorRecord,
    Block,
    Connector,
    ExpandableConnector,
    Type,
    Package,
    Function,
    OperatorFunction,
    Operator,
}

internal sealed record ClassSyntax(string Name, ClassKind Kind, ClassBodySyntax Body, SourceSpan Span)
    : NamedElementSyntax(Name, Span)
{
    /// <summary>Of a class in an outline: the same, parsed when its body, description or annotation is read.</summary>
    public Lazy<ClassSyntax>? Rest { private get; init; }

    public ClassBodySyntax Body
    {
        get => field ?? Rest!.Value.Body;
        init;
    } = Body;

    public override string Description =>
        base.Description == "" && Rest is not null ? Rest.Value.Description : base.Description;

    public override AnnotationSyntax? Annotation => base.Annotation ?? Rest?.Value.Annotation;

    /// <summary>Of a package stored as a folder: the classes that have files of their own.</summary>
    public IClassSource? Folder { get; init; }
}

internal abstract record ClassBodySyntax;

/// <summary>The long form. The class's annotation is on the class.</summary>
internal sealed record CompositionSyntax(IReadOnlyList<ElementSyntax> Elements, IReadOnlyList<SectionSyntax> Sections)
    : ClassBodySyntax
{
    // They are sorted by kind once, since a class is expanded for each of its components, and so cannot be replaced in
    // a copy.
    public IReadOnlyList<ElementSyntax> Elements { get; } = Elements;

    public NamedElementSyntax[] Named { get; } = [.. Elements.OfType<NamedElementSyntax>()];

    public ExtendsSyntax[] Extends { get; } = [.. Elements.OfType<ExtendsSyntax>()];

    public ImportSyntax[] Imports { get; } = [.. Elements.OfType<ImportSyntax>()];

    public ExternalSyntax? External { get; init; }

    /// <summary>The form <c>model extends Name(modification) … end Name</c>.</summary>
    public bool ExtendsInherited { get; init; }

    public ModificationSyntax? InheritedModification { get; init; }

    public CompositionSyntax WithElements(IReadOnlyList<ElementSyntax> elements) =>
        new(elements, Sections)
        {
            External = External,
            ExtendsInherited = ExtendsInherited,
            InheritedModification = InheritedModification,
        };
}

/// <summary><c>= input Base[dimensions](modification)</c></summary>
/// <param name="Direction">Input, Output or None.</param>
internal sealed record ShortClassSyntax(
    Prefixes Direction,
    NameSyntax Base,
    IReadOnlyList<ExpressionSyntax> Dimensions,
    ModificationSyntax? Modification
) : ClassBodySyntax;

/// <param name="Literals">Empty for <c>enumeration(:)</c>.</param>
internal sealed record EnumerationSyntax(IReadOnlyList<string> Literals) : ClassBodySyntax;

/// <summary><c>= der(f, x, y)</c></summary>
internal sealed record PartialDerivativeSyntax(NameSyntax Function, IReadOnlyList<string> Inputs) : ClassBodySyntax;

/// <summary><c>external "C" result = symbol(arguments)</c></summary>
/// <param name="Symbol">Null where the call is left out.</param>
internal sealed record ExternalSyntax(
    string? Language,
    ReferenceSyntax? Result,
    string? Symbol,
    IReadOnlyList<ExpressionSyntax> Arguments,
    AnnotationSyntax? Annotation,
    SourceSpan Span
);

/// <summary>One file.</summary>
/// <param name="Within">Null without a within-clause; it has no parts for <c>within;</c>.</param>
internal sealed record StoredDefinitionSyntax(NameSyntax? Within, IReadOnlyList<ClassSyntax> Classes, SourceFile File);

using EqSim.Equations;

namespace EqSim.Language.Syntax;

/// <summary>
/// An equation or a statement. The two share their control structures; descriptions and annotations are dropped.
/// </summary>
internal abstract record ClauseSyntax(SourceSpan Span);

internal sealed record EqualitySyntax(ExpressionSyntax Left, ExpressionSyntax Right, SourceSpan Span)
    : ClauseSyntax(Span);

internal sealed record ConnectSyntax(ReferenceSyntax Left, ReferenceSyntax Right, SourceSpan Span) : ClauseSyntax(Span);

/// <param name="Target">A reference or a tuple.</param>
internal sealed record AssignmentSyntax(ExpressionSyntax Target, ExpressionSyntax Value, SourceSpan Span)
    : ClauseSyntax(Span);

internal sealed record CallClauseSyntax(CallSyntax Call, SourceSpan Span) : ClauseSyntax(Span);

internal sealed record BranchSyntax(ExpressionSyntax Condition, IReadOnlyList<ClauseSyntax> Body);

/// <param name="Else">Empty where there is none.</param>
internal sealed record IfSyntax(IReadOnlyList<BranchSyntax> Branches, IReadOnlyList<ClauseSyntax> Else, SourceSpan Span)
    : ClauseSyntax(Span)
{
    public bool IsDynamic { get; init; }
}

internal sealed record WhenSyntax(IReadOnlyList<BranchSyntax> Branches, SourceSpan Span) : ClauseSyntax(Span);

internal sealed record ForSyntax(
    IReadOnlyList<IteratorSyntax> Iterators,
    IReadOnlyList<ClauseSyntax> Body,
    SourceSpan Span
) : ClauseSyntax(Span);

internal sealed record WhileSyntax(ExpressionSyntax Condition, IReadOnlyList<ClauseSyntax> Body, SourceSpan Span)
    : ClauseSyntax(Span);

internal sealed record BreakSyntax(SourceSpan Span) : ClauseSyntax(Span);

internal sealed record ReturnSyntax(SourceSpan Span) : ClauseSyntax(Span);

/// <summary>The extension <c>create cars(m = 1);</c></summary>
internal sealed record CreateSyntax(ReferenceSyntax Population, ModificationSyntax? Modification, SourceSpan Span)
    : ClauseSyntax(Span);

/// <summary>The extension <c>remove cars[i];</c></summary>
internal sealed record RemoveSyntax(ReferenceSyntax Member, SourceSpan Span) : ClauseSyntax(Span);

/// <summary>The extension <c>send port(value) after delay;</c></summary>
internal sealed record SendSyntax(
    ReferenceSyntax Port,
    ExpressionSyntax Value,
    ExpressionSyntax? Delay,
    SourceSpan Span
) : ClauseSyntax(Span);

/// <summary>One equation or algorithm section.</summary>
internal sealed record SectionSyntax(
    bool IsAlgorithm,
    bool IsInitial,
    IReadOnlyList<ClauseSyntax> Clauses,
    SourceSpan Span
);

using EqSim.Equations;

namespace EqSim.Functions.Tree;

public abstract record TypedStatement(SourceSpan Span);

/// <summary>
/// Values are copied, never shared. Assigning to the whole of a local may change the sizes that it leaves open.
/// </summary>
/// <param name="Target">A local, under any chain of indices and fields.</param>
public sealed record AssignStatement(TypedExpression Target, TypedExpression Value, SourceSpan Span)
    : TypedStatement(Span);

/// <param name="Targets">Where the first outputs go; null skips one. Empty for a call made for its effects.</param>
public sealed record CallStatement(IReadOnlyList<TypedExpression?> Targets, CallExpression Call, SourceSpan Span)
    : TypedStatement(Span);

public sealed record IfStatement(
    TypedExpression Condition,
    IReadOnlyList<TypedStatement> Then,
    IReadOnlyList<TypedStatement> Else,
    SourceSpan Span
) : TypedStatement(Span);

/// <summary>The range is a vector, evaluated once.</summary>
public sealed record ForStatement(
    Local Iterator,
    TypedExpression Range,
    IReadOnlyList<TypedStatement> Body,
    SourceSpan Span
) : TypedStatement(Span);

public sealed record WhileStatement(TypedExpression Condition, IReadOnlyList<TypedStatement> Body, SourceSpan Span)
    : TypedStatement(Span);

public sealed record BreakStatement(SourceSpan Span) : TypedStatement(Span);

public sealed record ReturnStatement(SourceSpan Span) : TypedStatement(Span);

/// <summary>The message is evaluated only if the condition fails.</summary>
public sealed record AssertStatement(
    TypedExpression Condition,
    TypedExpression Message,
    TypedExpression IsWarning,
    SourceSpan Span
) : TypedStatement(Span);

using EqSim.Equations;

namespace EqSim.Language.Syntax;

/// <summary>An expression as written. Parentheses around a single expression leave no node.</summary>
internal abstract record ExpressionSyntax(SourceSpan Span);

/// <param name="IsInteger">Written with neither a point nor an exponent.</param>
internal sealed record NumberSyntax(double Value, bool IsInteger, SourceSpan Span) : ExpressionSyntax(Span);

/// <param name="Value">With its escapes resolved.</param>
internal sealed record StringSyntax(string Value, SourceSpan Span) : ExpressionSyntax(Span);

internal sealed record BooleanSyntax(bool Value, SourceSpan Span) : ExpressionSyntax(Span);

internal sealed record EndSyntax(SourceSpan Span) : ExpressionSyntax(Span);

/// <summary>A lone <c>:</c>, which occurs only as a subscript or a dimension.</summary>
internal sealed record ColonSyntax(SourceSpan Span) : ExpressionSyntax(Span);

/// <param name="Name">A quoted identifier keeps its quotes, here and everywhere else in the tree.</param>
internal sealed record ReferencePart(string Name, IReadOnlyList<ExpressionSyntax> Subscripts);

/// <summary><c>a.b[1].c</c>; global if it starts with a dot.</summary>
internal sealed record ReferenceSyntax(IReadOnlyList<ReferencePart> Parts, bool IsGlobal, SourceSpan Span)
    : ExpressionSyntax(Span)
{
    public override string ToString() =>
        Parts is [var only] ? only.Name : string.Join(".", Parts.Select(part => part.Name));
}

/// <summary>The elementwise signs <c>.+</c> and <c>.-</c> are Plus and Minus too.</summary>
internal enum UnarySign
{
    Plus,
    Minus,
    Not,
}

internal sealed record UnarySyntax(UnarySign Sign, ExpressionSyntax Operand, SourceSpan Span) : ExpressionSyntax(Span);

internal enum BinarySign
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    ElementwiseAdd,
    ElementwiseSubtract,
    ElementwiseMultiply,
    ElementwiseDivide,
    ElementwisePower,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
}

internal sealed record BinarySyntax(BinarySign Sign, ExpressionSyntax Left, ExpressionSyntax Right, SourceSpan Span)
    : ExpressionSyntax(Span);

/// <summary>An <c>elseif</c> is another of these in <paramref name="Else"/>.</summary>
internal sealed record IfExpressionSyntax(
    ExpressionSyntax Condition,
    ExpressionSyntax Then,
    ExpressionSyntax Else,
    SourceSpan Span
) : ExpressionSyntax(Span);

internal sealed record RangeSyntax(
    ExpressionSyntax Start,
    ExpressionSyntax? Step,
    ExpressionSyntax Stop,
    SourceSpan Span
) : ExpressionSyntax(Span);

/// <summary><c>{a, b}</c></summary>
internal sealed record ArraySyntax(IReadOnlyList<ExpressionSyntax> Elements, SourceSpan Span) : ExpressionSyntax(Span);

/// <summary><c>[a, b; c, d]</c></summary>
internal sealed record MatrixSyntax(IReadOnlyList<IReadOnlyList<ExpressionSyntax>> Rows, SourceSpan Span)
    : ExpressionSyntax(Span);

/// <param name="Range">Null where it is left to be deduced.</param>
internal sealed record IteratorSyntax(string Name, ExpressionSyntax? Range, SourceSpan Span);

/// <summary>
/// <c>{e for i in r}</c> when there is no function, otherwise <c>f(e for i in r)</c>. Iterators are in written order.
/// </summary>
internal sealed record ComprehensionSyntax(
    ReferenceSyntax? Function,
    ExpressionSyntax Body,
    IReadOnlyList<IteratorSyntax> Iterators,
    SourceSpan Span
) : ExpressionSyntax(Span);

internal sealed record NamedArgumentSyntax(string Name, ExpressionSyntax Value, SourceSpan Span);

/// <summary>The keywords <c>der</c>, <c>initial</c> and <c>pure</c> are references of one part here.</summary>
internal sealed record CallSyntax(
    ReferenceSyntax Function,
    IReadOnlyList<ExpressionSyntax> Arguments,
    IReadOnlyList<NamedArgumentSyntax> NamedArguments,
    SourceSpan Span
) : ExpressionSyntax(Span);

/// <summary><c>function f(a = 1)</c> as an argument.</summary>
internal sealed record PartialApplicationSyntax(
    NameSyntax Function,
    IReadOnlyList<NamedArgumentSyntax> Arguments,
    SourceSpan Span
) : ExpressionSyntax(Span);

/// <summary><c>(a, , b)</c>, with null for each place left empty.</summary>
internal sealed record TupleSyntax(IReadOnlyList<ExpressionSyntax?> Elements, SourceSpan Span) : ExpressionSyntax(Span);

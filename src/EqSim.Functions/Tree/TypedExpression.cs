using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Functions.Tree;

/// <summary>
/// An expression whose names are resolved and whose types and ranks are checked; sizes are checked when it runs.
/// There are no conversion nodes: an Integer, or an array of them, may stand wherever a Real is expected.
/// Constants of packages have become literals, and overloaded operators calls. Nodes may be shared.
/// </summary>
public abstract record TypedExpression(DataType Type, SourceSpan Span);

/// <summary>A Real, an Integer, a Boolean (0 or 1) or an enumeration literal (from 1).</summary>
public sealed record NumberLiteral(double Value, DataType Type, SourceSpan Span) : TypedExpression(Type, Span);

public sealed record StringLiteral(string Value, SourceSpan Span) : TypedExpression(DataType.String, Span);

public sealed record LocalExpression(Local Local, SourceSpan Span) : TypedExpression(Local.Type, Span);

/// <summary>
/// A unary or binary operation of <see cref="Arithmetic"/>, element by element; a scalar operand is paired with every
/// element of an array. On strings, Add concatenates and the relations compare ordinally.
/// </summary>
public sealed record OperationExpression(Op Op, IReadOnlyList<TypedExpression> Operands, DataType Type, SourceSpan Span)
    : TypedExpression(Type, Span);

public sealed record BuiltinExpression(
    Builtin Builtin,
    IReadOnlyList<TypedExpression> Arguments,
    DataType Type,
    SourceSpan Span
) : TypedExpression(Type, Span);

public sealed record ConditionalExpression(
    TypedExpression Condition,
    TypedExpression Then,
    TypedExpression Else,
    DataType Type,
    SourceSpan Span
) : TypedExpression(Type, Span);

/// <summary>One or more elements of equal sizes, stacked along a new first dimension.</summary>
public sealed record ArrayExpression(IReadOnlyList<TypedExpression> Elements, DataType Type, SourceSpan Span)
    : TypedExpression(Type, Span);

/// <summary>A vector of Reals, Integers, Booleans or enumeration literals (section 10.4.2.2).</summary>
public sealed record RangeExpression(
    TypedExpression Start,
    TypedExpression? Step,
    TypedExpression Stop,
    DataType Type,
    SourceSpan Span
) : TypedExpression(Type, Span);

/// <param name="Subscripts">
/// One for each dimension, counting from 1: a scalar drops its dimension, a vector selects, and null keeps all of it.
/// They are Integers or enumeration literals; <c>end</c> has become a Size.
/// </param>
public sealed record IndexExpression(
    TypedExpression Operand,
    IReadOnlyList<TypedExpression?> Subscripts,
    DataType Type,
    SourceSpan Span
) : TypedExpression(Type, Span);

/// <summary>
/// A field of a record, or of each record of an array: the field's dimensions then follow the array's.
/// </summary>
public sealed record FieldExpression(TypedExpression Operand, int Field, DataType Type, SourceSpan Span)
    : TypedExpression(Type, Span);

/// <summary>A record made of a value for every field.</summary>
public sealed record RecordExpression(IReadOnlyList<TypedExpression> Fields, DataType Type, SourceSpan Span)
    : TypedExpression(Type, Span);

public enum Reduction
{
    /// <summary>Stacks the values along a new first dimension.</summary>
    Array,
    Sum,
    Product,
    Min,
    Max,
}

/// <summary>
/// The body for each element of a vector. Several iterators are nested nodes. Only Array and Sum have bodies that are
/// arrays.
/// </summary>
public sealed record ReductionExpression(
    Reduction Reduction,
    Local Iterator,
    TypedExpression Range,
    TypedExpression Body,
    DataType Type,
    SourceSpan Span
) : TypedExpression(Type, Span);

/// <summary>
/// A call with an argument for every input, each of the input's own rank: defaults are filled in, and a vectorised call
/// has become a reduction. Its value is the first output; without outputs its type means nothing.
/// </summary>
/// <param name="Function">A <see cref="FunctionExpression"/> with nothing bound, or a function-valued input.</param>
public sealed record CallExpression(
    TypedExpression Function,
    IReadOnlyList<TypedExpression> Arguments,
    DataType Type,
    SourceSpan Span
) : TypedExpression(Type, Span);

/// <summary>A function as a value.</summary>
/// <param name="Bound">
/// Empty, or an entry for each input. Those that are null remain, in order, the inputs of the value.
/// </param>
public sealed record FunctionExpression(
    TypedFunction Function,
    IReadOnlyList<TypedExpression?> Bound,
    DataType Type,
    SourceSpan Span
) : TypedExpression(Type, Span);

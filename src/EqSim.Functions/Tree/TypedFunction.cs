using EqSim.Equations;

namespace EqSim.Functions.Tree;

/// <summary>An input, an output, a protected variable or an iterator. Each is one object.</summary>
public sealed class Local(string name, DataType type)
{
    public string Name { get; } = name;

    public DataType Type { get; } = type;

    public override string ToString() => Name;
}

/// <summary>How a local starts.</summary>
/// <param name="Dimensions">
/// An Integer for each dimension, or null where the size is left open and starts at zero.
/// </param>
/// <param name="Value">
/// Null means zeros, false, empty strings and first literals. A record always has one, which sizes its fields.
/// </param>
public sealed record Declaration(
    Local Local,
    IReadOnlyList<TypedExpression?> Dimensions,
    TypedExpression? Value,
    SourceSpan Span
);

/// <param name="Declarations"> Of all inputs, outputs and protected variables, each after those that it reads. An input
/// has no value here, and its dimensions are there to be checked.
/// </param>
public sealed record FunctionBody(
    IReadOnlyList<Declaration> Declarations,
    IReadOnlyList<TypedStatement> Statements,
    ExternalCall? External = null
)
{
    /// <summary>
    /// Of a partial derivative (section 12.7.2): the function, and the positions of the inputs that it is
    /// differentiated by in turn.
    /// </summary>
    public (TypedFunction Function, IReadOnlyList<int> Inputs)? DerivativeOf { get; init; }
}

/// <summary>An external-clause, with the default call of section 12.9 written out.</summary>
/// <param name="Language">"C", "FORTRAN 77" or another as written; "builtin" functions have become statements.</param>
/// <param name="Arguments">
/// Locals and their parts, sizes and constants. Outputs and protected variables are passed to be written.
/// </param>
public sealed record ExternalCall(
    string Language,
    string Symbol,
    IReadOnlyList<TypedExpression> Arguments,
    TypedExpression? Result,
    SourceSpan Span
)
{
    public IReadOnlyList<string> Libraries { get; init; } = [];

    public IReadOnlyList<string> Includes { get; init; } = [];

    /// <summary>Paths, with modelica:// resolved and the defaults filled in. They need not exist.</summary>
    public IReadOnlyList<string> IncludeDirectories { get; init; } = [];

    public IReadOnlyList<string> LibraryDirectories { get; init; } = [];
}

/// <summary>Section 12.3.</summary>
public enum Purity
{
    Pure,

    /// <summary>
    /// Neither prefix is written. If it reaches external code that may keep state, each of its calls is made, as for an
    /// impure function, but it may be called anywhere, called again and differentiated.
    /// </summary>
    Unmarked,
    Impure,
}

/// <summary>
/// A derivative annotation (section 12.7.1). The sets hold positions among the annotated function's inputs.
/// </summary>
public sealed record DerivativeAnnotation(
    TypedFunction Function,
    int Order,
    IReadOnlyList<int> ZeroDerivative,
    IReadOnlyList<int> NoDerivative
);

/// <summary>
/// A function with its names resolved. The body and the derivatives are made when first read, which lets functions be
/// recursive and may throw <see cref="EqSimException"/>. Not thread-safe until they have been read.
/// </summary>
public sealed class TypedFunction(
    string name,
    IReadOnlyList<Local> inputs,
    IReadOnlyList<Local> outputs,
    Func<FunctionBody> makeBody,
    SourceSpan span
)
{
    /// <summary>The full name. Functions of differently modified packages can share it.</summary>
    public string Name { get; } = name;

    public IReadOnlyList<Local> Inputs { get; } = inputs;

    public IReadOnlyList<Local> Outputs { get; } = outputs;

    public SourceSpan Span { get; } = span;

    /// <summary>As declared.</summary>
    public Purity Purity { get; init; } = Purity.Unmarked;

    public bool IsImpure => Purity == Purity.Impure;

    /// <summary>Set for the constructor of an external object.</summary>
    public TypedFunction? Destructor { get; set; }

    /// <summary>
    /// For an input's position: the function of the same inputs, but with the output in that place, that gives this
    /// input. Null if none.
    /// </summary>
    public Func<int, TypedFunction?> FindInverse { get; init; } = _ => null;

    /// <summary>Annotated with Inline, LateInline or InlineAfterIndexReduction.</summary>
    public bool AsksForInlining { get; init; }

    /// <inheritdoc cref="Symbolic.Callable.ReadsPast"/>
    public bool ReadsPast { get; init; }

    /// <summary>Annotated with GenerateEvents.</summary>
    public bool GeneratesEvents { get; init; }

    public Func<IReadOnlyList<DerivativeAnnotation>> FindDerivatives { private get; init; } = () => [];

    public FunctionBody Body => field ??= makeBody();

    public IReadOnlyList<DerivativeAnnotation> Derivatives => field ??= FindDerivatives();

    public override string ToString() => Name;
}

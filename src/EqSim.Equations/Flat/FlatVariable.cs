using EqSim.Symbolic;

namespace EqSim.Equations;

public enum ScalarType : byte
{
    Real,
    Integer,
    Boolean,
    String,
    Enumeration,
    ExternalObject,

    /// <summary>Gone once the clocks have been inferred.</summary>
    Clock,
}

public enum Variability : byte
{
    Constant,
    Parameter,
    Discrete,
    Continuous,
}

public enum PortDirection : byte
{
    None,
    Input,
    Output,
}

public enum StateSelect : byte
{
    Never,
    Avoid,
    Default,
    Prefer,
    Always,
}

/// <summary>
/// One scalar for each point of a domain. Its attributes are parameter expressions in that domain, or null where none
/// is given.
/// </summary>
/// <param name="Name">
/// The full name, as in results: <c>cell[2,3].port.T</c>. An <see cref="IndexedText"/> over the domain.
/// </param>
/// <param name="Variability">
/// Discrete for every variable that is not Real, and for a Real that a when-clause assigns.
/// </param>
public sealed record FlatVariable(string Name, ScalarType Type, Variability Variability, SourceSpan Span)
{
    /// <summary>Of a parameter or a constant. The binding of any other variable is an equation.</summary>
    public Expr? Binding { get; init; }

    public Expr? Start { get; init; }

    public StartRank StartRank { get; init; }

    public bool Fixed { get; init; }

    public Expr? Nominal { get; init; }

    public Expr? Min { get; init; }

    public Expr? Max { get; init; }

    public StateSelect StateSelect { get; init; } = StateSelect.Default;

    /// <summary>
    /// Set for the model's own inputs and outputs only. Such an input is known: it needs no equation.
    /// </summary>
    public PortDirection Direction { get; init; }

    /// <summary>
    /// A parameter whose value went into the flat model, so that another value needs another translation.
    /// </summary>
    public bool IsStructural { get; init; }

    public bool IsFinal { get; init; }

    public bool IsProtected { get; init; }

    /// <summary>
    /// Whether results leave it out unless asked for it: by HideResult, or else because it is protected.
    /// </summary>
    public bool HidesResult { get; init; }

    /// <summary>Made by the compiler, and left out of results.</summary>
    public bool IsGenerated { get; init; }

    /// <summary>
    /// With axes, it is an array, whose ranges count from 1 until the sets are split. Read by itself, it is the element
    /// at the domain's own iterators.
    /// </summary>
    public Domain Domain { get; init; } = Domain.Point;

    /// <summary>The <see cref="FlatRoster"/> of which it is a column, or 0.</summary>
    public int Roster => Domain.Roster;

    public VariableForm Form { get; init; }

    /// <summary>Set if its form is <see cref="VariableForm.Element"/>.</summary>
    public ArrayElement? Element { get; init; }

    /// <summary>Set for each variable that an array has been split into, single elements too.</summary>
    public ArrayPiece? Piece { get; init; }

    /// <summary>
    /// Null in a model without arrays, whose variables are in that order. A piece has that of its array.
    /// </summary>
    public DeclaredOrder? Order { get; init; }

    /// <summary>
    /// A parameter that takes another value for each member or message, so that translation must assume none.
    /// </summary>
    public bool IsGivenByRun { get; init; }

    /// <summary>
    /// Whether it is the condition of a mode. Its pre value chooses the branches, and only a
    /// <see cref="ModeAction"/> changes that.
    /// </summary>
    public bool IsMode { get; init; }

    /// <summary>Whether it belongs to a dynamic component whose condition is a mode.</summary>
    public bool IsOfPart { get; init; }

    public ConnectorRole Role { get; init; }

    public string Unit { get; init; } = "";

    public string DisplayUnit { get; init; } = "";

    public string Description { get; init; } = "";

    /// <summary>The literals of an enumeration, in order.</summary>
    public IReadOnlyList<string> Literals { get; init; } = [];

    /// <summary>Of an external object: takes its handle, at the end of the run.</summary>
    public Callable? Destructor { get; init; }

    /// <summary>Without its binding and the attributes that are expressions.</summary>
    public FlatVariable WithoutExpressions() =>
        this with
        {
            Binding = null,
            Start = null,
            Nominal = null,
            Min = null,
            Max = null,
        };

    /// <summary>Section 4.9: in place of a start value, the one nearest to zero that the bounds allow.</summary>
    public static Expr FallbackStart(ExprPool pool, ScalarType? type, Expr? min, Expr? max)
    {
        if (type is ScalarType.Enumeration or ScalarType.String)
        {
            return type == ScalarType.String ? pool.Text("") : min ?? pool.One;
        }

        Expr belowMax = max is null ? pool.Zero : pool.Apply(Op.Min, max, pool.Zero);
        return min is null ? belowMax : pool.Apply(Op.Max, min, belowMax);
    }
}

/// <summary>What a variable is to the connector that holds it.</summary>
public enum ConnectorRole : byte
{
    None,
    Potential,
    Flow,
    Stream,
    Signal,
}

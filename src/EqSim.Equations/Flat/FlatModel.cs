using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>The experiment annotation; null where it is silent.</summary>
public sealed record Experiment(
    double? StartTime = null,
    double? StopTime = null,
    double? Interval = null,
    double? Tolerance = null
);

/// <summary>
/// A model with no hierarchy, records, connections, algorithms or when-clauses left: variables, equations and actions,
/// each over a <see cref="Domain"/>. <c>Pool.Variable(i)</c> stands for <c>Variables[i]</c>. It is well typed, but may
/// be unbalanced.
/// </summary>
/// <remarks>
/// From the flattener, a long array is one variable, and an expression may read any array or element whose iterators
/// are among those of its domain. Once the sets are split, it reads only variables of its own domain and of those that
/// enclose it.
/// </remarks>
public sealed record FlatModel(
    string Name,
    SourceSpan Span,
    ExprPool Pool,
    IReadOnlyList<FlatVariable> Variables,
    IReadOnlyList<FlatEquation> Equations
)
{
    /// <summary>Those written as such; fixed start values are not among them.</summary>
    public IReadOnlyList<FlatEquation> InitialEquations { get; init; } = [];

    public IReadOnlyList<FlatAction> Actions { get; init; } = [];

    public IReadOnlyList<FlatAction> InitialActions { get; init; } = [];

    public IReadOnlyList<ClockPartition> Partitions { get; init; } = [];

    /// <summary>What the partitions of rosters, once they are solved, divide by, where a create decides it.</summary>
    public IReadOnlyList<Expr> RowDivisors { get; init; } = [];

    /// <summary>Null for a model whose structure cannot change.</summary>
    public FlatStructure? Structure { get; init; }

    /// <summary>Null unless it was asked for.</summary>
    public FlatWiring? Wiring { get; init; }

    public Experiment Experiment { get; init; } = new();

    public string Description { get; init; } = "";

    /// <summary>Whether the flattener has left any domain with axes. If not, it needs no splitting.</summary>
    public bool HasSets { get; init; }

    /// <summary>How many scalar equations its own come to, with one row for each roster.</summary>
    public int EquationCount =>
        (int)Equations.Sum(equation => equation.Kind == EquationKind.View ? 0 : equation.Origin.Domain.Box.Count);

    public IReadOnlyList<ScalarPart> ScalarParts { get; init; } = [];
}

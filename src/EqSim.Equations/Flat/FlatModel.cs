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
/// A model with no hierarchy, arrays, records, connections, algorithms or when-clauses left: scalar variables,
/// equations and actions. <c>Pool.Variable(i)</c> stands for <c>Variables[i]</c>. It is well typed, but may be
/// unbalanced.
/// </summary>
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

    /// <summary>Null for a model whose structure cannot change.</summary>
    public FlatStructure? Structure { get; init; }

    public Experiment Experiment { get; init; } = new();

    public string Description { get; init; } = "";
}

using EqSim.Equations;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <param name="Guard">When it is read.</param>
/// <param name="Sweep">As in <see cref="Activation.Sweep"/>.</param>
internal readonly record struct ReadOfPre(Expr Variable, Expr Guard, Origin Origin, int Sweep);

/// <summary>A variable that a when-clause sets at each point of a domain.</summary>
internal sealed record WhenTarget(int Variable, Domain Domain);

internal readonly record struct AssignedValue(Expr Variable, Expr Value, Origin Origin);

/// <summary>
/// What flattening notes about events on its way, for the <see cref="FlatRules"/> that need the whole model.
/// </summary>
internal sealed class EventNotes
{
    public List<WhenTarget> WhenTargets { get; } = [];

    /// <summary>The stored variables that those come to, once all sections are flattened.</summary>
    public HashSet<int> AssignedInWhen { get; } = [];

    /// <summary>
    /// Expressions that may change only at events, which can be checked once all when-clauses are known.
    /// </summary>
    public List<(Expr Value, Origin Origin)> MustBeDiscrete { get; } = [];

    /// <summary>The variables whose pre() is read between events too.</summary>
    public List<ReadOfPre> ReadBefore { get; } = [];

    /// <summary>What the algorithms leave in their variables, initial ones apart.</summary>
    public List<AssignedValue> Assignments { get; } = [];

    /// <summary>The variables that hold the conditions of when-clauses.</summary>
    public HashSet<Expr> WhenVariables { get; } = [];

    /// <summary>What <see cref="WhenConditions.Fires"/> has given. These hold only during events.</summary>
    public HashSet<Expr> Firings { get; } = [];
}

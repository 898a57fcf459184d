using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>
/// Where an equation was written, and the full name of the component it belongs to ("" for the model).
/// </summary>
/// <param name="Component">An <see cref="IndexedText"/> over the domain.</param>
public readonly record struct Origin(SourceSpan Span, string Component)
{
    /// <summary>For each of whose points it holds.</summary>
    public Domain Domain
    {
        get => field ?? Domain.Point;
        init => field = value.IsPoint ? null : value;
    }

    /// <inheritdoc cref="Domain.Roster"/>
    public int Roster => Domain.Roster;

    /// <summary>
    /// For something that the same text gives in another domain. If that lacks this one's axes, the first point names
    /// the component.
    /// </summary>
    public Origin MovedTo(Domain other) =>
        this with
        {
            Component =
                Domain.HasAxes && !Domain.Encloses(other) ? IndexedText.At(Component, Domain.Box.First) : Component,
            Domain = other,
        };
}

public enum EquationKind : byte
{
    /// <summary>May be solved for any of its variables.</summary>
    Acausal,

    /// <summary>Acausal, and made from a connection set or an unconnected flow.</summary>
    Connection,

    /// <summary>
    /// From an algorithm, or the condition of a when-clause. The left side is the variable that it determines.
    /// </summary>
    Assignment,

    /// <summary>
    /// From a when-clause: <c>v = if fires then … else pre(v)</c>, which determines v. For a condition variable c,
    /// fires is <c>if initial() then k else c and not pre(c)</c>, where k is true only if the clause lists initial().
    /// </summary>
    When,

    /// <summary>
    /// The left side is a <see cref="VariableForm.View"/>, and the right side is its <see cref="Gather"/>.
    /// </summary>
    View,
}

/// <summary>One scalar equation for each point of its origin's domain: a set of equations.</summary>
public sealed record FlatEquation(Expr Left, Expr Right, Origin Origin, EquationKind Kind = EquationKind.Acausal)
{
    /// <summary>The outermost if-equation whose branches were merged into it, if any.</summary>
    public SourceSpan? MergedFrom { get; init; }

    /// <summary>
    /// Until the flattener has merged the branches of modes: the innermost mode under which it holds, or its negation.
    /// </summary>
    public Expr? Branch { get; init; }

    /// <summary>Null in continuous time.</summary>
    public ClockPartition? Partition { get; init; }

    /// <summary>The same equation with both sides rewritten.</summary>
    public FlatEquation Map(Func<Expr, Expr> rewrite) => this with { Left = rewrite(Left), Right = rewrite(Right) };
}

/// <summary>Something done, in order, once the equations are solved and if the guard holds.</summary>
/// <param name="Guard">The enclosing if- and when-conditions; true where there are none.</param>
public abstract record FlatAction(Expr Guard, Origin Origin)
{
    /// <summary>Whether a when-clause encloses it, so that it can only happen at an event.</summary>
    public bool IsInWhen { get; init; }

    /// <summary>Numbers the loop over a roster that encloses it. The actions of one loop are done row by row.</summary>
    public int Sweep { get; init; }

    /// <summary>The same action with each of its expressions rewritten.</summary>
    public abstract FlatAction Map(Func<Expr, Expr> rewrite);

    /// <summary>With its names and subscripts for the points of another domain, which a map takes to its own.</summary>
    public virtual FlatAction Of(IndexMap map) => this;

    public List<Expr> Expressions()
    {
        List<Expr> all = [];
        Map(part =>
        {
            all.Add(part);
            return part;
        });
        return all;
    }
}

/// <summary>The message is evaluated only if the condition fails.</summary>
public sealed record AssertAction(Expr Guard, Expr Condition, Expr Message, Expr IsWarning, Origin Origin)
    : FlatAction(Guard, Origin)
{
    public override FlatAction Map(Func<Expr, Expr> rewrite) =>
        this with
        {
            Guard = rewrite(Guard),
            Condition = rewrite(Condition),
            Message = rewrite(Message),
            IsWarning = rewrite(IsWarning),
        };
}

public sealed record TerminateAction(Expr Guard, Expr Message, Origin Origin) : FlatAction(Guard, Origin)
{
    public override FlatAction Map(Func<Expr, Expr> rewrite) =>
        this with
        {
            Guard = rewrite(Guard),
            Message = rewrite(Message),
        };
}

public sealed record ReinitAction(Expr Guard, Expr State, Expr Value, Origin Origin) : FlatAction(Guard, Origin)
{
    public override FlatAction Map(Func<Expr, Expr> rewrite) =>
        this with
        {
            Guard = rewrite(Guard),
            State = rewrite(State),
            Value = rewrite(Value),
        };
}

/// <summary>An <see cref="Op.Call"/> made for its effects.</summary>
public sealed record CallAction(Expr Guard, Expr Call, Origin Origin) : FlatAction(Guard, Origin)
{
    /// <summary>
    /// Outside a when-clause it is made after each stretch of the solution. These say how short the stretches must be.
    /// </summary>
    public IReadOnlyList<(ProbeKind Kind, Expr Value)> Probes { get; init; } = [];

    public override FlatAction Map(Func<Expr, Expr> rewrite) =>
        this with
        {
            Guard = rewrite(Guard),
            Call = rewrite(Call),
            Probes = [.. Probes.Select(probe => (probe.Kind, rewrite(probe.Value)))],
        };
}

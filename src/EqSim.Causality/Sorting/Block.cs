using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>One step of a sorted system. Blocks compare by identity.</summary>
internal abstract class Block
{
    public abstract IEnumerable<Symbol> Outputs { get; }

    public abstract IEnumerable<Expr> Expressions { get; }

    /// <summary>For each of whose points it runs.</summary>
    public virtual Domain Domain => SpansRows ? Outputs.First().Domain.WithoutRows : Outputs.First().Domain;

    /// <summary>Whether it is a loop that is solved for all the rows of its columns together.</summary>
    public bool SpansRows { get; init; }

    /// <inheritdoc cref="Domain.Roster"/>
    public int Roster => Domain.Roster;

    /// <summary>
    /// Whether it is an impure call that stands as a statement. No value links such blocks, yet they must stay in their
    /// order.
    /// </summary>
    public virtual bool HasEffect => false;

    /// <summary>The variables that it reads, in the finder's own list.</summary>
    public virtual List<int> Reads(VariableFinder finder) => finder.All([.. Expressions]);

    public virtual void SetOutputs(ExprMap<int> map, int value)
    {
        foreach (Symbol output in Outputs)
        {
            map[output.Node] = value;
        }
    }
}

internal sealed class Assignment(Symbol target, Expr value, Origin origin) : Block
{
    public Symbol Target { get; } = target;

    public Expr Value { get; } = value;

    public Origin Origin { get; } = origin;

    public override Domain Domain => Target.Domain;

    public override IEnumerable<Symbol> Outputs => [Target];

    public override IEnumerable<Expr> Expressions => [Value];

    public override bool HasEffect => Target.IsForEffect && Value.Has(Contents.ImpureCall);

    public override List<int> Reads(VariableFinder finder) => finder.All(Value);

    public override void SetOutputs(ExprMap<int> map, int value) => map[Target.Node] = value;

    public Assignment With(Expr newValue) => newValue == Value ? this : new Assignment(Target, newValue, Origin);
}

/// <summary>
/// Assignments of one domain that are run together for one point after the other, with the last axis fastest. The views
/// among them may read the others' targets at earlier points.
/// </summary>
/// <param name="steps">In their order for one point.</param>
/// <param name="directions">For each axis, 1 if it is run upwards and -1 if downwards.</param>
internal sealed class Recurrence(List<Assignment> steps, int[] directions) : Block
{
    public List<Assignment> Steps { get; } = steps;

    public int[] Directions { get; } = directions;

    public override IEnumerable<Symbol> Outputs => Steps.Select(step => step.Target);

    public override IEnumerable<Expr> Expressions => Steps.Select(step => step.Value);
}

/// <summary>What steers the iteration of a loop to the solution that is meant.</summary>
/// <param name="Guesses">
/// Give the loop's unknowns their first values, where their own start values are not the best.
/// </param>
/// <param name="Ranges">The loop's results, and what follows from them, with their bounds.</param>
/// <param name="IsFirst">Whether there is no earlier solution to stay near.</param>
internal sealed record Guide(List<Assignment> Guesses, List<BoundedValue> Ranges, bool IsFirst = false)
{
    public static Guide None { get; } = new([], []);

    public IEnumerable<Expr> Expressions =>
        Guesses
            .Select(guess => guess.Value)
            .Concat(Ranges.SelectMany(range => new[] { range.Value, range.Min, range.Max }));
}

/// <summary>A torn algebraic loop: from the unknowns follow the steps, and then the residuals must vanish.</summary>
internal sealed class Loop(Symbol[] unknowns, List<Assignment> steps, Equation[] residuals, bool isLinear) : Block
{
    public Symbol[] Unknowns { get; } = unknowns;

    public List<Assignment> Steps { get; } = steps;

    public Equation[] Residuals { get; } = residuals;

    public bool IsLinear { get; } = isLinear;

    /// <summary>The loop of which this is the derivative, and whose matrix it shares.</summary>
    public Loop? Primal { get; init; }

    /// <summary>
    /// Whether there are more residuals than unknowns, so that they are only made as small as they can be.
    /// </summary>
    public bool IsFit { get; init; }

    /// <summary>
    /// Whether it is for impulses or a probe. Most terms of those are rounding errors, and the run checks what comes of
    /// them.
    /// </summary>
    public bool IsCheckedLater { get; init; }

    public Guide Guide { get; init; } = Guide.None;

    public override IEnumerable<Symbol> Outputs => Unknowns.Concat(Steps.Select(step => step.Target));

    public override IEnumerable<Expr> Expressions =>
        Steps
            .Select(step => step.Value)
            .Concat(Residuals.Select(equation => equation.Residual))
            .Concat(Guide.Expressions);
}

/// <summary>
/// A loop through discrete values: the body runs on them, and the updates must then leave them as they are.
/// </summary>
internal sealed class MixedLoop(List<Block> body, List<Assignment> updates) : Block
{
    public List<Block> Body { get; } = body;

    public List<Assignment> Updates { get; } = updates;

    public Guide Guide { get; init; } = Guide.None;

    public override IEnumerable<Symbol> Outputs => Body.Concat(Updates).SelectMany(block => block.Outputs);

    public override IEnumerable<Expr> Expressions =>
        Body.Concat(Updates).SelectMany(block => block.Expressions).Concat(Guide.Expressions);
}

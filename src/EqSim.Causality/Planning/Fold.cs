using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// A loop over the rows of a roster in order, as <see cref="DomainAccess.Fold"/> describes it. Its guard and first
/// values are leaves.
/// </summary>
/// <param name="results">They carry the values from row to row, and keep the last.</param>
internal sealed class Fold(
    Domain rows,
    Expr size,
    Expr guard,
    Expr[] firsts,
    Symbol[] columns,
    Expr[] steps,
    Symbol[] results,
    Origin origin
) : Block
{
    public override Domain Domain => rows;

    public Expr Guard { get; } = guard;

    /// <summary>What the guard holds.</summary>
    public required Expr Condition { get; init; }

    public CarryPlan[] Carries(Func<Expr, int> slotOf) =>
        [.. firsts.Select((first, i) => new CarryPlan(slotOf(first), slotOf(results[i].Node)))];

    /// <summary>What is done in each row.</summary>
    public IEnumerable<Block> Statements =>
        [
            .. columns.Select((column, i) => new Assignment(column, results[i].Node, origin)),
            .. results.Select((result, i) => new Assignment(result, steps[i], origin)),
        ];

    public override IEnumerable<Symbol> Outputs => [.. columns, .. results];

    public override IEnumerable<Expr> Expressions => [size, Guard, .. firsts, .. steps];
}

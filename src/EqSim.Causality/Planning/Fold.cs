using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// A loop over the rows of a roster in order, as <see cref="DomainAccess.Fold"/> describes it. Its guard and first
/// values are leaves.
/// </summary>
/// <param name="carriers">They carry the values from row to row.</param>
/// <param name="results">They keep the last. They are the carriers, unless each owner of the rows has its own.</param>
internal sealed class Fold(
    Domain rows,
    Expr size,
    Expr guard,
    Expr[] firsts,
    Symbol[] columns,
    Expr[] steps,
    Symbol[] carriers,
    Symbol[] results,
    Origin origin
) : Block
{
    public override Domain Domain => rows;

    public Expr Guard { get; } = guard;

    /// <summary>What the guard holds.</summary>
    public required Expr Condition { get; init; }

    public CarryPlan[] Carries(Func<Expr, int> slotOf) =>
        [
            .. firsts.Select(
                (first, i) => new CarryPlan(slotOf(first), slotOf(carriers[i].Node), slotOf(results[i].Node))
            ),
        ];

    /// <summary>What is done in each row.</summary>
    public IEnumerable<Block> Statements =>
        [
            .. columns.Select((column, i) => new Assignment(column, carriers[i].Node, origin)),
            .. carriers.Select((carrier, i) => new Assignment(carrier, steps[i], origin)),
        ];

    public override IEnumerable<Symbol> Outputs => [.. columns, .. carriers.Union(results)];

    public override IEnumerable<Expr> Expressions => [size, Guard, .. firsts, .. steps];
}

using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>The pair for which the body of a reduction or a loop is evaluated.</summary>
/// <param name="IsNear">Whether the pair counts now. It is an expression of the pair's row.</param>
/// <param name="Rows">Null if the population is unrolled, and the body is evaluated for each member.</param>
internal sealed record PairScope(Expr IsNear, PairDraft? Rows)
{
    /// <summary>Numbers the loop, if it is one over all pairs; otherwise 0.</summary>
    public int Loop { get; init; }

    private ExprPool Pool => IsNear.Pool;

    public Origin OriginOf(Origin origin) => Rows is null ? origin : origin with { Domain = Rows.Roster.Rows };

    /// <summary>
    /// An expression of the body as the pair has it. Its relations rest while the pair is not near, so that no event
    /// tells which pairs are listed.
    /// </summary>
    public Expr Own(Expr value) =>
        new Rewriter(Contents.HybridOperator, RestingWhileFar).Rewrite(Rows?.InRow(value) ?? value);

    /// <summary>
    /// The condition of a when-clause holds only while the pair is near. In a new pair it begins false, so that it can
    /// rise at once.
    /// </summary>
    public Expr WhenCondition(Expr condition) => Pool.If(IsNear & !Pool.Initial, Own(condition), Pool.Zero);

    /// <summary>
    /// In a loop over all pairs, a condition that holds from the beginning has not risen. A new row has zeros, so its
    /// variable is for the opposite.
    /// </summary>
    public Expr OppositeOf(Expr condition) => Pool.If(IsNear, !Own(condition), Pool.Zero);

    private Expr? RestingWhileFar(Expr node, Rewriter rewriter)
    {
        bool isOfPair = node.Op == Op.Event && (Rows?.Varies(node) ?? !node.Has(Contents.Time));
        if (!isOfPair || IsNear.Is(1))
        {
            return null;
        }

        // With zeros for its arguments each of these gives zero, which is what a new row holds.
        Expr literal = node[0];
        Expr[] arguments = Array.ConvertAll(literal.Arguments, side =>
            Pool.If(IsNear, rewriter.Rewrite(side), Pool.Zero)
        );
        return literal.Op == Op.LessOrEqual
            ? !Pool.Apply(Op.Event, Pool.Apply(Op.Less, arguments[1], arguments[0]))
            : Pool.Apply(Op.Event, Pool.Rebuild(literal, arguments));
    }
}

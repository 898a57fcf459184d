using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>Evaluates the bodies of reductions and loops for pairs of members, such as those that are near.</summary>
internal sealed class PairLoops(
    ExprPool pool,
    IEvaluator evaluator,
    Nearness nearness,
    FlatOutput output,
    CancellationToken cancellation
)
{
    /// <summary>A reduction over what is near; none if no member gives the result its sizes.</summary>
    public SymbolicValue Total(Op op, ReductionExpression reduction, NearRange range, Activation frame)
    {
        List<SymbolicValue> terms = [];
        foreach (var (position, pair) in nearness.PairsOf(range, reduction.Iterator, frame))
        {
            cancellation.ThrowIfCancellationRequested();
            frame.Bind(reduction.Iterator, position);
            terms.Add(TermOf(op, reduction.Body, pair, frame));
        }

        frame.Bind(reduction.Iterator, default);
        return terms.Count == 0
            ? default
            : terms.Aggregate(
                (total, term) =>
                    ValueShapes.Zip(
                        total,
                        term,
                        (left, right) => pool.Apply(op, left, right),
                        "The terms",
                        reduction.Span
                    )
            );
    }

    /// <summary>Runs the body of a for-equation over what is near, and makes its actions those of the pairs.</summary>
    public void Loop(Local iterator, NearRange range, Activation frame, Action body)
    {
        foreach (var (position, pair) in nearness.PairsOf(range, iterator, frame))
        {
            Loop(iterator, position, pair, frame, body);
        }
    }

    /// <summary>The same for one pair, or for all the rows of a roster of pairs.</summary>
    public void Loop(Local iterator, Expr position, PairScope pair, Activation frame, Action body)
    {
        int first = output.Actions.Count;
        In(pair, frame, () => frame.Loop(iterator, [position], body, cancellation));
        for (int i = first; i < output.Actions.Count; i++)
        {
            output.Actions[i] = OfPair(output.Actions[i], pair);
        }
    }

    public static void In(PairScope pair, Activation frame, Action work)
    {
        PairScope? outer = frame.Pair;
        frame.Pair = pair;
        try
        {
            work();
        }
        finally
        {
            frame.Pair = outer;
        }
    }

    /// <summary>What one pair adds to a reduction, or all the rows of a roster of pairs do.</summary>
    public SymbolicValue TermOf(Op op, TypedExpression term, PairScope pair, Activation frame)
    {
        SymbolicValue value = default;
        In(pair, frame, () => value = evaluator.Evaluate(term, frame));
        Expr ofNone = Totals.Combine(pool, op, [], term.Type.Element);
        return value.Map(scalar =>
        {
            Expr counted = pool.If(pair.IsNear, pair.Own(scalar), ofNone);
            if (pair.Rows is null)
            {
                return counted;
            }

            Expr total = pair.Rows.TotalByOwner(op, counted);
            return op is Op.Min or Op.Max ? pool.Apply(op, total, ofNone) : total;
        });
    }

    private static FlatAction OfPair(FlatAction action, PairScope pair)
    {
        if (pair.Rows is { } pairs)
        {
            if (action.Origin.Roster != (pairs.Owners?.Number ?? 0))
            {
                pairs.Roster.AskToUnroll("a loop over pairs holds a loop over members");
            }

            action = action is RemoveAction { Position: null } ofOwner
                ? ofOwner with
                {
                    Position = pairs.OwnerLink,
                }
                : action;
        }

        action = action.Map(pair.Own);
        action = action is ReinitAction reinit
            ? new PairReinit(reinit.Guard, reinit.State, reinit.Value, reinit.Origin, pair.Loop)
            : action;
        return action with { Guard = pair.IsNear & action.Guard, Origin = pair.OriginOf(action.Origin) };
    }
}

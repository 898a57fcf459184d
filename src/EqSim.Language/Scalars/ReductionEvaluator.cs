using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Evaluates array constructors and reductions with iterators (sections 10.3.4 and 10.4.1).</summary>
internal sealed class ReductionEvaluator(
    ExprPool pool,
    IEvaluator evaluator,
    ReferenceEvaluator references,
    SizeEvaluator arraySizes,
    RosterLoops rosterLoops,
    PairLoops pairLoops,
    SetLoops loops,
    WholeArrays wholeArrays,
    CancellationToken cancellation
)
{
    public SymbolicValue Evaluate(ReductionExpression node, Activation frame)
    {
        Op op = node.Reduction switch
        {
            Reduction.Sum => Op.Add,
            Reduction.Product => Op.Multiply,
            Reduction.Min => Op.Min,
            _ => Op.Max,
        };
        if (node.Range is NearRange near)
        {
            return pairLoops.Total(op, node, near, frame) is { IsNone: false } total ? total : OfNone(op, node, frame);
        }

        if (node.Reduction != Reduction.Array && rosterLoops.Total(op, node, frame) is { IsNone: false } ofRows)
        {
            return ofRows;
        }

        SymbolicValue values = evaluator.Evaluate(node.Range, frame);
        if (
            loops.TryTabulate(node, values, frame, () => evaluator.Evaluate(node.Body, frame)) is
            { IsNone: false } terms
        )
        {
            return node.Reduction == Reduction.Array ? terms : wholeArrays.TotalOfRows(op, terms, node.Span);
        }

        SymbolicValue[] range = values.Elements;
        SymbolicValue outer = frame[node.Iterator];
        var items = new SymbolicValue[range.Length];
        for (int i = 0; i < items.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            frame.Bind(node.Iterator, range[i]);
            items[i] = evaluator.Evaluate(node.Body, frame);
        }

        frame.Bind(node.Iterator, outer);
        SymbolicValue stacked = ValueShapes.Stack([items.Length], items, node.Body.Type.Rank, node.Span);
        if (node.Reduction == Reduction.Array)
        {
            return stacked;
        }

        if (stacked.Layout is not null)
        {
            return wholeArrays.TotalOfRows(op, stacked, node.Span);
        }

        return items.Length == 0
            ? OfNone(op, node, frame)
            : Combined(op, items, stacked.Sizes.AsSpan(1).ToArray(), node);
    }

    private SymbolicValue OfNone(Op op, ReductionExpression node, Activation frame)
    {
        int[] sizes = [];
        if (node.Body.Type.Rank > 0)
        {
            // An empty sum still has the sizes of its terms.
            SymbolicValue outer = frame[node.Iterator];
            bool could = frame.MayNameAbsent;
            frame.MayNameAbsent = true;
            frame.Bind(
                node.Iterator,
                node.Range.Type.Element is RecordClassType record
                    ? references.ShapeOf(record, frame, node.Span)
                    : pool.One
            );
            sizes = arraySizes.Of(node.Body, frame);
            frame.Bind(node.Iterator, outer);
            frame.MayNameAbsent = could;
        }

        return Combined(op, [], sizes, node);
    }

    private SymbolicValue Combined(Op op, SymbolicValue[] items, int[] sizes, ReductionExpression node) =>
        SymbolicValue.Of(
            sizes,
            [
                .. Enumerable
                    .Range(0, ValueShapes.Count(sizes))
                    .Select(offset =>
                        (SymbolicValue)
                            Totals.Combine(
                                pool,
                                op,
                                [.. items.Select(item => item.Elements[offset].Scalar)],
                                node.Type.Element
                            )
                    ),
            ]
        );
}

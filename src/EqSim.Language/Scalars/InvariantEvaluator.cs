using EqSim.Functions.Tree;
using EqSim.Language.Typing;

namespace EqSim.Language.Scalars;

/// <summary>
/// Evaluates only once in a frame what no iterator affects. A vectorised call subscripts its arguments once for each
/// element.
/// </summary>
internal sealed class InvariantEvaluator(IEvaluator evaluator)
{
    private readonly Dictionary<TypedExpression, bool> isInvariant = new(Identity<TypedExpression>.Comparer);

    public SymbolicValue Evaluate(TypedExpression node, Activation frame)
    {
        if (node is LocalExpression || frame.HasAssignments || frame.Declarations is not null)
        {
            return evaluator.Evaluate(node, frame);
        }

        if (!isInvariant.TryGetValue(node, out bool invariant))
        {
            List<TypedExpression> parts = [.. TreeWalker.Descendants(node)];
            HashSet<Local> own = [.. parts.OfType<ReductionExpression>().Select(reduction => reduction.Iterator)];
            invariant = parts.OfType<LocalExpression>().All(local => own.Contains(local.Local));
            isInvariant[node] = invariant;
        }

        if (!invariant)
        {
            return evaluator.Evaluate(node, frame);
        }

        if (!frame.Invariants.TryGetValue(node, out SymbolicValue value))
        {
            value = evaluator.Evaluate(node, frame);
            frame.Invariants[node] = value;
        }

        return value;
    }
}

using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Finds the sizes of an array, without its values where it can.</summary>
internal sealed class SizeEvaluator(
    ExprPool pool,
    InstanceTree tree,
    ReferenceEvaluator references,
    RowArrays rowArrays,
    InvariantEvaluator invariants
)
{
    public int[] Of(TypedExpression array, Activation frame) =>
        (
            array is ComponentReference reference
                ? references.Read(reference, frame, ReadMode.Shape)
                : invariants.Evaluate(array, frame)
        ).Sizes;

    /// <param name="dimension">Counts from 1.</param>
    public Expr Of(TypedExpression array, int dimension, Activation frame)
    {
        var reference = array as ComponentReference;
        Expr? rows = reference is null && dimension == 1 ? rowArrays.RosterOf(array, frame)?.Size : null;
        return (reference is null ? rows : OfMembersOrPorts(reference, dimension, frame))
            ?? pool.Constant(
                reference is not null && references.WholeSlot(reference, frame) is { } slot
                    ? tree.SizeOf(slot, dimension - 1)
                    : Of(array, frame)[dimension - 1]
            );
    }

    /// <summary>
    /// The size in a dimension that is a population's, an inbox's or an array of ports'; null for any other.
    /// </summary>
    public Expr? OfMembersOrPorts(ComponentReference array, int dimension, Activation frame)
    {
        int open = array.Steps.TakeWhile(step => step.Rank == 0).Count();
        if (open == array.Steps.Count)
        {
            return null;
        }

        ComponentReference whole = ComponentReference.To([.. array.Steps.Take(open + 1)], array.Span);
        return array.Steps[open] switch
        {
            { Component.IsPopulation: true, Subscripts: [] or [null] } when dimension == 1 => references
                .Read(whole, frame, ReadMode.Count)
                .Scalar,
            { Component.IsPort: true } port when dimension <= port.Rank => pool.Constant(
                Of(whole, frame)[dimension - 1]
            ),
            _ => null,
        };
    }
}

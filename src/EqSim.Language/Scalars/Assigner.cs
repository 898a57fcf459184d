using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Sets;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// Executes assignments symbolically: gives new values in a frame to locals, variables, and their fields and elements.
/// </summary>
internal sealed class Assigner(
    ExprPool pool,
    IEvaluator evaluator,
    ICallEvaluator calls,
    ReferenceEvaluator references,
    SubscriptEvaluator subscripts,
    FunctionFrames frames,
    AxisSubscripts axisSubscripts
)
{
    public void AssignResults(CallStatement call, Activation frame)
    {
        SymbolicValue[] results = calls.Evaluate(call.Call, frame);
        for (int i = 0; i < Math.Min(call.Targets.Count, results.Length); i++)
        {
            if (call.Targets[i] is { } target)
            {
                Assign(target, results[i], frame, call.Span);
            }
        }
    }

    public void Assign(TypedExpression target, SymbolicValue value, Activation frame, SourceSpan span)
    {
        const string Subject = "The target and the value";
        switch (target)
        {
            case LocalExpression local:
                frames.CheckSizes(frame.Declarations![local.Local], value, frame, span);
                frame[local.Local] = value;
                break;
            case ComponentReference reference:
                ValueShapes.Zip(
                    references.Read(reference, frame, ReadMode.Variable),
                    value,
                    (chain, scalar) =>
                    {
                        SubscriptEvaluator.ForEachChoice(chain, pool.One, (variable, isChosen) =>
                            frame[variable] = pool.If(isChosen, scalar, frame[variable].Scalar ?? variable)
                        );
                        return chain;
                    },
                    Subject,
                    span
                );
                break;
            case FieldExpression field:
                SymbolicValue records = evaluator.Evaluate(field.Operand, frame);
                int rank = field.Operand.Type.Rank;
                int[] fieldSizes = evaluator.Evaluate(field, frame).Sizes;
                if (!ValueShapes.Agree(fieldSizes.AsSpan(0, rank), value.Sizes.AsSpan(0, rank)))
                {
                    throw ValueShapes.Mismatch(Subject, records.Sizes, value.Sizes, span);
                }

                SymbolicValue WithField(SymbolicValue record, int i) =>
                    SymbolicValue.Record([
                        .. record.Fields!.Select(
                            (old, position) => position == field.Field ? ValueShapes.Slice(value, rank, i) : old
                        ),
                    ]);
                Assign(
                    field.Operand,
                    SymbolicValue.Of(records.Sizes, [.. records.Elements.Select(WithField)]),
                    frame,
                    span
                );
                break;
            default:
                AssignElements((IndexExpression)target, value, frame, span);
                break;
        }
    }

    private void AssignElements(IndexExpression target, SymbolicValue value, Activation frame, SourceSpan span)
    {
        SymbolicValue array = evaluator.Evaluate(target.Operand, frame);
        SymbolicValue[] positions = subscripts.PositionsOf(array.Sizes, target.Subscripts, frame);
        axisSubscripts.CheckTarget(positions);
        SymbolicValue offsets = subscripts.Select(array.Sizes, positions, offset => pool.Constant(offset), 0, span);
        if (!ValueShapes.Agree(offsets.Sizes, value.Sizes))
        {
            throw ValueShapes.Mismatch("The target and the value", offsets.Sizes, value.Sizes, span);
        }

        SymbolicValue[] elements = [.. array.Elements];
        foreach (var (chain, element) in offsets.Elements.Zip(value.Elements, (chain, element) => (chain, element)))
        {
            SubscriptEvaluator.ForEachChoice(chain.Scalar, pool.One, (offset, isChosen) =>
                elements[offset.Index] = isChosen.Is(1)
                    ? element
                    : ValueShapes.Choose(isChosen, element, elements[offset.Index], span)
            );
        }

        Assign(target.Operand, SymbolicValue.Of(array.Sizes, elements), frame, span);
    }
}

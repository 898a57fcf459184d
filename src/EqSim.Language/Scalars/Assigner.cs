using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Executes assignments symbolically: gives new values in a frame to locals, variables, and their fields and elements.</summary>
internal sealed class Assigner(
    ExprPool pool,
    IEvaluator evaluator,
    ICallEvaluator calls,
    ReferenceEvaluator references,
    SubscriptEvaluator subscripts,
    FunctionFrames frames)
{
    public void AssignResults(CallStatement call, Activation frame)
    {
        Value[] results = calls.Evaluate(call.Call, frame);
        for (int i = 0; i < Math.Min(call.Targets.Count, results.Length); i++)
        {
            if (call.Targets[i] is { } target)
            {
                Assign(target, results[i], frame, call.Span);
            }
        }
    }

    public void Assign(TypedExpression target, Value value, Activation frame, SourceSpan span)
    {
        const string Subject = "The target and the value";
        switch (target)
        {
            case LocalExpression local:
                frames.CheckSizes(frame.Declarations![local.Local], value, frame, span);
                frame[local.Local] = value;
                break;
            case ComponentReference reference:
                Shapes.Zip(references.Read(reference, frame, ReadMode.Variable), value, (chain, scalar) =>
                {
                    SubscriptEvaluator.ForEachChoice(chain, pool.One, (variable, isChosen) =>
                        frame[variable] = pool.If(isChosen, scalar, frame[variable].Scalar ?? variable));
                    return chain;
                }, Subject, span);
                break;
            case FieldExpression field:
                Value records = evaluator.Evaluate(field.Operand, frame);
                int rank = field.Operand.Type.Rank;
                Assign(field.Operand, Shapes.Agree(evaluator.Evaluate(field, frame).Sizes.AsSpan(0, rank), value.Sizes.AsSpan(0, rank))
                    ? Value.Of(records.Sizes, [.. records.Elements.Select((record, i) =>
                        Value.Record([.. record.Fields!.Select((old, position) => position == field.Field ? Shapes.Slice(value, rank, i) : old)]))])
                    : throw Shapes.Mismatch(Subject, records.Sizes, value.Sizes, span), frame, span);
                break;
            default:
                AssignElements((IndexExpression)target, value, frame, span);
                break;
        }
    }

    private void AssignElements(IndexExpression target, Value value, Activation frame, SourceSpan span)
    {
        Value array = evaluator.Evaluate(target.Operand, frame);
        Value offsets = subscripts.Select(array.Sizes, subscripts.PositionsOf(array.Sizes, target.Subscripts, frame), offset => pool.Constant(offset), 0, span);
        if (!Shapes.Agree(offsets.Sizes, value.Sizes))
        {
            throw Shapes.Mismatch("The target and the value", offsets.Sizes, value.Sizes, span);
        }

        Value[] elements = [.. array.Elements];
        foreach (var (chain, element) in offsets.Elements.Zip(value.Elements, (chain, element) => (chain, element)))
        {
            SubscriptEvaluator.ForEachChoice(chain.Scalar, pool.One, (offset, isChosen) =>
                elements[offset.Index] = isChosen.Is(1) ? element : Shapes.Choose(isChosen, element, elements[offset.Index], span));
        }

        Assign(target.Operand, Value.Of(array.Sizes, elements), frame, span);
    }
}

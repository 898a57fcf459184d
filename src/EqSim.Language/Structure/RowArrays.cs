using EqSim.Functions.Tree;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;

namespace EqSim.Language.Structure;

/// <summary>
/// The arrays that have an element for each row of a roster, as <c>cars.m .* cars.v</c> has. They have no value as a
/// whole, but whatever consumes one can take it element by element.
/// </summary>
internal sealed class RowArrays(Rosters rosters, IEvaluator evaluator, ReferenceEvaluator references)
{
    /// <summary>One element, of an array that <see cref="RosterOf"/> has accepted.</summary>
    public static TypedExpression ElementOf(TypedExpression array, TypedExpression position)
    {
        DataType type = array.Type.WithRank(array.Type.Rank - 1);
        TypedExpression Part(TypedExpression part) => part.Type.Rank == 0 ? part : ElementOf(part, position);
        return array switch
        {
            ComponentReference reference => WithSubscript(reference, position),
            RangeExpression => position,
            OperationExpression operation => operation with
            {
                Operands = [.. operation.Operands.Select(Part)],
                Type = type,
            },
            ModelOperation operation => operation with { Arguments = [Part(operation.Arguments[0])], Type = type },
            ConditionalExpression choice => choice with
            {
                Then = Part(choice.Then),
                Else = Part(choice.Else),
                Type = type,
            },
            BuiltinExpression { Builtin: Builtin.Fill, Arguments: [var value, _] } => value,
            BuiltinExpression builtin => builtin with { Arguments = [Part(builtin.Arguments[0])], Type = type },
            IndexExpression index => RestOf(index, position),
            _ => OnlyElement((ReductionExpression)array, position, type),
        };
    }

    /// <summary>What is left of a subscripted array once its first subscript is a position.</summary>
    public static TypedExpression RestOf(IndexExpression index, TypedExpression position)
    {
        TypedExpression element = ElementOf(index.Operand, position);
        DataType type = index.Subscripts[0] is null ? index.Type.WithRank(index.Type.Rank - 1) : index.Type;
        return index.Subscripts.Count == 1
            ? element
            : new IndexExpression(element, [.. index.Subscripts.Skip(1)], type, index.Span);
    }

    /// <summary>The roster along whose rows its first dimension runs; null if there is none.</summary>
    public RosterDraft? RosterOf(TypedExpression array, Activation frame) =>
        rosters.All.Count == 0 || array.Type.Rank == 0
            ? null
            : array switch
            {
                ComponentReference reference => Named(reference, frame),
                RangeExpression { Start: NumberLiteral { Value: 1 }, Step: null } range => Measured(range.Stop, frame),
                ReductionExpression { Reduction: Reduction.Array } items => RosterOf(items.Range, frame),
                OperationExpression operation => Common(operation.Operands.Where(part => part.Type.Rank > 0), frame),
                ConditionalExpression choice => Common([choice.Then, choice.Else], frame),
                ModelOperation
                {
                    Operator: ModelOperator.Der or ModelOperator.Pre or ModelOperator.NoEvent
                } operation => RosterOf(operation.Arguments[0], frame),
                BuiltinExpression { Builtin: Builtin.NoEvent } builtin => RosterOf(builtin.Arguments[0], frame),
                BuiltinExpression { Builtin: Builtin.Fill, Arguments: [_, var size] } => Measured(size, frame),
                IndexExpression { Subscripts: [null, ..] } index => RosterOf(index.Operand, frame),
                _ => null,
            };

    /// <summary>The one that all these arrays have; null if there is none.</summary>
    public RosterDraft? Common(IEnumerable<TypedExpression> arrays, Activation frame) =>
        rosters.All.Count > 0 && arrays.Select(array => RosterOf(array, frame)).Distinct().ToList() is [var only]
            ? only
            : null;

    private static ComponentReference WithSubscript(ComponentReference reference, TypedExpression position)
    {
        ReferenceStep[] steps = [.. reference.Steps];
        int open = Array.FindIndex(steps, step => step.Rank > 0);
        steps[open] = steps[open] with { Subscripts = [position] };
        return ComponentReference.To(steps, reference.Span);
    }

    // The body is evaluated with its iterator at the position, as the one element of a constructor.
    private static IndexExpression OnlyElement(ReductionExpression items, TypedExpression position, DataType type)
    {
        TypedExpression value = ElementOf(items.Range, position);
        var range = new ArrayExpression([value], value.Type.WithRank(1), items.Span);
        TypedExpression?[] subscripts = [Build.Integer(1, items.Span), .. new TypedExpression?[type.Rank]];
        return new IndexExpression(items with { Range = range }, subscripts, type, items.Span);
    }

    private RosterDraft? Measured(TypedExpression size, Activation frame) =>
        rosters.Measured(evaluator.Evaluate(size, frame).Scalar);

    private RosterDraft? Named(ComponentReference array, Activation frame)
    {
        int open = array.Steps.TakeWhile(step => step.Rank == 0).Count();
        if (array.Steps[open] is not { Component.IsPopulation: true, Subscripts: [] or [null] })
        {
            return null;
        }

        ComponentReference whole = ComponentReference.To([.. array.Steps.Take(open + 1)], array.Span);
        return rosters.Measured(references.Read(whole, frame, ReadMode.Count).Scalar);
    }
}

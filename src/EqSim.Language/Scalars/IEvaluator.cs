using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Evaluates any expression. The parts of the <see cref="Scalariser"/> use it for their operands.</summary>
internal interface IEvaluator
{
    SymbolicValue Evaluate(TypedExpression node, Activation frame);
}

/// <summary>
/// Makes a call. The statements of a function that the <see cref="CallEvaluator"/> inlines use it for the calls within.
/// </summary>
internal interface ICallEvaluator
{
    /// <summary>The values of all outputs.</summary>
    SymbolicValue[] Evaluate(CallExpression call, Activation frame);

    /// <summary>A call that is made for its effects; null if it has already been made.</summary>
    Expr? ForEffect(CallExpression call, Activation frame);
}

internal static class EvaluatorExtensions
{
    public static SymbolicValue[] All(
        this IEvaluator evaluator,
        IReadOnlyList<TypedExpression?> nodes,
        Activation frame
    )
    {
        var values = new SymbolicValue[nodes.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = nodes[i] is { } node ? evaluator.Evaluate(node, frame) : default;
        }

        return values;
    }

    public static SymbolicValue Evaluate(
        this IEvaluator evaluator,
        TypedExpression node,
        Activation frame,
        bool hasEvents
    )
    {
        bool hadEvents = frame.HasEvents;
        frame.HasEvents = hasEvents;
        try
        {
            return evaluator.Evaluate(node, frame);
        }
        finally
        {
            frame.HasEvents = hadEvents;
        }
    }
}

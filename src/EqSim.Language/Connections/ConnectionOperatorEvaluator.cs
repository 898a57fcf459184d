using EqSim.Equations;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Connections;

/// <summary>
/// Evaluates the operators that ask about connections, which they can do only once those are complete.
/// </summary>
internal sealed class ConnectionOperatorEvaluator(
    ExprPool pool,
    ReferenceEvaluator references,
    ConnectionPhase connections,
    ConnectionGraph graph,
    Streams streams,
    Cardinalities cardinalities,
    SetLoops loops
)
{
    public SymbolicValue Evaluate(ModelOperation node, Activation frame)
    {
        var operand = (ComponentReference)node.Arguments[0];
        if (node.Operator is ModelOperator.InStream or ModelOperator.ActualStream)
        {
            SymbolicValue variables = references.Read(operand, frame, ReadMode.Variable);
            return frame.IsForSizes
                ? variables
                : loops.Map(variables, frame, chain =>
                    SubscriptEvaluator.MapVariables(chain, variable => Stream(node, variable.Index, frame))
                );
        }

        RequireConnections(node);
        SymbolicValue places = references.Read(operand, frame, ReadMode.Place);
        return node.Operator switch
        {
            ModelOperator.Cardinality => cardinalities.Of(places),
            ModelOperator.IsRoot => pool.Constant(graph.IsRoot(places, node.Span)),
            _ => pool.Constant(graph.IsRooted(places, node.Span)),
        };
    }

    private Expr Stream(ModelOperation node, int variable, Activation frame)
    {
        RequireConnections(node);
        return node.Operator == ModelOperator.InStream
            ? streams.InStream(variable)
            : streams.ActualStream(variable, frame.HasEvents);
    }

    private void RequireConnections(ModelOperation node)
    {
        if (!connections.IsComplete)
        {
            throw new EqSimException(
                SemanticCodes.Misplaced,
                "This depends on the connections, so sizes, conditional components and connections cannot depend on it.",
                node.Span,
                "Use a parameter instead."
            );
        }
    }
}

using EqSim.Equations;
using EqSim.Language.Connections;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Messages;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>Evaluates der, pre and the other operators of models.</summary>
internal sealed class ModelOperatorEvaluator(
    ExprPool pool,
    InstanceTree tree,
    IEvaluator evaluator,
    ReferenceEvaluator references,
    ClockEvaluator clocks,
    InstanceIdentity identity,
    Ports ports,
    ConnectionOperatorEvaluator connectionOperators,
    EventNotes eventNotes,
    SetLoops loops,
    OtherMembers others
)
{
    public SymbolicValue Evaluate(ModelOperation node, Activation frame)
    {
        return node.Operator switch
        {
            ModelOperator.Time => pool.Time,
            ModelOperator.Clocked => clocks.Evaluate((ClockExpression)node, frame),
            ModelOperator.Received => references
                .Read((ComponentReference)node.Arguments[0], frame, ReadMode.Port)
                .Map(Delivers),
            ModelOperator.Initial => pool.Initial,
            ModelOperator.Terminal => pool.Terminal,
            ModelOperator.InstanceName => identity.NameOf(frame.Scope, node.Span),
            ModelOperator.RandomKey => identity.KeyOf(frame.Scope, node.Span),
            ModelOperator.NoEvent => evaluator.Evaluate(node.Arguments[0], frame, hasEvents: false),
            ModelOperator.Der when node.Arguments[0] is not ComponentReference => evaluator
                .Evaluate(node.Arguments[0], frame)
                .MapStored(Derivative),
            ModelOperator.Der => OfVariables(variables => variables.MapStored(Derivative)),
            ModelOperator.Pre => OfVariables(variables =>
                loops.Map(variables, frame, chain =>
                    SubscriptEvaluator.MapVariables(chain, variable => Previous(variable, node, frame))
                )
            ),
            ModelOperator.Sample => pool.Apply(Op.Sample, Argument(0), Argument(1)),
            ModelOperator.Delay => others.Delay(Argument(0), Argument(1), Argument(2)),
            ModelOperator.Homotopy => pool.Apply(Op.Homotopy, Argument(0), Argument(1)),
            _ => connectionOperators.Evaluate(node, frame),
        };

        Expr Argument(int position) => evaluator.Evaluate(node.Arguments[position], frame).Scalar;

        SymbolicValue OfVariables(Func<SymbolicValue, SymbolicValue> apply)
        {
            var reference = (ComponentReference)node.Arguments[0];
            return others.Apply(
                apply,
                () => references.Read(reference, frame, ReadMode.Variable),
                frame,
                reference.Span
            );
        }
    }

    private Expr Delivers(Expr port) =>
        port.Op == Op.If ? pool.If(port[0], Delivers(port[1]), Delivers(port[2]))
        : port.IsConstant ? ports.Delivers(ports[port.Index].Size!)
        : port;

    private bool IsParameter(Expr value) =>
        value.Op == Op.Variable
        && (
            tree.Variables.IsIterator(value.Index)
            || tree.OwnerOf(value.Index).Component.Variability <= Variability.Parameter
        );

    private Expr Previous(Expr variable, ModelOperation node, Activation frame)
    {
        if (IsParameter(variable))
        {
            return variable;
        }

        if (frame.HasEvents)
        {
            eventNotes.ReadBefore.Add(
                new ReadOfPre(variable, frame.Reached(pool), frame.OriginOf(node.Span), frame.Sweep)
            );
        }

        return pool.Apply(Op.Pre, variable);
    }

    private Expr Derivative(Expr value) => IsParameter(value) ? pool.Zero : pool.Apply(Op.Der, value);
}

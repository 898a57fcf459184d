using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Messages;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>Makes actions of the statements that give no equation, for equation and algorithm sections alike.</summary>
internal sealed class ActionEmitter(
    IEvaluator evaluator,
    ICallEvaluator calls,
    ReferenceEvaluator references,
    PopulationChanges populationChanges,
    Sends sends,
    ClockEvaluator clocks,
    SetDomains domains
)
{
    /// <summary>
    /// The actions for an assertion, a reinit, a terminate, a create, a remove, a send or a call without results.
    /// </summary>
    public IEnumerable<FlatAction> ActionsFor(TypedStatement statement, Expr guard, Activation frame, bool isInWhen)
    {
        Origin origin = frame.OriginOf(statement.Span);
        if (statement is PopulationStatement or SendStatement or TransitionStatement)
        {
            // Their order counts, and a set does not keep that of a loop's rounds.
            frame.RequireDomain(frame.Scope.Domain, "it sends, creates, removes or switches states");
        }

        List<FlatAction> actions = [];
        switch (statement)
        {
            case AssertStatement assertion:
                Expr condition = evaluator.Evaluate(assertion.Condition, frame).Scalar;
                if (!condition.Is(1))
                {
                    Expr message = evaluator.Evaluate(assertion.Message, frame, hasEvents: false).Scalar;
                    Expr isWarning = evaluator.Evaluate(assertion.IsWarning, frame).Scalar;
                    actions.Add(new AssertAction(guard, condition, message, isWarning, origin));
                }

                break;
            case TerminateStatement terminate:
                actions.Add(
                    new TerminateAction(
                        guard,
                        evaluator.Evaluate(terminate.Message, frame, hasEvents: false).Scalar,
                        origin
                    )
                );
                break;
            case ReinitStatement reinit:
                domains.ForEachPair(
                    references.Read((ComponentReference)reinit.State, frame, ReadMode.Variable),
                    evaluator.Evaluate(reinit.Value, frame),
                    origin.Domain,
                    (states, values, domain) =>
                        AddReinits(states, values, guard, origin with { Domain = domain }, actions)
                );
                break;
            case PopulationStatement change:
                actions.AddRange(populationChanges.ActionsFor(change, guard, frame, origin));
                break;
            case TransitionStatement transition:
                clocks.Declare(transition, guard, frame);
                break;
            case SendStatement send:
                actions.AddRange(sends.ActionsFor(send, guard, frame, origin));
                break;
            case CallStatement call when calls.ForEffect(call.Call, frame) is { } node:
                actions.Add(new CallAction(guard, node, origin));
                break;
        }

        return actions.Select(action => action with { IsInWhen = isInWhen, Sweep = frame.Sweep });
    }

    private static void AddReinits(
        SymbolicValue states,
        SymbolicValue values,
        Expr guard,
        Origin origin,
        List<FlatAction> actions
    ) =>
        ValueShapes.Zip(
            states,
            values,
            (chain, value) =>
            {
                // In place of a state that does not exist stands a call that fails.
                SubscriptEvaluator.ForEachChoice(chain, guard, (state, isChosen) =>
                    actions.Add(
                        state.Op == Op.Output && DomainFunction.Of(state[0]) is null
                            ? new CallAction(isChosen, state[0], origin)
                            : new ReinitAction(isChosen, state, value, origin)
                    )
                );
                return chain;
            },
            "The state and its new value",
            origin.Span
        );
}

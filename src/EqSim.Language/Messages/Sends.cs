using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Messages;

/// <summary>Turns <c>send</c> into actions.</summary>
internal sealed class Sends(
    ExprPool pool,
    ExpressionTyper expressionTyper,
    IEvaluator evaluator,
    ReferenceEvaluator references,
    OtherMembers others,
    SetPolicy policy,
    Ports ports,
    PortNetwork portNetwork
)
{
    private readonly Dictionary<ComponentNode, TypedExpression?> priorities = [];

    /// <summary>One for each port that the statement may name.</summary>
    public List<FlatAction> ActionsFor(SendStatement send, Expr guard, Activation frame, Origin origin)
    {
        SymbolicValue message = evaluator.Evaluate(send.Message, frame);
        List<Expr> values = message.Scalars();
        bool[] isText = [.. AreTexts(message, send.Message.Type.Element)];
        Expr delay = send.Delay is null ? pool.Zero : evaluator.Evaluate(send.Delay, frame).Scalar;
        DeclarationStep[] sender = WayTo(frame.Scope, frame.Scope.Domain);
        List<FlatAction> actions = [];
        var (numbers, member) = OtherMembers.Locate(frame, () => references.Read(send.Port, frame, ReadMode.Port));
        MemberAt? chosen = member?.IsAtHandIn(frame) == false ? member : null;
        if (chosen is not null)
        {
            policy.ForbidSets("messages pass between single members");
        }

        Expr InMember(Expr value) => chosen is null ? value : others.Picked(value, chosen);
        foreach (Expr chain in numbers.Scalars())
        {
            // In place of a port that does not exist stands a call that fails.
            SubscriptEvaluator.ForEachChoice(chain, guard, (number, isChosen) =>
                actions.Add(
                    number.IsConstant
                        ? Through(ports[number.Index], isChosen)
                        : new CallAction(isChosen, number[0], origin)
                )
            );
        }

        return actions;

        SendAction Through(Port port, Expr isChosen) =>
            portNetwork.ScalarCount(port.Place) == values.Count
                ? new SendAction(
                    isChosen,
                    new Route(port.Place.Name, port.Number, ports.ReceiversOf(port), sender, isText)
                    {
                        ToPort = IndexMap.Identity(port.Place.Slot.Domain.Box.Rank),
                        ToSender = IndexMap.Identity(frame.Scope.Domain.Box.Rank),
                    },
                    values,
                    delay,
                    InMember(PriorityOf(port.Place.Slot)),
                    origin
                )
                {
                    Member = chosen is null ? null : others.IndexOf(chosen),
                }
                : throw new EqSimException(
                    SemanticCodes.SizeMismatch,
                    $"The arrays of this message have other sizes than '{port.Place.Name}' carries.",
                    send.Span,
                    "Check the sizes of the record's fields."
                );
    }

    private static IEnumerable<bool> AreTexts(SymbolicValue value, ElementType type) =>
        value.IsNone
            ? []
            : value.Elements.SelectMany(element =>
                type is RecordType record
                    ? record.Fields.SelectMany((field, i) => AreTexts(element.Fields![i], field.Type.Element))
                    : [type == PrimitiveType.String]
            );

    private static DeclarationStep[] WayTo(Instance instance, Domain sender) =>
        instance.Owner is { } slot ? [.. WayTo(slot.Parent, sender), StepTo(slot, instance.Offset, sender)] : [];

    private static DeclarationStep StepTo(Slot slot, int offset, Domain sender)
    {
        if (slot.Layout is not { } layout)
        {
            return new DeclarationStep(slot.Component.Index, offset, slot.Component.IsPopulation ? slot.Name : null);
        }

        Expr[] subscripts = layout.SubscriptsAt(offset);
        int[] strides = new int[sender.Box.Rank];
        int first = 0;
        for (int i = subscripts.Length - 1, stride = 1, axis = slot.Domain.Box.Rank; i >= 0; stride *= slot.Sizes[i--])
        {
            if (layout.IsAxis(i))
            {
                strides[--axis] = stride;
            }
            else
            {
                first += stride * (subscripts[i].Index - 1);
            }
        }

        return new DeclarationStep(slot.Component.Index, first, null) { Strides = strides };
    }

    private Expr PriorityOf(Slot port)
    {
        ComponentNode component = port.Component;
        if (!priorities.TryGetValue(component, out TypedExpression? priority))
        {
            priority = component.Original.Annotation?.Find("priority")?.Value is { } written
                ? VariabilityRules.RequireParameter(
                    expressionTyper.Type(written, new TypingScope(component.Holder!), DataType.Integer, "A priority"),
                    "A priority"
                )
                : null;
            priorities[component] = priority;
        }

        return priority is null ? pool.Zero : evaluator.Evaluate(priority, new Activation(port.Parent)).Scalar;
    }
}

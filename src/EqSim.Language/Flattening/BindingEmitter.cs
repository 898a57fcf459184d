using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>Makes equations of the values that the declarations of variables hold.</summary>
internal sealed class BindingEmitter(
    ExprPool pool,
    Bindings bindings,
    ReferenceEvaluator references,
    SetDomains domains,
    FlatOutput output,
    EventNotes eventNotes
)
{
    public void Emit(Slot slot)
    {
        ComponentNode component = slot.Component;
        if (
            component.Variability <= Variability.Parameter
            || VariableEmitter.IsManual(component)
            || bindings.ValueOf(slot) is not { IsNone: false } value
        )
        {
            return;
        }

        Origin origin = slot.Parent.OriginOf(Bindings.SpanOf(slot));
        SymbolicValue variables = slot.Layout is null
            ? SymbolicValue.Of(
                slot.Sizes,
                [
                    .. Enumerable
                        .Range(slot.FirstVariable, slot.Count)
                        .Select(variable => (SymbolicValue)pool.Variable(variable)),
                ]
            )
            : references.Whole(slot, new Activation(slot.Parent), ReadMode.Variable, origin.Span);
        bool mustBeDiscrete =
            component.Type.Element != PrimitiveType.Real && component.Modifier.ValueLayer is { TakesFromParent: false };
        domains.ForEachPair(variables, value, origin.Domain, (left, right, domain) =>
            Equate(left.Elements, right.Elements, origin with { Domain = domain }, mustBeDiscrete)
        );
    }

    private void Equate(SymbolicValue[] variables, SymbolicValue[] values, Origin origin, bool mustBeDiscrete)
    {
        for (int i = 0; i < variables.Length; i++)
        {
            output.Equations.Add(new FlatEquation(variables[i].Scalar, values[i].Scalar, origin));
            if (mustBeDiscrete)
            {
                eventNotes.MustBeDiscrete.Add((values[i].Scalar, origin));
            }
        }
    }
}

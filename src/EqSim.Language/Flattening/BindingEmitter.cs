using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>Makes equations of the values that the declarations of variables hold.</summary>
internal sealed class BindingEmitter(ExprPool pool, Bindings bindings, FlatOutput output, EventNotes eventNotes)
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
        SymbolicValue[] elements = value.Elements;
        for (int offset = 0; offset < slot.Count; offset++)
        {
            output.Equations.Add(
                new FlatEquation(pool.Variable(slot.FirstVariable + offset), elements[offset].Scalar, origin)
            );
            if (
                component.Type.Element != PrimitiveType.Real
                && component.Modifier.ValueLayer is { TakesFromParent: false }
            )
            {
                eventNotes.MustBeDiscrete.Add((elements[offset].Scalar, origin));
            }
        }
    }
}

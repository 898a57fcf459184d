using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>Finds the levels at which start values were set, directly or through parameters (section 8.6.2).</summary>
internal sealed class StartRanks(InstanceTree tree, Bindings bindings, Overrides overrides, Populations populations)
{
    private readonly Dictionary<ComponentNode, int> writtenDepths = [];
    private readonly Dictionary<Expr, int> parameterDepths = [];

    public StartRank Of(Slot slot, int offset, Expr start)
    {
        bool isFromOutside =
            overrides.Attribute(slot, offset, "start") is not null || !populations.Given(slot, "start").Value.IsNone;
        int written = isFromOutside ? StartRank.Outside : WrittenDepth(slot);
        return new StartRank(Math.Min(written, ParameterDepth(start)), written);
    }

    private int WrittenDepth(Slot slot)
    {
        ComponentNode component = slot.Component;
        if (!writtenDepths.TryGetValue(component, out int depth))
        {
            bool isOfType = component.Modifier.For("start").ValueLayer is null;
            depth = isOfType ? StartRank.OfType : DepthOf(slot.Typed.Attributes.GetValueOrDefault("start"), component);
            writtenDepths[component] = depth;
        }

        return depth;
    }

    // Only a value that is exactly a parameter takes on the confidence of its binding.
    private int ParameterDepth(Expr value)
    {
        if (value.Op != Op.Variable || value.Index >= tree.VariableCount)
        {
            return int.MaxValue;
        }

        // The entry that is made first ends a circle of bindings, which causalisation reports.
        if (parameterDepths.TryAdd(value, int.MaxValue))
        {
            parameterDepths[value] = BindingDepth(value.Index);
        }

        return parameterDepths[value];
    }

    private int BindingDepth(int parameter)
    {
        Slot slot = tree.OwnerOf(parameter);
        int offset = parameter - slot.FirstVariable;
        if (slot.Component.IsSetByRun || overrides.Sets(slot, offset))
        {
            return StartRank.Outside;
        }

        return bindings.ValueOf(slot).IsNone
            ? slot.Component.Depth - 1
            : Math.Min(DepthOf(slot.Typed.Binding, slot.Component), ParameterDepth(bindings.OfParameter(slot, offset)));
    }

    private int DepthOf(Binding? binding, ComponentNode component) =>
        binding?.Scope.Root == tree.Top.Class ? 0 : binding?.Scope.Root.Component?.Depth ?? component.Depth - 1;
}

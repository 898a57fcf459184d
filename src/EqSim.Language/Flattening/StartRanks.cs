using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>Finds the levels at which start values were set, directly or through parameters (section 8.6.2).</summary>
internal sealed class StartRanks(
    InstanceTree tree,
    Bindings bindings,
    Overrides overrides,
    Populations populations,
    Indexer indexer,
    SetDependencies dependencies
)
{
    private readonly Dictionary<ComponentNode, int> writtenDepths = [];
    private readonly Dictionary<Expr, Depths> parameterDepths = [];

    public StartRank Of(Slot slot, int offset, Expr start)
    {
        bool isFromOutside =
            overrides.Attribute(slot, offset, "start") is not null || !populations.Given(slot, "start").Value.IsNone;
        int written = isFromOutside ? StartRank.Outside : WrittenDepth(slot);
        Depths depths = ParameterDepths(start).AtMost(written);
        if (overrides.ElementsSet(slot, offset, "start").Length > 0)
        {
            throw Overrides.Differs(slot);
        }

        return depths.Least == depths.Greatest
            ? new StartRank(depths.Least, written)
            : throw new ElementsDifferException(
                slot.Domain.Iterators,
                $"the start values of '{slot.Component.Name}' are given at different levels"
            );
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
    private Depths ParameterDepths(Expr value)
    {
        Expr[] cases =
            ListedElement.Is(value) ? [.. value[0].Arguments.Skip(1)]
            : value.Op == Op.If && dependencies.IsIndexExpression(value[0]) ? [value[1], value[2]]
            : [];
        if (cases.Length > 0)
        {
            return cases.Select(ParameterDepths).Aggregate((all, one) => all.With(one));
        }

        if (value.Op != Op.Variable || tree.Variables.OwnerOf(value.Index) is null)
        {
            return new Depths(int.MaxValue);
        }

        // The entry that is made first ends a circle of bindings, which causalisation reports.
        if (parameterDepths.TryAdd(value, new Depths(int.MaxValue)))
        {
            parameterDepths[value] = BindingDepths(value.Index);
        }

        return parameterDepths[value];
    }

    private Depths BindingDepths(int parameter)
    {
        Slot slot = tree.OwnerOf(parameter);
        int offset = tree.Variables.ArrayOf(parameter) - slot.FirstVariable;
        if (slot.Component.IsSetByRun || overrides.Sets(slot, offset))
        {
            return new Depths(StartRank.Outside);
        }

        if (overrides.ElementsSet(slot, offset, attribute: null).Length > 0)
        {
            throw Overrides.Differs(slot);
        }

        return bindings.ValueOf(slot).IsNone
            ? new Depths(slot.Component.Depth - 1)
            : ParameterDepths(indexer.OfVariable(parameter, bindings.OfParameter)!)
                .AtMost(DepthOf(slot.Typed.Binding, slot.Component));
    }

    private int DepthOf(Binding? binding, ComponentNode component) =>
        binding?.Scope.Root == tree.Top.Class ? 0 : binding?.Scope.Root.Component?.Depth ?? component.Depth - 1;

    /// <summary>The range of the depths of a value, whose cases may differ between the elements of an array.</summary>
    private readonly record struct Depths(int Least, int Greatest)
    {
        public Depths(int only)
            : this(only, only) { }

        public Depths With(Depths other) => new(Math.Min(Least, other.Least), Math.Max(Greatest, other.Greatest));

        public Depths AtMost(int depth) => new(Math.Min(Least, depth), Math.Min(Greatest, depth));
    }
}

using EqSim.Functions.Tree;
using EqSim.Language.Messages;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;

namespace EqSim.Language.Instances;

/// <summary>
/// Evaluates the sizes and conditions of components, and hands the ports and the dynamic ones to those who keep them.
/// </summary>
internal sealed class ComponentEvaluator(
    ParameterEvaluator parameters,
    Bindings bindings,
    Populations populations,
    Ports ports,
    Configuration configuration,
    Modes modes,
    DeclaredAxes declaredAxes,
    WholeArrays wholeArrays,
    SetPolicy policy
) : IComponentEvaluator
{
    public int SizeOf(Slot slot, int dimension) =>
        slot.Typed.Size(dimension) is { } size ? parameters.Size(size, new Activation(slot.Parent))
        : slot.Component.IsPopulation ? CountOf(slot)
        : SizeFromValue(slot, dimension);

    public bool IsAbandoned => declaredAxes.IsAbandoned;

    public AxisLayout? LayoutOf(Slot slot) => declaredAxes.LayoutOf(slot);

    public bool Holds(TypedExpression condition, Slot slot) =>
        slot.Component.IsDynamic
            ? modes.IsPresent(slot, condition)
            : parameters.Known(condition, new Activation(slot.Parent), "The condition of a component") != 0;

    public void AddPort(Slot slot)
    {
        configuration.IsDynamic = true;
        slot.Parent.Branch?.KeepSwitch("the component has message ports");
        ports.Add(slot);
    }

    public void AddDynamic(Slot slot) => configuration.Add(slot);

    private int CountOf(Slot population)
    {
        int count = populations.CountOf(population);
        if (population.Roster is null && !population.Parent.IsStatic)
        {
            policy.ForbidSets($"'{population.Component.FullName}' is translated at every size");
        }
        else if (population.Roster?.Owners is not null)
        {
            policy.ForbidSets("the members of a population have populations or inboxes");
        }

        return count;
    }

    private int SizeFromValue(Slot slot, int dimension)
    {
        bool wasSizing = wholeArrays.IsSizing;
        wholeArrays.IsSizing = declaredAxes.MayHaveAxes(slot);
        try
        {
            return bindings.SizeFromValue(slot, dimension);
        }
        finally
        {
            wholeArrays.IsSizing = wasSizing;
        }
    }
}

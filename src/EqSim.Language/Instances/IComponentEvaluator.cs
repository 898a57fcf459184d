using EqSim.Functions.Tree;
using EqSim.Language.Sets;

namespace EqSim.Language.Instances;

/// <summary>What the <see cref="InstanceTree"/> cannot do without values, which in turn need the tree.</summary>
internal interface IComponentEvaluator
{
    /// <summary>Whether this attempt is of no more use.</summary>
    bool IsAbandoned { get; }

    int SizeOf(Slot slot, int dimension);

    /// <summary>The axes of a component whose sizes are known; null if it is spelt out.</summary>
    AxisLayout? LayoutOf(Slot slot);

    /// <summary>Whether the condition of a component holds.</summary>
    bool Holds(TypedExpression condition, Slot slot);

    /// <summary>Told of a message port whose sizes are known.</summary>
    void AddPort(Slot slot);

    /// <summary>Told of a dynamic component, present or not.</summary>
    void AddDynamic(Slot slot);
}

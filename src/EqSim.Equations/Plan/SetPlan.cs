namespace EqSim.Equations;

/// <summary>Where the values are that one slot of a compact plan stands for: one at each point of a domain.</summary>
public abstract record SlotPlace(Domain Domain);

/// <summary>Which element of a numbered array a value is, at each point of its domain.</summary>
public sealed record ArrayHome(int Array, IndexMap Element);

/// <summary>In slots of its own.</summary>
/// <param name="Home">Values at home in one array lie as its elements would.</param>
public sealed record StoredPlace(Domain Domain, ArrayHome? Home) : SlotPlace(Domain);

/// <summary>Some points of a view, and for each the point at which another slot has its value.</summary>
public sealed record ViewPart(IndexBox Box, int Slot, IndexMap Map);

/// <summary>Where other slots have theirs. The parts divide the domain.</summary>
public sealed record ViewPlace(Domain Domain, ViewPart[] Parts) : SlotPlace(Domain);

/// <summary>In these slots, which have one value each, in the order of the points.</summary>
public sealed record ListedPlace(Domain Domain, int[] Slots) : SlotPlace(Domain);

/// <summary>In slots that hold the coordinates on one axis.</summary>
public sealed record IteratorPlace(Domain Domain, int Axis) : SlotPlace(Domain);

/// <summary>At each point of their domain, the results depend on all the states that the inputs depend on.</summary>
/// <param name="Directions">As in <see cref="ScheduleStep.Directions"/>.</param>
public sealed record DependenceStep(int[] Results, int[] Inputs, int[]? Directions = null);

/// <summary>
/// What makes a plan compact. Each of its slots stands for a value at every point of a domain, and each step, loop,
/// action and so on for one at every point at which its slots have values.
/// </summary>
/// <param name="Places">By slot; null for a plain scalar.</param>
/// <param name="SlotNumbers">The slots whose first value is the number of a slot.</param>
/// <param name="Dependences">
/// The way from the states to their derivatives, which gives the Jacobian's pattern. Null if the plan has that itself.
/// </param>
public sealed record SetPlan(SlotPlace?[] Places, int[] SlotNumbers, DependenceStep[]? Dependences)
{
    public Domain DomainOf(int slot) => Places[slot]?.Domain ?? Domain.Point;

    /// <summary>How many values a stretch of slots stands for.</summary>
    public long CountValues(int first, int count) =>
        Enumerable.Range(first, count).Sum(slot => DomainOf(slot).Box.Count);
}

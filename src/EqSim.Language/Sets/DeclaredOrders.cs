using EqSim.Equations;
using EqSim.Language.Instances;

namespace EqSim.Language.Sets;

/// <summary>Finds where the elements of each variable would come if all arrays were spelt out.</summary>
internal sealed class DeclaredOrders
{
    private readonly List<Placed> placed = [];

    private DeclaredOrders() { }

    /// <summary>Gives every stored variable its order. Those that are generated come last.</summary>
    public static List<FlatVariable> Assign(IReadOnlyList<FlatVariable> unordered, InstanceTree tree)
    {
        List<FlatVariable> variables = [.. unordered];
        var orders = new DeclaredOrders();
        long next = orders.Place(tree.Primitives, rank: 0, first: 0);
        foreach (var (variable, first, steps) in orders.placed)
        {
            variables[variable] = variables[variable] with { Order = new DeclaredOrder(first, steps) };
        }

        for (int i = 0; i < variables.Count; i++)
        {
            if (variables[i] is { Form: VariableForm.Stored, Order: null, Domain.Box: var box })
            {
                // Its ranges may start anywhere, so it takes the room of an array that reaches to their ends.
                long[] steps = new long[box.Rank];
                long count = 1;
                for (int axis = box.Rank - 1; axis >= 0; axis--)
                {
                    steps[axis] = count;
                    count *= box[axis].Last - (long)box[axis].First + 1;
                }

                long first = next - new DeclaredOrder(0, steps).Of(box.First);
                variables[i] = variables[i] with { Order = new DeclaredOrder(first, steps) };
                next += count;
            }
        }

        return variables;
    }

    /// <summary>The outermost element around a component that has more than so many axes, if any.</summary>
    private static Instance? ElementAround(Slot slot, int rank)
    {
        Instance? outermost = null;
        for (Instance element = slot.Parent; element.Domain.Box.Rank > rank; element = element.Parent!)
        {
            outermost = element;
        }

        return outermost;
    }

    /// <summary>Places the components of one element, which has so many axes around it. Gives their size.</summary>
    private long Place(IEnumerable<Slot> primitives, int rank, long first)
    {
        long next = first;
        foreach (var group in primitives.GroupBy(slot => ElementAround(slot, rank)?.Owner ?? slot))
        {
            Slot array = group.Key;
            ILookup<int, Slot> byElement = group.ToLookup(slot => ElementAround(slot, rank)?.Offset ?? 0);
            next += Place(array, dimension: 0, rank, offset: 0, next, (offset, start) =>
                array.Component.IsPrimitive
                    ? Place(array, offset, start)
                    : Place(byElement[offset], array.Domain.Box.Rank, start)
            );
        }

        return next - first;
    }

    private long Place(Slot primitive, int offset, long first)
    {
        placed.Add(new Placed(primitive.FirstVariable + offset, first, new long[primitive.Domain.Box.Rank]));
        return 1;
    }

    /// <summary>Places the part of an array from a dimension on. Gives its size.</summary>
    private long Place(Slot array, int dimension, int axis, int offset, long first, Func<int, long, long> placeElement)
    {
        if (dimension == array.Sizes.Length)
        {
            return placeElement(offset, first);
        }

        int size = array.Sizes[dimension];
        if (array.Layout?.IsAxis(dimension) == true)
        {
            int before = placed.Count;
            long step = Place(array, dimension + 1, axis + 1, offset, first, placeElement);
            placed.GetRange(before, placed.Count - before).ForEach(variable => variable.Steps[axis] = step);
            return step * size;
        }

        long next = first;
        for (int position = 0; position < size; position++)
        {
            next += Place(array, dimension + 1, axis, (offset * size) + position, next, placeElement);
        }

        return next - first;
    }

    private sealed record Placed(int Variable, long First, long[] Steps);
}

using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Tree;

namespace EqSim.Functions.Code;

/// <summary>Where the elements of one input or output lie among a call's scalars.</summary>
public sealed record Layout(int Offset, int[] Sizes, int[] Strides)
{
    // A shorter array is copied about as quickly as it is looked up.
    private const int FewestKept = 32;

    /// <summary>
    /// How many elements it has, if they are many and adjacent, so that it may be one of the kept arrays;
    /// otherwise zero.
    /// </summary>
    public int KeptCount { get; } = CountIfKept(Sizes, Strides);

    internal int Count => Sizes.Aggregate(1, (product, size) => product * size);

    internal IEnumerable<int> Positions =>
        Enumerable.Range(0, Count).Select(index => Offset + Tensor.Distance(index, Sizes, Strides));

    /// <summary>Of the leaves of values that are spread out one after another.</summary>
    internal static Layout[] Of(IEnumerable<ValueShape> shapes, int offset = 0) =>
        [.. Of(shapes, new Layout(offset, [], []))];

    internal Value Read(ReadOnlySpan<double> scalars) =>
        Sizes.Length == 0 ? scalars[Offset] : Tensor.Gather(scalars, Offset, Sizes, Strides);

    /// <summary>The same, unless the caller has handed the array over.</summary>
    internal Value Take(FunctionContext context, ReadOnlySpan<double> scalars) =>
        KeptCount > 0 && context.TakeArray(Offset) is { } kept ? kept : Read(scalars);

    internal void Write(string place, Value value, Span<double> scalars)
    {
        if (value.Array is null)
        {
            scalars[Offset] = value.Number;
        }
        else
        {
            value.Array.Scatter(place, scalars, Offset, Sizes, Strides);
        }
    }

    private static int CountIfKept(int[] sizes, int[] strides) =>
        Tensor.CountIfAdjacent(sizes, strides) is >= FewestKept and var count ? count : 0;

    private static IEnumerable<Layout> Of(IEnumerable<ValueShape> shapes, Layout outer)
    {
        int offset = outer.Offset;
        foreach (ValueShape shape in shapes)
        {
            IEnumerable<int> strides = shape.Dimensions.Select(
                (_, dimension) => (shape with { Dimensions = [.. shape.Dimensions.Skip(dimension + 1)] }).ScalarCount
            );
            var layout = new Layout(offset, [.. outer.Sizes, .. shape.Dimensions], [.. outer.Strides, .. strides]);
            foreach (Layout leaf in shape.Fields is null ? [layout] : Of(shape.Fields, layout))
            {
                yield return leaf;
            }

            offset += shape.ScalarCount;
        }
    }
}

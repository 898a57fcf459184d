namespace EqSim.Equations;

/// <summary>Takes points to points, with one <see cref="Subscript"/> for each coordinate of the result.</summary>
public sealed class IndexMap(params Subscript[] subscripts) : IEquatable<IndexMap>
{
    private readonly Subscript[] subscripts = subscripts;

    /// <summary>Takes any point to the one with no coordinates.</summary>
    public static IndexMap ToScalar { get; } = new();

    public IReadOnlyList<Subscript> Subscripts => subscripts;

    /// <summary>Of its results.</summary>
    public int Rank => subscripts.Length;

    public Subscript this[int axis] => subscripts[axis];

    /// <summary>Keeps the first so many coordinates.</summary>
    public static IndexMap Identity(int rank) =>
        new([.. Enumerable.Range(0, rank).Select(axis => Subscript.Along(axis))]);

    public static IndexMap Constant(int[] point) => new(Array.ConvertAll(point, value => Subscript.Constant(value)));

    public int[] At(int[] point)
    {
        int[] result = new int[Rank];
        for (int axis = 0; axis < Rank; axis++)
        {
            result[axis] = subscripts[axis].At(point);
        }

        return result;
    }

    /// <summary>This map, applied to the result of another.</summary>
    public IndexMap Of(IndexMap inner) =>
        new(
            Array.ConvertAll(subscripts, subscript =>
                subscript.IsConstant ? subscript : subscript.Of(inner[subscript.Axis])
            )
        );

    /// <summary>
    /// The same on a box, with constants for the axes that have one value there. Maps that agree on the box become
    /// equal.
    /// </summary>
    public IndexMap On(IndexBox box) =>
        new(
            Array.ConvertAll(subscripts, subscript =>
                subscript.IsConstant || box[subscript.Axis].Count > 1
                    ? subscript
                    : Subscript.Constant(subscript.At(box[subscript.Axis].First))
            )
        );

    /// <summary>The smallest box that holds all results. A diagonal, as in <c>A[i, i]</c>, does not fill it.</summary>
    public IndexBox Image(IndexBox box) => new(Array.ConvertAll(subscripts, subscript => subscript.Over(box)));

    /// <summary>Whether the results fill their <see cref="Image"/>.</summary>
    public bool FillsImage(IndexBox box) =>
        Enumerable.Range(0, box.Rank).All(axis => box[axis].Count == 1 || UsesOf(axis) <= 1);

    /// <summary>Whether it pairs the points of a box with those of its <see cref="Image"/>.</summary>
    public bool IsOneToOne(IndexBox box) =>
        Enumerable.Range(0, box.Rank).All(axis => box[axis].Count == 1 || UsesOf(axis) == 1);

    /// <summary>The way back from the image of a box on which it <see cref="IsOneToOne"/>.</summary>
    public IndexMap Inverse(IndexBox box)
    {
        Subscript[] inverse = Array.ConvertAll(box.First, value => Subscript.Constant(value));
        for (int axis = 0; axis < Rank; axis++)
        {
            if (subscripts[axis] is { IsConstant: false } subscript && box[subscript.Axis].Count > 1)
            {
                inverse[subscript.Axis] = subscript.InverseAlong(axis);
            }
        }

        return new IndexMap(inverse);
    }

    /// <summary>The points of a box that it takes into a target; null if there are none.</summary>
    public IndexBox? Preimage(IndexBox box, IndexBox target)
    {
        for (int axis = 0; axis < Rank; axis++)
        {
            Subscript subscript = subscripts[axis];
            IndexRange all = subscript.Over(box);
            if (all.Intersect(target[axis]) is not { } hit)
            {
                return null;
            }

            if (hit.Count < all.Count)
            {
                box = box.With(subscript.Axis, subscript.InverseAlong(0).Over(new IndexBox(hit)));
            }
        }

        return box;
    }

    public bool Equals(IndexMap? other) => other is not null && subscripts.AsSpan().SequenceEqual(other.subscripts);

    public override bool Equals(object? obj) => Equals(obj as IndexMap);

    public override int GetHashCode() => subscripts.Aggregate(Rank, (hash, one) => (hash * 31) + one.GetHashCode());

    public override string ToString() => $"[{string.Join(",", subscripts)}]";

    private int UsesOf(int axis) => subscripts.Count(subscript => subscript.Axis == axis);
}

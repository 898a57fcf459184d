namespace EqSim.Functions.Tree;

/// <summary>
/// The sizes of a value, which fix how it is spread out into scalars: the last index runs fastest, and each record
/// gives its fields in order. All records of one array have the same shape.
/// </summary>
/// <param name="Fields">Null unless the elements are records.</param>
public sealed record ValueShape(IReadOnlyList<int> Dimensions, IReadOnlyList<ValueShape>? Fields = null)
{
    public static ValueShape Scalar { get; } = new([]);

    public int ElementCount => Dimensions.Aggregate(1, (product, size) => product * size);

    public int ScalarCount => ElementCount * (Fields?.Sum(shape => shape.ScalarCount) ?? 1);

    public bool Equals(ValueShape? other) =>
        other is not null
        && Dimensions.SequenceEqual(other.Dimensions)
        && (Fields is null ? other.Fields is null : other.Fields?.SequenceEqual(Fields) == true);

    public override int GetHashCode() => Dimensions.Aggregate(Fields?.Count ?? -1, (hash, size) => (hash * 31) + size);

    public override string ToString() =>
        $"[{string.Join(",", Dimensions)}]" + (Fields is null ? "" : $"({string.Join(",", Fields)})");
}

/// <summary>A value spread out into scalars. Strings are handles in the context's pool.</summary>
public sealed record SpreadValue(ValueShape Shape, IReadOnlyList<double> Scalars);

namespace EqSim.Equations;

/// <summary>
/// The points that have one coordinate from each of some ranges. It is never empty: with no axes, it is one point.
/// Points are ordered with the last axis running fastest.
/// </summary>
public sealed class IndexBox : IEquatable<IndexBox>
{
    private readonly IndexRange[] ranges;

    public IndexBox(params IndexRange[] ranges)
    {
        this.ranges = ranges;
        Count = 1;
        foreach (IndexRange range in ranges)
        {
            Count *= range.Count;
        }
    }

    /// <summary>The box with no axes.</summary>
    public static IndexBox Scalar { get; } = new();

    public IReadOnlyList<IndexRange> Ranges => ranges;

    public int Rank => ranges.Length;

    public long Count { get; }

    public int[] First => Array.ConvertAll(ranges, range => range.First);

    public IndexRange this[int axis] => ranges[axis];

    public static IndexBox At(int[] point) => new(Array.ConvertAll(point, IndexRange.Single));

    /// <summary>Joins boxes that continue each other, until none do. The result is in order of first points.</summary>
    public static List<IndexBox> Coalesce(IEnumerable<IndexBox> disjoint)
    {
        List<IndexBox> boxes = [.. disjoint];
        int known = int.MaxValue;
        while (boxes.Count > 1 && boxes.Count < known)
        {
            known = boxes.Count;
            for (int axis = boxes[0].Rank - 1; axis >= 0; axis--)
            {
                boxes = CoalesceAlong(boxes, axis);
            }
        }

        boxes.Sort(CompareFirstPoints);
        return boxes;
    }

    /// <summary>What is left of some disjoint boxes without another.</summary>
    public static List<IndexBox> Except(IEnumerable<IndexBox> disjoint, IndexBox removed) =>
        [.. disjoint.SelectMany(box => box.Except(removed))];

    public static int CompareFirstPoints(IndexBox left, IndexBox right)
    {
        int order = 0;
        for (int axis = 0; order == 0 && axis < left.Rank; axis++)
        {
            order = left[axis].First.CompareTo(right[axis].First);
        }

        return order;
    }

    public IndexBox With(int axis, IndexRange range)
    {
        IndexRange[] changed = [.. ranges];
        changed[axis] = range;
        return new IndexBox(changed);
    }

    /// <summary>With the other's axes after its own.</summary>
    public IndexBox Times(IndexBox inner) => new([.. ranges, .. inner.ranges]);

    public bool Contains(int[] point)
    {
        int axis = 0;
        while (axis < Rank && ranges[axis].Contains(point[axis]))
        {
            axis++;
        }

        return axis == Rank;
    }

    public bool Contains(IndexBox part) => Intersect(part)?.Count == part.Count;

    /// <summary>Null if they have no point in common.</summary>
    public IndexBox? Intersect(IndexBox other)
    {
        for (int axis = 0; axis < Rank; axis++)
        {
            if (ranges[axis].Last < other[axis].First || other[axis].Last < ranges[axis].First)
            {
                return null;
            }
        }

        var common = new IndexRange[Rank];
        for (int axis = 0; axis < Rank; axis++)
        {
            if (ranges[axis].Intersect(other[axis]) is not { } range)
            {
                return null;
            }

            common[axis] = range;
        }

        return new IndexBox(common);
    }

    /// <summary>
    /// Its points that the other lacks, as disjoint boxes that are as long as they can be along the last axis.
    /// </summary>
    public List<IndexBox> Except(IndexBox other)
    {
        if (Intersect(other) is not { } common)
        {
            return [this];
        }

        List<IndexBox> left = [];
        IndexBox rest = this;
        for (int axis = 0; axis < Rank; axis++)
        {
            foreach (IndexRange range in ranges[axis].Without(common[axis]))
            {
                left.Add(rest.With(axis, range));
            }

            rest = rest.With(axis, common[axis]);
        }

        return left;
    }

    public List<IndexBox> Except(IEnumerable<IndexBox> others) => others.Aggregate(new List<IndexBox> { this }, Except);

    /// <summary>How many of its points come before this one.</summary>
    public long PositionOf(int[] point)
    {
        long position = 0;
        for (int axis = 0; axis < Rank; axis++)
        {
            position = (position * ranges[axis].Count) + ranges[axis].PositionOf(point[axis]);
        }

        return position;
    }

    public int[] PointAt(long position)
    {
        int[] point = new int[Rank];
        for (int axis = Rank - 1; axis >= 0; axis--)
        {
            point[axis] = ranges[axis][(int)(position % ranges[axis].Count)];
            position /= ranges[axis].Count;
        }

        return point;
    }

    /// <summary>In order, each in an array of its own.</summary>
    public IEnumerable<int[]> Points()
    {
        for (long position = 0; position < Count; position++)
        {
            yield return PointAt(position);
        }
    }

    public bool Equals(IndexBox? other) => other is not null && ranges.AsSpan().SequenceEqual(other.ranges);

    public override bool Equals(object? obj) => Equals(obj as IndexBox);

    public override int GetHashCode() => ranges.Aggregate(Rank, (hash, range) => (hash * 31) + range.GetHashCode());

    public override string ToString() => $"[{string.Join(", ", ranges)}]";

    private static List<IndexBox> CoalesceAlong(List<IndexBox> boxes, int axis)
    {
        List<IndexBox> joined = [];
        foreach (var line in boxes.GroupBy(box => box.With(axis, IndexRange.Single(0))))
        {
            int start = joined.Count;
            foreach (IndexBox box in line.OrderBy(box => box[axis].First))
            {
                if (joined.Count > start && joined[^1][axis].FollowedBy(box[axis]) is { } both)
                {
                    joined[^1] = box.With(axis, both);
                }
                else
                {
                    joined.Add(box);
                }
            }
        }

        return joined;
    }
}

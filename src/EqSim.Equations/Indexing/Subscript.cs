namespace EqSim.Equations;

/// <summary>
/// A number that depends on at most one coordinate of a point: (factor × coordinate + offset) / divisor. It is used
/// only where that comes out whole. Equal functions are equal values.
/// </summary>
public readonly record struct Subscript
{
    public Subscript(int axis, long factor, long offset, long divisor = 1)
    {
        long common = WholeDivision.CommonDivisor(WholeDivision.CommonDivisor(factor, offset), divisor);
        common *= Math.Sign(divisor);
        Axis = factor == 0 ? -1 : axis;
        Factor = factor / common;
        Offset = offset / common;
        Divisor = divisor / common;
    }

    /// <summary>-1 for a constant.</summary>
    public int Axis { get; }

    public long Factor { get; }

    public long Offset { get; }

    /// <summary>Positive.</summary>
    public long Divisor { get; }

    public bool IsConstant => Axis < 0;

    public static Subscript Constant(long value) => new(-1, 0, value);

    public static Subscript Along(int axis, long offset = 0) => new(axis, 1, offset);

    public int At(int[] point) => At(IsConstant ? 0 : point[Axis]);

    /// <param name="coordinate">On its axis.</param>
    public int At(int coordinate) => (int)(((Factor * coordinate) + Offset) / Divisor);

    /// <summary>Its values in a box.</summary>
    public IndexRange Over(IndexBox box)
    {
        if (IsConstant)
        {
            return IndexRange.Single(At(0));
        }

        IndexRange range = box[Axis];
        int step = range.Count == 1 ? 1 : (int)(Math.Abs(Factor) * range.Step / Divisor);
        return new IndexRange(At(Factor > 0 ? range.First : range.Last), range.Count, step);
    }

    /// <summary>Gives the coordinate back, when this one's value lies on an axis.</summary>
    public Subscript InverseAlong(int axis) => new(axis, Divisor, -Offset, Factor);

    /// <summary>This one, of the coordinate that another gives.</summary>
    public Subscript Of(Subscript inner) =>
        new(
            inner.Axis,
            Factor * inner.Factor,
            (Factor * inner.Offset) + (Offset * inner.Divisor),
            Divisor * inner.Divisor
        );

    /// <summary>As Modelica would have it, with i, j and k for the first axes.</summary>
    public override string ToString()
    {
        if (IsConstant)
        {
            return FormattableString.Invariant($"{At(0)}");
        }

        string name = IndexedText.NameOfAxis(Axis);
        string term = Math.Abs(Factor) == 1 ? name : FormattableString.Invariant($"{Math.Abs(Factor)}*{name}");
        string sum =
            Offset == 0 ? (Factor < 0 ? "-" : "") + term
            : Factor < 0 ? FormattableString.Invariant($"{Offset}-{term}")
            : FormattableString.Invariant($"{term}{Offset:+0;-0}");
        return Divisor == 1 ? sum : FormattableString.Invariant($"({sum})/{Divisor}");
    }
}

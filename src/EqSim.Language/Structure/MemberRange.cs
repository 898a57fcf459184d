using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>A position that keeps its distance from one end of a population.</summary>
/// <param name="Offset">The position itself, or what is added to the size.</param>
internal readonly record struct MemberPlace(int Offset, bool IsFromEnd)
{
    public static MemberPlace First => new(1, IsFromEnd: false);

    public static MemberPlace Last => new(0, IsFromEnd: true);

    /// <summary>How many members lie from its end up to it.</summary>
    public int Depth => Math.Abs(IsFromEnd ? 1 - Offset : Offset);

    public int At(int size) => IsFromEnd ? size + Offset : Offset;

    public Expr In(RosterDraft roster) =>
        (IsFromEnd ? roster.Size : roster.Size.Pool.Zero) + roster.Size.Pool.Constant(Offset);

    public MemberPlace Plus(int places) => this with { Offset = Offset + places };
}

/// <summary>The members from one place up to another.</summary>
internal readonly record struct MemberRange(MemberPlace Low, MemberPlace High)
{
    public static MemberRange All => new(MemberPlace.First, MemberPlace.Last);

    public static MemberRange Only(MemberPlace place) => new(place, place);

    /// <summary>
    /// The least size from which on every member is in exactly one of the ranges; null if there is none.
    /// </summary>
    public static int? LeastToDivide(IReadOnlyList<MemberRange> ranges) =>
        LeastFor(ranges, size =>
            Enumerable.Range(1, size).All(position => ranges.Count(range => range.Holds(position, size)) == 1)
        );

    /// <summary>The least size from which on no member is in two of the ranges; null if there is none.</summary>
    public static int? LeastToKeepApart(IReadOnlyList<MemberRange> ranges) =>
        ranges.Count < 2
            ? 0
            : LeastFor(ranges, size =>
                Enumerable.Range(1, size).All(position => ranges.Count(range => range.Holds(position, size)) <= 1)
            );

    /// <summary>The least size from which on all its members exist; null if there is none.</summary>
    public int? LeastToExist() => LeastFor([this], _ => true);

    /// <summary>Whether they have a member in common once there are many.</summary>
    public bool Overlaps(MemberRange other)
    {
        int size = SizeBeyond([this, other]);
        return Math.Max(Low.At(size), other.Low.At(size)) <= Math.Min(High.At(size), other.High.At(size));
    }

    public MemberRange Shifted(int places) => new(Low.Plus(places), High.Plus(places));

    /// <summary>Whether the row at hand is in it.</summary>
    public Expr HoldsIn(RosterDraft roster)
    {
        ExprPool pool = roster.Size.Pool;
        Expr isNotBefore = pool.Apply(Op.LessOrEqual, Low.In(roster), roster.Position);
        Expr isNotAfter = pool.Apply(Op.LessOrEqual, roster.Position, High.In(roster));
        return (Low == MemberPlace.First ? pool.One : isNotBefore) & (High == MemberPlace.Last ? pool.One : isNotAfter);
    }

    public Expr IsEmptyIn(RosterDraft roster) =>
        this == All
            ? roster.Size.Pool.Apply(Op.Equal, roster.Size, roster.Size.Pool.Zero)
            : roster.Size.Pool.Apply(Op.Less, High.In(roster), Low.In(roster));

    // From this size on, more members only lengthen the middle.
    private static int SizeBeyond(IReadOnlyList<MemberRange> ranges) =>
        1 + (2 * ranges.Max(range => Math.Max(range.Low.Depth, range.High.Depth)));

    private static int? LeastFor(IReadOnlyList<MemberRange> ranges, Predicate<int> suits)
    {
        int beyond = SizeBeyond(ranges);
        int size = beyond;
        while (size > 0 && ranges.All(range => range.Exists(size)) && suits(size))
        {
            size--;
        }

        return size == beyond ? null : size + 1;
    }

    private bool Holds(int position, int size) => Low.At(size) <= position && position <= High.At(size);

    private bool Exists(int size) => Low.At(size) > High.At(size) || (Low.At(size) >= 1 && High.At(size) <= size);
}

namespace EqSim.Equations;

/// <summary>Whole numbers at equal distances, in ascending order. It is never empty.</summary>
public readonly record struct IndexRange
{
    public IndexRange(int first, int count, int step = 1)
    {
        if (count < 1 || step < 1)
        {
            throw new ArgumentException("A range ascends, and holds at least one number.");
        }

        First = first;
        Count = count;
        Step = count == 1 ? 1 : step;
    }

    public int First { get; }

    public int Count { get; }

    public int Step { get; }

    public int Last => this[Count - 1];

    public int this[int position] => First + (position * Step);

    public static IndexRange Single(int value) => new(value, 1);

    public bool Contains(long value) => value >= First && value <= Last && (value - First) % Step == 0;

    /// <summary>Counts from zero.</summary>
    public int PositionOf(int value) => (value - First) / Step;

    /// <summary>Those from one bound to the other, both included; null if there are none.</summary>
    public IndexRange? Between(long low, long high)
    {
        long from = low <= First ? 0 : (low - First + Step - 1) / Step;
        long to = high >= Last ? Count - 1 : WholeDivision.Floor(high - First, Step);
        return from > to ? null : new IndexRange(this[(int)from], (int)(to - from + 1), Step);
    }

    /// <summary>Every so many of them, from a position on; null if there are none.</summary>
    public IndexRange? Every(int period, int position) =>
        position >= Count
            ? null
            : new IndexRange(this[position], ((Count - 1 - position) / period) + 1, Saturated((long)Step * period));

    public IndexRange? Intersect(IndexRange other)
    {
        if (Step < other.Step)
        {
            return other.Intersect(this);
        }

        if (Between(other.First, other.Last) is not { } overlap)
        {
            return null;
        }

        // The residues repeat after this many steps.
        int period = other.Step / (int)WholeDivision.CommonDivisor(overlap.Step, other.Step);
        for (int position = 0; position < Math.Min(period, overlap.Count); position++)
        {
            if (other.Contains(overlap[position]))
            {
                return overlap.Every(period, position);
            }
        }

        return null;
    }

    /// <summary>What is left without a part of this range, as disjoint ranges.</summary>
    public IEnumerable<IndexRange> Without(IndexRange part)
    {
        if (Between(First, part.First - 1L) is { } before)
        {
            yield return before;
        }

        // Either a range for each gap or one for each residue, whichever makes fewer.
        int period = part.Count == 1 ? 1 : part.Step / Step;
        bool isByGaps = part.Count < period;
        for (int i = 1; i < (isByGaps ? part.Count : period); i++)
        {
            yield return isByGaps
                ? new IndexRange(part[i - 1] + Step, period - 1, Step)
                : new IndexRange(part.First + (i * Step), part.Count - 1, part.Step);
        }

        if (Between(part.Last + 1L, Last) is { } after)
        {
            yield return after;
        }
    }

    /// <summary>
    /// Both as one range, if the other goes on where this one ends. Two single numbers must be neighbours.
    /// </summary>
    public IndexRange? FollowedBy(IndexRange next)
    {
        int step = Count > 1 ? Step : next.Step;
        bool continues = next.First - Last == step && (next.Count == 1 || next.Step == step);
        return continues ? new IndexRange(First, Count + next.Count, step) : null;
    }

    public override string ToString() =>
        Count == 1 ? FormattableString.Invariant($"{First}")
        : Step == 1 ? FormattableString.Invariant($"{First}:{Last}")
        : FormattableString.Invariant($"{First}:{Step}:{Last}");

    // Only a range of one number can have such a step, and then it has no meaning.
    private static int Saturated(long step) => (int)Math.Min(step, int.MaxValue);
}

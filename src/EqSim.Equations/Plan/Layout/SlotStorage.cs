namespace EqSim.Equations;

/// <summary>
/// Gives memory to the slots of a compact plan that store values. The pieces of an array lie as the array would, so
/// that neighbours in the model are neighbours in memory and in the vector of states. An array gets its memory when it
/// is first asked for, and none if all its readers have had it substituted.
/// </summary>
internal sealed class SlotStorage
{
    // The most elements that an array of .NET can have.
    private const int MostSlots = 0x7FFFFFC7;

    private readonly SlotPlace?[] places;
    private readonly int firstDerivative;
    private readonly int[] scalars;
    private readonly SlotBlock?[] blocks;
    private readonly ILookup<(int Array, bool AreStates), int> pieces;

    /// <param name="stateSlots">How many slots of the compact plan stand for states.</param>
    public SlotStorage(SlotPlace?[] places, int stateSlots)
    {
        this.places = places;
        firstDerivative = Slots.FirstState + stateSlots;
        scalars = new int[places.Length];
        blocks = new SlotBlock?[places.Length];
        int firstOther = firstDerivative + stateSlots;
        pieces = Enumerable
            .Range(0, places.Length)
            .Where(slot =>
                places[slot] is StoredPlace { Home: not null } && (slot < firstDerivative || slot >= firstOther)
            )
            .ToLookup(slot => (((StoredPlace)places[slot]!).Home!.Array, slot < firstDerivative));
        for (int slot = 0; slot < firstDerivative; slot++)
        {
            Allot(slot);
        }

        // A derivative is as far from its state as there are states.
        int stateCount = Count - Slots.FirstState;
        Take(stateCount);
        for (int state = Slots.FirstState; state < firstDerivative; state++)
        {
            SlotBlock own = BlockOf(state);
            scalars[state + stateSlots] = own.First + stateCount;
            blocks[state + stateSlots] = own with { First = own.First + stateCount };
        }

        for (int slot = firstOther; slot < places.Length; slot++)
        {
            scalars[slot] = places[slot] is null ? Take(1) : 0;
        }
    }

    /// <summary>Of the slots that have been given out so far.</summary>
    public int Count { get; private set; }

    /// <summary>Whether a slot of the compact plan has been given any so far.</summary>
    public bool HasMemory(int slot) => places[slot] is null || blocks[slot] is not null;

    /// <summary>For a slot that has no place.</summary>
    public int OfScalar(int slot) => scalars[slot];

    public SlotBlock BlockOf(int slot)
    {
        if (places[slot] is null)
        {
            return new SlotBlock(IndexBox.Scalar, scalars[slot], []);
        }

        Allot(slot);
        return blocks[slot]!;
    }

    private static IndexRange Hull(List<IndexRange> ranges)
    {
        int first = ranges.Min(range => range.First);
        long step = 0;
        foreach (IndexRange range in ranges)
        {
            step = WholeDivision.CommonDivisor(step, range.First - first);
            step = WholeDivision.CommonDivisor(step, range.Count == 1 ? 0 : range.Step);
        }

        step = Math.Max(step, 1);
        return new IndexRange(first, (int)((ranges.Max(range => range.Last) - first) / step) + 1, (int)step);
    }

    private void Allot(int slot)
    {
        bool isState = slot < firstDerivative;
        switch (places[slot])
        {
            case null:
                scalars[slot] = Take(1);
                break;
            case StoredPlace { Home: var home } when blocks[slot] is null:
                IEnumerable<int> together = home is null ? [slot] : pieces[(home.Array, isState)];
                Allot([.. together.Select(PieceOf)], mayLeaveGaps: !isState);
                break;
            case IteratorPlace { Domain.Box: var box, Axis: var axis } when blocks[slot] is null:
                var line = SlotBlock.InOrder(new IndexBox(box[axis]), Take(box[axis].Count));
                blocks[slot] = line.ReadFrom(box, new IndexMap(Subscript.Along(axis)));
                break;
        }
    }

    private void Allot(List<Piece> array, bool mayLeaveGaps)
    {
        var hull = new IndexBox([
            .. Enumerable
                .Range(0, array[0].Elements.Rank)
                .Select(axis => Hull(array.ConvertAll(piece => piece.Elements[axis]))),
        ]);
        long count = array.Sum(piece => piece.Elements.Count);
        if (hull.Count > (mayLeaveGaps ? 2 * count : count))
        {
            foreach (Piece piece in array.OrderBy(piece => hull.PositionOf(piece.Elements.First)))
            {
                Allot([piece], mayLeaveGaps);
            }

            return;
        }

        var whole = SlotBlock.InOrder(hull, Take(hull.Count));
        foreach (Piece piece in array)
        {
            blocks[piece.Slot] = whole.ReadFrom(piece.Points, piece.Map);
        }
    }

    private Piece PieceOf(int slot)
    {
        var place = (StoredPlace)places[slot]!;
        IndexBox points = place.Domain.Box;
        IndexMap map = place.Home?.Element ?? IndexMap.Identity(points.Rank);
        return new Piece(slot, points, map, map.Image(points));
    }

    private int Take(long count)
    {
        if (count > MostSlots - Count)
        {
            throw new EqSimException(
                new Diagnostic(
                    LimitCodes.RunOutOfMemory,
                    "a run of the model would need more than 2,000 million values",
                    Hint: "Check the sizes of arrays."
                )
            );
        }

        Count += (int)count;
        return Count - (int)count;
    }

    /// <param name="Map">From its points to the elements of its array.</param>
    private sealed record Piece(int Slot, IndexBox Points, IndexMap Map, IndexBox Elements);
}

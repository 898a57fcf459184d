namespace EqSim.Equations;

/// <summary>
/// Gives memory to the slots of a compact plan that store values, in their order. The pieces of an array lie as the
/// array would, so that neighbours in the model are neighbours in memory and in the vector of states.
/// </summary>
internal sealed class SlotStorage
{
    // The most elements that an array of .NET can have.
    private const int MostSlots = 0x7FFFFFC7;

    private readonly SlotPlace?[] places;

    /// <param name="stateSlots">How many slots of the compact plan stand for states.</param>
    public SlotStorage(SlotPlace?[] places, int stateSlots)
    {
        this.places = places;
        Scalars = new int[places.Length];
        Blocks = new SlotBlock?[places.Length];
        int firstDerivative = Slots.FirstState + stateSlots;
        Allot(0, firstDerivative, mayLeaveGaps: false);
        int stateCount = Count - Slots.FirstState;
        Take(stateCount);
        for (int state = Slots.FirstState; state < firstDerivative; state++)
        {
            Scalars[state + stateSlots] = Scalars[state] + stateCount;
            Blocks[state + stateSlots] = Blocks[state] is { } block
                ? block with
                {
                    First = block.First + stateCount,
                }
                : null;
        }

        Allot(firstDerivative + stateSlots, places.Length, mayLeaveGaps: true);
    }

    public int Count { get; private set; }

    /// <summary>By slot of the compact plan, for those that store one value.</summary>
    public int[] Scalars { get; }

    /// <summary>Likewise, for those that store a value at each point of some axes.</summary>
    public SlotBlock?[] Blocks { get; }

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

    private void Allot(int from, int to, bool mayLeaveGaps)
    {
        Dictionary<int, List<Piece>> arrays = Enumerable
            .Range(from, to - from)
            .Where(slot => places[slot] is StoredPlace { Home: not null })
            .GroupBy(slot => ((StoredPlace)places[slot]!).Home!.Array)
            .ToDictionary(array => array.Key, array => array.Select(PieceOf).ToList());
        for (int slot = from; slot < to; slot++)
        {
            switch (places[slot])
            {
                case null:
                    Scalars[slot] = Take(1);
                    break;
                case StoredPlace { Home: null }:
                    Allot([PieceOf(slot)], mayLeaveGaps);
                    break;
                case StoredPlace { Home.Array: var array } when arrays[array][0].Slot == slot:
                    Allot(arrays[array], mayLeaveGaps);
                    break;
                case IteratorPlace { Domain.Box: var box, Axis: var axis }:
                    var line = SlotBlock.InOrder(new IndexBox(box[axis]), Take(box[axis].Count));
                    Blocks[slot] = line.ReadFrom(box, new IndexMap(Subscript.Along(axis)));
                    break;
            }
        }
    }

    private void Allot(List<Piece> pieces, bool mayLeaveGaps)
    {
        var hull = new IndexBox([
            .. Enumerable
                .Range(0, pieces[0].Elements.Rank)
                .Select(axis => Hull(pieces.ConvertAll(piece => piece.Elements[axis]))),
        ]);
        long count = pieces.Sum(piece => piece.Elements.Count);
        if (hull.Count > (mayLeaveGaps ? 2 * count : count))
        {
            foreach (Piece piece in pieces.OrderBy(piece => hull.PositionOf(piece.Elements.First)))
            {
                Allot([piece], mayLeaveGaps);
            }

            return;
        }

        var whole = SlotBlock.InOrder(hull, Take(hull.Count));
        foreach (Piece piece in pieces)
        {
            SlotBlock block = whole.ReadFrom(piece.Points, piece.Map)!;
            Scalars[piece.Slot] = block.First;
            Blocks[piece.Slot] = piece.Points.Rank == 0 ? null : block;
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

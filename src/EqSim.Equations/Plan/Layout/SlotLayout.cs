namespace EqSim.Equations;

/// <summary>Tells which slots of a run each slot of a compact plan stands for. A view is followed to its end.</summary>
internal sealed class SlotLayout
{
    // A view with more parts becomes a table, since every kernel that reads it would be cut at each.
    private const int MostBlocks = 64;

    private readonly SetPlan sets;
    private readonly SlotStorage storage;
    private readonly SlotBlock[]?[] blocks;

    /// <param name="stateSlots">How many slots of the compact plan stand for states.</param>
    public SlotLayout(SetPlan sets, int stateSlots)
    {
        this.sets = sets;
        storage = new SlotStorage(sets.Places, stateSlots);
        blocks = new SlotBlock[sets.Places.Length][];
    }

    /// <inheritdoc cref="SlotStorage.Count"/>
    public int Count => storage.Count;

    public bool IsView(int slot) => sets.Places[slot] is ViewPlace;

    /// <inheritdoc cref="SlotStorage.HasMemory"/>
    public bool HasMemory(int slot) => storage.HasMemory(slot);

    /// <summary>The domain at whose points all of these have values.</summary>
    public Domain DomainOf(params ReadOnlySpan<int> slots)
    {
        Domain domain = Domain.Point;
        foreach (int slot in slots)
        {
            domain = slot < 0 ? domain : Domain.Innermost(domain, sets.DomainOf(slot));
        }

        return domain;
    }

    /// <summary>Of a slot with one value. A negative number, which stands for none, stays.</summary>
    public int Of(int slot) => At(slot, DomainPoint.Scalar);

    public int[] Of(int[] slots) => At(slots, DomainPoint.Scalar);

    public int At(int slot, DomainPoint point)
    {
        RequireReadable(slot, point.Domain);
        return At(slot, point.Coordinates);
    }

    /// <param name="point">Of a domain that the slot's own is known to enclose.</param>
    public int At(int slot, int[] point)
    {
        if (slot < 0 || sets.Places[slot] is null)
        {
            return slot < 0 ? slot : storage.OfScalar(slot);
        }

        SlotBlock[] all = BlocksOf(slot);
        int found = 0;
        while (!all[found].Box.Contains(point))
        {
            found++;
        }

        return all[found].At(point);
    }

    public int[] At(int[] slots, DomainPoint point)
    {
        int[] found = slots.Length == 0 ? slots : new int[slots.Length];
        for (int i = 0; i < slots.Length; i++)
        {
            found[i] = At(slots[i], point);
        }

        return found;
    }

    /// <summary>A slot at each point of a domain that its own encloses, in their order.</summary>
    public int[] Over(int slot, Domain domain)
    {
        int[] found = new int[domain.Box.Count];
        Fill(found, SlotBlock.InOrder(domain.Box, 0), Read(slot, domain, domain.Box));
        return found;
    }

    /// <summary>Some slots at one point of a domain after the other.</summary>
    /// <param name="directions">As in <see cref="ScheduleStep.Directions"/>.</param>
    public int[] Rows(int[] slots, Domain domain, int[]? directions)
    {
        int[] rows = new int[checked(domain.Box.Count * slots.Length)];
        for (int i = 0; i < slots.Length; i++)
        {
            int[] column = Over(slots[i], domain);
            for (int row = 0; row < column.Length; row++)
            {
                rows[(row * slots.Length) + i] = column[domain.Box.PositionAfter(row, directions)];
            }
        }

        return rows;
    }

    /// <summary>All that these stand for, each over its own domain.</summary>
    public int[] All(int[] slots)
    {
        List<int> found = [];
        foreach (int slot in slots)
        {
            found.AddRange(sets.DomainOf(slot) is { HasAxes: true } domain ? Over(slot, domain) : [Of(slot)]);
        }

        return [.. found];
    }

    /// <summary>Blocks that divide some points of a domain which the slot's own encloses.</summary>
    public List<SlotBlock> Read(int slot, Domain domain, IndexBox points)
    {
        RequireReadable(slot, domain);
        return Read(slot, points);
    }

    /// <param name="points">Of a domain that the slot's own is known to enclose.</param>
    public List<SlotBlock> Read(int slot, IndexBox points) => Read(slot, points, IndexMap.Identity(points.Rank));

    /// <summary>Puts the slots of some blocks where another, whose box holds theirs, says.</summary>
    public static void Fill(int[] target, SlotBlock positions, List<SlotBlock> blocks)
    {
        foreach (SlotBlock block in blocks)
        {
            block.CopyTo(target, positions.ReadFrom(block.Box, IndexMap.Identity(block.Box.Rank))!);
        }
    }

    /// <summary>Blocks that divide the slot's own domain.</summary>
    public SlotBlock[] BlocksOf(int slot) =>
        blocks[slot] ??= sets.Places[slot] switch
        {
            ViewPlace view => BlocksOf(view),
            ListedPlace listed => [SlotBlock.InOrder(listed.Domain.Box, 0, Of(listed.Slots))],
            _ => [storage.BlockOf(slot)],
        };

    private SlotBlock[] BlocksOf(ViewPlace view)
    {
        IndexBox box = view.Domain.Box;
        List<SlotBlock> parts = [.. view.Parts.SelectMany(part => Read(part.Slot, part.Box, part.Map))];
        if (parts.Sum(part => part.Box.Count) != box.Count)
        {
            throw new InvalidOperationException($"The parts of a view do not make up its domain {view.Domain}.");
        }

        SlotBlock[] joined = SlotBlock.Coalesce(parts);
        if (joined.Length <= MostBlocks)
        {
            return joined;
        }

        var table = SlotBlock.InOrder(box, 0, new int[box.Count]);
        Fill(table.Table!, table, parts);
        return [table];
    }

    private List<SlotBlock> Read(int slot, IndexBox readers, IndexMap map) =>
        [.. BlocksOf(slot).Select(block => block.ReadFrom(readers, map)).OfType<SlotBlock>()];

    public void RequireReadable(int slot, Domain reader)
    {
        if (slot >= 0 && !sets.DomainOf(slot).Encloses(reader))
        {
            throw new InvalidOperationException(
                $"Slot {slot} has its values in the domain {sets.DomainOf(slot)}, which does not enclose {reader}."
            );
        }
    }
}

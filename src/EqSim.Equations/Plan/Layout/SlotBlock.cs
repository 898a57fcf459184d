namespace EqSim.Equations;

/// <summary>A slot for each point of a box. Points may have more coordinates than the box has axes.</summary>
/// <param name="First">The slot of the first point; with a table, its position in that.</param>
/// <param name="Steps">For each axis, what is added to that from one point to the next; 0 if it has only one.</param>
/// <param name="Table">Given, the slots are looked up in it.</param>
internal sealed record SlotBlock(IndexBox Box, int First, int[] Steps, int[]? Table = null)
{
    /// <summary>With the points one after the other, in their order.</summary>
    public static SlotBlock InOrder(IndexBox box, int first, int[]? table = null)
    {
        int[] steps = new int[box.Rank];
        for (int axis = box.Rank - 1, step = 1; axis >= 0; step *= box[axis--].Count)
        {
            steps[axis] = box[axis].Count == 1 ? 0 : step;
        }

        return new SlotBlock(box, first, steps, table);
    }

    /// <summary>Joins blocks that continue each other, as the pieces of one array do.</summary>
    public static SlotBlock[] Coalesce(List<SlotBlock> blocks)
    {
        for (int axis = blocks[0].Box.Rank - 1; axis >= 0 && blocks.Count > 1; axis--)
        {
            List<SlotBlock> joined = [];
            foreach (var line in blocks.GroupBy(block => block.Box.With(axis, IndexRange.Single(0))))
            {
                int start = joined.Count;
                foreach (SlotBlock block in line.OrderBy(block => block.Box[axis].First))
                {
                    if (joined.Count > start && joined[^1].FollowedBy(block, axis) is { } both)
                    {
                        joined[^1] = both;
                    }
                    else
                    {
                        joined.Add(block);
                    }
                }
            }

            blocks = joined;
        }

        return [.. blocks];
    }

    /// <summary>Cuts a box into cells, in each of which each of some divisions of it is one block.</summary>
    public static List<IndexBox> Cells(IndexBox box, List<SlotBlock>[] divisions)
    {
        List<IndexBox> cells = [box];
        foreach (List<SlotBlock> parts in divisions.Where(parts => parts.Count > 1))
        {
            cells = [.. cells.SelectMany(cell => parts.Select(part => cell.Intersect(part.Box)).OfType<IndexBox>())];
        }

        cells.Sort(IndexBox.CompareFirstPoints);
        return cells;
    }

    public int At(int[] point) => SlotOf(IndexAt(point));

    /// <summary>The slot of a point, or its position in the table.</summary>
    public int IndexAt(int[] point)
    {
        int index = First;
        for (int axis = 0; axis < Steps.Length; axis++)
        {
            index += Steps[axis] * Box[axis].PositionOf(point[axis]);
        }

        return index;
    }

    public int SlotOf(int index) => Table is null ? index : Table[index];

    /// <summary>What some points of another domain read here through a map; null if none of them does.</summary>
    public SlotBlock? ReadFrom(IndexBox readers, IndexMap map)
    {
        IndexMap toOwn = map.Rank == Box.Rank ? map : IndexMap.Identity(Box.Rank).Of(map);
        if (toOwn.Preimage(readers, Box) is not { } part)
        {
            return null;
        }

        int first = IndexAt(toOwn.At(part.First));
        int[] steps = new int[part.Rank];
        for (int axis = 0; axis < steps.Length; axis++)
        {
            int[] next = part.First;
            next[axis] = part[axis][Math.Min(1, part[axis].Count - 1)];
            steps[axis] = IndexAt(toOwn.At(next)) - first;
        }

        return new SlotBlock(part, first, steps, Table);
    }

    /// <summary>Writes each slot to where another block, on the same box, says.</summary>
    public void CopyTo(int[] target, SlotBlock positions)
    {
        int along = Box.LongestAxis();
        int count = along < 0 ? 1 : Box[along].Count;
        int step = along < 0 ? 0 : Steps[along];
        int positionStep = along < 0 ? 0 : positions.Steps[along];
        foreach (int[] start in Box.LineStarts(along))
        {
            int index = IndexAt(start);
            int position = positions.IndexAt(start);
            for (int i = 0; i < count; i++)
            {
                target[position + (i * positionStep)] = SlotOf(index + (i * step));
            }
        }
    }

    // Any two points lie on a line, so that says nothing of how they would go on.
    private SlotBlock? FollowedBy(SlotBlock next, int along)
    {
        int count = Box[along].Count;
        int[] steps = count > 1 ? Steps : next.Steps;
        bool HasSteps(SlotBlock block) =>
            Enumerable
                .Range(0, steps.Length)
                .All(axis => block.Box[axis].Count == 1 || block.Steps[axis] == steps[axis]);
        return
            Box[along].FollowedBy(next.Box[along]) is { Count: > 2 } both
            && Table == next.Table
            && next.First == First + ((long)count * steps[along])
            && HasSteps(this)
            && HasSteps(next)
            ? new SlotBlock(Box.With(along, both), First, steps, Table)
            : null;
    }
}

namespace EqSim.Equations;

/// <summary>Walks a box line by line, so that nothing is made for each of its points.</summary>
internal static class BoxLines
{
    /// <summary>The last of them; -1 if there are no axes.</summary>
    public static int LongestAxis(this IndexBox box)
    {
        int longest = box.Rank - 1;
        for (int axis = box.Rank - 2; axis >= 0; axis--)
        {
            longest = box[axis].Count > box[longest].Count ? axis : longest;
        }

        return longest;
    }

    /// <summary>
    /// The position of the point that comes after so many others, if each axis is run in its direction.
    /// </summary>
    /// <param name="directions">Null if all are run upwards.</param>
    public static int PositionAfter(this IndexBox box, int others, int[]? directions)
    {
        if (directions is null)
        {
            return others;
        }

        int position = 0;
        for (int axis = box.Rank - 1, step = 1; axis >= 0; step *= box[axis--].Count)
        {
            int along = others / step % box[axis].Count;
            position += step * (directions[axis] > 0 ? along : box[axis].Count - 1 - along);
        }

        return position;
    }

    /// <summary>The first point of each line along an axis. With no axis, a line is a point.</summary>
    public static IEnumerable<int[]> LineStarts(this IndexBox box, int axis) =>
        (axis < 0 ? box : box.With(axis, IndexRange.Single(box[axis].First))).Points();
}

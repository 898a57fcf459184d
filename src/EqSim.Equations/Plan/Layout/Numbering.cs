namespace EqSim.Equations;

/// <summary>
/// Numbers what the entries of a list stand for: entry by entry, and one for each point of an entry's box.
/// </summary>
internal sealed class Numbering
{
    private readonly IndexBox[] boxes;
    private readonly int[] firsts;

    public Numbering(IEnumerable<IndexBox> boxes)
    {
        this.boxes = [.. boxes];
        firsts = new int[this.boxes.Length];
        for (int entry = 1; entry < firsts.Length; entry++)
        {
            firsts[entry] = checked(firsts[entry - 1] + (int)this.boxes[entry - 1].Count);
        }
    }

    /// <param name="point">It may have more coordinates than the entry's box has axes.</param>
    public int At(int entry, int[] point) => firsts[entry] + (int)boxes[entry].PositionOf(point);
}

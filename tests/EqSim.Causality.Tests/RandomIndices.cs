using EqSim.Equations;

namespace EqSim.Causality.Tests;

/// <summary>Draws small boxes and maps, whose points a test can list.</summary>
internal sealed class RandomIndices(int seed)
{
    private readonly Random random = new(seed);

    public static string[] Listed(IEnumerable<int[]> points) =>
        [.. points.Select(point => string.Join(",", point)).Order(StringComparer.Ordinal)];

    public static string[] Listed(IEnumerable<IndexBox> boxes) => Listed(boxes.SelectMany(box => box.Points()));

    public int Next(int least, int greatest) => random.Next(least, greatest + 1);

    public IndexBox Box(int rank) =>
        new([.. Enumerable.Range(0, rank).Select(_ => new IndexRange(Next(-4, 6), Next(1, 9), Next(1, 4)))]);

    /// <summary>It may reverse, stretch, repeat or drop an axis.</summary>
    public IndexMap Map(int from, int to) =>
        new([.. Enumerable.Range(0, to).Select(_ => new Subscript(Next(0, from - 1), Next(-2, 2), Next(-5, 5)))]);

    /// <summary>
    /// A stretch of an array that counts from 1, forwards or backwards, for the points 1 to a length.
    /// </summary>
    public IndexMap Stretch(int length, int size)
    {
        int first = Next(1, size - length + 1);
        return new(Next(0, 3) == 0 ? new Subscript(0, -1, first + length) : Subscript.Along(0, first - 1));
    }
}

using System.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>A place in up to three dimensions. The coordinates that it lacks are zero.</summary>
internal readonly record struct Place3(double X, double Y, double Z)
{
    public double SquaredDistanceTo(in Place3 other) =>
        ((X - other.X) * (X - other.X)) + ((Y - other.Y) * (Y - other.Y)) + ((Z - other.Z) * (Z - other.Z));
}

/// <summary>
/// Finds the points near a centre without looking at all. They are sorted into cubic cells, and the cells are hashed,
/// so the points may lie anywhere.
/// </summary>
[Transient]
internal sealed class CellGrid
{
    private Place3[] points = [];
    private int[] starts = [];
    private int[] sorted = [];
    private int bucketCount;
    private int dimensions;
    private double side;

    /// <param name="cellSide">No search may reach further.</param>
    public void Fill(Place3[] all, int count, int dimensionCount, double cellSide)
    {
        points = all;
        dimensions = dimensionCount;
        side = cellSide;
        bucketCount = (int)BitOperations.RoundUpToPowerOf2((uint)(2 * count) + 1);
        starts = starts.Length > bucketCount ? starts : new int[bucketCount + 1];
        sorted = sorted.Length >= count ? sorted : new int[bucketCount];
        Array.Clear(starts);
        for (int i = 0; i < count; i++)
        {
            starts[BucketOf(points[i])]++;
        }

        for (int bucket = 0; bucket < bucketCount; bucket++)
        {
            starts[bucket + 1] += starts[bucket];
        }

        for (int i = 0; i < count; i++)
        {
            sorted[--starts[BucketOf(points[i])]] = i;
        }
    }

    /// <summary>Puts the numbers of the points that are closer than the reach into a list, in order.</summary>
    public void Find(in Place3 centre, double reach, List<int> found)
    {
        found.Clear();
        int alongY = dimensions > 1 ? 1 : 0;
        int alongZ = dimensions > 2 ? 1 : 0;
        var (x, y, z) = (CellOf(centre.X), CellOf(centre.Y), CellOf(centre.Z));
        for (int i = -1; i <= 1; i++)
        {
            for (int j = -alongY; j <= alongY; j++)
            {
                for (int k = -alongZ; k <= alongZ; k++)
                {
                    AddFrom(x + i, y + j, z + k, centre, reach, found);
                }
            }
        }

        found.Sort();
    }

    private void AddFrom(long x, long y, long z, in Place3 centre, double reach, List<int> found)
    {
        int bucket = BucketOf(x, y, z);
        foreach (int number in sorted.AsSpan(starts[bucket]..starts[bucket + 1]))
        {
            // Two cells may share a bucket, and a point must be found only once.
            ref readonly Place3 point = ref points[number];
            if (
                point.SquaredDistanceTo(centre) < reach * reach
                && (CellOf(point.X), CellOf(point.Y), CellOf(point.Z)) == (x, y, z)
            )
            {
                found.Add(number);
            }
        }
    }

    private long CellOf(double coordinate) => (long)Math.Floor(coordinate / side);

    private int BucketOf(in Place3 point) => BucketOf(CellOf(point.X), CellOf(point.Y), CellOf(point.Z));

    // Neighbours along the first axis get neighbouring buckets, and so mostly share a cache line.
    private int BucketOf(long x, long y, long z) =>
        (int)(unchecked(x + (((y * 0x5851F42D4C957F2DL) + (z * 0x2545F4914F6CDD1DL)) >> 32)) & (bucketCount - 1));
}

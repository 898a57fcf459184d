using EqSim.Equations;
using static EqSim.Causality.Tests.RandomIndices;

namespace EqSim.Causality.Tests;

/// <summary>Each operation on boxes and maps gives what the same operation gives on lists of points.</summary>
public sealed class IndexAlgebraTests
{
    private static IEnumerable<RandomIndices> Draws =>
        Enumerable.Range(0, 1500).Select(seed => new RandomIndices(seed));

    [Fact]
    public void BoxesIntersectAndSubtract() => Assert.All(Draws, draw =>
        {
            int rank = draw.Next(0, 2);
            IndexBox first = draw.Box(rank);
            IndexBox second = draw.Box(rank);
            Assert.Equal(
                Listed(first.Points().Where(second.Contains)),
                Listed(first.Intersect(second)?.Points() ?? [])
            );
            Assert.Equal(Listed(first.Points().Where(point => !second.Contains(point))), Listed(first.Except(second)));
            Assert.Equal(Listed(first.Except(second)), Listed(IndexBox.Coalesce(first.Except(second))));
        });

    [Fact]
    public void ThePointsOfAGridCoalesceToIt()
    {
        var grid = new IndexBox(new IndexRange(2, 5), new IndexRange(1, 4));
        Assert.Equal([grid], IndexBox.Coalesce(grid.Points().Reverse().Select(IndexBox.At)));
        Assert.Equal(Enumerable.Range(0, 20).Select(position => (long)position), grid.Points().Select(grid.PositionOf));
    }

    [Fact]
    public void MapsHaveImagesAndPreimages() => Assert.All(Draws, draw =>
        {
            IndexBox box = draw.Box(2);
            IndexMap map = draw.Map(2, draw.Next(1, 2));
            IndexBox target = draw.Box(map.Rank);
            string[] results = [.. Listed(box.Points().Select(map.At)).Distinct()];
            Assert.Equal(map.FillsImage(box), results.SequenceEqual(Listed([map.Image(box)])));
            Assert.Equal(map.FillsImage(box) && results.Length == box.Count, map.IsOneToOne(box));
            Assert.Equal(
                Listed(box.Points().Where(point => target.Contains(map.At(point)))),
                Listed(map.Preimage(box, target)?.Points() ?? [])
            );
        });

    [Fact]
    public void MapsComposeAndInvert() => Assert.All(Draws, draw =>
        {
            IndexBox box = draw.Box(2);
            IndexMap inner = draw.Map(2, 2);
            IndexMap outer = draw.Map(2, 3);
            Assert.All(box.Points(), point =>
                Assert.Equal(outer.At(inner.At(point)), outer.Of(inner).On(box).At(point))
            );
            if (inner.IsOneToOne(box))
            {
                Assert.Equal(IndexMap.Identity(2).On(box), inner.Inverse(box).Of(inner).On(box));
                Assert.Equal(box, inner.Inverse(box).Image(inner.Image(box)));
            }
        });

    [Fact]
    public void ATextIsFilledMovedAndShown()
    {
        string name = $"a[{IndexedText.Hole(Subscript.Along(0))}].b[{IndexedText.Hole(Subscript.Along(1, 1))},3]";
        string moved = IndexedText.Of(name, new IndexMap(new Subscript(0, -1, 10), Subscript.Constant(4)));
        Assert.Equal("a[7].b[3,3]", IndexedText.At(name, [7, 2]));
        Assert.Equal("a[i].b[j+1,3]", IndexedText.Show(name));
        Assert.Equal("a[10-i].b[5,3]", IndexedText.Show(moved));
        Assert.Equal("a[1:8].b[5,3]", IndexedText.Show(moved, new IndexBox(new IndexRange(2, 8))));
        Assert.Equal("a[…", IndexedText.WithoutCutHole(name[..5] + "…"));
        Assert.Equal("'\uFDD0x\uFDD1'.a[7].b[3,3]", IndexedText.At("'\uFDD0x\uFDD1'." + name, [7, 2]));
    }
}

using EqSim.Tests;

namespace EqSim.Causality.Tests;

/// <summary>A graph lists what each node depends on.</summary>
public class StrongComponentsTests
{
    [Fact]
    public void ComponentsAreTheMutuallyReachableNodesInOrder() => Graphs.Square.Check(500, graph =>
        {
            List<int[]> components = StrongComponents.Of(graph);
            int PositionOf(int node) => components.FindIndex(component => component.Contains(node));
            bool Reaches(int from, int to) => Adjacency.Reach([from], node => graph[node]).Contains(to);
            foreach (var (from, to) in graph.SelectMany((_, from) => graph.Select((_, to) => (from, to))))
            {
                Assert.Equal(Reaches(from, to) && Reaches(to, from), PositionOf(from) == PositionOf(to));
                Assert.True(!Reaches(from, to) || PositionOf(to) <= PositionOf(from));
            }
        });

    [Fact]
    public void AChainOfAMillionDoesNotOverflowTheStack()
    {
        const int Length = 1_000_000;
        int[][] chain =
        [
            .. Enumerable.Range(0, Length).Select(node => node + 1 < Length ? new[] { node + 1, node } : [node]),
        ];
        Assert.True(new Matching(Length, chain).Complete());
        Assert.Equal([Length - 1], StrongComponents.Of(chain)[0]);
    }

    [Fact]
    public void AChainIsSortedFromItsEnd() =>
        Assert.Equal(
            [
                [1],
                [2],
                [0],
            ],
            StrongComponents.Of([
                [2],
                [],
                [1],
            ])
        );

    // (0 <-> 3) -> 2 -> (1 <-> 4)
    [Fact]
    public void TwoLoopsWithABridgeStayApart() =>
        Assert.Equal(
            [
                [1, 4],
                [2],
                [0, 3],
            ],
            StrongComponents.Of([
                [3],
                [4],
                [1],
                [0, 2],
                [1],
            ])
        );

    // 0 <-> 1 <-> 2
    [Fact]
    public void TwoLoopsThatShareANodeAreOne() =>
        Assert.Equal(
            [
                [0, 1, 2],
            ],
            StrongComponents.Of([
                [1],
                [0, 2],
                [1],
            ])
        );

    // 0 -> 1 -> 3, and 0 -> 2 -> 1, an edge to a node that is already finished.
    [Fact]
    public void TwoPathsToOneNodeAreNoLoop() =>
        Assert.Equal(
            [
                [3],
                [1],
                [2],
                [0],
            ],
            StrongComponents.Of([
                [1, 2],
                [3],
                [1],
                [],
            ])
        );
}

using CsCheck;
using EqSim.Tests;

namespace EqSim.Causality.Tests;

public class GraphTests
{
    private static readonly Gen<int[][]> SquareGraphs = Gen.Int[1, 7].SelectMany(size => Gen.Int[0, size - 1].Array[0, 3].Select(edges => edges.Distinct().ToArray()).Array[size]);

    [Fact]
    public void AMatchingIsAsLargeAsExhaustiveSearchFinds() => SquareGraphs.Check(500, graph =>
    {
        int Largest(int equation, int taken) => equation == graph.Length ? 0 : graph[equation].Where(variable => (taken >> variable & 1) == 0)
            .Select(variable => 1 + Largest(equation + 1, taken | (1 << variable))).Append(Largest(equation + 1, taken)).Max();
        var matching = new Matching(graph.Length, graph);
        matching.Complete();
        Assert.Equal(Largest(0, 0), graph.Length - matching.UnmatchedEquations().Count());
    });

    [Fact]
    public void EitherOfTwoVariablesWithOneEquationIsUnderdetermined()
    {
        var matching = new Matching(3, [[0], [0, 1, 2]]);
        matching.Complete();
        Assert.Equal([1, 2], matching.Underdetermined([matching.VariableOf(1) == 1 ? 2 : 1]).Order());
    }

    [Fact]
    public void ComponentsAreTheMutuallyReachableNodesInOrder() => SquareGraphs.Check(500, graph =>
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
        int[][] chain = [.. Enumerable.Range(0, Length).Select(node => node + 1 < Length ? new[] { node + 1, node } : [node])];
        Assert.True(new Matching(Length, chain).Complete());
        Assert.Equal([Length - 1], StrongComponents.Of(chain)[0]);
    }

    [Fact]
    public void ThePendulumsConstraintIsDifferentiatedTwice()
    {
        // x, y, u, v, their derivatives, and the tension; the last equation is the constraint.
        List<int[]> equations = [[4, 2], [5, 3], [6, 8, 0], [7, 8, 1], [0, 1]];
        var derivativeOf = new Dictionary<int, int> { [0] = 4, [1] = 5, [2] = 6, [3] = 7 };
        var matching = new Matching(9, equations);
        derivativeOf.Keys.ToList().ForEach(matching.Retire);
        List<int> differentiated = [];
        Pantelides.Reduce(matching, variable => derivativeOf[variable] = derivativeOf.Count + 5, equation =>
        {
            differentiated.Add(equation);
            equations.Add([.. equations[equation].Select(variable => derivativeOf[variable])]);
            return equations[^1];
        });
        Assert.Equal([0, 1, 4, 5], differentiated.Order());
    }

    [Fact]
    public void ARingIsTornOnce()
    {
        int[][] ring = [[0, 1], [1, 2], [2, 3], [3, 0]];
        TornSystem torn = Tearing.Tear(ring, ring, [0, 0, 1, 0], longestChain: 10);
        Assert.Equal([2], torn.Torn);
        Assert.Equal((3, 1), (torn.Steps.Count, torn.Residuals.Count));
    }

    [Fact]
    public void EachOfManyRingsNeedsOneGuess()
    {
        const int Rings = 400;
        int[][] rings = [.. Enumerable.Range(0, 3 * Rings).Select(node => new[] { node, (node + Rings) % (3 * Rings) })];
        TornSystem torn = Tearing.Tear(rings, rings, [.. rings.Select((_, node) => node >= 2 * Rings ? 1 : 0)], longestChain: 10);
        Assert.Equal(Enumerable.Range(2 * Rings, Rings), torn.Torn);
    }

    [Fact]
    public void AVariableThatCannotBeSolvedForIsTorn() =>
        Assert.Equal([1], Tearing.Tear([[0, 1], [0, 1]], [[0], [0]], [1, 0], longestChain: 10).Torn);

    [Fact]
    public void ADependentColumnIsNotTaken()
    {
        var selection = new ColumnSelection([[(0, 0.1), (1, 0.3), (2, 1)], [(0, 0.2), (1, 0.6), (2, 1)]]);
        Assert.Equal([true, false, true], Enumerable.Range(0, 3).Select(column => selection.TryTake(column)));
        Assert.Empty(selection.UnusedRows);
    }
}

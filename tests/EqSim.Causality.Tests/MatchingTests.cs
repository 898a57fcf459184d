using EqSim.Tests;

namespace EqSim.Causality.Tests;

/// <summary>A graph lists the variables of each equation.</summary>
public class MatchingTests
{
    [Fact]
    public void AMatchingIsAsLargeAsExhaustiveSearchFinds() => Graphs.Square.Check(500, graph =>
        {
            int Largest(int equation, int taken) =>
                equation == graph.Length
                    ? 0
                    : graph[equation]
                        .Where(variable => (taken >> variable & 1) == 0)
                        .Select(variable => 1 + Largest(equation + 1, taken | (1 << variable)))
                        .Append(Largest(equation + 1, taken))
                        .Max();
            var matching = new Matching(graph.Length, graph);
            matching.Complete();
            Assert.Equal(Largest(0, 0), graph.Length - matching.UnmatchedEquations().Count());
        });

    [Fact]
    public void EitherOfTwoVariablesWithOneEquationIsUnderdetermined()
    {
        var matching = new Matching(
            3,
            [
                [0],
                [0, 1, 2],
            ]
        );
        matching.Complete();
        Assert.Equal([1, 2], matching.Underdetermined([matching.VariableOf(1) == 1 ? 2 : 1]).Order());
    }

    [Fact]
    public void NoVariableIsMatchedTwiceOrWithoutAnEdge() => Graphs.Square.Check(500, graph =>
        {
            var matching = new Matching(graph.Length, graph);
            matching.Complete();
            foreach (int equation in Enumerable.Range(0, graph.Length).Except(matching.UnmatchedEquations()))
            {
                Assert.Contains(matching.VariableOf(equation), graph[equation]);
                Assert.Equal(equation, matching.EquationOf(matching.VariableOf(equation)));
            }
        });

    [Fact]
    public void ATriangularSystemHasOneMatching()
    {
        var matching = new Matching(
            3,
            [
                [0, 1, 2],
                [1, 2],
                [1],
            ]
        );
        Assert.True(matching.Complete());
        Assert.Equal([0, 2, 1], VariablesOf(matching));
    }

    [Fact]
    public void AnAugmentingPathMovesEachEquationOnItToAnotherVariable()
    {
        // e2 - v0 = e0 - v1 = e1 - v2, where = is matched.
        var matching = new Matching(
            3,
            [
                [0, 1],
                [1, 2],
                [0],
            ]
        );
        matching.Assign(0, 0);
        matching.Assign(1, 1);
        Assert.True(matching.Augment(2));
        Assert.Equal([1, 2, 0], VariablesOf(matching));
    }

    [Fact]
    public void AFailedSearchReachesJustTheOverdeterminedPart()
    {
        // Equations 0, 1 and 3 have only two variables among them.
        var matching = new Matching(
            4,
            [
                [0],
                [0, 1],
                [1, 2, 3],
            ]
        );
        Assert.True(matching.Complete());
        int[] before = VariablesOf(matching);
        Assert.False(matching.Augment(matching.AddEquation([1])));
        Assert.Equal([0, 1, 3], matching.ReachedEquations.Order());
        Assert.Equal([0, 1], matching.ReachedVariables.Order());
        Assert.Equal([.. before, Matching.None], VariablesOf(matching));
    }

    [Fact]
    public void ARetiredVariableIsNotMatched()
    {
        var matching = new Matching(
            2,
            [
                [0, 1],
                [0],
            ]
        );
        matching.Retire(0);
        Assert.False(matching.Complete());
        Assert.Equal([1, Matching.None], VariablesOf(matching));
        Assert.Equal(Matching.None, matching.EquationOf(0));
    }

    [Fact]
    public void AReservedVariableStaysFreeThoughItIsNearest()
    {
        var matching = new Matching(
            3,
            [
                [1, 2],
                [0, 1],
            ]
        );
        matching.Assign(0, 1);
        Assert.True(matching.Augment(1, isReserved: variable => variable == 0));
        Assert.Equal([2, 1], VariablesOf(matching));
    }

    private static int[] VariablesOf(Matching matching) =>
        [.. Enumerable.Range(0, matching.EquationCount).Select(matching.VariableOf)];
}

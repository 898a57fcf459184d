namespace EqSim.Causality.Tests;

/// <summary>A graph lists the unknowns of each equation.</summary>
public class TearingTests
{
    [Fact]
    public void ARingIsTornOnce()
    {
        int[][] ring =
        [
            [0, 1],
            [1, 2],
            [2, 3],
            [3, 0],
        ];
        TornSystem torn = Tearing.Tear(ring, ring, [0, 0, 1, 0], longestChain: 10);
        Assert.Equal([2], torn.Torn);
        Assert.Equal((3, 1), (torn.Steps.Count, torn.Residuals.Count));
    }

    [Fact]
    public void EachOfManyRingsNeedsOneGuess()
    {
        const int Rings = 400;
        int[][] rings =
        [
            .. Enumerable.Range(0, 3 * Rings).Select(node => new[] { node, (node + Rings) % (3 * Rings) }),
        ];
        TornSystem torn = Tearing.Tear(
            rings,
            rings,
            [.. rings.Select((_, node) => node >= 2 * Rings ? 1 : 0)],
            longestChain: 10
        );
        Assert.Equal(Enumerable.Range(2 * Rings, Rings), torn.Torn);
    }

    [Fact]
    public void AVariableThatCannotBeSolvedForIsTorn() =>
        Assert.Equal(
            [1],
            Tearing
                .Tear(
                    [
                        [0, 1],
                        [0, 1],
                    ],
                    [
                        [0],
                        [0],
                    ],
                    [1, 0],
                    longestChain: 10
                )
                .Torn
        );

    [Fact]
    public void AWheelIsTornAtItsHub()
    {
        // The hub, 3, gives each of the others. Nothing can be solved for it but the last equation, which has them all.
        int[][] wheel =
        [
            [0, 3],
            [1, 3],
            [2, 3],
            [0, 1, 2, 3],
        ];
        TornSystem torn = Tear(
            wheel,
            [
                [0],
                [1],
                [2],
                [0, 1, 2, 3],
            ],
            longestChain: 10
        );
        Assert.Equal([3], torn.Torn);
        Assert.Equal([3], torn.Residuals);
    }

    [Fact]
    public void InADenseSystemAllButOneAreGuessed()
    {
        int[][] dense =
        [
            [0, 1, 2, 3],
            [0, 1, 2, 3],
            [0, 1, 2, 3],
            [0, 1, 2, 3],
        ];
        Assert.Equal(3, Tear(dense, dense, longestChain: 10).Torn.Count);
    }

    [Fact]
    public void ALadderNeedsOneGuess() => Assert.Single(Tear(Ladder(12), Ladder(12), longestChain: 100).Torn);

    [Fact]
    public void ALadderIsCutWhereItsChainGrowsTooLong()
    {
        int[][] ladder = Ladder(12);
        TornSystem torn = Tear(ladder, ladder, longestChain: 3);
        int[] depth = new int[ladder.Length];
        foreach (var (equation, variable) in torn.Steps)
        {
            depth[variable] = ladder[equation].Max(other => depth[other]) + (ladder[equation].Length > 2 ? 1 : 0);
        }

        Assert.Equal(3, depth.Max());
        Assert.InRange(torn.Torn.Count, 2, 4);
    }

    private static int[][] Ladder(int size) =>
        [
            .. Enumerable
                .Range(0, size)
                .Select(node => Enumerable.Range(node - 1, 3).Where(other => other >= 0 && other < size).ToArray()),
        ];

    /// <summary>
    /// Also checks that each step has all but its own variable known, and that each equation is used once.
    /// </summary>
    private static TornSystem Tear(int[][] variablesOf, int[][] solvableOf, int longestChain)
    {
        TornSystem torn = Tearing.Tear(variablesOf, solvableOf, new int[variablesOf.Length], longestChain);
        HashSet<int> known = [.. torn.Torn];
        foreach (var (equation, variable) in torn.Steps)
        {
            Assert.Equal([variable], variablesOf[equation].Except(known));
            Assert.Contains(variable, solvableOf[equation]);
            known.Add(variable);
        }

        IEnumerable<int> all = Enumerable.Range(0, variablesOf.Length);
        Assert.Equal(all, known.Order());
        Assert.Equal(all, torn.Steps.Select(step => step.Equation).Concat(torn.Residuals).Order());
        return torn;
    }
}

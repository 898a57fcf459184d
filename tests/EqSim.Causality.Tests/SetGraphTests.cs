using EqSim.Equations;

namespace EqSim.Causality.Tests;

/// <summary>Union-find and matching on sets, against the same on their elements.</summary>
public sealed class SetGraphTests
{
    private const int Arrays = 4;
    private const int Size = 12;
    private const int Million = 1_000_000;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheClassesAreThoseOfTheJoinedElements(bool allowsHubs)
    {
        foreach (RandomIndices draw in Enumerable.Range(0, 600).Select(seed => new RandomIndices(seed)))
        {
            var union = new ElementUnion(allowsHubs);
            int[] expected = [.. Enumerable.Range(0, Arrays * Size)];
            for (int join = 0; join < 5; join++)
            {
                IndexBox box = Line(1, draw.Next(1, Size));
                ElementsOf Side() =>
                    new(
                        draw.Next(0, Arrays - 1),
                        draw.Next(0, 5) == 0
                            ? IndexMap.Constant([draw.Next(1, Size)])
                            : draw.Stretch(box[0].Count, Size)
                    );
                ElementsOf first = Side();
                ElementsOf second = Side();
                List<IndexBox> refused = union.Join(box, first, second);
                foreach (int[] point in box.Points().Where(point => !refused.Exists(part => part.Contains(point))))
                {
                    int from = expected[Number(first.Array, first.Map.At(point))];
                    int to = expected[Number(second.Array, second.Map.At(point))];
                    expected = Array.ConvertAll(expected, label => label == from ? to : label);
                }
            }

            List<UnionClasses> classes = union.Classes(
                Enumerable.Range(0, Arrays).Select(array => (array, Line(1, Size))),
                []
            );
            var found = classes.SelectMany(alike =>
                alike
                    .Box.Points()
                    .Select(root =>
                        alike.Members.SelectMany(member =>
                            member
                                .ToRoot.Preimage(member.Box, IndexBox.At(root))!
                                .Points()
                                .Select(element => Number(member.Array, element))
                        )
                    )
            );
            Assert.Equal(
                Written(Enumerable.Range(0, expected.Length).GroupBy(element => expected[element])),
                Written(found)
            );
            Assert.True(
                allowsHubs
                    || classes.SelectMany(alike => alike.Members).All(member => member.ToRoot.IsOneToOne(member.Box))
            );
        }
    }

    [Fact]
    public void NeighboursJoinToOneClassOnlyWhereHubsAreAllowed()
    {
        ElementsOf here = new(0, IndexMap.Identity(1));
        ElementsOf next = new(0, new IndexMap(Subscript.Along(0, 1)));
        var union = new ElementUnion(allowsHubs: true);
        Assert.Empty(union.Join(Line(1, Million - 1), here, next));
        Assert.Equal(Line(1, 1), Assert.Single(union.Classes([(0, Line(1, Million))], [])).Box);
        Assert.Single(new ElementUnion(allowsHubs: false).Join(Line(1, Million - 1), here, next));
    }

    [Fact]
    public void ARefusedJoinDoesNotCreepInFromAnEnd()
    {
        var union = new ElementUnion(allowsHubs: false);
        union.Join(Line(1, 1), new ElementsOf(0, IndexMap.Identity(1)), new ElementsOf(1, IndexMap.ToScalar));
        union.Join(
            Line(1, 999),
            new ElementsOf(0, IndexMap.Identity(1)),
            new ElementsOf(0, new IndexMap(Subscript.Along(0, 1)))
        );
        Assert.Equal(1, union.StretchCount(0));
    }

    [Fact]
    public void AMatchingOfSetsIsOneOfTheirElementsAndAsLarge()
    {
        foreach (RandomIndices draw in Enumerable.Range(0, 600).Select(seed => new RandomIndices(seed)))
        {
            var matching = new SetMatching();
            List<int[]> scalarEdges = [];
            for (int set = 0; set < 6; set++)
            {
                IndexBox box = Line(1, draw.Next(1, Size));
                int equation = matching.AddEquation(box);
                SetEdge Edge(int _) => new(equation, box, draw.Next(0, Arrays - 1), draw.Stretch(box[0].Count, Size));
                List<SetEdge> edges = [.. Enumerable.Range(0, draw.Next(1, 3)).Select(Edge)];
                edges.ForEach(matching.AddEdge);
                scalarEdges.AddRange(
                    box.Points()
                        .Select(point =>
                            edges.Select(edge => Number(edge.Variable, edge.Map.At(point))).Distinct().ToArray()
                        )
                );
            }

            matching.Extend();
            var scalars = new Matching(Arrays * Size, scalarEdges);
            Assert.Equal(scalars.Complete(), matching.IsComplete);
            var pairs = matching
                .Matched.SelectMany(
                    edge => edge.Box.Points(),
                    (edge, point) =>
                        (Equation: (edge.Equation, point[0]), Variable: Number(edge.Variable, edge.Map.At(point)))
                )
                .ToList();
            Assert.Equal(scalarEdges.Count - scalars.UnmatchedEquations().Count(), pairs.Count);
            Assert.Distinct(pairs.Select(pair => pair.Equation));
            Assert.Distinct(pairs.Select(pair => pair.Variable));
        }
    }

    [Fact]
    public void AWholeSetGivesWayAtOnce()
    {
        const int Flow = 0;
        const int Storage = 1;
        var matching = new SetMatching();
        int balance = matching.AddEquation(Line(2, Million - 1));
        matching.AddEdge(new SetEdge(balance, Line(2, Million - 1), Flow, IndexMap.Identity(1)));
        matching.AddEdge(new SetEdge(balance, Line(2, Million - 1), Flow, new IndexMap(Subscript.Along(0, -1))));
        matching.AddEdge(new SetEdge(balance, Line(2, Million - 1), Storage, IndexMap.Identity(1)));
        matching.Extend();
        int law = matching.AddEquation(Line(1, Million));
        matching.AddEdge(new SetEdge(law, Line(1, Million), Flow, IndexMap.Identity(1)));
        matching.Extend();
        Assert.True(matching.IsComplete);
        Assert.Equal(
            [(law, Flow), (balance, Storage)],
            matching.Matched.Select(edge => (edge.Equation, edge.Variable))
        );
    }

    [Fact]
    public void ARecurrenceRunsFromTheEndThatIsGiven()
    {
        var matching = new SetMatching();
        int step = matching.AddEquation(Line(1, Million));
        var next = new IndexMap(Subscript.Along(0, 1));
        matching.AddEdge(new SetEdge(step, Line(1, Million), 0, IndexMap.Identity(1)));
        matching.AddEdge(new SetEdge(step, Line(1, Million), 0, next));
        matching.AddEdge(
            new SetEdge(matching.AddEquation(IndexBox.Scalar), IndexBox.Scalar, 0, IndexMap.Constant([1]))
        );
        matching.Extend();
        Assert.True(matching.IsComplete);
        Assert.Equal(next, matching.Matched.Single(edge => edge.Equation == step).Map);
    }

    private static IndexBox Line(int first, int count) => new(new IndexRange(first, count));

    private static int Number(int array, int[] element) => (array * Size) + element[0] - 1;

    private static string[] Written(IEnumerable<IEnumerable<int>> classes) =>
        [.. classes.Select(members => string.Join(",", members.Order())).Order(StringComparer.Ordinal)];
}

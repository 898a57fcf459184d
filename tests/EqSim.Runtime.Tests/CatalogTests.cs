using EqSim.Equations;

namespace EqSim.Runtime.Tests;

/// <summary>A catalogue with whole arrays answers as one that lists their elements does.</summary>
public class CatalogTests
{
    private static readonly VariableTraits Real = new(
        ScalarType.Real,
        Variability.Continuous,
        PortDirection.None,
        Settability.Computed,
        false,
        false,
        "",
        "",
        "",
        ""
    );

    private static readonly string Row = IndexedText.Hole(Subscript.Along(0));
    private static readonly string Column = IndexedText.Hole(Subscript.Along(1));

    // The members of grid[12, 11] take turns. One lies transposed in its slots, one is reversed and in two pieces, and
    // one is a constant.
    private static readonly PlanArray[] Pieces =
    [
        PlanArray.Over(Box(12, 11), $"grid[{Row},{Column}].T", Real, false, point => new ElementAddress(
            Place(point[0], point[1]),
            100 + point[0] + (12 * point[1]),
            -1,
            7,
            900 + point[1]
        )),
        Reversed(new IndexRange(1, 6, 2), isNegated: false),
        Reversed(new IndexRange(2, 6, 2), isNegated: true),
        PlanArray.Over(Box(11, 12), $"grid[{Column},{Row}].v[2]", Real, false, point => new ElementAddress(
            Place(point[1], point[0]) + 2,
            8,
            500 + point[0],
            -1,
            -1
        )),
    ];

    private static readonly PlanVariable[] Scalars =
    [
        new("last", 8, false, -1, Real),
        new("first", 113, false, -1, Real),
    ];

    private static readonly VariableCatalog Whole = new(Scalars, [10_000, 0], Pieces);

    private static readonly VariableCatalog Listed = new([
        Scalars[1],
        .. from i in Enumerable.Range(1, 12)
        from j in Enumerable.Range(1, 11)
        from variable in new PlanVariable[]
        {
            new($"grid[{i},{j}].T", 100 + i + (12 * j), false, -1, Real with { MinSlot = 7, MaxSlot = 900 + j }),
            new($"grid[{i},{j}].q1", 300 + (11 * (13 - i)) + j, (13 - i) % 2 == 0, -1, Real),
            new($"grid[{i},{j}].v[2]", 8, false, 500 + j, Real),
        }
        select variable,
        Scalars[0],
    ]);

    [Fact]
    public void ElementsComeInTheOrderOfTheirDeclaration()
    {
        Assert.Equal(Listed.All, Whole.All);
        Assert.Equal(Listed.Count, Whole.Count);
        Assert.Equal(Listed.AllSlots.Order(), Whole.AllSlots.Order());
    }

    [Fact]
    public void TheOutlineHasTheEndsOfEachArray() =>
        Assert.Equal(
            ["grid[1,1].q1", "grid[2,1].q1", "grid[11,11].q1", "grid[12,11].q1"],
            Whole.Outline.Select(variable => variable.Name).Where(name => name.EndsWith("q1", StringComparison.Ordinal))
        );

    [Fact]
    public void EachElementIsFoundByItsNameAndByItsSlot()
    {
        Assert.All(Listed.All, variable => Assert.Equal(variable, Whole.Find(variable.Name)));
        Assert.All(Enumerable.Range(0, 600), slot => Assert.Equal(Listed.NameOf(slot), Whole.NameOf(slot)));
        Assert.All(
            ["grid[13,1].T", "grid[0,1].T", "grid[01,1].T", "grid[1].T", "grid[1,1].v[1]", "grid[1,99999999999].T"],
            name => Assert.Null(Whole.Find(name))
        );
    }

    [Theory]
    [InlineData("*")]
    [InlineData("grid[*].T")]
    [InlineData("grid[2,*")]
    [InlineData("*,11].*")]
    [InlineData("*[2]")]
    [InlineData("grid[1*].q1")]
    [InlineData("*1*2*")]
    [InlineData("grid[3, 3].*")]
    [InlineData("*st")]
    public void APatternSelectsTheSame(string pattern)
    {
        PlanVariable[] expected = VariableSelection.Select(Listed, [pattern], (_, _) => { });
        Assert.NotEmpty(expected);
        Assert.Equal(expected, VariableSelection.Select(Whole, [pattern], (_, _) => { }));
    }

    [Theory]
    [InlineData("grid")]
    [InlineData("GRID[4,5].t")]
    [InlineData("other.q1")]
    public void TheSameNameIsSuggested(string name)
    {
        string? expected = VariableSelection.Unknown("M", name, Listed, "").Error.Hint;
        Assert.StartsWith("did you mean", expected, StringComparison.Ordinal);
        Assert.Equal(expected, VariableSelection.Unknown("M", name, Whole, "").Error.Hint);
    }

    [Fact]
    public void AskingForAFewOfABillionElementsCostsLittle()
    {
        PlanArray huge = PlanArray.Over(
            Box(40_000, 25_000),
            $"u[{Row},{Column}]",
            Real,
            false,
            point => new ElementAddress((25_000L * point[0]) + point[1], (25_000 * point[0]) + point[1], -1, -1, -1)
        );
        var catalog = new VariableCatalog([], [], [huge]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(25_007, catalog.Find("u[1,7]")?.Slot);
        Assert.Equal("u[39999,3]", catalog.NameOf(999_975_003));
        Assert.Empty(VariableSelection.Select(catalog, ["w[*]", "*.u1", "u[0,*]"], (_, _) => { }));
        Assert.Equal(0, VariableSelection.Limited(catalog, catalog).Count);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 200_000);
        Assert.Equal(25_000, VariableSelection.Select(catalog, ["u[17,*]"], (_, _) => { }).Length);
    }

    private static IndexBox Box(int rows, int columns) => new(new IndexRange(1, rows), new IndexRange(1, columns));

    private static long Place(int row, int column) => 3 * ((11 * row) + column);

    private static PlanArray Reversed(IndexRange rows, bool isNegated) =>
        PlanArray.Over(
            new IndexBox(rows, new IndexRange(1, 11)),
            $"grid[{IndexedText.Hole(new Subscript(0, -1, 13))},{Column}].q1",
            Real,
            isNegated,
            point => new ElementAddress(
                Place(13 - point[0], point[1]) + 1,
                300 + (11 * point[0]) + point[1],
                -1,
                -1,
                -1
            )
        );
}

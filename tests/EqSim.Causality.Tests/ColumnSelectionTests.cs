namespace EqSim.Causality.Tests;

/// <summary>A matrix is given by its rows.</summary>
public class ColumnSelectionTests
{
    [Fact]
    public void ADependentColumnIsNotTaken()
    {
        var selection = new ColumnSelection([
            [(0, 0.1), (1, 0.3), (2, 1)],
            [(0, 0.2), (1, 0.6), (2, 1)],
        ]);
        Assert.Equal([true, false, true], Enumerable.Range(0, 3).Select(column => selection.TryTake(column)));
        Assert.Empty(selection.UnusedRows);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 0)]
    public void OfTwoParallelColumnsTheFirstAskedIsTaken(int first, int second)
    {
        ColumnSelection selection = Of([1, 2], [3, 6]);
        Assert.True(selection.TryTake(first));
        Assert.False(selection.TryTake(second));
    }

    [Fact]
    public void TheCurrentsOfATriangleHaveRankTwo()
    {
        ColumnSelection selection = Of([1, -1, 0], [0, 1, -1], [-1, 0, 1]);
        Assert.Equal(2, selection.TakeAll());
        Assert.Single(selection.UnusedRows);
    }

    [Fact]
    public void WhatRoundingLeavesOfAZeroIsNoPivot() => Assert.Equal(1, Of([0.1 + 0.2, 1], [0.3, 1]).TakeAll());

    [Fact]
    public void ASmallRowCountsLikeAnyOther() => Assert.Equal(2, Of([1e-20, 2e-20], [1e20, 1e20]).TakeAll());

    [Fact]
    public void AWeakPivotCanBePassedOver()
    {
        // The gradient of a pendulum's constraint, as it hangs almost straight down.
        ColumnSelection selection = Of([0.001, -1]);
        Assert.False(selection.TryTake(0, least: 0.01));
        Assert.True(selection.TryTake(1, least: 0.01));
    }

    [Fact]
    public void ADependentColumnIsCancelledByThoseThatMakeIt()
    {
        // The last is twice the first, less three times the second. The third has no part in it.
        ColumnSelection selection = Of([1, 1, 0, -1], [2, 0, 1, 4], [0, 1, 1, -3]);
        Assert.Equal([true, true, true, false], Enumerable.Range(0, 4).Select(column => selection.TryTake(column)));
        Dictionary<int, double> amounts = selection.Cancelling(3);
        Assert.Equal([0, 1], amounts.Keys.Order());
        Assert.Equal(-2, amounts[0], 1e-12);
        Assert.Equal(3, amounts[1], 1e-12);
    }

    private static ColumnSelection Of(params double[][] rows) => new([.. rows.Select(row => row.Index())]);
}

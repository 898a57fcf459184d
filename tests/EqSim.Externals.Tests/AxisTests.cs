namespace EqSim.Externals.Tests;

public class AxisTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 0.3)]
    [InlineData(3, 0.1)]
    public void TheSearchCountsRightWhetherOrNotTheStepsAreEven(double power, double shareOfJumps)
    {
        var random = new Random(5);
        foreach (int count in (int[])[2, 15, 16, 17, 100])
        {
            double[] knots = [.. Enumerable.Range(0, count).Select(index => Math.Pow(0.1 * index, power) - 0.7)];
            for (int index = 1; index < count; index++)
            {
                knots[index] = random.NextDouble() < shareOfJumps ? knots[index - 1] : knots[index];
            }

            foreach (double x in knots.SelectMany(knot => new[] { Math.BitDecrement(knot), knot, knot + 0.04 }))
            {
                Assert.Equal(knots.Count(knot => knot < x), Axis.CountBefore(knots, x, inclusive: false));
                Assert.Equal(knots.Count(knot => knot <= x), Axis.CountBefore(knots, x, inclusive: true));
            }
        }
    }
}

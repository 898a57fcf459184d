namespace EqSim.Numerics.Tests;

public class EventLocatorTests
{
    [Fact]
    public void ALineTakesThreeEvaluations() => AssertLocates(0.3, 3, time => 0.3 - time);

    [Fact]
    public void ASmoothMarginConvergesSuperlinearly() => AssertLocates(Math.PI / 6, 8, time => Math.Cos(3 * time));

    [Fact]
    public void AMarginThatRisesFromZeroIsFoundWhereItFalls() => AssertLocates(0.01, 8, time => time * (0.01 - time));

    [Fact]
    public void AMarginThatFallsFromZeroIsFoundAtOnce() => AssertLocates(0, 2, time => -time);

    [Fact]
    public void AMarginThatRestsAtZeroIsFoundWhereItLeaves() => AssertLocates(0.4, 80, time => Math.Min(0, 0.4 - time));

    [Fact]
    public void AMarginThatComesToRestAtZeroIsFoundWhereItArrives() =>
        AssertLocates(0.4, 12, time => time < 0.4 ? 0.4 - time : -1e-300);

    [Fact]
    public void AJumpIsBisected() => AssertLocates(0.7, 58, time => time > 0.7 ? -1e-9 : 5);

    [Fact]
    public void AFlatCrossingIsFound() => AssertLocates(0.6, 130, time => Math.Pow(0.6 - time, 9));

    [Fact]
    public void ASteepMarginIsFound() => AssertLocates(0.1, 30, time => 1 - Math.Exp(200 * (time - 0.1)));

    // Beside 64, the time is rounded to steps of 2^-46. The margin is negative from halfway to the next one.
    [Theory]
    [InlineData(1.0 / (1L << 36))]
    [InlineData(0.25)]
    public void AMarginThatRoundingMakesAStairIsNotBisectedFromAfar(double root) =>
        AssertLocates(root + Math.Pow(2, -47), 24, time => 64 + root + Math.Pow(2, -46) - (64 + time) - 1e-15);

    [Fact]
    public void UndefinedMarginsAreIgnored() =>
        AssertLocates(0.8, 12, _ => double.NaN, time => time < 0.6 ? double.NaN : 0.8 - time);

    [Fact]
    public void TheEarliestOfManyWins() =>
        AssertLocates(
            Math.Sqrt(0.2),
            6,
            [
                .. Enumerable
                    .Range(0, 30)
                    .Select(i => (Func<double, double>)(time => 0.2 + (0.05 * (((7 * i) + 3) % 30)) - (time * time))),
            ]
        );

    private static void AssertLocates(double expected, int mostEvaluations, params Func<double, double>[] margins)
    {
        var indicators = new Indicators(margins);

        double time = new EventLocator(margins.Length).Locate(
            indicators,
            0,
            [.. margins.Select(margin => margin(0))],
            1,
            [.. margins.Select(margin => margin(1))]
        );

        Assert.Equal(expected, time, 5e-16);
        Assert.Contains(margins, margin => margin(time) < 0);
        Assert.InRange(indicators.Evaluations, 1, mostEvaluations);
    }

    private sealed class Indicators(Func<double, double>[] functions) : IIndicators
    {
        public int Evaluations { get; private set; }

        public void Evaluate(double time, Span<double> margins)
        {
            Evaluations++;
            for (int i = 0; i < functions.Length; i++)
            {
                margins[i] = functions[i](time);
            }
        }
    }
}

using MathNet.Numerics.LinearAlgebra;

namespace EqSim.Hosting.Tests;

public sealed class TransferFunctionTests : StudyTest
{
    [Fact]
    public void ThreeEqualLagsHaveTheirClosedFormMargins()
    {
        Margins margins = Rational([4], [1, 3, 3, 1]).Margins;
        double crossover = Math.Sqrt(Math.Cbrt(16) - 1);
        Near(
            [
                [2, Math.Sqrt(3), 180 - (3 * double.RadiansToDegrees(Math.Atan(crossover))), crossover],
            ],
            [Numbers(margins)],
            1e-9
        );
    }

    [Fact]
    public void AnIntegratorWithTwoLagsHasItsClosedFormMargins()
    {
        // With this gain, the response has size one at 0.5 rad/s.
        double gain = 0.5 * Math.Sqrt(1.25 * 4.25);
        Near(
            [
                [6 / gain, Math.Sqrt(2), 90 - double.RadiansToDegrees(Math.Atan(0.5) + Math.Atan(0.25)), 0.5],
            ],
            [Numbers(Rational([gain], [1, 3, 2, 0]).Margins)],
            1e-10
        );
    }

    [Fact]
    public void AMarginWithoutACrossingIsInfinite()
    {
        Assert.Equal(
            new Margins(double.PositiveInfinity, null, double.PositiveInfinity, null),
            Rational([0.5], [1, 1]).Margins
        );
        Margins doubled = Rational([9], [1, 0, 0]).Margins;
        Assert.Equal(
            (double.PositiveInfinity, 0, 3),
            (doubled.Gain, Math.Round(doubled.Phase, 9), Math.Round(doubled.GainCrossover!.Value, 9))
        );
    }

    [Fact]
    public void ACrossoverFarFromAllPolesIsFound()
    {
        Assert.Equal(1e9, Rational([1e9], [1, 1]).Margins.GainCrossover!.Value, 1e-3);
        Assert.Equal(1e-9, Rational([1e-9], [1, 1, 0]).Margins.GainCrossover!.Value, 1e-18);
    }

    [Fact]
    public void AnUnstablePlantLosesItsStabilityAtHalfTheGain() =>
        Near(
            [
                [0.5, 0, 60, Math.Sqrt(3)],
            ],
            [Numbers(Rational([2], [1, -1]).Margins)],
            1e-9
        );

    [Fact]
    public void ANarrowResonanceIsNotSteppedOver()
    {
        // It rises above one between the roots of (1 - ω²)² + (1e-5 ω)² = 1e-8.
        Margins margins = Rational([1e-4], [1, 1e-5, 1]).Margins;
        Assert.Equal(Math.Sqrt(1 + Math.Sqrt(1e-8 - 1e-10)), margins.GainCrossover!.Value, 1e-9);
        Assert.Equal(double.RadiansToDegrees(Math.Asin(0.1)), margins.Phase, 1e-3);
    }

    [Fact]
    public void ASampledIntegratorHasItsMarginAtTheHighestFrequency()
    {
        Margins margins = new LinearModel(
            [
                [1],
            ],
            [
                [1],
            ],
            [
                [1],
            ],
            [
                [0],
            ],
            sampleTime: 0.1
        ).Channel().Margins;
        Near(
            [
                [2, 10 * Math.PI, 60, 10 * Math.PI / 3],
            ],
            [Numbers(margins)],
            1e-9
        );
    }

    [Fact]
    public void AnIntegratorThatIsSampledOnceADayLagsByARightAngleAndHalfAPeriod()
    {
        const double Day = 86400;
        IReadOnlyList<FrequencyPoint> response = new LinearModel(
            [
                [1],
            ],
            [
                [1],
            ],
            [
                [1],
            ],
            [
                [0],
            ],
            Day
        ).Channel().FrequencyResponse();
        Assert.All(response, point =>
            Assert.Equal(-90 - double.RadiansToDegrees(point.Frequency * Day / 2), point.Phase, 1e-6)
        );
    }

    [Fact]
    public void ThePhaseDoesNotWrap()
    {
        IReadOnlyList<FrequencyPoint> response = Rational([-1, 1], [1, 4, 6, 4, 1]).FrequencyResponse();
        Assert.All(response, point =>
            Assert.Equal(-5 * double.RadiansToDegrees(Math.Atan(point.Frequency)), point.Phase, 1e-8)
        );
    }

    [Fact]
    public void ZerosAndResponsesSurviveAnyChoiceOfStates()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 50; trial++)
        {
            // 7 (s - 2)(s² + 2 s + 5) / (s² (s + 1)(s + 10)(s + 100)), mixed, and in units that are far apart.
            LinearModel plain = Realisation([7, 0, 7, -70], [1, 111, 1110, 1000, 0, 0]);
            Matrix<double> mixing =
                Matrix<double>.Build.Dense(5, 5, (_, _) => random.NextDouble() - 0.5).QR().Q
                * Matrix<double>.Build.Diagonal(5, 5, _ => Math.Pow(10, random.Next(-6, 6)));
            Matrix<double> Of(IReadOnlyList<IReadOnlyList<double>> rows) => Matrix<double>.Build.DenseOfRows(rows);
            TransferFunction mixed = new LinearModel(
                (mixing.Inverse() * Of(plain.A) * mixing).ToRowArrays(),
                (mixing.Inverse() * Of(plain.B)).ToRowArrays(),
                (Of(plain.C) * mixing).ToRowArrays(),
                [
                    [0],
                ]
            ).Channel();
            Near([2, new(-1, 2), new(-1, -2)], mixed.Zeros, 1e-6);
            Near([0, 0, -1, -10, -100], mixed.Poles, 1e-6);
            Assert.Equal(7, mixed.Gain, 1e-6);
        }
    }

    [Fact]
    public void ASystemWithSeveralChannelsHasZerosOfItsOwn()
    {
        // [1/(s + 1), 2/(s + 3); 1/(s + 1), 1/(s + 1)] loses its rank at s = 1, where no entry is zero.
        var square = new LinearModel(
            [
                [-1, 0, 0],
                [0, -3, 0],
                [0, 0, -1],
            ],
            [
                [1, 0],
                [0, 2],
                [0, 1],
            ],
            [
                [1, 1, 0],
                [1, 0, 1],
            ],
            [
                [0, 0],
                [0, 0],
            ]
        );
        Near([1], square.Zeros);

        // Both outputs of the one input have the factor s + 2.
        var tall = new LinearModel(
            [
                [0, 1],
                [-3, -4],
            ],
            [
                [0],
                [1],
            ],
            [
                [2, 1],
                [-3, -2],
            ],
            [
                [0],
                [1],
            ]
        );
        Assert.Empty(
            new LinearModel(
                [
                    [0, 1],
                    [-3, -4],
                ],
                [
                    [0],
                    [1],
                ],
                [
                    [2, 1],
                    [1, 0],
                ],
                [
                    [0],
                    [0],
                ]
            ).Zeros
        );
        Near([-2], tall.Zeros);
    }

    [Fact]
    public void ALongChainOfLagsHasNoZeros()
    {
        const int Count = 200;
        double[] Unit(int at) => [.. Enumerable.Range(0, Count).Select(i => i == at ? 1.0 : 0)];
        double[][] a =
        [
            .. Enumerable
                .Range(0, Count)
                .Select(i => Unit(i - 1).Zip(Unit(i), (before, own) => 1e3 * (before - own)).ToArray()),
        ];
        TransferFunction chain = new LinearModel(
            a,
            [.. Unit(0).Select(entry => (double[])[1e3 * entry])],
            [Unit(Count - 1)],
            [
                [0],
            ]
        ).Channel();
        Assert.Empty(chain.Zeros);
        Assert.Equal(1e3 * Math.Tan(Math.PI / Count), chain.Margins.PhaseCrossover!.Value, 1e-6);
    }

    [Fact]
    public void TheRootLocusFollowsTheCharacteristicEquation()
    {
        RootLocus locus = Rational([1], [1, 3, 2, 0]).RootLocus();
        Assert.All(locus.Branches, branch =>
            Assert.All(branch.Zip(locus.Gains), at =>
                Assert.Equal(
                    0,
                    ((at.First * (at.First + 1) * (at.First + 2)) + at.Second).Magnitude,
                    1e-9 * (1 + at.Second)
                )
            )
        );
        Assert.All(locus.Branches, branch =>
            Assert.All(branch.Zip(branch.Skip(1)).Where(step => step.Second.Magnitude < locus.Radius), step =>
                Assert.InRange((step.First - step.Second).Magnitude, 0, 0.1)
            )
        );
        Assert.All(locus.Branches, branch => Assert.True(branch[^1].Magnitude > locus.Radius));
    }

    private static double[] Numbers(Margins margins) =>
        [margins.Gain, margins.PhaseCrossover!.Value, margins.Phase, margins.GainCrossover!.Value];

    private static TransferFunction Rational(double[] numerator, double[] denominator) =>
        Realisation(numerator, denominator).Channel();

    // The controllable canonical form, from coefficients in falling powers.
    private static LinearModel Realisation(double[] numerator, double[] denominator)
    {
        int[] states = [.. Enumerable.Range(0, denominator.Length - 1)];
        return new LinearModel(
            [
                .. states.Select(i =>
                    states
                        .Select(j =>
                            i == states[^1] ? -denominator[^(j + 1)]
                            : j == i + 1 ? 1
                            : 0
                        )
                        .ToArray()
                ),
            ],
            [.. states.Select(i => (double[])[i == states[^1] ? 1 : 0])],
            [
                [.. states.Select(j => j < numerator.Length ? numerator[^(j + 1)] : 0)],
            ],
            [
                [0],
            ]
        );
    }
}

using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using static EqSim.Externals.TableLibrary;
using static EqSim.Externals.Tests.ExternalCaller;

namespace EqSim.Externals.Tests;

public class TableTests
{
    private const double Never = double.MaxValue;

    private static readonly Tensor Squares = Matrix([0, 0], [1, 1], [2, 4], [3, 9], [4, 16]);
    private static readonly Tensor Jump = Matrix([0, 0], [1, 2], [1, 5], [2, 6], [3, 8]);
    private static readonly ExternalCode CreateTimeTable = new TableConstructor(TableKind.Time, false).Call;
    private static readonly ExternalCode CreateCurveTable = new TableConstructor(TableKind.Curves, false).Call;
    private static readonly ExternalCode CreateSurfaceTable = new TableConstructor(TableKind.Surface, false).Call;

    private readonly ExternalCaller caller = new();

    [Theory]
    [InlineData(Smoothness.Linear, Extrapolation.Slope, 1.5, 2.5, 3)]
    [InlineData(Smoothness.Linear, Extrapolation.Slope, 5, 23, 7)]
    [InlineData(Smoothness.Linear, Extrapolation.Hold, 5, 16, 0)]
    [InlineData(Smoothness.Linear, Extrapolation.Hold, -1, 0, 0)]
    [InlineData(Smoothness.Linear, Extrapolation.Periodic, -2.5, 2.5, 3)]
    [InlineData(Smoothness.Constant, Extrapolation.Hold, 2.9, 4, 0)]
    [InlineData(Smoothness.Constant, Extrapolation.Slope, 5, 23, 7)]
    [InlineData(Smoothness.Akima, Extrapolation.Slope, 0.5, 0.25, 1)]
    [InlineData(Smoothness.Akima, Extrapolation.Slope, 5, 24, 8)]
    [InlineData(Smoothness.Steffen, Extrapolation.Slope, 2.5, 6.25, 5)]
    [InlineData(Smoothness.FritschButland, Extrapolation.Slope, 2, 4, 2 / ((1 / 3.0) + (1 / 5.0)))]
    [InlineData(Smoothness.ModifiedAkima, Extrapolation.Slope, 2, 4, ((8 * 3.0) + (4 * 5)) / 12)]
    internal void ACurveThroughSquaresHasItsKnownValueAndSlope(
        Smoothness smoothness,
        Extrapolation extrapolation,
        double at,
        double value,
        double slope
    )
    {
        double table = Curve(Squares, smoothness, extrapolation);

        AssertNear(
            [value, 2 * slope],
            [caller.Call(CurveValue, table, 1, at), caller.Call(CurveDerivative, table, 1, at, 2)]
        );
    }

    [Theory]
    [InlineData(Smoothness.Steffen)]
    [InlineData(Smoothness.FritschButland)]
    internal void InfiniteValuesLeaveTheRestOfASplineUsable(Smoothness smoothness)
    {
        double table = Curve(
            Matrix([0, 0], [1, 2], [2, 4], [3, 6], [4, double.PositiveInfinity], [5, double.PositiveInfinity]),
            smoothness,
            Extrapolation.Hold
        );

        Assert.Equal(3, caller.Call(CurveValue, table, 1, 1.5), 1e-12);
    }

    [Fact]
    public void TheSecondDerivativeFollowsTheChainRule() =>
        Assert.Equal(
            (2 * 3 * 3) + (2 * 1.5 * 7),
            caller.Call(CurveSecondDerivative, Curve(Squares, Smoothness.Akima, Extrapolation.Slope), 1, 1.5, 3, 7),
            1e-12
        );

    [Fact]
    public void OnAKnotTheSlopeIsThatOfTheSideMovedTowards()
    {
        double table = Curve(Squares, Smoothness.Linear, Extrapolation.Hold);

        AssertNear(
            [5, -3, 0, -7],
            new[] { (2, 1), (2, -1), (4, 1), (4, -1) }.Select(point =>
                caller.Call(CurveDerivative, table, 1, point.Item1, point.Item2)
            )
        );
    }

    [Theory]
    [InlineData(TableEvents.Always, Extrapolation.Hold, new[] { 10, 11, 12, 13, Never })]
    [InlineData(TableEvents.AtDiscontinuities, Extrapolation.Periodic, new[] { 10.0, 11, 13, 14, 16 })]
    [InlineData(TableEvents.None, Extrapolation.Slope, new[] { 10, 13, Never })]
    internal void ATimeTableAnnouncesItsEvents(TableEvents events, Extrapolation extrapolation, double[] expected)
    {
        double table = OverTime(Jump, 10, extrapolation, events);

        Assert.Equal(expected, expected.Prepend(0).SkipLast(1).Select(time => caller.Call(NextEvent, table, time)));
    }

    [Fact]
    public void AJumpShowsItsLeftSideUntilItsEventIsHandledWhateverTheRounding()
    {
        double table = OverTime(
            Matrix([0, 0], [0.1, 2], [0.1, 5], [0.3, 6]),
            0.7,
            Extrapolation.Periodic,
            TableEvents.Always
        );
        double time = 0.7;
        for (int count = 0; count < 2000; count++)
        {
            double pending = caller.Call(NextEvent, table, time);
            time = pending * 3.6 / 3.6;
            Assert.Equal(count % 2 == 0 ? 2 : 6, caller.Call(TimeValue, table, 1, time, pending, pending), 1e-9);
            Assert.Equal(
                count % 2 == 0 ? 5 : 0,
                caller.Call(TimeValue, table, 1, time, caller.Call(NextEvent, table, time), pending),
                1e-9
            );
        }

        Assert.Equal(300.7, time, 1e-9);
    }

    [Fact]
    public void AkimasSurfaceReproducesAProductOfQuadratics()
    {
        double[] grid = [0, 1, 2, 3];
        Tensor data = Matrix([
            [0, .. grid],
            .. grid.Select(x => (double[])[x, .. grid.Select(y => x * x * y * y)]),
        ]);
        double table = caller.Call(
            CreateSurfaceTable,
            "NoName",
            "NoName",
            data,
            5,
            5,
            Smoothness.Akima,
            Extrapolation.Slope,
            false
        );

        Assert.Equal(0.25 * 6.25, caller.Call(SurfaceValue, table, 0.5, 2.5), 1e-12);
        Assert.Equal(6.25 + (2 * 1.25), caller.Call(SurfaceDerivative, table, 0.5, 2.5, 1, 2), 1e-12);
        Assert.Equal(12.5 + (2 * 5) + 0.5, caller.Call(SurfaceSecondDerivative, table, 0.5, 2.5, 1, 1, 0, 0), 1e-12);
    }

    [Theory]
    [InlineData(Smoothness.Linear, Extrapolation.Slope, 2, 1.5, 3)]
    [InlineData(Smoothness.Linear, Extrapolation.Slope, 3, 4, 9)]
    [InlineData(Smoothness.Linear, Extrapolation.Hold, 3, 2.5, 5)]
    [InlineData(Smoothness.Constant, Extrapolation.Hold, 1.9, 2.9, 3)]
    internal void APlaneIsInterpolatedAndExtrapolated(
        Smoothness smoothness,
        Extrapolation extrapolation,
        double x,
        double y,
        double expected
    )
    {
        double table = caller.Call(
            CreateSurfaceTable,
            "",
            "",
            Matrix([0, 1, 2, 3], [1, 1, 3, 5], [2, 2, 4, 6]),
            3,
            4,
            smoothness,
            extrapolation,
            false
        );

        Assert.Equal(expected, caller.Call(SurfaceValue, table, x, y), 1e-12);
    }

    // The values are those of the standard library's C code.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AkimasSurfaceAlsoBendsAlongAnAxisOfTwoKnots(bool isTransposed)
    {
        Tensor data = Matrix([0, 0, 1], [0, 0, 1], [1, 1, 3], [2, 4, 2], [4, 5, 9], [5, 3, 1]);
        data = isTransposed ? Matrices.Transpose(data) : data;
        double table = caller.Call(
            CreateSurfaceTable,
            "",
            "",
            data,
            0,
            0,
            Smoothness.Akima,
            Extrapolation.Slope,
            false
        );

        Assert.Equal(
            5.369185135297,
            caller.Call(SurfaceValue, table, isTransposed ? 0.3 : 3, isTransposed ? 3 : 0.3),
            1e-11
        );
    }

    [Fact]
    public void ASurfacesDerivativesAreThoseOfItsValuesInsideAndOutside()
    {
        const double Step = 1e-6;
        var random = new Random(1);
        double[] Grid() =>
            [.. Enumerable.Range(0, random.Next(1, 6)).Select(index => index + (random.NextDouble() / 2))];
        for (int round = 0; round < 500; round++)
        {
            double[] across = Grid();
            Tensor data = Matrix([
                [0, .. across],
                .. Grid().Select(x => (double[])[x, .. across.Select(_ => random.NextDouble())]),
            ]);
            double table = caller.Call(
                CreateSurfaceTable,
                "",
                "",
                data,
                0,
                0,
                random.Next(1, 4),
                random.Next(1, 4),
                false
            );
            double x = (6 * random.NextDouble()) - 1;
            double y = (6 * random.NextDouble()) - 1;
            double Value(double t) => caller.Call(SurfaceValue, table, x + t, y - (2 * t));
            double Slope(double t) => caller.Call(SurfaceDerivative, table, x + t, y - (2 * t), 1, -2);

            Assert.Equal((Value(Step) - Value(-Step)) / (2 * Step), Slope(0), 1e-5);
            Assert.Equal(
                (Slope(Step) - Slope(-Step)) / (2 * Step),
                caller.Call(SurfaceSecondDerivative, table, x, y, 1, -2, 0, 0),
                1e-5
            );
        }
    }

    [Fact]
    public void AnAxisOfOneKnotDoesNotTurnStepsIntoSlopes()
    {
        double table = caller.Call(
            CreateSurfaceTable,
            "",
            "",
            Squares,
            5,
            2,
            Smoothness.Constant,
            Extrapolation.Slope,
            false
        );

        Assert.Equal(4, caller.Call(SurfaceValue, table, 2.5, 7));
    }

    [Fact]
    public void TheLastKnotStillHasTheSplinesCurvature() =>
        Assert.Equal(
            2,
            caller.Call(CurveSecondDerivative, Curve(Squares, Smoothness.Akima, Extrapolation.Slope), 1, 4, 1, 0),
            1e-12
        );

    [Fact]
    public void MisuseIsReportedInWords()
    {
        Assert.Contains(
            "1 follows 1",
            Assert.Throws<EqSimException>(() => Curve(Jump, Smoothness.Linear, Extrapolation.Hold)).Message
        );
        Assert.Contains(
            "forbids",
            Assert
                .Throws<EqSimException>(() =>
                    caller.Call(CurveValue, Curve(Squares, Smoothness.Linear, Extrapolation.None), 1, 4.1)
                )
                .Message
        );
        Assert.Equal(
            FunctionCodes.WrongExternalArguments,
            Assert.Throws<EqSimException>(() => caller.Call(CurveValue, 99, 1, 0)).Error.Code
        );
    }

    [Fact]
    public void AShortcutGivesTheSameBitsOrNothing()
    {
        var random = new Random(1);
        int taken = 0;
        foreach (Smoothness smoothness in Enum.GetValues<Smoothness>())
        {
            foreach (
                Extrapolation extrapolation in (Extrapolation[])
                    [Extrapolation.Hold, Extrapolation.Slope, Extrapolation.Periodic]
            )
            {
                foreach (Tensor data in (Tensor[])[Squares, Matrix([0.1, -0.0], [3, -0.7])])
                {
                    double table = Curve(data, smoothness, extrapolation);
                    double[] points =
                    [
                        0.1,
                        1,
                        3,
                        4,
                        Math.BitDecrement(3),
                        .. Enumerable.Range(0, 20).Select(_ => (6 * random.NextDouble()) - 1),
                    ];
                    taken += points.Count(x => TakesShortcut(table, x));
                    Assert.False(CurveShortcuts.TryValue(caller.Context, table, 2, 1, out _));
                    Assert.False(CurveShortcuts.TryValue(caller.Context, table + 0.25, 1, 1, out _));
                }
            }
        }

        Assert.InRange(taken, 100, int.MaxValue);
    }

    private bool TakesShortcut(double table, double x)
    {
        if (CurveShortcuts.TryPlace(caller.Context, table, 1, x, out double place))
        {
            Assert.Equal(caller.Call(KnotPlaces.OnCurve, table, 1, x), place);
        }

        if (!CurveShortcuts.TryValue(caller.Context, table, 1, x, out double value))
        {
            return false;
        }

        Assert.Equal(
            BitConverter.DoubleToInt64Bits(caller.Call(CurveValue, table, 1, x)),
            BitConverter.DoubleToInt64Bits(value)
        );
        return true;
    }

    private double Curve(Tensor data, Smoothness smoothness, Extrapolation extrapolation) =>
        caller.Call(
            CreateCurveTable,
            "NoName",
            "NoName",
            data,
            data.Sizes[0],
            2,
            new[] { 2.0 },
            1,
            smoothness,
            extrapolation,
            false
        );

    private double OverTime(Tensor data, double start, Extrapolation extrapolation, TableEvents events) =>
        caller.Call(
            CreateTimeTable,
            "NoName",
            "NoName",
            data,
            data.Sizes[0],
            2,
            start,
            new[] { 2.0 },
            1,
            Smoothness.Linear,
            extrapolation,
            start,
            events,
            false,
            ",",
            0
        );
}

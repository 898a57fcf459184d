namespace EqSim.Numerics.Tests;

/// <summary>The references of the classics are from SciPy's Radau at a relative tolerance of 1e-12.</summary>
public class StiffTests
{
    public static TheoryData<string, double> Solvers { get; } =
        new()
        {
            { "auto", 1e-4 },
            { "auto", 1e-6 },
            { "auto", 1e-9 },
            { "radau", 1e-4 },
            { "radau", 1e-8 },
            { "bdf", 1e-5 },
            { "bdf", 1e-8 },
        };

    [Theory]
    [MemberData(nameof(Solvers))]
    public void Robertson(string method, double tolerance)
    {
        var system = new Ode([1, 0, 0], (_, y, rates) =>
        {
            rates[0] = (-0.04 * y[0]) + (1e4 * y[1] * y[2]);
            rates[2] = 3e7 * y[1] * y[1];
            rates[1] = -rates[0] - rates[2];
        }) { Scales = [1e-2, 1e-6, 1] };

        AssertSolves(system, method, tolerance, 1e5, [0.0178659211421, 7.27475146845e-08, 0.98213400611]);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void VanDerPol(string method, double tolerance)
    {
        var system = new Ode([2, 0], (_, y, rates) =>
        {
            rates[0] = y[1];
            rates[1] = 1e6 * (((1 - (y[0] * y[0])) * y[1]) - y[0]);
        })
        {
            Analytic = (_, y, values) =>
            {
                values[0] = 0;
                values[1] = -1e6 * ((2 * y[0] * y[1]) + 1);
                values[2] = 1;
                values[3] = 1e6 * (1 - (y[0] * y[0]));
            },
        };

        AssertSolves(system, method, tolerance, 2, [1.70616773217, -0.892809701025]);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void Oregonator(string method, double tolerance)
    {
        var system = new Ode([1, 2, 3], (_, y, rates) =>
        {
            rates[0] = 77.27 * (y[1] + (y[0] * (1 - (8.375e-6 * y[0]) - y[1])));
            rates[1] = (y[2] - ((1 + y[0]) * y[1])) / 77.27;
            rates[2] = 0.161 * (y[0] - y[2]);
        });

        AssertSolves(system, method, tolerance, 360, [1.00081487032, 1228.17852155, 132.055494285]);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void DenseOutputFollowsASlowInputThroughAFastLag(string method, double tolerance)
    {
        var system = new Ode([0], (time, y, rates) => rates[0] = (1e8 * (Math.Sin(time) - y[0])) + Math.Cos(time));
        IIntegrator integrator = system.Start(method, tolerance);

        integrator.RunTo(30, before =>
        {
            double time = before + (0.8 * (integrator.Time - before));
            Assert.Equal(Math.Sin(time), integrator.At(time)[0], 5 * tolerance);
        });
        Assert.InRange(system.Evaluations, 1, 20_000);
    }

    [Theory]
    [MemberData(nameof(Solvers))]
    public void AJacobianThatCollapsesWithoutAnEventFreezesNothing(string method, double tolerance)
    {
        // An ideal diode charges a capacitor to the peak of a sine; a load then drains it. The second state keeps the
        // iteration busy.
        var system = new Ode([0, 1], (time, y, rates) =>
        {
            rates[0] = (1e9 * Math.Max(Math.Sin(time) - y[0], 0)) - (0.2 * y[0]);
            rates[1] = -y[1] * y[1];
        });
        double release = Math.PI - Math.Atan(5);

        Assert.Equal(
            Math.Sin(release) * Math.Exp(-0.2 * (6 - release)),
            system.Start(method, tolerance, 0.12).RunTo(6)[0],
            30 * tolerance
        );
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("radau")]
    [InlineData("bdf")]
    public void ATransientTooFastForTheTimeIsDamped(string method)
    {
        foreach (double rate in new[] { 1e9, 1e11, 1e12, 1e13, 1e15, 1e20 })
        {
            var system = new Ode([0], (_, y, rates) => rates[0] = rate * (1 - y[0]));

            Assert.Equal(1, system.Start(method, time: 1000).RunTo(1001)[0], 1e-6);
        }
    }

    [Theory]
    [InlineData("auto", 1, 50)]
    [InlineData("auto", 1, 1000)]
    [InlineData("auto", 25, 25)]
    [InlineData("radau", 25, 25)]
    [InlineData("radau", 1, 200)]
    [InlineData("bdf", 3, 100)]
    public void HeatDecaysOnAGrid(string method, int width, int length)
    {
        double rate = 0.1 * length * length;
        double[] mode =
        [
            .. Enumerable
                .Range(0, width * length)
                .Select(cell =>
                    Math.Sin(Math.PI * ((cell / width) + 1) / (length + 1))
                    * Math.Cos(Math.PI * ((cell % width) + 0.5) / width / (width == 1 ? 1e9 : 1))
                ),
        ];
        var system = new Ode(mode, (_, y, rates) =>
        {
            for (int cell = 0; cell < y.Length; cell++)
            {
                double along =
                    (cell >= width ? y[cell - width] : 0)
                    + (cell + width < y.Length ? y[cell + width] : 0)
                    - (2 * y[cell]);
                double across =
                    (cell % width > 0 ? y[cell - 1] - y[cell] : 0)
                    + (cell % width < width - 1 ? y[cell + 1] - y[cell] : 0);
                rates[cell] = rate * (along + (1e-3 * across));
            }
        }) { Couples = (row, column) => Math.Abs((row / width) - (column / width)) + Math.Abs((row % width) - (column % width)) <= 1 };
        double decay =
            2
            * rate
            * (1 - Math.Cos(Math.PI / (length + 1)) + (width == 1 ? 0 : 1e-3 * (1 - Math.Cos(Math.PI / width))));

        double[] end = system.Start(method, 1e-7).RunTo(2);

        Assert.All(mode.Zip(end), pair => Assert.Equal(pair.First * Math.Exp(-2 * decay), pair.Second, 3e-6));
        Assert.InRange(system.Evaluations, 1, 1000);
    }

    [Fact]
    public void AutoSwitchesBothWays()
    {
        var system = new Ode([0], (time, y, rates) =>
            rates[0] = ((time is > 10 and < 20 ? 1e6 : 0.1) * (Math.Sin(time) - y[0])) + Math.Cos(time)
        );
        var integrator = (AutoIntegrator)system.Start("auto");

        integrator.RunTo(9);
        Assert.False(system.WasAskedForPattern);
        integrator.RunTo(19);
        Assert.True(integrator.IsStiff);
        Assert.Equal(Math.Sin(60), integrator.RunTo(60)[0], 1e-5);
        Assert.False(integrator.IsStiff);
    }

    [Fact]
    public void AutoRaisesTheOrderWhereThatIsCheaper()
    {
        static int Evaluations(string method)
        {
            var system = new Ode([0, 1], (_, y, rates) =>
            {
                rates[0] = y[1];
                rates[1] = -y[0];
            });
            Assert.Equal(Math.Sin(200), system.Start(method, 1e-11).RunTo(200)[0], 1e-8);
            return system.Evaluations;
        }

        Assert.True(Evaluations("auto") < 0.4 * Evaluations("dopri5"));
    }

    private static void AssertSolves(Ode system, string method, double tolerance, double stop, double[] expected)
    {
        double[] end = system.Start(method, tolerance).RunTo(stop);

        for (int i = 0; i < end.Length; i++)
        {
            Assert.Equal(
                expected[i],
                end[i],
                (method == "bdf" ? 300 : 10) * tolerance * (system.Nominals[i] + Math.Abs(expected[i]))
            );
        }

        Assert.InRange(system.Evaluations, 1, 100_000);
    }
}

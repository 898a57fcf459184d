namespace EqSim.Numerics.Tests;

public class OrderTests
{
    [Theory]
    [InlineData("euler", 1, 0.01)]
    [InlineData("heun", 2, 0.01)]
    [InlineData("bs3", 3, 0.01)]
    [InlineData("rk4", 4, 0.02)]
    [InlineData("dp5", 5, 0.025)]
    [InlineData("dopri5", 5, 0.025)]
    [InlineData("dop853", 8, 0.25)]
    [InlineData("radau", 5, 0.1)]
    public void TheErrorFallsWithTheOrderOfTheMethod(string method, int order, double step)
    {
        double Error(double size)
        {
            IIntegrator integrator = StartEvenly(method, size);
            double peak = 0;
            integrator.RunTo(4, _ => peak = Math.Max(peak, Math.Abs(integrator.State[0] - Exact(integrator.Time))));
            return peak;
        }

        Assert.InRange(Math.Log2(Error(step) / Error(step / 2)), order - 0.35, order + 0.7);
    }

    [Theory]
    [InlineData("euler", 1, 0.01)]
    [InlineData("heun", 2, 0.01)]
    [InlineData("bs3", 3, 0.01)]
    [InlineData("rk4", 3, 0.01)]
    [InlineData("dp5", 4, 0.02)]
    [InlineData("dopri5", 4, 0.02)]
    [InlineData("dop853", 7, 0.2)]
    [InlineData("radau", 3, 0.02)]
    public void DenseOutputHasItsOrder(string method, int order, double step)
    {
        double LocalError(double size)
        {
            IIntegrator integrator = StartEvenly(method, size);
            integrator.Step(2);
            Assert.Equal(size, integrator.Time);
            return Math.Abs(integrator.At(0.25 * size)[0] - Exact(0.25 * size));
        }

        Assert.InRange(Math.Log2(LocalError(step) / LocalError(step / 2)), order + 0.6, order + 1.7);
    }

    [Fact]
    public void BdfAndItsDenseOutputReachOrderFive()
    {
        static (int Steps, double Error) Run(double tolerance)
        {
            IIntegrator integrator = new Ode([0, 1], (_, y, rates) =>
            {
                rates[0] = y[1];
                rates[1] = -y[0];
            }).Start("bdf", tolerance);
            int steps = 0;
            double error = 0;
            integrator.RunTo(100, before =>
            {
                double middle = (before + integrator.Time) / 2;
                steps = steps + 1;
                error = Math.Max(error, Math.Abs(integrator.At(middle)[0] - Math.Sin(middle)));
            });
            return (steps, error);
        }

        (int Steps, double Error) coarse = Run(1e-6);
        (int Steps, double Error) fine = Run(1e-11);
        Assert.InRange(Math.Log(coarse.Error / fine.Error) / Math.Log((double)fine.Steps / coarse.Steps), 4.6, 5.5);
    }

    private static double Exact(double time) => Math.Exp(Math.Sin(time + 1.2));

    /// <summary>An adaptive method takes even steps when they are capped and its tolerance is loose.</summary>
    private static IIntegrator StartEvenly(string method, double step)
    {
        var system = new Ode([Exact(0)], (time, y, rates) =>
            rates[0] =
                method == "radau"
                    ? Exact(time) - y[0] + (Exact(time) * Math.Cos(time + 1.2))
                    : y[0] * Math.Cos(time + 1.2)
        );
        IIntegrator integrator = system.Start(method, 1e-2, step);
        (integrator as AdaptiveIntegrator)?.StepSize = step;
        return integrator;
    }
}

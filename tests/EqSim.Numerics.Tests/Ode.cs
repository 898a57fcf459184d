namespace EqSim.Numerics.Tests;

internal delegate void Rates(double time, ReadOnlySpan<double> y, Span<double> rates);

/// <summary>A system for tests, which counts what is asked of it.</summary>
internal sealed class Ode(double[] start, Rates rates) : IOdeSystem
{
    private readonly double[] ones = Enumerable.Repeat(1.0, start.Length).ToArray();

    public int Size => start.Length;

    public double[] Scales { get; init; }

    public Func<int, int, bool> Couples { get; init; } = (_, _) => true;

    public Rates Analytic { get; init; }

    public int Evaluations { get; private set; }

    public bool WasAskedForPattern { get; private set; }

    public double LatestTime { get; private set; } = double.NegativeInfinity;

    public ReadOnlySpan<double> Nominals => Scales ?? ones;

    public SparsityPattern JacobianPattern
    {
        get
        {
            WasAskedForPattern = true;
            return Matrices.Pattern(Size, Couples);
        }
    }

    public bool Derivatives(double time, ReadOnlySpan<double> state, Span<double> derivatives)
    {
        Evaluations++;
        LatestTime = Math.Max(LatestTime, time);
        rates(time, state, derivatives);
        return true;
    }

    public bool Jacobian(double time, ReadOnlySpan<double> state, Span<double> values)
    {
        Analytic?.Invoke(time, state, values);
        return Analytic is not null;
    }

    public IIntegrator Start(
        string method,
        double tolerance = 1e-6,
        double step = double.PositiveInfinity,
        double time = 0
    )
    {
        IIntegrator integrator = Integrators.Create(method);
        integrator.Initialize(this, new IntegratorSettings(tolerance, step, step));
        integrator.Restart(time, start);
        return integrator;
    }
}

internal static class Runs
{
    public static double[] RunTo(this IIntegrator integrator, double stop, Action<double> afterStepFrom = null)
    {
        for (int steps = 0; integrator.Time < stop; steps++)
        {
            double before = integrator.Time;
            Assert.Equal(StepOutcome.Done, integrator.Step(stop));
            Assert.True(integrator.Time > before && integrator.Time <= stop && steps < 1_000_000, $"stuck at {before}");
            afterStepFrom?.Invoke(before);
        }

        return integrator.State.ToArray();
    }

    public static double[] At(this IIntegrator integrator, double time)
    {
        var state = new double[integrator.State.Length];
        integrator.Interpolate(time, state);
        return state;
    }
}

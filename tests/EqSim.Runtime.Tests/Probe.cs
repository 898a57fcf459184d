using EqSim.Numerics;

namespace EqSim.Runtime.Tests;

/// <summary>An integrator that stands still, and examines the system at its first point.</summary>
internal abstract class Probe : IIntegrator
{
    public double Time { get; private set; }

    public ReadOnlySpan<double> State => Start;

    protected IOdeSystem Equations { get; private set; } = null!;

    protected double[] Start { get; private set; } = [];

    public void Initialize(IOdeSystem system, IntegratorSettings settings) => Equations = system;

    public void Restart(double time, ReadOnlySpan<double> state)
    {
        Time = time;
        Start = state.ToArray();
    }

    public void Interpolate(double time, Span<double> state) => Start.CopyTo(state);

    public StepOutcome Step(double limit)
    {
        Examine();
        Time = Math.BitIncrement(Time);
        return StepOutcome.Done;
    }

    protected abstract void Examine();
}

using EqSim.Numerics;

namespace EqSim.Runtime.Tests;

/// <summary>An integrator that stands still, and takes the Jacobian at its first point in two ways, as dense matrices.</summary>
internal sealed class JacobianProbe : IIntegrator
{
    private IOdeSystem system = null!;
    private double[] start = [];

    public List<double> Analytic { get; } = [];

    public List<double> Differences { get; } = [];

    public double Time { get; private set; }

    public ReadOnlySpan<double> State => start;

    public void Initialize(IOdeSystem system, IntegratorSettings settings) => this.system = system;

    public void Restart(double time, ReadOnlySpan<double> state) => (Time, start) = (time, state.ToArray());

    public void Interpolate(double time, Span<double> state) => start.CopyTo(state);

    public StepOutcome Step(double limit)
    {
        SparsityPattern pattern = system.JacobianPattern;
        double[] entries = new double[pattern.Count];
        Assert.True(system.Jacobian(Time, start, entries));
        for (int column = 0; column < start.Length; column++)
        {
            double[] dense = new double[start.Length];
            for (int entry = pattern.ColumnStarts[column]; entry < pattern.ColumnStarts[column + 1]; entry++)
            {
                dense[pattern.Rows[entry]] = entries[entry];
            }

            Analytic.AddRange(dense);
            Differences.AddRange(Moved(column, 1e-6).Zip(Moved(column, -1e-6), (above, below) => (above - below) / 2e-6));
        }

        Time = Math.BitIncrement(Time);
        return StepOutcome.Done;
    }

    private double[] Moved(int column, double by)
    {
        double[] state = [.. start], derivatives = new double[start.Length];
        state[column] += by;
        Assert.True(system.Derivatives(Time, state, derivatives));
        return derivatives;
    }
}

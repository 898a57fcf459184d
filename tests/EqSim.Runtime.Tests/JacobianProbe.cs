using EqSim.Numerics;

namespace EqSim.Runtime.Tests;

/// <summary>Takes the Jacobian at its first point in two ways, as dense matrices.</summary>
internal sealed class JacobianProbe : Probe
{
    public List<double> Analytic { get; } = [];

    public List<double> Differences { get; } = [];

    protected override void Examine()
    {
        SparsityPattern pattern = Equations.JacobianPattern;
        double[] entries = new double[pattern.Count];
        Assert.True(Equations.Jacobian(Time, Start, entries));
        for (int column = 0; column < Start.Length; column++)
        {
            double[] dense = new double[Start.Length];
            for (int entry = pattern.ColumnStarts[column]; entry < pattern.ColumnStarts[column + 1]; entry++)
            {
                dense[pattern.Rows[entry]] = entries[entry];
            }

            Analytic.AddRange(dense);
            Differences.AddRange(
                Moved(column, 1e-6).Zip(Moved(column, -1e-6), (above, below) => (above - below) / 2e-6)
            );
        }
    }

    private double[] Moved(int column, double by)
    {
        double[] state = [.. Start];
        double[] derivatives = new double[Start.Length];
        state[column] += by;
        Assert.True(Equations.Derivatives(Time, state, derivatives));
        return derivatives;
    }
}

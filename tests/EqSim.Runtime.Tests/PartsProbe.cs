using EqSim.Numerics;

namespace EqSim.Runtime.Tests;

/// <summary>Holds the parts of the system to its whole derivative function.</summary>
internal sealed class PartsProbe : Probe
{
    private const double Offset = 1e-4;

    /// <summary>How many derivatives had their value compared, and how many their series too.</summary>
    public int Checked { get; private set; }

    public int Expanded { get; private set; }

    protected override void Examine()
    {
        IPartialSystem parts = Equations.Parts()!;
        Taylor[] paths = [.. Start.Select((value, i) => new Taylor(value, Math.Sin(i + 1), Math.Cos(i)))];
        double[] Along(double offset) => Whole(Time + offset, Array.ConvertAll(paths, path => path.At(offset)));
        double[] before = Along(-Offset);
        double[] centre = Along(0);
        double[] after = Along(Offset);
        for (int i = 0; i < Start.Length; i++)
        {
            CheckDependents(parts, i, centre);
            Selection selection = parts.SelectOne(i);
            Checked++;
            if (selection.CanExpand)
            {
                var series = new Taylor[Start.Length];
                Assert.True(parts.Expand(Time, paths, series));
                Assert.Equal(centre[i], series[i].Value, 1e-12);
                Assert.Equal((after[i] - before[i]) / (2 * Offset), series[i].Slope, 1e-5);
                Assert.Equal((after[i] - (2 * centre[i]) + before[i]) / (2 * Offset * Offset), series[i].Curve, 1e-4);
                Expanded++;
            }
        }
    }

    /// <summary>
    /// Moving one state and evaluating its dependents alone, with all unread states spoilt, must give the whole new
    /// derivative.
    /// </summary>
    private void CheckDependents(IPartialSystem parts, int state, double[] centre)
    {
        double[] moved = [.. Start];
        double[] visible = Array.ConvertAll(Start, _ => double.NaN);
        double[] updated = [.. centre];
        moved[state] += 0.05;
        foreach (int read in parts.SelectDependents(state).States)
        {
            visible[read] = moved[read];
        }

        Assert.True(parts.Evaluate(Time, visible, updated));
        Assert.Equal(Whole(Time, moved), updated, (a, b) => Math.Abs(a - b) < 1e-10);
    }

    private double[] Whole(double time, double[] state)
    {
        double[] derivatives = new double[state.Length];
        Assert.True(Equations.Derivatives(time, state, derivatives));
        return derivatives;
    }
}

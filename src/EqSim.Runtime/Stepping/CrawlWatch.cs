using EqSim.Numerics;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>
/// Notices a run whose steps are too short for it ever to end, and finds the states that make them so.
/// </summary>
internal sealed class CrawlWatch(double stopTime) : IStateful
{
    /// <summary>The pace is judged over so many steps, which few transients take.</summary>
    private const int JudgedSteps = 100_000;

    /// <summary>More steps than this to come take minutes for the smallest model, and days for a large one.</summary>
    private const double MostStepsToCome = 2e8;

    private const int WatchedSteps = 200;
    private const int MostNamed = 3;

    // Beside the roughest state. A smoother one only follows.
    private const double LeastShareNamed = 0.1;

    private int steps;
    private double judgedFrom = double.NaN;
    private bool hasWarned;

    // While the states are watched: their values and slopes after the last step, and how much they have bent.
    private double[] values = [];
    private double[] slopes = [];
    private double[] roughness = [];
    private double watchedAt;

    /// <summary>The mean of the steps that were judged.</summary>
    public double StepLength { get; private set; }

    /// <summary>
    /// Takes note of a step. Gives the states that limit the steps, once in a run that crawls; else null.
    /// </summary>
    public int[]? Note(IIntegrator integrator)
    {
        if (hasWarned)
        {
            return null;
        }

        judgedFrom = steps++ == 0 ? integrator.Time : judgedFrom;
        if (steps == JudgedSteps)
        {
            StepLength = (integrator.Time - judgedFrom) / JudgedSteps;
            bool crawls = double.IsFinite(stopTime) && stopTime - integrator.Time > MostStepsToCome * StepLength;
            steps = crawls ? steps : 0;
        }

        return steps < JudgedSteps ? null : Watch(integrator);
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref steps);
        archive.Value(ref judgedFrom);
        archive.Value(ref hasWarned);
        archive.Value(ref watchedAt);
        StepLength = archive.Value(StepLength);
        values = archive.Array(values);
        slopes = archive.Array(slopes);
        roughness = archive.Array(roughness);
    }

    // In steps this short, all states but those at fault go on in a straight line.
    private int[]? Watch(IIntegrator integrator)
    {
        ReadOnlySpan<double> state = integrator.State;
        if (steps == JudgedSteps || values.Length != state.Length)
        {
            values = state.ToArray();
            slopes = new double[state.Length];
            roughness = new double[state.Length];
            Array.Fill(slopes, double.NaN);
            watchedAt = integrator.Time;
        }

        double step = integrator.Time - watchedAt;
        for (int i = 0; step > 0 && i < state.Length; i++)
        {
            double bend = Math.Abs(state[i] - values[i] - (slopes[i] * step)) / integrator.ToleranceOf(i);
            roughness[i] += double.IsFinite(bend) ? bend : 0;
            slopes[i] = (state[i] - values[i]) / step;
        }

        state.CopyTo(values);
        watchedAt = integrator.Time;
        hasWarned = steps == JudgedSteps + WatchedSteps;

        // A method that controls no error has the steps that it was given.
        return hasWarned && roughness.Max() is > 0 and var greatest ? Roughest(greatest) : null;
    }

    private int[] Roughest(double greatest) =>
        [
            .. Enumerable
                .Range(0, roughness.Length)
                .Where(state => roughness[state] >= LeastShareNamed * greatest)
                .OrderByDescending(state => roughness[state])
                .Take(MostNamed),
        ];
}

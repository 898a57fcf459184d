using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Runtime;

namespace EqSim;

/// <summary>The options of a run, checked and with the defaults filled in.</summary>
public sealed record RunSettings(double StartTime, double StopTime, double Interval, double Tolerance)
{
    private const int DefaultIntervals = 500;

    public double Length => StopTime - StartTime;

    /// <exception cref="EqSimException">An option makes no sense.</exception>
    public static RunSettings Of(Experiment experiment, SimulationOptions options)
    {
        double start = options.StartTime ?? experiment.StartTime ?? 0;
        double stop = options.StopTime ?? experiment.StopTime ?? start + 1;
        double? interval = options.Interval ?? (experiment.Interval > 0 ? experiment.Interval : null);
        double tolerance = options.Tolerance ?? experiment.Tolerance ?? 1e-6;
        Require(
            double.IsFinite(stop - start) && stop >= start,
            $"the stop time {Text.Of(stop)} must be finite, and not before the start time {Text.Of(start)}"
        );
        Require(tolerance is > 0 and < 1, $"the tolerance must lie between 0 and 1, and is {Text.Of(tolerance)}");
        double resolution = 1e-15 * Math.Max(Math.Abs(start), Math.Abs(stop));
        Require(
            interval is null || interval > resolution,
            $"the interval must be positive, and large enough to move the time, and is {Text.Of(interval ?? 0)}"
        );
        Require(
            options.Step is null || options.Step > resolution,
            $"the step must be positive, and large enough to move the time, and is {Text.Of(options.Step ?? 0)}"
        );
        Require(
            options.Integrator is not null || Integrators.Names.Contains(options.Solver),
            $"there is no solver named '{options.Solver}'; there are {string.Join(", ", Integrators.Names)}"
        );
        return new RunSettings(
            start,
            stop,
            interval ?? (stop > start ? (stop - start) / DefaultIntervals : 1),
            tolerance
        );
    }

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new EqSimException(RuntimeCodes.BadOption, message);
        }
    }
}

using EqSim.Equations;
using EqSim.Studies.Analysis;
using EqSim.Studies.Sweeps;

namespace EqSim;

/// <summary>The questions that a model can be asked besides how it runs.</summary>
public static class StudyExtensions
{
    /// <summary>Finds a point at which nothing changes, starting from the model's initial values.</summary>
    /// <exception cref="EqSimException">None is found. The error names the residuals that remain.</exception>
    public static SteadyState FindSteadyState(this ISimulationSource model, SteadyOptions? options = null)
    {
        using var point = OperatingPoint.Stationary(model, options ?? new());
        return new SteadyState(point);
    }

    /// <summary>
    /// Gives the linear model of small deviations from the initial point, from a later one, or from a stationary one.
    /// </summary>
    /// <exception cref="EqSimException">
    /// The point cannot be reached, or the model has no state-space form there.
    /// </exception>
    public static LinearModel Linearize(this ISimulationSource model, LinearizationOptions? options = null)
    {
        options ??= new();
        using OperatingPoint point =
            options.IsSteady || options.IsSampled
                ? OperatingPoint.Stationary(model, options)
                : OperatingPoint.Reached(model, options);
        return new Linearizer(point.Model, options).Linearize();
    }

    /// <summary>Runs the model once for each case, on all cores. A run that fails costs only its own row.</summary>
    /// <exception cref="EqSimException">
    /// A name or a value does not fit the model, or the state folder is that of another sweep.
    /// </exception>
    public static SweepResult Sweep(this ISimulationSource model, SweepCases cases, SweepOptions? options = null)
    {
        var data = new DataFiles(options?.Simulation.Files);
        using var sweep = new Sweep(cases, options ?? new(), [new Variant(model, [])], _ => 0, data);
        sweep.RunHere(sweep.Pending);
        return sweep.Conclude();
    }
}

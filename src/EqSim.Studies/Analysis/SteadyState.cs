using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Studies.Analysis;

namespace EqSim;

/// <summary>A point at which nothing in a model changes.</summary>
public sealed class SteadyState
{
    private readonly Dictionary<string, double> byName;

    internal SteadyState(OperatingPoint point)
    {
        ModelVariables model = point.Model.Variables;
        PlanVariable[] trimmed = [.. point.Trimmed.Select(name => model.Names.Find(name)!.Value.Variable)];
        var (selected, values) = point.Model.Select(point.Selection);
        PlanVariable[] further =
        [
            .. trimmed.ExceptBy(selected.Select(variable => variable.Name), variable => variable.Name),
        ];
        Variables = [.. further, .. selected];
        Values = [.. further.Select(variable => model.Read(variable)), .. values];
        byName = Variables
            .Zip(Values)
            .ToDictionary(pair => pair.First.Name, pair => pair.Second, StringComparer.Ordinal);
        Time = model.Time;
        IsIsolated = point.IsIsolated;
        Trimmed = trimmed.ToDictionary(variable => variable.Name, variable => byName[variable.Name]);
    }

    /// <summary>At which the sources were held.</summary>
    public double Time { get; }

    /// <summary>Those that were selected, after any others that were trimmed.</summary>
    public IReadOnlyList<PlanVariable> Variables { get; }

    public IReadOnlyList<double> Values { get; }

    /// <summary>The values found for the trimmed inputs and parameters.</summary>
    public IReadOnlyDictionary<string, double> Trimmed { get; }

    /// <summary>
    /// False if the equations are singular here, as when a quantity is conserved. The point is then the one that the
    /// start leads to.
    /// </summary>
    public bool IsIsolated { get; }

    /// <exception cref="EqSimException">No such variable was selected.</exception>
    public double this[string name] =>
        byName.TryGetValue(VariableSelection.Normalized(name), out double value)
            ? value
            : throw VariableSelection.Unknown(
                "the steady state",
                name,
                Variables,
                "parameters and protected variables are kept only if selected"
            );
}

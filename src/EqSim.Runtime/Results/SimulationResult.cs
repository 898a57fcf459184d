using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim;

/// <summary>A result held in memory, by columns.</summary>
public sealed class SimulationResult : IResultSink
{
    private readonly List<double> times = [];
    private readonly Dictionary<string, List<double>> byName = new(StringComparer.Ordinal);
    private List<double>[] columns = [];

    public IReadOnlyList<PlanVariable> Variables { get; private set; } = [];

    public IReadOnlyList<double> Time => times;

    /// <summary>The values of a recorded variable, or of "time", one for each row; NaN while it does not exist.</summary>
    /// <exception cref="EqSimException">No such variable was recorded.</exception>
    public IReadOnlyList<double> this[string name] => byName.GetValueOrDefault(name) ?? (name == "time"
        ? times
        : throw VariableSelection.Unknown("the result", name, Variables, "parameters and protected variables are recorded only if selected"));

    public bool Contains(string name) => byName.ContainsKey(name);

    void IResultSink.Begin(IReadOnlyList<PlanVariable> variables)
    {
        Variables = variables;
        columns = [.. columns, .. variables.Skip(columns.Length).Select(variable => byName[variable.Name] = [.. times.Select(_ => double.NaN)])];
    }

    void IResultSink.Add(double time, ReadOnlySpan<double> values)
    {
        times.Add(time);
        for (int i = 0; i < columns.Length; i++)
        {
            columns[i].Add(values[i]);
        }
    }
}

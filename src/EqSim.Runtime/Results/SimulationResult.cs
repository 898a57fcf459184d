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

    /// <summary>
    /// The values of a recorded variable, or of "time", one for each row; NaN while it does not exist.
    /// </summary>
    /// <exception cref="EqSimException">No such variable was recorded.</exception>
    public IReadOnlyList<double> this[string name] =>
        byName.GetValueOrDefault(name)
        ?? (
            name == "time"
                ? times
                : throw VariableSelection.Unknown(
                    "the result",
                    name,
                    Variables,
                    "parameters and protected variables are recorded only if selected"
                )
        );

    /// <summary>The stretches of time in which a recorded variable exists.</summary>
    public IEnumerable<Lifetime> LifetimesOf(string name)
    {
        IReadOnlyList<double> values = this[name];
        for (int row = 0, start = 0; row < values.Count; row++)
        {
            bool isLast = row + 1 == values.Count;
            if (double.IsNaN(values[row]))
            {
                start = row + 1;
            }
            else if (isLast || double.IsNaN(values[row + 1]))
            {
                yield return new Lifetime(name, times[start], isLast ? null : times[row]);
            }
        }
    }

    public bool Contains(string name) => byName.ContainsKey(name);

    void IResultSink.Begin(IReadOnlyList<PlanVariable> variables)
    {
        Variables = variables;
        int known = columns.Length;
        Array.Resize(ref columns, Math.Max(known, variables.Count));
        for (int i = known; i < variables.Count; i++)
        {
            columns[i] = [.. times.Select(_ => double.NaN)];
            byName[variables[i].Name] = columns[i];
        }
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

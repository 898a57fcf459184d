using EqSim.Equations;

namespace EqSim;

/// <summary>Receives a result row by row, as it is computed.</summary>
public interface IResultSink
{
    /// <summary>Comes first, and again whenever a change of structure adds columns at the end.</summary>
    /// <param name="columns">The recorded variables; time is not among them.</param>
    void Begin(IReadOnlyList<PlanVariable> columns);

    /// <summary>
    /// The times never decrease. At an event that changes a column, two rows have the same. A variable that does not
    /// exist is NaN.
    /// </summary>
    void Add(double time, ReadOnlySpan<double> values);
}

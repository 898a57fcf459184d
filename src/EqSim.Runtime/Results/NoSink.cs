using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Keeps nothing. Unlike a run without a sink, one with this stops at the output points.</summary>
internal sealed class NoSink : IResultSink
{
    public void Begin(IReadOnlyList<PlanVariable> columns) { }

    public void Add(double time, ReadOnlySpan<double> values) { }
}

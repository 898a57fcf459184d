using EqSim.Equations;

namespace EqSim.Language;

/// <summary>A model, block or class that is not partial, and so might be simulated.</summary>
/// <param name="Experiment">Null without an experiment annotation of its own.</param>
/// <param name="ShouldPass">Null without a TestCase annotation.</param>
public sealed record ModelCandidate(string Name, SourceSpan Span, Experiment? Experiment, bool? ShouldPass)
{
    public string Description { get; init; } = "";

    /// <summary>Declared inside another candidate, whose part it probably is.</summary>
    public bool IsNested { get; init; }
}

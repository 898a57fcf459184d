using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>What the functions of one run share.</summary>
public sealed class FunctionContext(StringTable strings)
{
    public StringTable Strings { get; } = strings;

    /// <summary>Receives each line that a model prints.</summary>
    public Action<string> Print { get; set; } = _ => { };

    public Action<Diagnostic> Warn { get; set; } = _ => { };
}

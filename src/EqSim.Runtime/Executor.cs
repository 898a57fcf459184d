namespace EqSim;

/// <summary>What runs a model's equations.</summary>
public enum Executor
{
    /// <summary>
    /// Generated C# if it is at hand; otherwise the interpreter, until the work done pays for compiling.
    /// </summary>
    Auto,
    Compiled,
    Interpreted,
}

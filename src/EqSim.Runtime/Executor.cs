namespace EqSim;

/// <summary>What runs a model's equations.</summary>
public enum Executor
{
    /// <summary>
    /// Code that is at hand; otherwise the interpreter, and code for each part whose work pays for compiling.
    /// </summary>
    Auto,
    Compiled,
    Interpreted,
}

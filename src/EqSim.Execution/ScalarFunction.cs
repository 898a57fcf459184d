using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Execution;

/// <summary>A function that kernels can call: its arrays and records are spread out into scalars.</summary>
public abstract class ScalarFunction : Callable
{
    /// <summary>
    /// Whether it and all that it calls is pure Modelica, and so may run while a model is translated.
    /// </summary>
    public abstract bool CanRunAtTranslation { get; }

    /// <summary>Whether it may be called more often than the model says, as for differences.</summary>
    public bool MayBeRepeated => IsPure || IsNumbered;

    /// <summary>
    /// For each output, whether these arguments make it zero whatever the others are, which are given as NaN. Null if
    /// that cannot be told.
    /// </summary>
    public virtual bool[]? VanishingOutputs(IReadOnlyList<double> arguments) => null;

    /// <summary>Interprets the function.</summary>
    /// <exception cref="EqSimException">An assertion failed, or an argument was out of range.</exception>
    public abstract void Invoke(FunctionContext context, ReadOnlySpan<double> inputs, Span<double> outputs);
}

using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>A function that kernels can call: its arrays and records are spread out into scalars.</summary>
public abstract class ScalarFunction : Callable
{
    /// <summary>Whether it and all that it calls is pure Modelica, and so may run while a model is translated.</summary>
    public abstract bool CanRunAtTranslation { get; }

    /// <summary>Interprets the function.</summary>
    /// <exception cref="EqSimException">An assertion failed, or an argument was out of range.</exception>
    public abstract void Invoke(FunctionContext context, ReadOnlySpan<double> inputs, Span<double> outputs);
}

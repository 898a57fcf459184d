namespace EqSim.Equations;

/// <summary>A kernel as generated C#.</summary>
public delegate void KernelCode(Frame frame, KernelTable table);

/// <summary>A function, interpreted or as generated C#.</summary>
public delegate void FunctionCode(FunctionContext context, ReadOnlySpan<double> inputs, Span<double> outputs);

/// <summary>The generated C# of a plan. A kernel that runs only at the start has none, and is interpreted.</summary>
public sealed record CompiledCode(KernelCode?[] Kernels, FunctionCode[] Functions);

/// <summary>All that a kernel can touch.</summary>
public sealed class Frame(double[] values, FunctionContext context, Func<int, double, double> history)
{
    /// <summary>Every variable's value, by slot.</summary>
    public double[] Values { get; } = values;

    public FunctionContext Context { get; } = context;

    /// <summary>What a delay buffer held some time ago.</summary>
    public double History(double buffer, double delay) => history((int)buffer, delay);
}

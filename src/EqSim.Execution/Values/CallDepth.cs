using System.Runtime.CompilerServices;
using EqSim.Equations;

namespace EqSim.Execution.Values;

/// <summary>
/// Counts a call that may recurse until it is disposed, because an overflow of the stack would end the process.
/// </summary>
public readonly struct CallDepth : IDisposable
{
    private const int Deepest = 100_000;

    private readonly FunctionContext context;

    public CallDepth(FunctionContext context, string place)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        if (context.Depth == Deepest || !HasStack())
        {
            EqSimException failure = Place.Error(
                place,
                FunctionCodes.RunawayRecursion,
                $"The calls of this function are nested too deeply.",
                "Check that its recursion ends, or write it as a loop."
            );
            throw context.Allowance?.Fail(failure) ?? failure;
        }

        this.context = context;
        context.Depth++;
    }

    public void Dispose() => context.Depth--;

    private static bool HasStack()
    {
        try
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            return true;
        }
        catch (InsufficientExecutionStackException)
        {
            return false;
        }
    }
}

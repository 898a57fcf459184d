using System.Runtime.ExceptionServices;
using EqSim.Equations;

namespace EqSim.Compiler;

/// <summary>Gives a large stack to the code that walks expressions recursively.</summary>
public static class DeepRecursion
{
    // The stack is only reserved, so its size costs nothing until it is used.
    private static readonly int Bytes = (Environment.Is64BitProcess ? 1024 : 64) * 1024 * 1024;

    /// <summary>Runs work on a thread of its own, and waits for it.</summary>
    /// <exception cref="EqSimException">
    /// The work threw one, or something unexpected, which is then reported as a bug.
    /// </exception>
    public static T Run<T>(Func<T> work)
    {
        T result = default!;
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(Work, Bytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;

        void Work()
        {
            try
            {
                result = work();
            }
            catch (Exception thrown)
            {
                bool isExpected = thrown is EqSimException or OperationCanceledException;
                failure = ExceptionDispatchInfo.Capture(isExpected ? thrown : new EqSimException(Bug.Of(thrown)));
            }
        }
    }
}

using System.Diagnostics;
using System.Runtime;

namespace EqSim.CommandLine;

/// <summary>What it took to make a model ready to run.</summary>
public sealed class PreparationTimes
{
    private TimeSpan jitWhileCompiling;

    public TimeSpan Translate { get; set; }

    /// <summary>The C# compiler's time, and what a run has waited for the JIT.</summary>
    public TimeSpan Compile { get; private set; }

    private static TimeSpan Jit => JitInfo.GetCompilationTime(currentThread: true);

    public T Compiling<T>(Func<T> compile)
    {
        long started = Stopwatch.GetTimestamp();
        TimeSpan jitBefore = Jit;
        T result = compile();
        Compile += Stopwatch.GetElapsedTime(started);
        jitWhileCompiling += Jit - jitBefore;
        return result;
    }

    /// <summary>Gives the time of a run, less the compiling that it has asked for on the way.</summary>
    internal (T Result, TimeSpan Time) Solving<T>(Func<T> solve)
    {
        long started = Stopwatch.GetTimestamp();
        TimeSpan compileBefore = Compile;
        TimeSpan jitBefore = Jit - jitWhileCompiling;
        T result = solve();
        Compile += Jit - jitWhileCompiling - jitBefore;
        return (result, Stopwatch.GetElapsedTime(started) - (Compile - compileBefore));
    }
}

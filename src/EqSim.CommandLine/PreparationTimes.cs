using System.Diagnostics;
using System.Runtime;

namespace EqSim.CommandLine;

/// <summary>What it took to make a model ready to run.</summary>
public sealed class PreparationTimes
{
    private TimeSpan jitWhileCompiling;

    public TimeSpan Translate { get; set; }

    /// <summary>What a run has waited for compilers: EqSim's own, the JIT, and that of C.</summary>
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
    /// <param name="compileTime">Gives the run's own count, which leaves out the JIT.</param>
    internal (T Result, TimeSpan Time) Solving<T>(Func<T> solve, Func<TimeSpan> compileTime)
    {
        long started = Stopwatch.GetTimestamp();
        TimeSpan compileBefore = Compile;
        TimeSpan jitBefore = Jit - jitWhileCompiling;
        T result = solve();
        Compile += compileTime() + Jit - jitWhileCompiling - jitBefore;
        return (result, Stopwatch.GetElapsedTime(started) - (Compile - compileBefore));
    }
}

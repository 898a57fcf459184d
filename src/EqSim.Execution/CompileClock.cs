using System.Diagnostics;
using EqSim.Snapshots;

namespace EqSim.Execution;

/// <summary>Adds up the time for which one run compiles, or waits for a compiler.</summary>
[Transient]
public sealed class CompileClock
{
    /// <summary>Without the time of the JIT on the run's thread, which .NET counts itself.</summary>
    public TimeSpan Elapsed { get; private set; }

    private static TimeSpan Now =>
        TimeSpan.FromSeconds((double)Stopwatch.GetTimestamp() / Stopwatch.Frequency)
#if NET
        - System.Runtime.JitInfo.GetCompilationTime(currentThread: true)
#endif
    ;

    /// <summary>Until the result is disposed.</summary>
    public Timing Time() => new(this);

    public readonly ref struct Timing(CompileClock clock)
    {
        private readonly TimeSpan started = Now;

        public void Dispose() => clock.Elapsed += Now - started;
    }
}

using System.Diagnostics;

namespace EqSim.Benchmarks;

internal static class Clock
{
    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>
    /// Over all threads of this process, without the system's share, and so little affected by other processes.
    /// </summary>
    public static double ProcessorSeconds(Action work)
    {
        TimeSpan start = Environment.CpuUsage.UserTime;
        work();
        return (Environment.CpuUsage.UserTime - start).TotalSeconds;
    }
}

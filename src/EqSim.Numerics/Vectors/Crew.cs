using System.Diagnostics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>Work in independent parts, none of which throws.</summary>
public interface IDivisibleWork
{
    void Run(int part, int partCount);
}

/// <summary>
/// Threads that share long loops with the one that runs a simulation. A loop takes microseconds, so they spin between
/// two, and go back to the pool when none comes. Each has its own part, whose data stays in its cache; the caller takes
/// any that is still unclaimed.
/// </summary>
[Transient]
public sealed class Crew
{
    // The parts of a loop end within microseconds of each other, unless a thread has lost its core.
    private const int SpinsBeforeYielding = 2000;

    private static readonly long Patience = Stopwatch.Frequency / 500;

    private readonly Helper[] helpers;
    private IDivisibleWork? work;
    private int round;
    private int unfinished;

    /// <param name="size">With the calling thread.</param>
    public Crew(int size)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(size, 1);
        helpers = [.. Enumerable.Range(1, size - 1).Select(part => new Helper(this, part))];
        Loops = new SharedLoops(this);
    }

    public int Size => helpers.Length + 1;

    /// <summary>
    /// Where the state vector's second and later sections start, in ascending order. Each is divided among all threads:
    /// the equations of a mass read its position and its speed, so one thread must have both.
    /// </summary>
    public int[] Sections { get; set; } = [];

    internal SharedLoops Loops { get; }

    /// <summary>Returns when all parts are done. None of them may use the crew itself.</summary>
    public void Run(IDivisibleWork divisible)
    {
        work = divisible;
        unfinished = helpers.Length;
        int number = Interlocked.Increment(ref round);
        foreach (Helper helper in helpers)
        {
            helper.Wake();
        }

        divisible.Run(0, Size);
        foreach (Helper helper in helpers)
        {
            helper.TryRun(number);
        }

        for (int spins = 0; Volatile.Read(ref unfinished) > 0; spins++)
        {
            if (spins < SpinsBeforeYielding)
            {
                Thread.SpinWait(1);
            }
            else
            {
                Thread.Yield();
            }
        }
    }

    private sealed class Helper(Crew crew, int part) : IThreadPoolWorkItem
    {
        private int claimedRound;
        private volatile bool isAwake;

        public void Wake()
        {
            if (!isAwake)
            {
                isAwake = true;
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
            }
        }

        // Whoever claims the part keeps the round from ending, so the work is still that round's.
        public bool TryRun(int round)
        {
            if (
                Volatile.Read(ref claimedRound) != round - 1
                || Interlocked.CompareExchange(ref claimedRound, round, round - 1) != round - 1
            )
            {
                return false;
            }

            crew.work!.Run(part, crew.Size);
            Interlocked.Decrement(ref crew.unfinished);
            return true;
        }

        public void Execute()
        {
            for (
                long lastBusy = Stopwatch.GetTimestamp();
                Stopwatch.GetTimestamp() - lastBusy < Patience;
                Thread.SpinWait(1)
            )
            {
                if (TryRun(Volatile.Read(ref crew.round)))
                {
                    lastBusy = Stopwatch.GetTimestamp();
                }
            }

            isAwake = false;
        }
    }
}

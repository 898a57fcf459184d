using System.Runtime.ExceptionServices;

namespace EqSim.Studies.Sweeps;

/// <summary>Shares runs out among threads, each of which takes the next as soon as it is free.</summary>
internal static class Workers
{
    private const int MillisecondsBetweenLooks = 100;

    /// <param name="newRunner">Is called once on each thread.</param>
    /// <param name="finished">Is called on the workers' threads.</param>
    /// <param name="meanwhile">Is called on this thread, now and then and at the end.</param>
    /// <exception cref="OperationCanceledException">The options' token says so.</exception>
    public static void Run(
        int count,
        Func<int, SweepJob> jobAt,
        SweepOptions options,
        Func<ICaseRunner> newRunner,
        Action<SweepRun> finished,
        Action meanwhile
    )
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(options.Simulation.Cancellation);
        ExceptionDispatchInfo? failure = null;
        int taken = -1;
        void Guarded(Action work)
        {
            try
            {
                work();
            }
            catch (Exception thrown)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(thrown), null);
                stop.Cancel();
            }
        }

        void Work()
        {
            ICaseRunner runner = newRunner();
            using var ending = runner as IDisposable;
            while (!stop.IsCancellationRequested)
            {
                int position = Interlocked.Increment(ref taken);
                if (position >= count)
                {
                    break;
                }

                finished(runner.Run(jobAt(position), stop.Token));
            }
        }

        Thread[] threads =
        [
            .. Enumerable
                .Range(0, Math.Min(count, Math.Max(1, options.Workers ?? Environment.ProcessorCount)))
                .Select(_ => new Thread(() => Guarded(Work), Simulation.StackBytes)),
        ];
        Array.ForEach(threads, thread => thread.Start());
        foreach (Thread thread in threads)
        {
            while (!thread.Join(MillisecondsBetweenLooks))
            {
                Guarded(meanwhile);
            }
        }

        meanwhile();
        options.Simulation.Cancellation.ThrowIfCancellationRequested();
        failure?.Throw();
    }
}

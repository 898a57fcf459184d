using System.Diagnostics;
using EqSim.Compiler;
using EqSim.Equations;

namespace EqSim.Generator;

/// <summary>
/// The last defence of the editor that hosts the generator, behind the compiler's counted limits. Work that takes too
/// long or too much is told to stop, and the host goes on at once, whether or not it does.
/// </summary>
internal static class Watchdog
{
    private const int MillisecondsBetweenLooks = 50;

    private static readonly long MostMinutes = 5 * Effort.Factor;
    private static readonly long MostBytes = (4L << 30) * Effort.Factor;

    /// <param name="stop">What the work heeds.</param>
    /// <param name="span">Of the model.</param>
    public static T Run<T>(Func<T> work, CancellationTokenSource stop, SourceSpan span)
    {
        var clock = Stopwatch.StartNew();
        long bytesAtStart = GC.GetTotalMemory(false);
        Task<T> task = Task.Factory.StartNew(
            () => DeepRecursion.Run(work),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        while (Task.WaitAny([task], MillisecondsBetweenLooks, stop.Token) < 0)
        {
            FormattableString? spent =
                clock.Elapsed.TotalMinutes > MostMinutes ? $"{MostMinutes} minutes"
                : GC.GetTotalMemory(false) - bytesAtStart > MostBytes ? $"{MostBytes >> 30} GiB of memory"
                : (FormattableString?)null;
            if (spent is not null)
            {
                stop.Cancel();
                throw new EqSimException(
                    LimitCodes.TooMuchWork,
                    $"Translating this model takes more than the {FormattableString.Invariant(spent)} that a build gives it.",
                    span,
                    "Check its sizes. " + Effort.Hint
                );
            }
        }

        return task.GetAwaiter().GetResult();
    }
}

using System.Collections.Concurrent;
using EqSim.Equations;
using EqSim.Studio.Files;
using Microsoft.AspNetCore.Http;

namespace EqSim.Studio.Workers;

/// <summary>
/// Has jobs done by processes that can be killed, so that no model can hang or crash the server. One is always kept
/// warm.
/// </summary>
internal sealed class WorkerPool(Workspace workspace) : IDisposable
{
    /// <summary>How long a worker has to heed a stop. An endless function or translation never does.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<string, Job> jobs = new();
    private FrameWorker? idle = new(workspace);
    private bool isDisposed;

    /// <summary>
    /// Passes the worker's frames on. The last is always an end. If the page goes away, the job is stopped.
    /// </summary>
    public async Task Perform(Order order, HttpContext context, TimeSpan limit)
    {
        context.Response.ContentType = "application/octet-stream";
        byte[] end;
        do
        {
            end = await Attempt(order, context, limit);
        } while (Frames.KindOf(end) == FrameKind.Retirement);

        await context.Response.Body.WriteAsync(end, CancellationToken.None);
    }

    /// <summary>Tells whether the job was still going.</summary>
    public bool Control(ControlOrder order) => jobs.GetValueOrDefault(order.Id)?.Control(order) == true;

    public void Dispose()
    {
        isDisposed = true;
        Interlocked.Exchange(ref idle, null)?.Dispose();
        foreach (Job job in jobs.Values)
        {
            job.Worker.Kill();
        }
    }

    /// <returns>The end; null if the worker has died, or is out of time.</returns>
    private static async Task<byte[]?> Relay(Job job, Stream page)
    {
        try
        {
            while (true)
            {
                byte[]? frame = await Frames.Read(job.Worker.Answers, job.Patience.Token);
                if (frame is null || Frames.KindOf(frame) >= FrameKind.End)
                {
                    return frame;
                }

                await page.WriteAsync(frame, CancellationToken.None);
            }
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }

    private static Diagnostic[] Obituary(Job job) =>
        job.IsStopped ? []
        : job.Patience.IsCancellationRequested
            ?
            [
                new Diagnostic(
                    StudioCodes.CheckTooSlow,
                    "the check took too long, and was given up",
                    Hint: "a function may loop without end; a run translates without a time limit"
                )
                {
                    Severity = Severity.Warning,
                },
            ]
        :
        [
            new Diagnostic(
                StudioCodes.WorkerDied,
                FormattableString.Invariant($"the process that ran the model died with status {job.Worker.Kill()}"),
                Hint: "external C code may have crashed, or memory has run out"
            ),
        ];

    private async Task<byte[]> Attempt(Order order, HttpContext context, TimeSpan limit)
    {
        using var patience = new CancellationTokenSource(limit);
        FrameWorker worker = Interlocked.Exchange(ref idle, null) is { HasExited: false } warm
            ? warm
            : new FrameWorker(workspace);
        var job = new Job(worker, patience);
        jobs[order.Id] = job;
        byte[]? end = null;
        try
        {
            job.Worker.Tell(order);
            using CancellationTokenRegistration leaving = context.RequestAborted.Register(() =>
                job.Control(new ControlOrder(order.Id, ControlAction.Stop))
            );
            await context.Response.Body.FlushAsync(CancellationToken.None);
            end = await Relay(job, context.Response.Body);
        }
        finally
        {
            jobs.TryRemove(KeyValuePair.Create(order.Id, job));
            job.Close();
            bool isSound = end is not null && Frames.KindOf(end) == FrameKind.End;
            end = end is null || (!isSound && job.IsStopped) ? Frames.End(Obituary(job)) : end;
            Keep(isSound ? job.Worker : null, unwanted: isSound ? null : job.Worker);
        }

        return end;
    }

    private void Keep(FrameWorker? sound, FrameWorker? unwanted)
    {
        unwanted?.Dispose();
        if (!isDisposed && (sound is not null || idle is null))
        {
            Interlocked.Exchange(ref idle, sound ?? new FrameWorker(workspace))?.Dispose();
        }
    }

    private sealed record Job(FrameWorker Worker, CancellationTokenSource Patience)
    {
        private readonly Lock controlling = new();
        private bool isClosed;

        public bool IsStopped { get; private set; }

        public bool Control(ControlOrder order)
        {
            lock (controlling)
            {
                if (isClosed)
                {
                    return false;
                }

                if (order.Action == ControlAction.Stop && !IsStopped)
                {
                    IsStopped = true;
                    Patience.CancelAfter(Grace);
                }

                Worker.Tell(order);
                return true;
            }
        }

        /// <summary>A late order must not reach the worker's next job.</summary>
        public void Close()
        {
            lock (controlling)
            {
                isClosed = true;
            }
        }
    }
}

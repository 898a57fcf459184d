using System.Diagnostics;
using EqSim.Equations;

namespace EqSim.Hosting;

/// <summary>
/// A process that takes its orders as lines of input and can be killed, so that a model's crash or hang costs only that
/// process. How it answers is up to its owner. Any thread may use it.
/// </summary>
internal sealed class WorkerProcess : IDisposable
{
    private readonly Process process;
    private readonly StreamWriter orders;
    private readonly Lock ending = new();
    private int? status;

    public WorkerProcess(ProcessStartInfo start)
    {
        start.RedirectStandardInput = true;
        process = Process.Start(start)!;
        orders = process.StandardInput;
    }

    /// <summary>Only if it was redirected. The owner disposes of it.</summary>
    public StreamReader Output => process.StandardOutput;

    /// <summary>Only if it was redirected. The owner disposes of it.</summary>
    public StreamReader Errors => process.StandardError;

    public bool HasExited => process.HasExited;

    public void Tell(string line) => UseOrders(() => orders.WriteLine(line));

    /// <summary>Ends its input, and kills it if it does not then end by itself.</summary>
    /// <returns>Its exit status.</returns>
    public int Dismiss(TimeSpan patience)
    {
        UseOrders(orders.Close);
        process.WaitForExit(patience);
        return Kill();
    }

    /// <summary>Kills it and what it has started, unless it has ended.</summary>
    /// <returns>Its exit status.</returns>
    public int Kill()
    {
        lock (ending)
        {
            if (status is null)
            {
                process.Kill(entireProcessTree: true);
                process.WaitForExit();
                status = process.ExitCode;
            }

            return status.Value;
        }
    }

    public void Dispose()
    {
        Kill();
        UseOrders(orders.Close);
        process.Dispose();
    }

    private void UseOrders(Action use)
    {
        try
        {
            lock (orders)
            {
                use();
            }
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            // It has died, which the end of its answers shows.
        }
    }
}

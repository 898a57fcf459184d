using System.Diagnostics;
using System.IO.Pipes;
using System.Text.Json;
using EqSim.Studio.Files;

namespace EqSim.Studio.Workers;

/// <summary>The server's end of a worker. Answers come through a pipe of their own, because a model's C code may print.</summary>
internal sealed class WorkerProcess : IDisposable
{
    public const string Word = "work";

    // A process that starts meanwhile would inherit the pipe, and keep it open after its worker has died.
    private static readonly Lock Starting = new();

    private readonly Process process;

    public WorkerProcess(Workspace workspace)
    {
        lock (Starting)
        {
            Answers = new AnonymousPipeServerStream(PipeDirection.In, HandleInheritability.Inheritable);
            string[] words = [typeof(WorkerProcess).Assembly.Location, Word, Answers.GetClientHandleAsString(), workspace.Folder, .. workspace.Libraries];
            process = Process.Start(new ProcessStartInfo(Environment.ProcessPath!, words) { RedirectStandardInput = true, WorkingDirectory = workspace.Folder })!;
            Answers.DisposeLocalCopyOfClientHandle();
        }
    }

    public AnonymousPipeServerStream Answers { get; }

    public bool HasExited => process.HasExited;

    public void Tell(Order order)
    {
        try
        {
            lock (process)
            {
                process.StandardInput.WriteLine(JsonSerializer.Serialize(order, Json.Options));
            }
        }
        catch (IOException)
        {
            // It has died, which the end of its answers shows.
        }
    }

    /// <returns>Its exit status.</returns>
    public int Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        return process.ExitCode;
    }

    public void Dispose()
    {
        Kill();
        Answers.Dispose();
    }
}

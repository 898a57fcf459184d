using System.Diagnostics;
using System.IO.Pipes;
using System.Text.Json;
using EqSim.Hosting;
using EqSim.Studio.Files;

namespace EqSim.Studio.Workers;

/// <summary>
/// The server's end of a worker process. Frames come through a pipe of their own, because a model's C code may print.
/// </summary>
internal sealed class FrameWorker : IDisposable
{
    public const string Word = "work";

    // A process that starts meanwhile would inherit the pipe, and keep it open after its worker has died.
    private static readonly Lock Starting = new();

    private readonly WorkerProcess process;

    public FrameWorker(Workspace workspace)
    {
        lock (Starting)
        {
            Answers = new AnonymousPipeServerStream(PipeDirection.In, HandleInheritability.Inheritable);
            string[] words =
            [
                typeof(FrameWorker).Assembly.Location,
                Word,
                Answers.GetClientHandleAsString(),
                workspace.Folder,
                .. workspace.Libraries.ToWords(),
            ];
            process = new WorkerProcess(
                new ProcessStartInfo(Environment.ProcessPath!, words) { WorkingDirectory = workspace.Folder }
            );
            Answers.DisposeLocalCopyOfClientHandle();
        }
    }

    public AnonymousPipeServerStream Answers { get; }

    public bool HasExited => process.HasExited;

    public void Tell(Order order) => process.Tell(JsonSerializer.Serialize(order, Json.Options));

    /// <returns>Its exit status.</returns>
    public int Kill() => process.Kill();

    public void Dispose()
    {
        process.Dispose();
        Answers.Dispose();
    }
}

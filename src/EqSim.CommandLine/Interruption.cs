using System.Runtime.InteropServices;

namespace EqSim.CommandLine;

/// <summary>
/// Turns Ctrl-C and a request to terminate into a cancellation. If that is not heeded, a later signal ends the process.
/// </summary>
public sealed class Interruption : IDisposable
{
    // timeout(1) signals both the process and its group, so a second signal at once is no sign of impatience.
    private const int PatienceMilliseconds = 1000;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private long firstSignal;

    public Interruption() =>
        registrations = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        foreach (PosixSignalRegistration registration in registrations)
        {
            registration.Dispose();
        }
    }

    private void Handle(PosixSignalContext context)
    {
        Interlocked.CompareExchange(ref firstSignal, Environment.TickCount64, 0);
        context.Cancel = Environment.TickCount64 - firstSignal < PatienceMilliseconds;
        source.Cancel();
    }
}

using EqSim.Equations;
using EqSim.Language.Loading;

namespace EqSim.Libraries;

/// <summary>Bytes from a server or a process, which may stall or never end.</summary>
internal sealed class Reception : IDisposable
{
    private readonly string label;
    private readonly Errand errand;
    private readonly CancellationTokenSource stop;

    public Reception(string label, Errand errand)
    {
        this.label = label;
        this.errand = errand;
        stop = CancellationTokenSource.CreateLinkedTokenSource(errand.Cancellation);
        NoteLife();
    }

    /// <summary>Is cancelled by the user, or by silence.</summary>
    public CancellationToken Token => stop.Token;

    public void NoteLife() => stop.CancelAfter(errand.Patience);

    /// <exception cref="EqSimException">It stalls or fails.</exception>
    public void Await(Task task)
    {
        try
        {
            task.GetAwaiter().GetResult();
        }
        catch (OperationCanceledException) when (!errand.Cancellation.IsCancellationRequested)
        {
            throw Failed(
                FormattableString.Invariant($"nothing has come for {errand.Patience.TotalSeconds} s"),
                "try again later, or allow more time with --timeout"
            );
        }
    }

    public EqSimException Failed(string reason, string? hint = null) =>
        new(
            LibraryCodes.FetchFailed,
            $"cannot get {label}: {Errand.Printable(Credentials.StripAll(reason))}",
            hint: hint
        );

    public async Task Copy(Stream from, Stream to, long? expected, long limit)
    {
        RequireAtMost(expected ?? 0, limit);
        byte[] buffer = new byte[1 << 16];
        long done = 0;
        while (await Read(from, buffer) is > 0 and var count)
        {
            NoteLife();
            done += count;
            RequireAtMost(done, limit);
            await to.WriteAsync(buffer.AsMemory(0, count), Token);
            errand.Progress($"getting {label}", done, expected);
        }
    }

    public void Dispose() => stop.Dispose();

    private async Task<int> Read(Stream from, byte[] buffer)
    {
        try
        {
            return await from.ReadAsync(buffer, Token);
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException)
        {
            throw Failed($"it broke off: {failure.Message}", "try again");
        }
    }

    private void RequireAtMost(long bytes, long limit)
    {
        if (bytes > limit)
        {
            throw new EqSimException(LibraryCodes.TooLarge, $"{label} is larger than {Errand.Size(limit)}");
        }
    }
}

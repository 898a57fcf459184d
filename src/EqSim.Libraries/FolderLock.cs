namespace EqSim.Libraries;

/// <summary>
/// The right to change a folder, with room to work in beside it. The system frees it if the process is killed, and the
/// next holder clears away what was left.
/// </summary>
internal sealed class FolderLock : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(100);

    private readonly FileStream held;
    private readonly string work;
    private int pathsGiven;

    public FolderLock(string folder, Errand errand)
    {
        Directory.CreateDirectory(folder);
        work = Path.Combine(folder, ".work");
        held = Acquire(Path.Combine(folder, ".lock"), errand);
        try
        {
            Clear();
            Directory.CreateDirectory(work);
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    /// <summary>A path that is free, on the folder's own disk, and that goes with the lock.</summary>
    public string NewPath() => Path.Combine(work, FormattableString.Invariant($"{pathsGiven++}"));

    public void Dispose()
    {
        using (held)
        {
            Clear();
        }
    }

    private static FileStream Acquire(string path, Errand errand)
    {
        for (bool isFirst = true; ; isFirst = false)
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException failure) when (IsHeld(failure))
            {
                if (isFirst)
                {
                    errand.Say($"Waiting for another eqsim that is changing {Path.GetDirectoryName(path)}");
                }

                errand.Cancellation.WaitHandle.WaitOne(Pause);
                errand.Cancellation.ThrowIfCancellationRequested();
            }
        }
    }

    // ERROR_SHARING_VIOLATION, or EWOULDBLOCK.
    private static bool IsHeld(IOException failure) =>
        failure.HResult
        == (
            OperatingSystem.IsWindows() ? unchecked((int)0x80070020)
            : OperatingSystem.IsLinux() ? 11
            : 35
        );

    private void Clear()
    {
        if (!Directory.Exists(work))
        {
            return;
        }

        // Git makes its objects read-only, and Windows does not delete such files.
        if (OperatingSystem.IsWindows())
        {
            foreach (FileInfo file in new DirectoryInfo(work).EnumerateFiles("*", SearchOption.AllDirectories))
            {
                file.IsReadOnly = false;
            }
        }

        Directory.Delete(work, recursive: true);
    }
}

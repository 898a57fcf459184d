using EqSim.Equations;

namespace EqSim.Runtime.Output;

/// <summary>
/// A file that appears whole or not at all: it is written beside its place, and moved there by
/// <see cref="Commit(bool)"/>. Devices and pipes cannot be replaced, and are written directly. Every failure is an
/// <see cref="EqSimException"/>.
/// </summary>
public sealed class OutputFile : IDisposable
{
    private const string TemporaryStart = ".eqsim-";
    private const string TemporaryEnd = ".part";

    private readonly Stream stream;
    private readonly string target;
    private string? temporary;

    public OutputFile(string path)
    {
        Path = path;
        target = path;
        try
        {
            if (IsStandardOutput || path == "/dev/stderr")
            {
                stream = IsStandardOutput ? Console.OpenStandardOutput() : Console.OpenStandardError();
                return;
            }

            var file = new FileInfo(path);
            FileStream? existing = file.Exists ? OpenExisting(file) : null;
            if (existing is not null && (!existing.CanSeek || IsDevice(file.FullName)))
            {
                stream = existing;
                return;
            }

            existing?.Dispose();
            target = file.LinkTarget is null
                ? file.FullName
                : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
            if (Directory.Exists(target))
            {
                throw new IOException("it is a folder");
            }

            temporary = System.IO.Path.Join(
                System.IO.Path.GetDirectoryName(target),
                TemporaryStart + System.IO.Path.GetRandomFileName() + TemporaryEnd
            );
            stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
            IsRegular = true;
            if (existing is not null && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(temporary, File.GetUnixFileMode(target));
            }
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            throw Failed(failure);
        }
    }

    public string Path { get; }

    public bool IsStandardOutput => Path is "-" or "/dev/stdout";

    public bool IsRegular { get; }

    public bool HasFailed { get; private set; }

    /// <summary>
    /// Finds out early, without leaving anything, whether a file can be made. A pipe is not opened, since its reader
    /// would take that for the end.
    /// </summary>
    /// <returns>False for standard output and other devices.</returns>
    public static bool Try(string path)
    {
        if (path == "-" || (File.Exists(path) && IsDevice(System.IO.Path.GetFullPath(path))))
        {
            return false;
        }

        using OutputFile? file = File.Exists(path) ? null : new OutputFile(path);
        return true;
    }

    public void Write(ReadOnlySpan<byte> bytes)
    {
        try
        {
            stream.Write(bytes);
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            throw Failed(failure);
        }
    }

    /// <summary>
    /// Ends the writing ahead of <see cref="Commit(bool)"/>, so that any number of files can wait for that.
    /// </summary>
    public void Close() => stream.Dispose();

    public void Commit(bool asExecutable = false)
    {
        try
        {
            stream.Dispose();
            if (temporary is not null)
            {
                if (asExecutable && !OperatingSystem.IsWindows())
                {
                    File.SetUnixFileMode(
                        temporary,
                        File.GetUnixFileMode(temporary)
                            | UnixFileMode.UserExecute
                            | UnixFileMode.GroupExecute
                            | UnixFileMode.OtherExecute
                    );
                }

                File.Move(temporary, target, overwrite: true);
                temporary = null;
            }
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            throw Failed(failure);
        }
    }

    /// <summary>Discards what was not committed.</summary>
    public void Dispose()
    {
        stream.Dispose();
        if (temporary is not null && File.Exists(temporary))
        {
            File.Delete(temporary);
        }
    }

    /// <summary>Whether a file is one that is being written, or that a killed process has left.</summary>
    internal static bool IsTemporary(string path) =>
        System.IO.Path.GetFileName(path).StartsWith(TemporaryStart, StringComparison.Ordinal)
        && path.EndsWith(TemporaryEnd, StringComparison.Ordinal);

    internal static bool IsDevice(string path)
    {
        static bool IsSpecial(string full) =>
            full.StartsWith("/proc/", StringComparison.Ordinal)
            || (
                full.StartsWith("/dev/", StringComparison.Ordinal)
                && !full.StartsWith("/dev/shm/", StringComparison.Ordinal)
            );
        return IsSpecial(path) || IsSpecial(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? "");
    }

    // Opening changes nothing, and tells whether the file is protected and whether it is a pipe. A dangling link gives
    // null.
    private static FileStream? OpenExisting(FileInfo file)
    {
        try
        {
            return new FileStream(file.FullName, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    private EqSimException Failed(Exception failure)
    {
        HasFailed = true;
        string reason =
            failure is DirectoryNotFoundException ? "its folder does not exist"
            : failure is UnauthorizedAccessException ? "permission is denied"
            : failure.Message;
        return new EqSimException(
            ToolCodes.UnwritableFile,
            $"cannot write {(IsStandardOutput ? "to standard output" : Path)}: {reason}"
        );
    }
}

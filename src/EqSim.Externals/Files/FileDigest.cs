using System.Globalization;

namespace EqSim.Externals;

/// <summary>Stands for what a file holds. Stored sweeps depend on it, so it must not change.</summary>
public static class FileDigest
{
    public const string Missing = "missing";

    /// <summary>Changes whenever the digest does, and costs far less.</summary>
    public static (long Length, DateTime Written) StampOf(string path)
    {
        try
        {
            if (!File.Exists(path))
            {
                return (Directory.Exists(path) ? -1 : -2, default);
            }

            FileInfo file = Target(path);
            return (file.Length, file.LastWriteTimeUtc);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return (-3, default);
        }
    }

    // FNV-1a, since SHA-256 would need OpenSSL on a cluster's nodes.
    public static string Of(string path)
    {
        try
        {
            if (!File.Exists(path))
            {
                return Directory.Exists(path) ? "folder" : Missing;
            }

            // A pipe would be emptied by looking at it, and reports no length.
            if (Target(path).Length == 0)
            {
                return "empty";
            }

            using var file = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            ulong hash = 0xCBF29CE484222325;
            byte[] buffer = new byte[1 << 16];
            int ReadMore() => file.Read(buffer, 0, buffer.Length);
            for (int count = ReadMore(); count > 0; count = ReadMore())
            {
                for (int index = 0; index < count; index++)
                {
                    hash = (hash ^ buffer[index]) * 0x100000001B3;
                }
            }

            return hash.ToString("x16", CultureInfo.InvariantCulture);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return "unreadable";
        }
    }

#if NET
    private static FileInfo Target(string path) =>
        new(File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName ?? path);
#else
    private static FileInfo Target(string path) => new(path);
#endif
}

using EqSim.Equations;
using EqSim.Runtime.Output;

namespace EqSim.Hosting.Caching;

/// <summary>
/// Named blobs on disk. One that is damaged or cannot be read is absent, and one that cannot be written is dropped.
/// </summary>
internal sealed class CacheFolder(string folder)
{
    private const long MostBytes = 512L << 20;
    private const string Extension = ".eqsimcache";

    public byte[]? Read(string name)
    {
        try
        {
            string path = PathOf(name);
            byte[] stored = File.Exists(path) ? File.ReadAllBytes(path) : [];
            bool isSound =
                stored.Length >= Fingerprint.Length
                && stored.AsSpan().StartsWith(Fingerprint.Of(stored.AsSpan(Fingerprint.Length)));
            return isSound ? stored[Fingerprint.Length..] : null;
        }
        catch (Exception failure) when (Bug.IsOfFile(failure))
        {
            return null;
        }
    }

    /// <param name="parts">They are read back as one.</param>
    public void Write(string name, byte[][] parts)
    {
        try
        {
            // Entries hold code that will run, so they are for their owner alone.
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(
                    folder,
                    UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
                );
            using var entry = new OutputFile(PathOf(name));
            entry.Write(Fingerprint.OfJoined(parts));
            Array.ForEach(parts, part => entry.Write(part));
            entry.Commit();
            DropOldest();
        }
        catch (Exception failure) when (failure is EqSimException || Bug.IsOfFile(failure))
        {
            // The run needs no cache.
        }
    }

    private string PathOf(string name) => Path.Combine(folder, name + Extension);

    private void DropOldest()
    {
        long bytes = 0;
        foreach (
            FileInfo entry in new DirectoryInfo(folder)
                .EnumerateFiles()
                .Where(entry => entry.Extension == Extension || OutputFile.IsTemporary(entry.Name))
                .OrderByDescending(entry => entry.LastWriteTimeUtc)
        )
        {
            bytes += entry.Length;
            if (bytes > MostBytes)
            {
                entry.Delete();
            }
        }
    }
}

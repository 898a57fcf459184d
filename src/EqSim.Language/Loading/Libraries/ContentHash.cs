using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace EqSim.Language.Loading;

/// <summary>
/// The hash of a library's name, version and unpacked files. That of its archive would not do, since hosts make their
/// archives anew. Pin files depend on it, so it must not change from one release to the next.
/// </summary>
internal static class ContentHash
{
    public const string Prefix = "sha256:";

    /// <summary>Starts the names of the files that EqSim keeps in an installed library's folder.</summary>
    public const string OwnFiles = ".eqsim-";

    private const ulong Prime = 1099511628211;

    public static bool IsWellFormed(string hash) =>
        hash.StartsWith(Prefix, StringComparison.Ordinal)
        && hash.Length == Prefix.Length + 64
        && hash.Skip(Prefix.Length).All(digit => digit is (>= '0' and <= '9') or (>= 'a' and <= 'f'));

    public static string Of(Pin library, string folder, CancellationToken cancellation = default)
    {
        using var sha = SHA256.Create();
        var list = new StringBuilder($"{library.Name}\n{library.Version}\n");
        var files = Files(new DirectoryInfo(folder), "").OrderBy(file => file.Name, StringComparer.Ordinal);
        foreach (var (name, file) in files)
        {
            cancellation.ThrowIfCancellationRequested();
            using Stream bytes = name == SourceReader.PackageFile ? WithShortRevision(file) : file.OpenRead();
            list.Append(Hexadecimal(sha.ComputeHash(bytes))).Append("  ").Append(name).Append('\n');
        }

        return Prefix + Hexadecimal(sha.ComputeHash(Encoding.UTF8.GetBytes(list.ToString())));
    }

    /// <summary>Changes when a file is written, added, renamed or removed, and reads none.</summary>
    public static string StampOf(string folder)
    {
        ulong sum = 0;
        foreach (var (name, file) in Files(new DirectoryInfo(folder), ""))
        {
            ulong stamp = unchecked(((ulong)file.LastWriteTimeUtc.Ticks * Prime) + (ulong)file.Length);
            sum = unchecked(sum + Mixed(stamp, name));
        }

        return sum.ToString(CultureInfo.InvariantCulture);
    }

    /// <summary>Tells texts apart without cryptography, which an ordinary run should not have to load.</summary>
    public static string StampOfText(string text) => Mixed(Prime, text).ToString(CultureInfo.InvariantCulture);

    private static ulong Mixed(ulong stamp, string text)
    {
        foreach (char character in text)
        {
            stamp = unchecked((stamp ^ character) * Prime);
        }

        return stamp;
    }

    // The Finder leaves a .DS_Store in each folder that it shows.
    private static List<(string Name, FileInfo File)> Files(DirectoryInfo folder, string prefix)
    {
        List<(string Name, FileInfo File)> files = [];
        foreach (FileSystemInfo entry in folder.EnumerateFileSystemInfos())
        {
            string name = prefix + entry.Name;
            if (entry is DirectoryInfo inner)
            {
                files.AddRange(Files(inner, name + "/"));
            }
            else if (entry.Name != ".DS_Store" && !name.StartsWith(OwnFiles, StringComparison.Ordinal))
            {
                files.Add((name, (FileInfo)entry));
            }
        }

        return files;
    }

    /// <summary>
    /// Git writes the commit into <c>revisionId</c> as it makes an archive (section 18.8.4), with more digits the
    /// larger the repository has grown. Seven of them count.
    /// </summary>
    private static MemoryStream WithShortRevision(FileInfo file)
    {
        Encoding bytewise = Encoding.GetEncoding("iso-8859-1");
        string text = bytewise.GetString(File.ReadAllBytes(file.FullName));
        return new MemoryStream(
            bytewise.GetBytes(Regex.Replace(text, "(revisionId *= *\"[0-9a-f]{7})[0-9a-f]+", "$1"))
        );
    }

    private static string Hexadecimal(byte[] bytes) =>
        string.Concat(bytes.Select(value => value.ToString("x2", CultureInfo.InvariantCulture)));
}

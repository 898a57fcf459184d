#if NET
using System.ComponentModel;
using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using EqSim.Equations;

namespace EqSim.Externals;

/// <summary>Tells a watch the files that went into one library of C functions.</summary>
/// <param name="name">The path of the library and of its source, without an extension.</param>
/// <param name="linked">What the linker has printed.</param>
internal sealed partial class BuildInputs(string name, string linked)
{
    // They differ among the nodes of a cluster. The compiler leaves out the system's headers itself.
    private static readonly string[] SystemFolders = ["/lib", "/usr/lib"];

    private readonly Lock gate = new();
    private (string Path, string Digest)[]? files;

    /// <summary>
    /// With these, the linker lists what it reads, and the code opens files through ModelicaUtilities.c.
    /// </summary>
    public static string[] LinkerOptions =>
        [
            "-Wl,-t",
            .. OperatingSystem.IsLinux()
                ? ["-Wl,--wrap=fopen,--wrap=fopen64,--wrap=open,--wrap=open64"]
                : Array.Empty<string>(),
        ];

    /// <summary>With these, the compiler lists what it reads.</summary>
    public static string[] CompilerOptions(string name) => ["-MMD", "-MF", name + ".d"];

    public void Report(IFileWatch watch)
    {
        lock (gate)
        {
            files ??=
            [
                .. Included().Concat(Linked()).Distinct().Where(IsUsers).Select(path => (path, DigestAsBuilt(path))),
            ];
        }

        Array.ForEach(files, file => watch.NoteCode(file.Path, file.Digest));
    }

    // The list is a rule for make, whose first word is the target.
    private IEnumerable<string> Included() =>
        WordOfRule()
            .Matches(File.ReadAllText(name + ".d"))
            .Skip(1)
            .Select(word => Path.GetFullPath(EscapeOfRule().Replace(word.Value, "")));

    // A shared library may need others, which only the loader finds.
    private IEnumerable<string> Linked()
    {
        string[] named =
        [
            .. linked
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(FileOfTrace)
                .Select(Path.GetFullPath)
                .Where(IsUsers),
        ];
        return named.Length > 0 && OperatingSystem.IsLinux() ? [.. named, .. Needed()] : named;

        static string FileOfTrace(string line) => File.Exists(line) ? line : ArchiveMember().Replace(line, "");
    }

    private IEnumerable<string> Needed()
    {
        try
        {
            using Process loader = Process.Start(
                new ProcessStartInfo("ldd", [name + ".so"])
                {
                    RedirectStandardOutput = true,
                    StandardOutputEncoding = Encoding.UTF8,
                }
            )!;
            return Resolved()
                .Matches(loader.StandardOutput.ReadToEnd())
                .Select(line => Path.GetFullPath(line.Groups[1].Value));
        }
        catch (Win32Exception)
        {
            return [];
        }
    }

    private bool IsUsers(string path) =>
        File.Exists(path)
        && Path.GetDirectoryName(path) != Path.GetDirectoryName(name)
        && !Array.Exists(SystemFolders, folder => path.StartsWith(folder, StringComparison.Ordinal));

    // What the compiler has read of a file that was written since the build began is not known.
    private string DigestAsBuilt(string path)
    {
        string digest = FileDigest.Of(path);
        DateTime written = FileDigest.StampOf(path).Written;
        return written > File.GetLastWriteTimeUtc(name + ".c") && written <= DateTime.UtcNow ? "unknown" : digest;
    }

    [GeneratedRegex(@"(\\[ #]|(?!\\\r?\n)\S)+")]
    private static partial Regex WordOfRule();

    [GeneratedRegex(@"\\(?=[ #])|\$(?=\$)")]
    private static partial Regex EscapeOfRule();

    [GeneratedRegex(@"\([^(]*\)\z")]
    private static partial Regex ArchiveMember();

    [GeneratedRegex(@"^\s*(?:\S+ => )?(/.*) \(0x[0-9a-f]+\)$", RegexOptions.Multiline)]
    private static partial Regex Resolved();
}
#endif

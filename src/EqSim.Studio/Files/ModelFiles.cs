using System.IO.Enumeration;
using System.Security.Cryptography;
using EqSim.Equations;
using EqSim.Runtime.Output;
using EqSim.Tooling.Editing;

namespace EqSim.Studio.Files;

/// <param name="Version">Stands for the bytes on the disk; null if there is no such file.</param>
internal sealed record ModelFile(string Path, string Text, string? Version, bool IsWritable = false);

/// <summary>Lists, reads and saves the .mo files of a workspace.</summary>
internal sealed class ModelFiles(Workspace workspace)
{
    private const int MostListed = 2000;
    private const int DeepestListed = 6;

    private readonly Lock saving = new();

    /// <summary>Hidden folders and linked ones are left out.</summary>
    public IReadOnlyList<string> List() =>
        [
            .. new FileSystemEnumerable<string>(
                workspace.Folder,
                (ref entry) => entry.ToFullPath(),
                new EnumerationOptions { RecurseSubdirectories = true, MaxRecursionDepth = DeepestListed }
            )
            {
                ShouldIncludePredicate = (ref entry) => !entry.IsDirectory && entry.FileName.EndsWith(".mo"),
                ShouldRecursePredicate = (ref entry) => !entry.Attributes.HasFlag(FileAttributes.ReparsePoint),
            }
                .Where(workspace.MayRead)
                .Take(MostListed)
                .Order(StringComparer.OrdinalIgnoreCase),
        ];

    public ModelFile Read(string path)
    {
        if (!Path.IsPathRooted(path) && EditorStore.BuiltIn(path) is { } builtIn)
        {
            return new ModelFile(path, builtIn, "built in");
        }

        path = Admitted(path, workspace.MayRead, "the studio's folder and its libraries");
        byte[] bytes = Bytes(path) ?? throw new EqSimException(ToolCodes.UnreadableFile, $"there is no file {path}");
        return new ModelFile(path, TextDecoder.Decode(bytes), VersionOf(bytes), workspace.MayWrite(path));
    }

    /// <summary>Replaces the file whole, if it still has the version that the text was made from.</summary>
    public ModelFile Save(ModelFile file)
    {
        string path = Admitted(file.Path, workspace.MayWrite, "the studio's folder");
        string text = TextDecoder.Normalise(file.Text);
        lock (saving)
        {
            byte[]? earlier = Bytes(path);
            if (earlier is not null && VersionOf(earlier) != file.Version)
            {
                throw new EqSimException(
                    StudioCodes.ChangedElsewhere,
                    $"{Path.GetFileName(path)} {(file.Version is null ? "exists already" : "has been changed elsewhere")}",
                    hint: "save under another name, or load the file again and lose your changes"
                );
            }

            byte[] bytes = TextFormat.Encode(text, earlier ?? []);
            using var output = new OutputFile(path);
            output.Write(bytes);
            output.Commit();
            return new ModelFile(path, text, VersionOf(bytes), IsWritable: true);
        }
    }

    private static string VersionOf(byte[] bytes) => Convert.ToHexString(SHA256.HashData(bytes));

    private static byte[]? Bytes(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllBytes(path) : null;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new EqSimException(ToolCodes.UnreadableFile, $"cannot read {path}: {failure.Message}");
        }
    }

    private string Admitted(string path, Func<string, bool> may, string place)
    {
        if (!path.EndsWith(".mo", StringComparison.Ordinal) || path.Contains('\0'))
        {
            throw new EqSimException(StudioCodes.ForbiddenPath, $"{path} is no .mo file");
        }

        string full = Path.GetFullPath(path, workspace.Folder);
        return may(full)
            ? full
            : throw new EqSimException(
                StudioCodes.ForbiddenPath,
                $"{path} lies outside {place}",
                hint: $"the folder is {workspace.Folder}"
            );
    }
}

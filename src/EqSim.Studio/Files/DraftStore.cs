using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using EqSim.Equations;
using EqSim.Runtime.Output;

namespace EqSim.Studio.Files;

/// <summary>
/// Unsaved text, with the file that it was made from. A release that stores drafts in another form must still read
/// these.
/// </summary>
/// <param name="Time">Of the last change, in milliseconds since 1970.</param>
/// <param name="Server">The process that served the page which wrote it.</param>
/// <param name="Browser">The profile in which that page ran.</param>
internal sealed record Draft(Guid Id, ModelFile File, string Text, double Time, string Server, string Browser);

/// <summary>
/// Keeps the drafts of one folder among the user's own data, since a browser keeps what it is given for one port only.
/// </summary>
internal sealed class DraftStore(Workspace workspace)
{
    private readonly string folder = Path.Join(
        Environment.GetFolderPath(
            Environment.SpecialFolder.LocalApplicationData,
            Environment.SpecialFolderOption.DoNotVerify
        ),
        "eqsim",
        "drafts",
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(workspace.Folder)))[..32]
    );

    /// <summary>A file that cannot be read stays where it is.</summary>
    public IReadOnlyList<Draft> List() =>
        Directory.Exists(folder) ? [.. Directory.GetFiles(folder, "*.json").Select(Read).OfType<Draft>()] : [];

    public bool Keep(Draft draft)
    {
        Guarded(() =>
            _ = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder)
                : Directory.CreateDirectory(
                    folder,
                    UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
                )
        );
        using var file = new OutputFile(PathOf(draft.Id));
        file.Write(JsonSerializer.SerializeToUtf8Bytes(draft, Json.Options));
        file.Commit();
        return true;
    }

    public bool Drop(Guid id)
    {
        bool exists = File.Exists(PathOf(id));
        if (exists)
        {
            Guarded(() => File.Delete(PathOf(id)));
        }

        return exists;
    }

    private static Draft? Read(string path)
    {
        try
        {
            return JsonSerializer.Deserialize<Draft>(File.ReadAllBytes(path), Json.Options);
        }
        catch (Exception failure) when (failure is JsonException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private string PathOf(Guid id) => Path.Join(folder, $"{id}.json");

    private void Guarded(Action work)
    {
        try
        {
            work();
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new EqSimException(
                ToolCodes.UnwritableFile,
                $"cannot keep unsaved text in {folder}: {failure.Message}"
            );
        }
    }
}

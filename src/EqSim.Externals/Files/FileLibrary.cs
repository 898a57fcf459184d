using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;

namespace EqSim.Externals;

/// <summary>The ModelicaInternal and ModelicaIO functions that print, and that read and change files.</summary>
public static class FileLibrary
{
    private enum FileType
    {
        None = 1,
        Regular,
        Folder,
    }

    public static double Print(ExternalArguments call)
    {
        string line = call.Text(0);
        if (call.Text(1).Length == 0)
        {
            call.Context.Print(line);
            return 0;
        }

        return Change(call, "write to", 1, path => File.AppendAllText(path, line + "\n"));
    }

    public static double Begin(ExternalArguments call)
    {
        string line = call.Text(0);
        return Change(call, "write to", 1, path => File.WriteAllText(path, line + "\n"));
    }

    public static double CountLines(ExternalArguments call) => Lines(call).Length;

    public static double ReadLine(ExternalArguments call)
    {
        string[] lines = Lines(call);
        int index = call.Integer(1) - 1;
        bool exists = index >= 0 && index < lines.Length;
        call.Set(2, exists ? 0 : 1);
        return call.Handle(exists ? lines[index] : "");
    }

    public static double ReadLines(ExternalArguments call) => SetTexts(call, 1, Lines(call));

    public static double Close(ExternalArguments call)
    {
        call.Memory.OpenFiles.Remove(call.Text(0));
        return 0;
    }

    public static double TypeOf(ExternalArguments call) =>
        (int)(
            Request(call.Context.Files, call.Text(0), changes: false) is not null ? FileType.None
            : Directory.Exists(call.Text(0)) ? FileType.Folder
            : File.Exists(call.Text(0)) ? FileType.Regular
            : FileType.None
        );

    public static double CreateFolder(ExternalArguments call) =>
        Change(call, "create", 0, path => Directory.CreateDirectory(path));

    public static double RemoveFolder(ExternalArguments call) =>
        Change(call, "remove", 0, path => Directory.Delete(path, recursive: false));

    public static double RemoveFile(ExternalArguments call) => Change(call, "remove", 0, File.Delete);

    public static double Rename(ExternalArguments call)
    {
        string target = call.Text(1);
        IFileWatch? files = call.Context.Files;
        return Change(call, "rename", 0, path => Directory.Move(path, Admitted(files, target, changes: true)));
    }

    public static double Copy(ExternalArguments call)
    {
        string source = call.Text(0);
        IFileWatch? files = call.Context.Files;
        return Change(call, $"copy {source} to", 1, path =>
            File.Copy(Admitted(files, source, changes: false), path, overwrite: false)
        );
    }

    public static double CountEntries(ExternalArguments call) => Entries(call).Length;

    public static double ListEntries(ExternalArguments call) => SetTexts(call, 2, Entries(call));

    public static double FullPath(ExternalArguments call)
    {
        string path = call.Text(0);
        return HandleOfPath(call, Access(call, "resolve", path, () => Path.GetFullPath(path.Length == 0 ? "." : path)));
    }

    public static double PathOfUri(ExternalArguments call) =>
        call.Text(0).StartsWith("modelica:", StringComparison.OrdinalIgnoreCase)
            ? throw Place.Error(
                call.Place,
                FunctionCodes.UnsupportedExternalOption,
                $"The URI {call.Text(0)} was put together during the run, which is not supported.",
                "Make it a constant or a parameter."
            )
        : call.Text(0).StartsWith("file:", StringComparison.OrdinalIgnoreCase)
        && Uri.TryCreate(call.Text(0), UriKind.Absolute, out Uri? uri)
            ? HandleOfPath(call, uri.LocalPath)
        : FullPath(call);

    public static double TemporaryName(ExternalArguments call) =>
        HandleOfPath(call, Path.Combine(Path.GetTempPath(), Path.GetRandomFileName()));

    public static double WorkingFolder(ExternalArguments call) => HandleOfPath(call, Directory.GetCurrentDirectory());

    public static double SetWorkingFolder(ExternalArguments call) =>
        Change(call, "change to", 0, Directory.SetCurrentDirectory);

    public static double MatrixSizes(ExternalArguments call)
    {
        int[] sizes = MatrixFiles.Read(call, call.Text(0), call.Text(1)).Sizes;
        double[] result = call.Array(2, 2).Data;
        result[0] = sizes[0];
        result[1] = sizes[1];
        return 0;
    }

    public static double ReadMatrix(ExternalArguments call)
    {
        Tensor matrix = MatrixFiles.Read(call, call.Text(0), call.Text(1));
        Tensor.RequireSameSizes(call.Place, call.Matrix(2).Sizes, matrix.Sizes);
        matrix.Data.CopyTo(call.Matrix(2).Data, 0);
        return 0;
    }

    public static double WriteMatrix(ExternalArguments call)
    {
        string name = call.Text(1);
        Tensor matrix = call.Matrix(2);
        bool appends = call.Boolean(5);
        string version = call.Text(6);
        if (version is not ("4" or "6" or "7"))
        {
            throw Place.Error(
                call.Place,
                FunctionCodes.UnsupportedExternalOption,
                $"MAT-files of version \"{version}\" are not supported.",
                "Choose \"4\", \"6\" or \"7\"."
            );
        }

        Change(call, "write to", 0, path =>
        {
            byte[] earlier = appends && File.Exists(path) ? File.ReadAllBytes(path) : [];
            File.WriteAllBytes(
                path,
                [
                    .. earlier,
                    .. MatFile.Write(
                        name,
                        matrix,
                        earlier.Length == 0 ? version != "4" : MatFile.IsLevel5(earlier),
                        earlier.Length == 0
                    ),
                ]
            );
        });
        return 1;
    }

    internal static T Access<T>(ExternalArguments call, string verb, string path, Func<T> access)
    {
        try
        {
            Admitted(call.Context.Files, path, changes: false);
            return access();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            throw call.Error(
                $"Cannot {verb} {path}: {error.Message}",
                "A relative path starts from the working folder; for a file beside the model, use loadResource."
            );
        }
    }

    private static string Admitted(IFileWatch? files, string path, bool changes) =>
        Request(files, path, changes) is { } objection ? throw new UnauthorizedAccessException(objection) : path;

    /// <summary>Notes an access, unless the watch objects. Then it gives the objection.</summary>
    private static string? Request(IFileWatch? files, string path, bool changes)
    {
        string? objection = files?.ObjectionTo(path, changes);
        if (objection is null)
        {
            files?.NoteAccess(path, changes);
        }

        return objection;
    }

    private static double Change(ExternalArguments call, string verb, int position, Action<string> change)
    {
        string path = call.Text(position);
        if (call.Context.Seed is null)
        {
            // Merely checking or opening a model must do no harm.
            throw call.Error(
                $"A model may not {verb} {path} while it is translated.",
                "Change files only in calls that no size or condition depends on."
            );
        }

        call.Memory.OpenFiles.Clear();
        IFileWatch? files = call.Context.Files;
        return Access(call, verb, path, () =>
        {
            change(Admitted(files, path, changes: true));
            return 0;
        });
    }

    private static string[] Lines(ExternalArguments call)
    {
        string path = call.Text(0);
        var open = call.Memory.OpenFiles;
        if (!open.TryGetValue(path, out string[]? lines))
        {
            lines = TextDecoder.Decode(Access(call, "read", path, () => File.ReadAllBytes(path))).Split('\n');
            lines = lines is [.., ""] ? [.. lines.Take(lines.Length - 1)] : lines;
            open[path] = lines;
        }

        return lines;
    }

    private static string[] Entries(ExternalArguments call)
    {
        string path = call.Text(0);
        return Access(call, "list", path, () =>
            Directory
                .GetFileSystemEntries(path)
                .Select(entry => Path.GetFileName(entry))
                .OrderBy(name => name, StringComparer.Ordinal)
                .ToArray()
        );
    }

    private static double SetTexts(ExternalArguments call, int position, string[] texts)
    {
        double[] handles = call.Array(position).Data;
        if (handles.Length > texts.Length)
        {
            throw call.Error($"{call.Text(0)} has {texts.Length} entries, and {handles.Length} were asked for.");
        }

        for (int index = 0; index < handles.Length; index++)
        {
            handles[index] = call.Handle(texts[index]);
        }

        return 0;
    }

    private static double HandleOfPath(ExternalArguments call, string path) =>
        call.Handle(path.Replace(Path.DirectorySeparatorChar, '/'));
}
